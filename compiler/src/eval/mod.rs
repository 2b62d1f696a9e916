//! Decorates a tree with attribute values.

mod builtins;
mod calls;
mod collector;
mod commands;
pub mod compact;
pub mod graph;
pub mod interpreter;
mod limits;
pub mod observer;
mod operations;
mod perturb;
pub mod plan;
pub mod readings;
pub mod running;
mod tables;
pub mod values;
mod visit;
