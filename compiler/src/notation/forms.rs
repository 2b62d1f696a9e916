//! Parses `match`, `fold`, comprehensions and the update of a record.
//!
//! Their words are not reserved, since grammars may have them as names. Each is told by what follows it.

use super::ast::{Collection, Comprehension, Expr, ExprKind, Fold};
use super::cursor::Cursor;
use crate::problem::Flaw;

impl Cursor<'_> {
    /// A `match` or a `fold`, if one begins here.
    pub fn form(&mut self) -> Result<Option<ExprKind>, Flaw> {
        if self.spelling() == "fold"
            && self.ahead(2) == "="
            && self.ahead(1).starts_with(char::is_alphabetic)
        {
            self.take();
            return self.fold().map(Some);
        } else if self.spelling() != "match" || !self.is_followed_by("with") {
            return Ok(None);
        }
        self.take();
        let subject = self.followed_by("with")?;
        self.eat("|");
        let arms =
            self.separated("|", |cursor| Ok((*cursor.followed_by("->")?, cursor.steps()?)))?;
        Ok(Some(ExprKind::Match(subject, arms)))
    }

    fn fold(&mut self) -> Result<ExprKind, Flaw> {
        let total = self.name()?;
        self.expect("=")?;
        let (first, item) = (*self.followed_by("for")?, self.name()?);
        self.expect("in")?;
        let (items, step) = (*self.followed_by(":")?, self.expression()?);
        Ok(ExprKind::Fold(Fold { total, first, item, items, step }.into()))
    }

    pub fn at_comprehension(&self) -> bool {
        self.spelling() == "for" && self.ahead(2) == "in"
    }

    /// What follows the first item, up to and with the closing bracket.
    pub fn comprehension(&mut self, each: Expr, collection: Collection) -> Result<ExprKind, Flaw> {
        self.expect("for")?;
        let item = self.name()?;
        self.expect("in")?;
        let items = self.expression()?;
        let test = if self.eat("if") { Some(self.expression()?) } else { None };
        self.expect(if let Collection::Sequence = collection { "]" } else { "}" })?;
        Ok(ExprKind::Comprehension(Comprehension { collection, each, item, items, test }.into()))
    }

    pub fn at_update(&self) -> bool {
        self.spelling() == "with" && self.ahead(1) == "{"
    }

    pub fn update(&mut self, record: Expr) -> Result<ExprKind, Flaw> {
        self.expect("with").and_then(|()| self.expect("{"))?;
        let changes = self.separated(",", |cursor| {
            let field = cursor.name()?;
            cursor.expect(":")?;
            Ok((field, cursor.expression()?))
        })?;
        self.expect("}").map(|()| ExprKind::Update(record.into(), changes))
    }
}
