//! What the shrinkers of all languages share.

use crate::model::{Case, Reduction};
use std::ops::Range;

/// Collects edits, each to be made on its own copy of a case.
pub struct Edits<'a, P> {
    pub case: &'a Case<P>,
    pub all: Vec<Reduction<'a, P>>,
    /// Removes what an edit has left unused.
    tidy: fn(&mut Case<P>),
}

pub type Pass<P> = fn(&mut Edits<P>);

impl<'a, P: Clone> Edits<'a, P> {
    /// The reductions of one of `passes`.
    pub fn of_pass(
        case: &'a Case<P>,
        passes: &[Pass<P>],
        pass: usize,
        tidy: fn(&mut Case<P>),
    ) -> Option<Vec<Reduction<'a, P>>> {
        let mut edits = Edits { case, all: Vec::new(), tidy };
        passes.get(pass)?(&mut edits);
        Some(edits.all)
    }

    pub fn add(&mut self, edit: impl Fn(&mut Case<P>) + 'a) {
        self.add_untidy({
            let tidy = self.tidy;
            move |case| {
                edit(case);
                tidy(case);
            }
        });
    }

    pub fn add_untidy(&mut self, edit: impl Fn(&mut Case<P>) + 'a) {
        let original = self.case;
        self.all.push(Box::new(move || {
            let mut case = original.clone();
            edit(&mut case);
            case
        }));
    }
}

/// Runs of `length` items, from about half of them down to single ones; later ones first. Their
/// sizes are powers of two, so that what collides in a table still does when a run is taken out.
pub fn chunks(length: usize) -> impl Iterator<Item = Range<usize>> {
    let sizes = (0..length.next_power_of_two().ilog2().max(1)).rev().map(|power| 1 << power);
    sizes.flat_map(move |size| {
        (0..length).step_by(size).rev().map(move |start| start..length.min(start + size))
    })
}

/// Numbers nearer to zero, boldest first. Edges of words and powers of ten are kept in reach.
pub fn lower(value: i64) -> Vec<i64> {
    let (sign, size) = (value.signum(), value.unsigned_abs().min(i64::MAX as u64) as i64);
    let powers = [8, 15, 16, 31, 32]
        .map(|bits| 1 << bits)
        .into_iter()
        .chain([1 << size.max(1).ilog2(), 10i64.pow(size.max(1).ilog10())]);
    let steps = [size / 10, size / 2, size - size / 4, size - 1];
    let mut lower = vec![];
    for smaller in [0, 1, 2, 3]
        .into_iter()
        .chain(powers)
        .chain(steps.into_iter().take(if size > 1000 { 2 } else { 4 }))
    {
        if (0..size).contains(&smaller) && !lower.contains(&(sign * smaller)) {
            lower.push(sign * smaller);
        }
    }
    lower.extend((sign < 0).then_some(size));
    lower
}
