//! What can be read off a grammar without running a program.

pub mod purposes;
pub mod routes;
mod samples;
pub mod shapes;
pub mod vocabulary;
