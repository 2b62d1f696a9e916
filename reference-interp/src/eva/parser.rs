//! Parses Eva.

use super::ast::{Block, Declaration, Expr, Group, Name, Statement, Type};
use crate::Error;
use crate::tokens::{self, Kind, Parse, Scanned, Tokens, run_of};

/// The words that cannot be names.
pub const KEYWORDS: [&str; 14] = [
    "begin", "end", "char", "string", "proc", "input", "output", "eq", "neq", "cons", "call",
    "space", "head", "tail",
];

fn scan(rest: &str) -> Scanned {
    if let Some(inside) = rest.strip_prefix('"') {
        let length = run_of(inside, u8::is_ascii_lowercase);
        let closed = inside[length..].starts_with('"').then_some((Some(Kind::Quoted), length + 2));
        return closed.ok_or_else(|| "only the letters a to z go between quotes".into());
    }
    match &rest[..run_of(rest, u8::is_ascii_lowercase)] {
        "" => tokens::sign(rest, &["(", ")", ",", ":", "="]),
        word => Ok((
            Some(
                KEYWORDS
                    .iter()
                    .find(|known| **known == word)
                    .map_or(Kind::Name, |k| Kind::Fixed(k)),
            ),
            word.len(),
        )),
    }
}

/// How many tokens a text has.
pub fn count_tokens(text: &str) -> Result<usize, Error> {
    Tokens::new(text, scan).map(|tokens| tokens.count())
}

/// Reads a program.
pub fn parse(text: &str) -> Result<Block, Error> {
    let mut parser = Parser(Tokens::new(text, scan)?);
    parser.0.expect("begin")?;
    let program = parser.block()?;
    parser.0.finish().map(|()| program)
}

struct Parser<'a>(Tokens<'a>);

impl<'a> Parse<'a> for Parser<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        &mut self.0
    }
}

impl Parser<'_> {
    fn name(&mut self) -> Result<Name, Error> {
        Ok(Name { at: self.0.offset(), text: self.0.name()?.to_owned() })
    }

    fn block(&mut self) -> Result<Block, Error> {
        let mut declarations = vec![self.declaration()?];
        while matches!(self.0.fixed(), "char" | "string" | "proc") {
            declarations.push(self.declaration()?);
        }
        Ok(Block { declarations: declarations.into(), statements: self.statements("end")?.into() })
    }

    fn declaration(&mut self) -> Result<Declaration, Error> {
        if !self.0.eat("proc") {
            return self.group().map(Declaration::Variables);
        }
        let name = self.name()?;
        let parameters = if self.0.eat("(") {
            self.before(")", |parser| parser.separated(",", Self::group))?
        } else {
            vec![]
        };
        self.0.expect("=")?;
        Ok(Declaration::Procedure(name, parameters, self.statement()?))
    }

    fn group(&mut self) -> Result<Group, Error> {
        let ty = match self.0.fixed() {
            "char" => Type::Char,
            "string" => Type::String,
            _ => return Err(self.0.expected("a declaration")),
        };
        self.0.take();
        let mut names = vec![self.name()?];
        while self.0.kind_after(1) == Kind::Name && self.0.eat(",") {
            names.push(self.name()?);
        }
        Ok(Group { ty, names })
    }

    fn statements(&mut self, close: &str) -> Result<Vec<Statement>, Error> {
        let mut statements = vec![self.statement()?];
        while !self.0.eat(close) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Statement, Error> {
        let keyword = self.0.fixed();
        if !matches!(keyword, "input" | "output" | "begin" | "(" | "eq" | "neq" | "cons" | "call") {
            return Err(self.0.expected("a statement"));
        }
        self.0.take();
        self.nested(|parser| {
            Ok(match keyword {
                "input" => Statement::Input(parser.name()?),
                "output" => Statement::Output(parser.expr(Some(Type::Char))?),
                "begin" => Statement::Block(parser.block()?),
                "(" => Statement::Sequence(parser.statements(")")?.into()),
                "cons" => Statement::Cons(
                    parser.before(",", |parser| parser.expr(Some(Type::Char)))?,
                    parser.name()?,
                ),
                "call" => Statement::Call(parser.name()?, parser.arguments()?),
                _ => {
                    let left = parser.before(",", |parser| parser.expr(None))?;
                    let right = parser.before(":", |parser| parser.expr(left.evident_type()))?;
                    Statement::Test(keyword == "eq", left, right, parser.statement()?.into())
                }
            })
        })
    }

    /// A parenthesis after `call p` may also begin the next statement.
    fn arguments(&mut self) -> Result<Vec<Expr>, Error> {
        let expression_follows = matches!(
            self.0.kind_after(1),
            Kind::Name | Kind::Quoted | Kind::Fixed("space" | "head" | "tail")
        );
        if expression_follows && self.0.eat("(") {
            return self.before(")", |parser| parser.separated(",", |parser| parser.expr(None)));
        }
        Ok(Vec::new())
    }

    fn expr(&mut self, wanted: Option<Type>) -> Result<Expr, Error> {
        let start = self.0.offset();
        let operand = |parser: &mut Self| parser.nested(|parser| parser.expr(Some(Type::String)));
        let expr = match self.0.kind() {
            Kind::Name => Expr::Name(self.name()?),
            Kind::Quoted => Expr::Literal(self.0.take().trim_matches('"').to_owned()),
            _ if self.0.eat("space") => Expr::Space,
            _ if self.0.eat("head") => Expr::Head(operand(self)?.into()),
            _ if self.0.eat("tail") => Expr::Tail(operand(self)?.into()),
            _ => return Err(self.0.expected("an expression")),
        };
        match (wanted, expr.evident_type()) {
            (Some(Type::Char), Some(Type::String)) => {
                Err(Error::syntax(self.0.since(start), "expected a char expression"))
            }
            (Some(Type::String), Some(Type::Char)) => {
                Err(Error::syntax(self.0.since(start), "expected a string expression"))
            }
            _ => Ok(expr),
        }
    }
}
