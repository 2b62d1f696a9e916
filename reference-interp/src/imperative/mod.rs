//! Wren, wren-plus, Pam and IMP. They differ in syntax, and share one tree and one meaning.

mod ast;
mod check;
mod commands;
mod expressions;
mod interpreter;
mod lexicon;
mod printer;
mod running;

pub use ast::{Block, Command, Declaration, Expr, Operator, Program, Sub, Type, Variable};
pub use interpreter::{Event, Interpreter, Stop};
pub use lexicon::Dialect;
