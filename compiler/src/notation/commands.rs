//! Parses what run rules and procedures have besides expressions.

use super::ast::{Expr, ExprKind};
use super::cursor::Cursor;
use crate::problem::Flaw;

impl Cursor<'_> {
    /// The body of a run rule or a procedure.
    pub fn body(&mut self) -> Result<Expr, Flaw> {
        self.is_running = true;
        let body = self.steps();
        self.is_running = false;
        body
    }

    /// Commands with `;` between them, or outside a body one expression.
    pub fn steps(&mut self) -> Result<Expr, Flaw> {
        if !self.is_running {
            return self.expression();
        }
        let start = self.span();
        let mut all = self.separated(";", Self::command)?;
        Ok(if all.len() == 1 { all.remove(0) } else { self.since(start, ExprKind::Steps(all)) })
    }

    fn command(&mut self) -> Result<Expr, Flaw> {
        let left = self.expression()?;
        if !self.eat(":=") {
            return Ok(left);
        }
        let (start, value) = (left.span, self.expression()?);
        Ok(self.since(start, ExprKind::Assign(left.into(), value.into())))
    }

    /// A loop, an `if` or a `let`, if one begins here in a body.
    pub fn control(&mut self) -> Result<Option<ExprKind>, Flaw> {
        Ok(Some(if !self.is_running {
            return Ok(None);
        } else if self.eat("while") {
            ExprKind::While(self.followed_by(":")?, self.command()?.into())
        } else if self.eat("for") {
            let name = self.name()?;
            self.expect("in")?;
            ExprKind::For(name, self.followed_by(":")?, self.command()?.into())
        } else if self.eat("if") {
            let (test, yes) = (self.followed_by("then")?, self.command()?);
            let nothing = Expr { kind: ExprKind::Tuple(Vec::new()), span: yes.span };
            if self.eat("else") {
                ExprKind::If(test, yes.into(), self.command()?.into())
            } else {
                // Its value, if it has one, is dropped.
                let yes =
                    Expr { span: yes.span, kind: ExprKind::Steps(vec![yes, nothing.clone()]) };
                ExprKind::If(test, yes.into(), nothing.into())
            }
        } else if self.eat("let") {
            let name = self.name()?;
            self.expect("=")?;
            ExprKind::Let(name, self.followed_by(";")?, self.steps()?.into())
        } else {
            return Ok(None);
        }))
    }
}
