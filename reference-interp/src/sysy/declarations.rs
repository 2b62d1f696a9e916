//! Parses programs, declarations and statements.

use super::ast::*;
use super::library::Library;
use super::{hints, lexicon};
use crate::Error;
use crate::tokens::{Kind, Parse, Tokens};
use rustc_hash::FxHashMap;

pub(super) struct Parser<'a> {
    pub tokens: Tokens<'a>,
    names: Vec<String>,
    /// How many of them came before the text.
    given: usize,
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Parse<'a> for Parser<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        &mut self.tokens
    }
}

/// Reads a program.
pub fn parse(text: &str) -> Result<Program, Error> {
    parse_among(text, Library::names()).map_err(|error| hints::explain(text, error))
}

/// Reads more of a program that has these names, the library's first.
pub fn parse_among(text: &str, names: Vec<String>) -> Result<Program, Error> {
    let tokens = lexicon::tokens(text)?;
    let mut parser = Parser { tokens, given: names.len(), names, indices: FxHashMap::default() };
    let mut items = vec![parser.item()?];
    while parser.tokens.kind() != Kind::End {
        items.push(parser.item()?);
    }
    Ok(Program { names: parser.names, items })
}

impl Parser<'_> {
    pub fn name(&mut self) -> Result<Name, Error> {
        let (at, spelling) = (self.tokens.offset(), self.tokens.name()?);
        let index = self.indices.entry(spelling).or_insert_with(|| {
            let given = self.names[..self.given].iter().position(|name| name == spelling);
            given.unwrap_or(self.names.len())
        });
        let mut name = Name::new(*index);
        self.names.extend((name.index() == self.names.len()).then(|| spelling.to_owned()));
        name.at = at;
        Ok(name)
    }

    fn ty(&mut self) -> Result<Type, Error> {
        let types = [("int", Type::Int), ("float", Type::Float), ("void", Type::Void)];
        let found = types.into_iter().find(|(keyword, _)| self.tokens.eat(keyword));
        found.map(|(_, ty)| ty).ok_or_else(|| self.tokens.expected("a type"))
    }

    fn item(&mut self) -> Result<Item, Error> {
        if self.tokens.kind_after(2) != Kind::Fixed("(") {
            return self.declaration().map(Item::Declaration);
        }
        let (result, name) = (self.ty()?, self.before("(", Self::name)?);
        let parameters = self.listed(")", Self::parameter)?;
        self.tokens.expect("{")?;
        Ok(Item::Function(Function { result, name, parameters, body: self.block()? }))
    }

    /// Any number of something, with commas between, and then `close`.
    pub fn listed<T>(
        &mut self,
        close: &str,
        one: fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        if self.tokens.eat(close) {
            Ok(Vec::new())
        } else {
            self.before(close, |parser| parser.separated(",", one))
        }
    }

    fn parameter(&mut self) -> Result<Parameter, Error> {
        let (ty, name) = (self.ty()?, self.name()?);
        let dimensions =
            self.tokens.eat("[").then(|| self.tokens.expect("]").and_then(|()| self.subscripts()));
        Ok(Parameter { ty, name, dimensions: dimensions.transpose()? })
    }

    fn declaration(&mut self) -> Result<Declaration, Error> {
        let (constant, ty) = (self.tokens.eat("const"), self.ty()?);
        let definition = |parser: &mut Self| {
            let (name, dimensions) = (parser.name()?, parser.subscripts()?);
            Ok(Definition {
                name,
                dimensions,
                initial: parser.tokens.eat("=").then(|| parser.initial()).transpose()?,
            })
        };
        Ok(Declaration {
            constant,
            ty,
            definitions: self.before(";", |parser| parser.separated(",", definition))?,
        })
    }

    fn initial(&mut self) -> Result<Initial, Error> {
        if self.tokens.eat("{") {
            return Ok(Initial::List(
                self.nested(|parser| parser.listed("}", Self::initial))?.into(),
            ));
        }
        self.expression().map(Initial::Value)
    }

    fn block(&mut self) -> Result<Vec<Statement>, Error> {
        let mut statements = Vec::new();
        while !self.tokens.eat("}") {
            let declares = matches!(self.tokens.fixed(), "const" | "int" | "float" | "void");
            statements.push(if declares {
                Statement::Declare(self.declaration()?)
            } else {
                self.statement()?
            });
        }
        Ok(statements)
    }

    fn body(&mut self) -> Result<Body, Error> {
        self.nested(Self::statement).map(Body::from)
    }

    fn test(&mut self) -> Result<Expr, Error> {
        self.tokens.expect("(")?;
        self.before(")", Self::expression)
    }

    fn statement(&mut self) -> Result<Statement, Error> {
        let at = self.tokens.offset();
        let simple = if self.tokens.eat("{") {
            return Ok(Statement::Block(self.nested(Self::block)?.into()));
        } else if self.tokens.eat("if") {
            return Ok(Statement::If(
                self.test()?,
                self.body()?,
                self.tokens.eat("else").then(|| self.body()).transpose()?,
            ));
        } else if self.tokens.eat("while") {
            return Ok(Statement::While(self.test()?, self.body()?));
        } else if self.tokens.eat("break") {
            Statement::Break(at)
        } else if self.tokens.eat("continue") {
            Statement::Continue(at)
        } else if self.tokens.eat("return") {
            Statement::Return(self.optional_expression()?, at)
        } else {
            match self.optional_expression()? {
                Some(Expr::Place(place)) if self.tokens.eat("=") => {
                    Statement::Assign(place, self.expression()?)
                }
                other => Statement::Evaluate(other),
            }
        };
        self.tokens.expect(";").map(|()| simple)
    }

    fn optional_expression(&mut self) -> Result<Option<Expr>, Error> {
        (self.tokens.fixed() != ";").then(|| self.expression()).transpose()
    }
}
