//! Reads the text of one `.ag` file into a syntax tree. Names mean nothing yet.

pub mod ast;
mod commands;
mod contracts;
mod cursor;
mod expression;
mod forms;
mod items;
mod lexer;
mod productions;

pub use items::parse;
