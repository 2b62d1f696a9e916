//! Decorates a tree with attribute values.

mod builtins;
pub mod graph;
pub mod heap;
pub mod interpreter;
mod operations;
pub mod plan;
pub mod readings;
mod tables;
pub mod values;
mod visit;
