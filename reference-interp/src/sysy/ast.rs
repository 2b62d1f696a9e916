//! The syntax tree.
#![allow(missing_docs, reason = "each node is the construct that it is named after")]

use crate::{Deep, Offset};

pub type Sub = Deep<Box<Expr>>;
pub type Body = Deep<Box<Statement>>;

#[derive(Debug, Clone, PartialEq)]
pub struct Program {
    /// The spelling of each [`Name`]. The library's come first.
    pub names: Vec<String>,
    pub items: Vec<Item>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Name {
    id: u32,
    pub at: Offset,
}

impl Name {
    pub fn new(index: usize) -> Self {
        Name { id: index as u32, at: Offset::default() }
    }

    /// Its place in [`Program::names`].
    pub fn index(self) -> usize {
        self.id as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Float,
    Void,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Declaration(Declaration),
    Function(Function),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Declaration {
    pub constant: bool,
    pub ty: Type,
    pub definitions: Vec<Definition>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Definition {
    pub name: Name,
    pub dimensions: Vec<Expr>,
    pub initial: Option<Initial>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Initial {
    Value(Expr),
    List(Deep<Vec<Initial>>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Function {
    pub result: Type,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Vec<Statement>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub name: Name,
    /// For an array, the dimensions after the first.
    pub dimensions: Option<Vec<Expr>>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Declare(Declaration),
    Assign(Place, Expr),
    Evaluate(Option<Expr>),
    Block(Deep<Vec<Statement>>),
    If(Expr, Body, Option<Body>),
    While(Expr, Body),
    Break(Offset),
    Continue(Offset),
    Return(Option<Expr>, Offset),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Place {
    pub name: Name,
    pub indices: Deep<Vec<Expr>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Radix {
    Decimal,
    Octal,
    Hexadecimal,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expr {
    Int(u64, Radix),
    /// Never negative, and never in octal.
    Float(f32, Radix),
    /// A string with its quotes, which only `putf` takes.
    Text(Box<str>),
    Place(Place),
    Call(Name, Deep<Vec<Expr>>),
    Unary(Sign, Sub),
    Binary(Operator, Sub, Sub),
    /// Parentheses that are not needed.
    Group(Sub),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

/// How tightly a unary operator binds.
pub(super) const UNARY: u8 = 7;

impl Operator {
    pub const ALL: [Operator; 13] = {
        use Operator::*;
        [
            Add, Subtract, Multiply, Divide, Remainder, Less, AtMost, Greater, AtLeast, Equal,
            Unequal, And, Or,
        ]
    };

    pub fn spelling(self) -> &'static str {
        ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "&&", "||"][self as usize]
    }

    pub fn is_arithmetic(self) -> bool {
        self.level() > 4
    }

    /// How tightly it binds.
    pub fn level(self) -> u8 {
        [5, 5, 6, 6, 6, 4, 4, 4, 4, 3, 3, 2, 1][self as usize]
    }
}

impl Expr {
    pub fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
        Expr::Binary(operator, left.into(), right.into())
    }

    /// The expression inside any needless parentheses.
    pub fn bare(&self) -> &Expr {
        let mut expr = self;
        while let Expr::Group(inner) = expr {
            expr = inner;
        }
        expr
    }

    pub(super) fn level(&self) -> u8 {
        if let Expr::Binary(operator, ..) = self.bare() { operator.level() } else { UNARY }
    }
}

impl Statement {
    /// Whether an `else` after it would go to an `if` inside it.
    pub fn ends_in_open_if(&self) -> bool {
        let mut last = self;
        while let Statement::If(_, _, Some(inner)) | Statement::While(_, inner) = last {
            last = inner;
        }
        matches!(last, Statement::If(..))
    }
}
