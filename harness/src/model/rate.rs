//! How often something fails.

use serde::{Deserialize, Serialize};
use std::fmt;

/// No case is tried more often than this.
const MAX_TRIES: f64 = 200.0;
/// The chance that we take of calling a bug fixed that is not.
const MISSED_BUG: f64 = 0.000_1;

/// So many failures in so many tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rate(pub u32, pub u32);

impl Rate {
    /// How many tries must all pass before it is safe to say that the failure is gone.
    pub fn tries_to_be_sure(self) -> u32 {
        // The true rate may well be half of the one that was seen.
        Rate(self.0, self.1.saturating_mul(2)).tries_to_miss(MISSED_BUG)
    }

    /// How many tries all pass with at most this chance.
    pub(crate) fn tries_to_miss(self, chance: f64) -> u32 {
        let passes = 1.0 - f64::from(self.0.max(1)) / (f64::from(self.1.max(self.0)) + 1.0);
        (chance.ln() / passes.ln()).ceil().clamp(2.0, MAX_TRIES) as u32
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} of {}", self.0, self.1)
    }
}
