//! Decorates a tree with attribute values.

mod builtins;
mod commands;
pub mod compact;
pub mod graph;
pub mod interpreter;
mod operations;
pub mod plan;
pub mod readings;
pub mod running;
mod tables;
pub mod values;
mod visit;
