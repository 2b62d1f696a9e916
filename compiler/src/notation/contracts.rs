//! Parses contracts, which say what the code of a group of symbols does.

use super::ast::*;
use super::cursor::Cursor;
use super::lexer::Kind;
use crate::problem::Flaw;

impl Cursor<'_> {
    pub fn contract(&mut self) -> Result<Contract, Flaw> {
        let symbols = self.separated(",", Self::name)?;
        let given = match self.eat("when") {
            true => Some((self.name()?, self.expect("=").and_then(|()| self.expression())?)),
            false => None,
        };
        let mut clauses = Vec::new();
        while self.indent().is_some_and(|column| column > 0) {
            self.open();
            let start = self.span();
            clauses.push((self.clause()?, start.to(self.previous())));
            if *self.kind() != Kind::End {
                return Err(self.expected("the end of the clause"));
            }
        }
        Ok(Contract { symbols, given, clauses })
    }

    fn clause(&mut self) -> Result<Clause, Flaw> {
        let words =
            ["does", "gives", "jumps", "requires", "ensures", "changes", "defines", "loads"];
        Ok(match words.into_iter().find(|word| self.eat(word)) {
            Some("does") => Clause::Does(self.name()?),
            Some("gives") => Clause::Gives(self.name()?),
            Some("jumps") => {
                let label = self.expect("to").and_then(|()| self.expression())?;
                Clause::Jumps { label, unless: self.expect("unless").and_then(|()| self.name())? }
            }
            Some("requires") => Clause::Requires(self.expression()?),
            Some("ensures") => Clause::Ensures(self.expression()?),
            Some("changes") => Clause::Changes(self.name_set()?),
            Some("defines") => Clause::Defines(self.name_set()?),
            Some(_) => {
                ["if", "single"].into_iter().try_for_each(|word| self.expect(word))?;
                Clause::LoadsIfSingle
            }
            None => return Err(self.expected(&format!("one of `{}`", words.join("`, `")))),
        })
    }

    fn name_set(&mut self) -> Result<NameSet, Flaw> {
        let name = self.expression()?;
        let number = self.expect("for").and_then(|()| self.name())?;
        Ok(NameSet { name, number, test: self.expect("where").and_then(|()| self.expression())? })
    }

    pub fn variables(&mut self) -> Result<Variables, Flaw> {
        let location = self.expression()?;
        let store = self.expect("hold").and_then(|()| self.name())?;
        let key = self.expect("[").and_then(|()| self.expression())?;
        ["]", "for"].into_iter().try_for_each(|word| self.expect(word))?;
        let name = self.name()?;
        let token = self.expect(":").and_then(|()| self.name())?;
        Ok(Variables { location, store, key, name, token })
    }
}
