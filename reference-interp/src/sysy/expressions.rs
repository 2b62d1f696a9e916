//! Parses expressions.

use super::ast::{Expr, Operator, Place, Sign, Sub, UNARY};
use super::declarations::Parser;
use super::lexicon;
use crate::Error;
use crate::tokens::{Kind, Parse};

/// Drops the parentheses that an operand's place needs.
fn operand(expr: Expr, level: u8) -> Sub {
    match expr {
        Expr::Group(inner) if inner.level() < level => inner,
        other => other.into(),
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr, Error> {
        self.nested(|parser| parser.at_least(1))
    }

    pub fn subscripts(&mut self) -> Result<Vec<Expr>, Error> {
        let mut all = Vec::new();
        while self.tokens.eat("[") {
            all.push(self.before("]", Self::expression)?);
        }
        Ok(all)
    }

    fn at_least(&mut self, floor: u8) -> Result<Expr, Error> {
        let mut left = self.unary()?;
        while let Some(operator) = Operator::ALL
            .into_iter()
            .find(|operator| operator.level() >= floor && self.tokens.eat(operator.spelling()))
        {
            let level = operator.level();
            left = Expr::Binary(
                operator,
                operand(left, level),
                operand(self.at_least(level + 1)?, level + 1),
            );
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr, Error> {
        let signs = [("+", Sign::Plus), ("-", Sign::Minus), ("!", Sign::Not)];
        if let Some((_, sign)) = signs.into_iter().find(|(spelling, _)| self.tokens.eat(spelling)) {
            return Ok(Expr::Unary(sign, operand(self.nested(Self::unary)?, UNARY)));
        }
        Ok(match self.tokens.kind() {
            Kind::Numeral => lexicon::numeral(self.tokens.take()),
            Kind::Quoted => Expr::Text(self.tokens.take().into()),
            Kind::Name => match self.name()? {
                name if self.tokens.eat("(") => {
                    Expr::Call(name, self.listed(")", Self::expression)?.into())
                }
                name => Expr::Place(Place { name, indices: self.subscripts()?.into() }),
            },
            _ if self.tokens.eat("(") => Expr::Group(self.before(")", Self::expression)?.into()),
            _ => return Err(self.tokens.expected("an expression")),
        })
    }
}
