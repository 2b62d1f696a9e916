//! One failure to one finding: confirm, shrink, group, diagnose.

mod causes;
mod diagnosis;
mod failure;
mod grouping;
mod lab;
mod marks;
mod minimise;
mod peel;
mod search;
mod symptom;
mod workers;

pub use causes::Triage;
pub use diagnosis::{FEATURE_PROGRAMS, coverage};
pub use failure::Failure;
pub use grouping::group;
pub use lab::{Lab, Limits};
pub use workers::thread_pool;
