//! Lets syntax trees be of any depth.

use std::cell::Cell;
use std::fmt;
use std::ops::{Deref, DerefMut};

/// The parsers refuse phrases that are nested deeper than this.
pub const MAX_NESTING: usize = 20_000;

/// How much stack is left to any work that has been given room.
const MARGIN: usize = 128 << 10;

thread_local! {
    /// The addresses at which the stack is known to have that much left: the lowest, and how many.
    static ROOM: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Runs `work` with room on the stack, however deep the recursion that calls it.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    let (lowest, size) = ROOM.get();
    if here().wrapping_sub(lowest) < size { work() } else { with_measured_stack(work) }
}

#[inline(always)]
fn here() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    (&raw const marker).addr()
}

/// Asking how much is left costs more than most nodes of a tree do, so the answer is kept, for as
/// long as this call keeps its stack alive.
#[inline(never)]
fn with_measured_stack<T>(work: impl FnOnce() -> T) -> T {
    /// The work may be inlined, and then lies a little above.
    const OWN_FRAME: usize = 1 << 10;

    struct Restore((usize, usize));

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOM.set(self.0);
        }
    }

    stacker::maybe_grow(2 * MARGIN, 4 << 20, || {
        let size = stacker::remaining_stack().unwrap_or(0).saturating_sub(MARGIN);
        let _outer = Restore(ROOM.replace((here().saturating_sub(size), size + OWN_FRAME)));
        work()
    })
}

/// A subtree that is cloned, compared and dropped without overflowing the stack.
pub struct Deep<T>(Option<T>);

impl<T> Deep<T> {
    /// The subtree itself.
    pub fn into_inner(mut self) -> T {
        self.0.take().expect("it is only empty while it is dropped")
    }
}

impl<T> From<T> for Deep<Box<T>> {
    fn from(node: T) -> Self {
        Deep(Some(Box::new(node)))
    }
}

impl<T> From<Vec<T>> for Deep<Vec<T>> {
    fn from(nodes: Vec<T>) -> Self {
        Deep(Some(nodes))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is only empty while it is dropped")
    }
}

impl<T> DerefMut for Deep<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it is only empty while it is dropped")
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        with_stack(|| self.0 = None);
    }
}

impl<T: Clone> Clone for Deep<T> {
    fn clone(&self) -> Self {
        with_stack(|| Deep(self.0.clone()))
    }
}

impl<T: PartialEq> PartialEq for Deep<T> {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.0 == other.0)
    }
}

impl<T: fmt::Debug> fmt::Debug for Deep<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        with_stack(|| (**self).fmt(formatter))
    }
}
