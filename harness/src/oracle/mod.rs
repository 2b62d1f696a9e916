//! One case to one verdict, and which smaller cases may be judged in its place.

mod harness;
mod shrinker;

pub use harness::{Disagreement, Expectation, Harness, STEPS, Verdict};
pub use shrinker::{Proposal, Shrinker};
