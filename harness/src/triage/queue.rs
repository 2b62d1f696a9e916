//! The failures that wait to be explained.

use super::failure::Failure;

/// With more waiting, the largest are only counted.
pub const CAPACITY: usize = 10_000;

pub struct Waiting {
    /// As the campaign met it.
    pub original: Failure,
    /// What is left once known patterns are out, and how many patterns were known then.
    pub rest: Option<(Failure, usize)>,
    /// 1 for a failure of the campaign, and 0 for one that was met or left while another was shrunk.
    pub hits: u64,
    /// How often a part of it has been shrunk.
    pub shrunk: u32,
    /// It has been explained, and is shrunk all the same, since a pattern may take in too much.
    pub is_audit: bool,
}

impl Waiting {
    pub fn new(original: Failure, hits: u64) -> Self {
        Waiting { original, rest: None, hits, shrunk: 0, is_audit: false }
    }

    pub fn failure(&self) -> &Failure {
        self.rest.as_ref().map_or(&self.original, |(rest, _)| rest)
    }

    /// Whether all of so many patterns have been tried on it.
    pub fn has_seen(&self, patterns: usize) -> bool {
        self.is_audit || self.rest.as_ref().map_or(0, |(_, seen)| *seen) == patterns
    }
}
