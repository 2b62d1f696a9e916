//! Parses expressions.
//!
//! The grammars keep integer and Boolean expressions apart, but a variable or a parenthesis can
//! begin either. So both are read as one kind, and each operand's form is then checked.

use super::ast::{Expr, Level, Operator, Sub, Type};
use super::commands::Parser;
use super::lexicon::Dialect;
use crate::tokens::{Kind, Parse};
use crate::{Error, Offset};

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr, Error> {
        self.at_least(Level::Or)
    }

    pub fn integer(&mut self) -> Result<Expr, Error> {
        self.operand(Level::Conditional, Type::Integer)
    }

    pub fn condition(&mut self) -> Result<Expr, Error> {
        let start = self.tokens.offset();
        let test = self.operand(Level::Or, Type::Boolean)?;
        if self.dialect == Dialect::Pam && matches!(test, Expr::Group(_)) {
            return Err(Error::syntax(
                self.tokens.since(start),
                "Pam has no parentheses around a comparison",
            ));
        }
        Ok(test)
    }

    fn operand(&mut self, level: Level, ty: Type) -> Result<Expr, Error> {
        let (start, expr) = (self.tokens.offset(), self.at_least(level)?);
        self.fit(expr, start, level, ty)
    }

    /// Checks an operand's form, and drops the parentheses that its place needs.
    fn fit(&self, expr: Expr, start: Offset, level: Level, ty: Type) -> Result<Expr, Error> {
        let variables = if self.dialect.is_wren() { ty } else { Type::Integer };
        if expr.evident_type().unwrap_or(variables) != ty {
            let wanted = if ty == Type::Integer { "an integer expression" } else { "a condition" };
            return Err(Error::syntax(self.tokens.since(start), format!("expected {wanted}")));
        }
        Ok(match expr {
            Expr::Group(inner) if inner.level() < level => *inner.into_inner(),
            other => other,
        })
    }

    fn operator(&self) -> Option<Operator> {
        self.dialect
            .operators()
            .iter()
            .copied()
            .find(|operator| operator.spelling() == self.tokens.fixed())
    }

    fn at_least(&mut self, floor: Level) -> Result<Expr, Error> {
        let start = self.tokens.offset();
        let mut left = self.element(floor)?;
        while let Some(operator) = self.operator().filter(|operator| operator.level() >= floor) {
            let (left_level, right_level) = operator.operand_levels();
            left = self.fit(left, start, left_level, operator.operands())?;
            self.tokens.take();
            left = Expr::binary(operator, left, self.operand(right_level, operator.operands())?);
        }
        Ok(left)
    }

    fn inner(&mut self, level: Level, ty: Type) -> Result<Sub, Error> {
        self.nested(|parser| parser.operand(level, ty)).map(Sub::from)
    }

    fn element(&mut self, floor: Level) -> Result<Expr, Error> {
        let plus = self.dialect == Dialect::WrenPlus;
        Ok(if self.tokens.kind() == Kind::Name {
            Expr::Variable(self.variable()?)
        } else if self.tokens.kind() == Kind::Numeral {
            let digits = self.tokens.take();
            let plain = digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'));
            plain.map_or_else(|| Expr::Digits(digits.into()), Expr::Number)
        } else if self.tokens.eat("(") {
            Expr::Group(self.nested(|parser| parser.before(")", Self::expression))?.into())
        } else if self.tokens.eat("true") {
            Expr::Truth(true)
        } else if self.tokens.eat("false") {
            Expr::Truth(false)
        } else if self.dialect.is_wren() && self.tokens.eat("-") {
            Expr::Negate(self.inner(Level::Element, Type::Integer)?)
        } else if self.dialect == Dialect::Imp && self.tokens.eat("not") {
            Expr::Not(self.inner(Level::Comparison, Type::Boolean)?)
        } else if self.tokens.eat("not") {
            self.tokens.expect("(")?;
            Expr::Not(self.before(")", |parser| parser.inner(Level::Or, Type::Boolean))?)
        } else if plus && floor <= Level::Conditional && self.tokens.eat("if") {
            let test = self.before("then", |parser| parser.inner(Level::Or, Type::Boolean))?;
            let yes =
                self.before("else", |parser| parser.inner(Level::Conditional, Type::Integer))?;
            Expr::Conditional(test, yes, self.inner(Level::Conditional, Type::Integer)?)
        } else if plus && self.tokens.eat("begin") {
            let commands = self.nested(|parser| parser.before("return", Self::sequence))?;
            Expr::Effect(
                commands.into(),
                self.before("end", |parser| parser.inner(Level::Conditional, Type::Integer))?,
            )
        } else if plus && self.tokens.fixed() == "if" {
            return Err(Error::syntax(
                self.tokens.range(),
                "a conditional needs parentheses to be an operand",
            ));
        } else {
            return Err(self.tokens.expected("an expression"));
        })
    }
}
