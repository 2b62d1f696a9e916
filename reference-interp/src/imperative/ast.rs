//! The syntax tree.
#![allow(missing_docs, reason = "each node is the construct that it is named after")]

use super::Dialect;
use crate::{Deep, Offset};

pub type Sub = Deep<Box<Expr>>;
/// One or more commands.
pub type Block = Deep<Vec<Command>>;

#[derive(Debug, Clone, PartialEq)]
pub struct Program {
    pub dialect: Dialect,
    /// Empty in Pam and IMP, as the declarations are.
    pub name: String,
    /// The spelling of each [`Variable`].
    pub names: Vec<String>,
    pub declarations: Vec<Declaration>,
    pub body: Vec<Command>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Declaration {
    pub variables: Vec<Variable>,
    pub ty: Type,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Integer,
    Boolean,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Variable {
    id: u32,
    pub at: Offset,
}

impl Variable {
    pub fn new(index: usize) -> Self {
        Variable { id: index as u32, at: Offset::default() }
    }

    /// Its place in [`Program::names`].
    pub fn index(self) -> usize {
        self.id as usize
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Command {
    Skip,
    Assign(Variable, Expr),
    Read(Vec<Variable>),
    Write(Vec<Expr>),
    If(Expr, Block, Option<Block>),
    While(Expr, Block),
    Repeat(Block, Expr),
    /// Pam's `to`.
    Times(Expr, Block),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expr {
    /// Never negative.
    Number(i64),
    /// A numeral with leading zeros, or beyond 64 bits.
    Digits(Box<str>),
    Truth(bool),
    Variable(Variable),
    Negate(Sub),
    Not(Sub),
    Binary(Operator, Sub, Sub),
    /// Parentheses that are not needed.
    Group(Sub),
    Conditional(Sub, Sub, Sub),
    /// `begin ... return ... end`.
    Effect(Block, Sub),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    And,
    Or,
}

/// How tightly a phrase holds together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Or,
    And,
    Comparison,
    Conditional,
    Sum,
    Product,
    Element,
}

impl Operator {
    pub fn spelling(self) -> &'static str {
        ["+", "-", "*", "/", "<", "<=", "=", "<>", ">=", ">", "and", "or"][self as usize]
    }

    pub fn operands(self) -> Type {
        if self.level() < Level::Comparison { Type::Boolean } else { Type::Integer }
    }

    pub fn result(self) -> Type {
        if self.level() <= Level::Comparison { Type::Boolean } else { Type::Integer }
    }

    pub(super) fn level(self) -> Level {
        match self {
            Operator::Or => Level::Or,
            Operator::And => Level::And,
            Operator::Add | Operator::Subtract => Level::Sum,
            Operator::Multiply | Operator::Divide => Level::Product,
            _ => Level::Comparison,
        }
    }

    /// The levels that its left and right operand need, to go without parentheses.
    pub(super) fn operand_levels(self) -> (Level, Level) {
        match self.level() {
            Level::Or => (Level::Or, Level::And),
            Level::And => (Level::And, Level::Comparison),
            Level::Sum => (Level::Sum, Level::Product),
            Level::Product => (Level::Product, Level::Element),
            _ => (Level::Conditional, Level::Conditional),
        }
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

    /// The type that its form gives it; none for a variable.
    pub fn evident_type(&self) -> Option<Type> {
        match self.bare() {
            Expr::Variable(_) => None,
            Expr::Truth(_) | Expr::Not(_) => Some(Type::Boolean),
            Expr::Binary(operator, ..) => Some(operator.result()),
            _ => Some(Type::Integer),
        }
    }

    pub(super) fn level(&self) -> Level {
        match self.bare() {
            Expr::Binary(operator, ..) => operator.level(),
            Expr::Conditional(..) => Level::Conditional,
            _ => Level::Element,
        }
    }
}
