//! What a campaign is to try.

use crate::model::{Finding, Sample};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// A source of cases.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Cases {
    /// Case `i` depends only on the seed, `i` and the options.
    Random {
        /// The seed.
        seed: u64,
        /// How many, over all shards.
        count: u64,
    },
    /// These, each under a name. They are well formed, unless the harness takes ill-formed ones.
    Given(Vec<(String, Sample)>),
    /// Every program of up to this many nodes.
    Exhaustive(usize),
}

/// What to try, and for how long.
#[derive(Clone)]
#[non_exhaustive]
pub struct Campaign<'a> {
    /// Where the cases come from.
    pub cases: Cases,
    /// After this long no case is begun, and shrinking stops.
    pub time: Option<Duration>,
    /// The most time for shrinking one failure. With zero, failures are reported as they are found.
    pub shrink_time: Option<Duration>,
    /// The number of threads; 0 for one a core.
    pub threads: usize,
    /// Whether to go on after a finding.
    pub keep_going: bool,
    /// `(i, n)`: only the cases whose index is `i` modulo `n`.
    pub shard: (u64, u64),
    /// When this is set, the campaign ends with what it has.
    pub interrupted: Option<&'a AtomicBool>,
    /// Whether the report says which features and rules the first cases reached.
    pub coverage: bool,
    /// Whether generated programs are rewritten so that they lack the patterns found so far.
    pub avoid_known: bool,
    /// Findings of an earlier run. Their failures are counted apart, and the campaign goes on.
    pub known: &'a [Finding],
    /// Once so many cases have timed out, no more are begun.
    pub max_timeouts: u64,
    /// Whether findings get patterns.
    pub(crate) generalises: bool,
}

impl Campaign<'_> {
    /// On every core, until the first finding.
    pub fn new(cases: Cases) -> Self {
        Campaign {
            cases,
            time: None,
            shrink_time: None,
            threads: 0,
            keep_going: false,
            shard: (0, 1),
            interrupted: None,
            coverage: false,
            avoid_known: false,
            known: &[],
            max_timeouts: u64::MAX,
            generalises: true,
        }
    }
}
