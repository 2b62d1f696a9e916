//! Cases as sets of marks, which are their traits and patterns, and how alike two such sets are.

use crate::language::Options;
use crate::subject::{Sample, Subject};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::OnceLock;

/// Sorted, each once.
#[derive(Clone, Default, PartialEq)]
pub struct Marks(Vec<u64>);

impl Marks {
    pub fn of(sample: &Sample) -> Self {
        let mut marks = sample.case.patterns();
        marks.extend(sample.traits().iter().map(|name| FxBuildHasher.hash_one(name)));
        marks.sort_unstable();
        marks.dedup();
        Marks(marks)
    }

    fn has(&self, mark: &u64) -> bool {
        self.0.binary_search(mark).is_ok()
    }

    pub fn is_within(&self, whole: &Marks) -> bool {
        self.0.iter().all(|mark| whole.has(mark))
    }

    pub fn meets(&self, other: &Marks) -> bool {
        self.0.iter().any(|mark| other.has(mark))
    }

    pub fn shared_with(&self, other: &Marks) -> Marks {
        Marks(self.0.iter().copied().filter(|mark| other.has(mark)).collect())
    }
}

/// How seldom each mark turns up in small programs. A rare one says more about a cause.
pub struct Rarity {
    subject: Option<Subject>,
    /// Counted on first use, since most campaigns never have two findings.
    programs_with: OnceLock<FxHashMap<u64, f64>>,
}

impl Rarity {
    const PROGRAMS: u64 = 300;

    pub fn new(subject: Option<Subject>) -> Self {
        Rarity { subject, programs_with: OnceLock::new() }
    }

    fn count(&self) -> FxHashMap<u64, f64> {
        let small = Options { scale: 0.3, ..Options::default() };
        let cases =
            (0..Self::PROGRAMS).filter_map(|seed| Some(self.subject?.case(seed, u64::MAX, &small)));
        let mut counts = FxHashMap::default();
        for mark in cases.flat_map(|case| Marks::of(&case).0) {
            *counts.entry(mark).or_default() += 1.0;
        }
        counts
    }

    /// Even a mark that every program has weighs a little.
    pub fn weight(&self, marks: &Marks) -> f64 {
        let counts = self.programs_with.get_or_init(|| self.count());
        let programs = |mark| counts.get(mark).copied().unwrap_or(1.0);
        marks.0.iter().map(|mark| ((Self::PROGRAMS + 10) as f64 / programs(mark)).ln()).sum()
    }

    /// The weight of the marks that both have, over that of those that either has.
    pub fn overlap(&self, a: &Marks, b: &Marks) -> f64 {
        let both = self.weight(&a.shared_with(b));
        if a == b { 1.0 } else { both / (self.weight(a) + self.weight(b) - both) }
    }
}
