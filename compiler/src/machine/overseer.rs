//! What looks on while code runs, and may keep the run going past what would end it.

use super::{Exit, Step};

/// Something that a program may do without end.
#[derive(Debug, Clone, Copy)]
pub enum Repeat {
    /// A jump back to this instruction.
    Turn(usize),
    /// The call that this instruction makes.
    Call(usize),
}

pub trait Overseer {
    /// Whether a step is worth describing.
    const LOOKS: bool = true;

    /// `unread` is how many bytes of input are left.
    fn step(&mut self, step: Step, unread: usize);

    /// Whether to go on, although this instruction would end the run.
    fn forgives(&mut self, _instruction: usize, _exit: &Exit) -> bool {
        false
    }

    fn allows(&mut self, _repeat: Repeat) -> bool {
        true
    }
}

pub struct Nobody;

impl Overseer for Nobody {
    const LOOKS: bool = false;

    fn step(&mut self, _: Step, _: usize) {}
}

impl<F: FnMut(Step)> Overseer for F {
    #[inline(always)]
    fn step(&mut self, step: Step, _: usize) {
        self(step);
    }
}

/// What makes a run unfit for a test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mishap {
    /// One that the language defines.
    Fault,
    Undefined,
    Endless,
    /// A loop that is reached, and never turns.
    Idle,
}

/// What a forgiving run came across, by the nodes of the tree.
#[derive(Debug, Default)]
pub struct Notes {
    /// In order, and each node once.
    pub mishaps: Vec<(u32, Mishap)>,
    pub printers: Vec<u32>,
    /// Those that sent control elsewhere, as every loop does that is reached.
    pub jumpers: rustc_hash::FxHashSet<u32>,
    /// For each number of the input that was taken.
    pub readers: Vec<u32>,
    /// The loops that have turned, and the calls that were made, with how often.
    pub loops: Vec<(u32, u32)>,
    pub calls: Vec<(u32, u32)>,
    /// The integers that nodes first came to, where they are asked for.
    pub values: Option<rustc_hash::FxHashMap<u32, i64>>,
    pub unread: usize,
    /// Whether run rules asked for any input.
    pub has_read: bool,
    /// How many times the usual number of repeats is allowed besides.
    pub indulgence: u32,
}

impl Notes {
    /// A generated program need do nothing more often than this.
    pub const MAX_REPEATS: u32 = 120;

    pub fn mishap(&mut self, node: u32, mishap: Mishap) {
        if self.mishaps.iter().all(|known| known.0 != node) {
            self.mishaps.push((node, mishap));
        }
    }

    /// Counts a turn of a loop, or else a call. False once there have been too many.
    pub fn repeats(&mut self, node: u32, is_loop: bool) -> bool {
        let counts = if is_loop { &mut self.loops } else { &mut self.calls };
        let position = counts.iter().rposition(|known| known.0 == node).unwrap_or_else(|| {
            counts.push((node, 0));
            counts.len() - 1
        });
        counts[position].1 += 1;
        let is_allowed = counts[position].1 <= Self::MAX_REPEATS * (1 + self.indulgence);
        if !is_allowed {
            self.mishap(node, if is_loop { Mishap::Endless } else { Mishap::Undefined });
        }
        is_allowed
    }

    pub fn value(&mut self, node: u32, value: i64) {
        if let Some(values) = &mut self.values {
            values.entry(node).or_insert(value);
        }
    }
}
