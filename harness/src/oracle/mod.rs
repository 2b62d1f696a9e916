//! One case to one verdict, and which smaller cases may be judged in its place.

mod harness;
mod shrinker;
mod suites;

pub use harness::{Bans, Disagreement, Expectation, Harness, STEPS, Verdict};
pub use shrinker::{Proposal, Shrinker};
