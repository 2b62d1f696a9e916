//! Koopa IR as it is written.

use super::tokens::Token;
use std::fmt;
use std::rc::Rc;

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    Int,
    Array(Rc<Type>, usize),
    Pointer(Rc<Type>),
}

impl Type {
    pub fn pointer(self) -> Type {
        Type::Pointer(self.into())
    }

    /// How many cells of the machine it takes.
    pub fn cells(&self) -> usize {
        match self {
            Type::Array(element, length) => element.cells().saturating_mul(*length),
            _ => 1,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Int => write!(out, "i32"),
            Type::Array(element, length) => write!(out, "[{element}, {length}]"),
            Type::Pointer(target) => write!(out, "*{target}"),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
}

/// A value or an initialiser: one token, or a brace with the values after it.
pub struct Value<'a> {
    pub token: Token<'a>,
    pub parts: Vec<Value<'a>>,
}

/// A function or a block, with its arguments.
pub struct Call<'a> {
    pub name: Token<'a>,
    pub arguments: Vec<Value<'a>>,
}

pub enum Operation<'a> {
    Alloc(Type),
    Load(Value<'a>),
    Store(Value<'a>, Value<'a>),
    GetPointer(Value<'a>, Value<'a>),
    GetElementPointer(Value<'a>, Value<'a>),
    Binary(Value<'a>, Value<'a>),
    Call(Call<'a>),
    Branch(Value<'a>, Call<'a>, Call<'a>),
    Jump(Call<'a>),
    Return(Option<Value<'a>>),
}

pub struct Statement<'a> {
    pub defines: Option<Token<'a>>,
    pub keyword: Token<'a>,
    pub operation: Operation<'a>,
}

pub struct Block<'a> {
    pub label: Token<'a>,
    pub parameters: Vec<(Token<'a>, Type)>,
    pub statements: Vec<Statement<'a>>,
}

pub struct Function<'a> {
    pub name: Token<'a>,
    pub parameters: Vec<Token<'a>>,
    pub signature: Signature,
    /// None in a declaration.
    pub blocks: Vec<Block<'a>>,
}

#[derive(Default)]
pub struct Unit<'a> {
    pub globals: Vec<(Token<'a>, Type, Value<'a>)>,
    pub functions: Vec<Function<'a>>,
}
