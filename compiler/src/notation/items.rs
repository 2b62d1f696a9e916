//! Parses the declarations and productions of a grammar file.

use super::ast::*;
use super::cursor::Cursor;
use super::lexer::{self, Kind};
use crate::problem::{Flaw, did_you_mean};

const KEYWORDS: [&str; 30] = [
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
    "precedence",
    "extension",
    "action",
    "procedure",
    "state",
    "escape",
    "idiom",
    "example",
    "stage",
    "optional",
    "probe",
    "status",
    "contract",
    "variables",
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
            items.extend(cursor.productions(false)?.into_iter().map(Item::Production));
        } else if cursor.eat("replace") {
            items.extend(cursor.productions(false)?.into_iter().map(Item::Replace));
        } else if cursor.eat("idiom") {
            items.extend(cursor.productions(true)?.into_iter().map(Item::Idiom));
        } else if cursor.eat("remove") {
            let left = cursor.left_side()?;
            let alternatives = cursor.alternatives(&left, false)?;
            items.extend(alternatives.into_iter().map(|own| Item::Remove(own.header)));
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
            "precedence" => Item::Precedence(self.levels()?),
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
            "function" => Item::Function(self.function(Self::annotation, Self::expression)?),
            "procedure" => Item::Procedure(self.function(Self::result, Self::body)?),
            "extension" => Item::Extension(self.name()?),
            "action" => Item::Action(self.action()?),
            "escape" => Item::Escape(Typed { name: self.name()?, ty: self.result()? }),
            "state" => {
                let typed = self.typed()?;
                self.expect("=")?;
                Item::State(typed, self.body()?)
            }
            "example" => Item::Example(self.lines()?),
            "stage" => {
                let name = self.feature()?;
                let has_features = self.eat("=");
                Item::Stage(
                    name,
                    if has_features { self.separated(",", Self::feature)? } else { vec![] },
                )
            }
            "status" => {
                let rejected = self.status("rejected")?;
                self.expect(",")?;
                Item::Statuses(rejected, self.status("fault")?)
            }
            "contract" => Item::Contract(self.contract()?),
            "variables" => Item::Variables(self.variables()?.into()),
            "optional" => Item::Optional(self.separated(",", Self::feature)?),
            "probe" => Item::Probe(self.feature()?, self.lines()?),
            other => {
                let hint = did_you_mean(other, KEYWORDS);
                return Err(keyword.span.says(format!(
                    "`{other}` begins neither a declaration nor a production `name ::= ...` \
                     (rules are indented){hint}"
                )));
            }
        })
    }

    fn levels(&mut self) -> Result<Vec<(Fixity, Vec<Name>)>, Flaw> {
        let fixity = |word| match word {
            "left" | "postfix" => Some(Fixity::Left),
            "right" => Some(Fixity::Right),
            "none" => Some(Fixity::None),
            "prefix" => Some(Fixity::Prefix),
            _ => None,
        };
        let mut levels = Vec::new();
        while levels.is_empty() || *self.kind() != Kind::End {
            let own = fixity(self.spelling());
            let own =
                own.ok_or_else(|| self.expected("`left`, `right`, `none`, `prefix` or `postfix`"))?;
            self.take();
            let mut operators = vec![self.symbol()?];
            while *self.kind() != Kind::End && fixity(self.spelling()).is_none() {
                self.eat(",");
                operators.push(self.symbol()?);
            }
            levels.push((own, operators));
        }
        Ok(levels)
    }

    /// One or more strings, as the lines of one text.
    fn lines(&mut self) -> Result<Name, Flaw> {
        let (start, mut text) = (self.span(), String::new());
        while let Kind::Text(line) = self.kind().clone() {
            text.extend([&line, "\n"]);
            self.take();
        }
        match text.is_empty() {
            true => Err(self.expected("a program, each line in quotes")),
            false => Ok(Name { text, span: start.to(self.previous()) }),
        }
    }

    fn status(&mut self, of: &str) -> Result<u8, Flaw> {
        self.expect(of)?;
        self.expect("=")?;
        let status = self.spelling().parse().ok().filter(|status| (1..126).contains(status));
        let status = status.ok_or_else(|| self.expected("a status from 1 to 125"))?;
        self.take();
        Ok(status)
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

    /// A name such as `for-loops`.
    pub fn feature(&mut self) -> Result<Name, Flaw> {
        if *self.kind() != Kind::Word {
            return Err(self.expected("a name"));
        }
        let mut name = self.take();
        while self.touches() && !matches!(self.spelling(), "" | "," | "=") {
            name.text += &self.take().text;
        }
        Ok(Name { span: name.span.to(self.previous()), ..name })
    }

    fn pattern(&mut self) -> Result<Name, Flaw> {
        if *self.kind() != Kind::Pattern {
            return Err(self.expected("a regular expression between slashes"));
        }
        let Name { text, span } = self.take();
        Ok(Name { text: text[1..text.len() - 1].to_owned(), span })
    }

    pub fn symbol(&mut self) -> Result<Name, Flaw> {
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

    /// Without an annotation, there is no result.
    fn result(&mut self) -> Result<Type, Flaw> {
        if self.spelling() == ":" { self.annotation() } else { Ok(Type::Tuple(Vec::new())) }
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
            } else if cursor.sign_after_next("(") && cursor.eat("cell") {
                cursor.take();
                (Type::Cell(cursor.ty()?.into()), ")")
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

    fn action(&mut self) -> Result<Action, Flaw> {
        let name = self.name()?;
        let parameters = if self.eat("(") { self.until(")", Self::typed)? } else { Vec::new() };
        let result = self.result()?;
        self.expect("on")?;
        Ok(Action { name, parameters, result, symbols: self.separated(",", Self::name)? })
    }

    fn function(
        &mut self,
        result: fn(&mut Self) -> Result<Type, Flaw>,
        body: fn(&mut Self) -> Result<Expr, Flaw>,
    ) -> Result<Function, Flaw> {
        let name = self.name()?;
        self.expect("(")?;
        let parameters = self.until(")", Self::typed)?;
        let result = result(self)?;
        self.expect("=")?;
        Ok(Function { name, parameters, result, body: body(self)? })
    }
}
