//! Parses a program by the grammar's own BNF.

pub mod derivations;
mod fork;
mod lalr;
pub mod outline;
pub mod parser;
mod precedence;
pub mod scanner;
mod stack;
pub mod table;
pub mod transitions;
pub mod tree;
