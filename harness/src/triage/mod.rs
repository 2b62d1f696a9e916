//! From failures to one finding for each bug: confirm, shrink, generalise, join, diagnose.

mod bug;
mod diagnosis;
mod explain;
mod failure;
mod investigation;
mod join;
mod known;
mod lab;
mod minimise;
mod passes;
mod pattern;
mod queue;
mod schedule;
mod search;
mod symptom;
mod witness;
mod workers;

pub use diagnosis::{FEATURE_PROGRAMS, coverage};
pub use failure::Failure;
pub use join::{join_all, show_one_bug};
pub use lab::{Lab, Limits};
pub use pattern::{Pattern, Phrases};
pub use schedule::{Depth, Triage};
pub use workers::thread_pool;
