//! Eva. Only its legality is defined, so it has a checker and no interpreter.

mod ast;
mod check;
mod parser;
mod printer;

pub use ast::{Block, Declaration, Expr, Group, Name, Statement, Type};
pub use parser::{KEYWORDS, count_tokens, parse};
