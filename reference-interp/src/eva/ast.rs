//! The syntax tree. A program is a block.
#![allow(missing_docs, reason = "each node is the construct that it is named after")]

use crate::{Deep, Offset};

#[derive(Debug, Clone, PartialEq)]
pub struct Name {
    pub text: String,
    pub at: Offset,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Char,
    String,
}

/// Neither list is empty.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub declarations: Deep<Vec<Declaration>>,
    pub statements: Deep<Vec<Statement>>,
}

/// A declarer and its names.
#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    pub ty: Type,
    pub names: Vec<Name>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Declaration {
    Variables(Group),
    Procedure(Name, Vec<Group>, Statement),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Input(Name),
    Output(Expr),
    Block(Block),
    Sequence(Deep<Vec<Statement>>),
    /// `eq` when the flag is set, and else `neq`.
    Test(bool, Expr, Expr, Deep<Box<Statement>>),
    Cons(Expr, Name),
    Call(Name, Vec<Expr>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expr {
    Name(Name),
    /// Letters in quotes: a char if there is just one.
    Literal(String),
    Space,
    Head(Deep<Box<Expr>>),
    Tail(Deep<Box<Expr>>),
}

impl Expr {
    /// The type that its form gives it; none for a name.
    pub fn evident_type(&self) -> Option<Type> {
        match self {
            Expr::Name(_) => None,
            Expr::Literal(letters) if letters.len() != 1 => Some(Type::String),
            Expr::Tail(_) => Some(Type::String),
            _ => Some(Type::Char),
        }
    }
}
