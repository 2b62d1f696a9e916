//! Parses the declarations and productions of a grammar file.

use super::ast::*;
use super::cursor::Cursor;
use super::lexer::{self, Kind};
use crate::problem::{Flaw, did_you_mean};

const KEYWORDS: [&str; 16] = [
    "extends",
    "language",
    "machine",
    "start",
    "ignore",
    "token",
    "skip",
    "type",
    "group",
    "inherited",
    "synthesized",
    "threaded",
    "function",
    "replace",
    "remove",
    "shift",
];

pub fn parse(file: usize, text: &str) -> Result<Vec<Item>, Flaw> {
    let mut cursor = Cursor::new(text, lexer::tokens(file, text)?);
    let mut items = Vec::new();
    while !cursor.at_file_end() {
        if cursor.indent() != Some(0) {
            cursor.open();
            return Err(cursor.expected("a declaration or production at the start of a line"));
        }
        cursor.open();
        if cursor.sign_after_next("::=") {
            items.extend(cursor.productions()?.into_iter().map(Item::Production));
        } else if cursor.eat("replace") {
            items.extend(cursor.productions()?.into_iter().map(Item::Replace));
        } else if cursor.eat("remove") {
            let left = cursor.left_side()?;
            items.extend(cursor.alternatives(&left)?.into_iter().map(Item::Remove));
        } else {
            items.push(cursor.declaration()?);
        }
    }
    Ok(items)
}

impl Cursor<'_> {
    fn declaration(&mut self) -> Result<Item, Flaw> {
        let keyword = self.take();
        Ok(match keyword.text.as_str() {
            "extends" => Item::Extends(self.dashed_name()?),
            "language" => Item::Language(self.dashed_name()?),
            "machine" => Item::Machine(self.dashed_name()?),
            "start" => Item::Start(self.name()?),
            "ignore" => self.expect("case").map(|()| Item::IgnoreCase)?,
            "skip" => Item::Skip(self.pattern()?),
            "shift" => Item::Shift(self.symbol()?),
            "token" => {
                let name = self.symbol()?;
                self.expect("=")?;
                Item::Token(Token { name, pattern: self.pattern()? })
            }
            "type" => Item::Type(self.type_definition()?),
            "group" => {
                let name = self.name()?;
                self.expect("=")?;
                Item::Group(name, self.separated(",", Self::name)?)
            }
            "inherited" | "synthesized" | "threaded" => self.attribute(&keyword.text)?,
            "function" => Item::Function(self.function()?),
            other => {
                let hint = did_you_mean(other, KEYWORDS);
                return Err(keyword.span.says(format!(
                    "`{other}` begins neither a declaration nor a production `name ::= ...` \
                     (rules are indented){hint}"
                )));
            }
        })
    }

    /// A name such as `wren-book`, or a quoted path.
    fn dashed_name(&mut self) -> Result<Name, Flaw> {
        if let Kind::Text(text) = self.kind().clone() {
            return Ok(Name { text, span: self.take().span });
        }
        let mut name = self.name()?;
        while self.touches() && *self.kind() != Kind::End {
            name.text += &self.take().text;
            name.span = name.span.to(self.previous());
        }
        Ok(name)
    }

    fn pattern(&mut self) -> Result<Name, Flaw> {
        if *self.kind() != Kind::Pattern {
            return Err(self.expected("a regular expression between slashes"));
        }
        let Name { text, span } = self.take();
        Ok(Name { text: text[1..text.len() - 1].to_owned(), span })
    }

    fn symbol(&mut self) -> Result<Name, Flaw> {
        match self.kind() {
            Kind::Text(text) if text.is_empty() => {
                Err(self.span().says("a token cannot be empty; write `empty` for no symbols"))
            }
            Kind::Text(text) => Ok(Name { text: format!("\"{text}\""), span: self.take().span }),
            Kind::Word => Ok(self.take()),
            _ => Err(self.expected("a symbol")),
        }
    }

    fn type_definition(&mut self) -> Result<TypeDefinition, Flaw> {
        let name = self.name()?;
        self.expect("=")?;
        let constructors = self.separated("|", |cursor| {
            let name = cursor.name()?;
            Ok((name, if cursor.eat("(") { cursor.until(")", Self::typed)? } else { Vec::new() }))
        })?;
        Ok(TypeDefinition { name, constructors })
    }

    fn typed(&mut self) -> Result<Typed, Flaw> {
        Ok(Typed { name: self.name()?, ty: self.annotation()? })
    }

    fn annotation(&mut self) -> Result<Type, Flaw> {
        self.expect(":")?;
        self.ty()
    }

    fn ty(&mut self) -> Result<Type, Flaw> {
        self.nested(|cursor| {
            let (ty, close) = if cursor.eat("(") {
                let mut parts = cursor.separated(",", Self::ty)?;
                (if parts.len() == 1 { parts.remove(0) } else { Type::Tuple(parts) }, ")")
            } else if cursor.eat("[") {
                (Type::Sequence(cursor.ty()?.into()), "]")
            } else if cursor.eat("{") {
                let key = cursor.ty()?.into();
                let keyed = cursor.eat(":");
                (if keyed { Type::Map(key, cursor.ty()?.into()) } else { Type::Set(key) }, "}")
            } else {
                return cursor.name().map(Type::Named);
            };
            cursor.expect(close).map(|()| ty)
        })
    }

    fn attribute(&mut self, flow: &str) -> Result<Item, Flaw> {
        let name = Some(self.name()?);
        let (inherited, synthesized) = match flow {
            "inherited" => (name, None),
            "synthesized" => (None, name),
            _ => (name, Some(self.expect("->").and_then(|()| self.name())?)),
        };
        let ty = self.annotation()?;
        self.expect("on")?;
        let symbols = self.separated(",", Self::name)?;
        Ok(Item::Attribute(Attribute { inherited, synthesized, ty, symbols }))
    }

    fn function(&mut self) -> Result<Function, Flaw> {
        let name = self.name()?;
        self.expect("(")?;
        let parameters = self.until(")", Self::typed)?;
        let result = self.annotation()?;
        self.expect("=")?;
        Ok(Function { name, parameters, result, body: self.expression()? })
    }

    fn left_side(&mut self) -> Result<Name, Flaw> {
        let left = self.name()?;
        self.expect("::=").map(|()| left)
    }

    /// Lines of alternatives, each followed by the rules that they share.
    fn productions(&mut self) -> Result<Vec<Production>, Flaw> {
        let left = self.left_side()?;
        let mut productions = Vec::new();
        loop {
            let headers = self.alternatives(&left)?;
            let mut rules = Vec::new();
            let mut continued = false;
            while !continued && self.indent().is_some_and(|column| column > 0) {
                self.open();
                continued = self.eat("|");
                if !continued {
                    rules.push(self.rule()?);
                }
            }
            let with_rules = |header| Production { header, rules: rules.clone() };
            productions.extend(headers.into_iter().map(with_rules));
            if !continued {
                return Ok(productions);
            }
        }
    }

    fn alternatives(&mut self, left: &Name) -> Result<Vec<Header>, Flaw> {
        let mut headers = vec![self.header(left)?];
        while self.indent().is_none() && self.eat("|") {
            headers.push(self.header(left)?);
        }
        Ok(headers)
    }

    fn header(&mut self, left: &Name) -> Result<Header, Flaw> {
        let start = self.previous();
        let mut right = Vec::new();
        while self.indent().is_none() && self.spelling() != "|" && !self.eat("empty") {
            let label = if self.sign_after_next(":") { Some(self.name()?) } else { None };
            self.eat(":");
            right.push(Occurrence { label, symbol: self.symbol()? });
        }
        Ok(Header { left: left.clone(), right, span: start.to(self.previous()) })
    }

    fn rule(&mut self) -> Result<Rule, Flaw> {
        let start = self.span();
        let (kind, value) = if self.eat("condition") {
            let test = self.expression()?;
            self.expect("else")?;
            (RuleKind::Condition { message: self.expression()? }, test)
        } else {
            let kind = if self.eat("let") {
                RuleKind::Local(self.name()?)
            } else {
                let owner = if self.sign_after_next(".") { Some(self.name()?) } else { None };
                self.eat(".");
                RuleKind::Attribute { owner, attribute: self.name()? }
            };
            self.expect("=")?;
            (kind, self.expression()?)
        };
        if *self.kind() != Kind::End {
            return Err(self.expected("the end of the rule"));
        }
        Ok(Rule { kind, value, span: start.to(self.previous()) })
    }
}
