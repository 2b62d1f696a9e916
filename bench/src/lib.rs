//! What faithful is measured against.

pub mod baseline;
pub mod hunt;
pub mod large;
pub mod mixes;
pub mod planted;
pub mod slips;
pub mod stages;
