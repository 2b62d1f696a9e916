//! A case as a set of marks, which are its traits and its patterns.

use crate::model::Sample;

/// Two minimal cases are akin when this much of what either has is in both. It is the one number of
/// triage that was fitted, on the planted bugs.
pub const AKIN: f64 = 0.25;

/// Sorted, each once.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Marks(Vec<u32>);

impl From<Vec<u32>> for Marks {
    fn from(mut marks: Vec<u32>) -> Self {
        marks.sort_unstable();
        marks.dedup();
        Marks(marks)
    }
}

impl From<Marks> for Vec<u32> {
    fn from(marks: Marks) -> Self {
        marks.0
    }
}

impl Marks {
    pub fn of(sample: &Sample) -> Self {
        sample.marks().into()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().copied()
    }

    fn has(&self, mark: &u32) -> bool {
        self.0.binary_search(mark).is_ok()
    }

    /// No marks at all say nothing, and so are within nothing.
    pub fn is_within(&self, whole: &Marks) -> bool {
        !self.0.is_empty() && self.0.iter().all(|mark| whole.has(mark))
    }

    pub fn keep_those_of(&mut self, other: &Marks) {
        self.0.retain(|mark| other.has(mark));
    }

    /// The share of the marks that either has that both have.
    pub fn likeness(&self, other: &Marks) -> f64 {
        let both = self.0.iter().filter(|mark| other.has(mark)).count();
        both as f64 / (self.0.len() + other.0.len() - both).max(1) as f64
    }
}
