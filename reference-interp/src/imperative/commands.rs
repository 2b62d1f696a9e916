//! Parses programs and commands.

use super::ast::{Block, Command, Declaration, Expr, Program, Type, Variable};
use super::lexicon::Dialect;
use crate::Error;
use crate::tokens::{Kind, Parse, Tokens};
use rustc_hash::FxHashMap;

pub(super) struct Parser<'a> {
    pub dialect: Dialect,
    pub tokens: Tokens<'a>,
    names: Vec<String>,
    indices: FxHashMap<String, usize>,
}

impl<'a> Parse<'a> for Parser<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        &mut self.tokens
    }
}

impl Dialect {
    /// Reads a program. Variables are numbered as they first appear.
    pub fn parse(self, text: &str) -> Result<Program, Error> {
        let mut parser = Parser {
            dialect: self,
            tokens: self.tokens(text)?,
            names: vec![],
            indices: FxHashMap::default(),
        };
        let (name, declarations) =
            if self.is_wren() { parser.heading()? } else { Default::default() };
        let body = parser.sequence()?;
        if self.is_wren() {
            parser.close(&["end"])?;
        } else if parser.tokens.kind() != Kind::End {
            return Err(parser.tokens.expected("`;` or the end of the program"));
        }
        parser.tokens.finish()?;
        Ok(Program { dialect: self, name, names: parser.names, declarations, body })
    }
}

fn with_hint(mut error: Error, hint: &str) -> Error {
    error.message += &format!("; {hint}");
    error
}

impl Parser<'_> {
    fn heading(&mut self) -> Result<(String, Vec<Declaration>), Error> {
        self.tokens.expect("program")?;
        let name = self.tokens.name()?.to_ascii_lowercase();
        self.tokens.expect("is")?;
        let mut declarations = Vec::new();
        while self.tokens.eat("var") {
            let variables = self.before(":", |parser| parser.separated(",", Self::variable))?;
            let ty = match self.tokens.fixed() {
                "integer" => Type::Integer,
                "boolean" => Type::Boolean,
                _ => return Err(self.tokens.expected("`integer` or `boolean`")),
            };
            self.tokens.take();
            self.tokens.expect(";")?;
            declarations.push(Declaration { variables, ty });
        }
        self.tokens.expect("begin").map(|()| (name, declarations))
    }

    pub fn variable(&mut self) -> Result<Variable, Error> {
        let (at, name) = (self.tokens.offset(), self.tokens.name()?);
        let name =
            if self.dialect.ignores_case() { name.to_ascii_lowercase() } else { name.to_owned() };
        let index = *self.indices.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        });
        let mut variable = Variable::new(index);
        variable.at = at;
        Ok(variable)
    }

    pub fn sequence(&mut self) -> Result<Vec<Command>, Error> {
        let mut commands = Vec::new();
        loop {
            self.command_into(&mut commands)?;
            if !self.tokens.eat(";") {
                return Ok(commands);
            } else if matches!(
                self.tokens.fixed(),
                "end" | "else" | "fi" | "until" | "return" | ")"
            ) || self.tokens.kind() == Kind::End
            {
                return Err(with_hint(
                    self.tokens.expected("a command"),
                    "`;` goes only between commands, so remove the one before this",
                ));
            }
        }
    }

    /// Adds one command, or those of one of IMP's parenthesised groups.
    fn command_into(&mut self, commands: &mut Vec<Command>) -> Result<(), Error> {
        if self.dialect == Dialect::Imp && self.tokens.eat("(") {
            commands.append(&mut self.nested(|parser| parser.before(")", Self::sequence))?);
        } else {
            commands.push(self.command()?);
        }
        Ok(())
    }

    fn body(&mut self) -> Result<Block, Error> {
        let commands = self.nested(|parser| {
            let mut one = Vec::new();
            if parser.dialect == Dialect::Imp {
                parser.command_into(&mut one).map(|()| one)
            } else {
                parser.sequence()
            }
        });
        commands.map(Block::from)
    }

    fn command(&mut self) -> Result<Command, Error> {
        let keyword = self.tokens.fixed();
        if self.tokens.kind() == Kind::Name {
            return self.assignment();
        } else if !matches!(keyword, "skip" | "read" | "write" | "if" | "while" | "repeat" | "to") {
            return Err(self.tokens.expected("a command"));
        }
        self.tokens.take();
        Ok(match (keyword, self.dialect) {
            ("skip", _) => Command::Skip,
            ("read", Dialect::Pam) => Command::Read(self.separated(",", Self::variable)?),
            ("read", _) => Command::Read(vec![self.variable()?]),
            ("write", Dialect::Pam) => {
                Command::Write(self.separated(",", |parser| parser.variable().map(Expr::Variable))?)
            }
            ("write", Dialect::WrenPlus) => Command::Write(self.separated(",", Self::integer)?),
            ("write", _) => Command::Write(vec![self.integer()?]),
            ("if", _) => self.conditional()?,
            ("while", _) => Command::While(self.before("do", Self::condition)?, self.loop_body()?),
            ("to", _) => Command::Times(self.before("do", Self::integer)?, self.loop_body()?),
            _ => Command::Repeat(self.before("until", Self::body)?, self.condition()?),
        })
    }

    fn assignment(&mut self) -> Result<Command, Error> {
        let target = self.variable()?;
        if self.tokens.fixed() == "=" {
            return Err(with_hint(self.tokens.expected("`:=`"), "`=` compares, and `:=` assigns"));
        }
        self.tokens.expect(":=")?;
        Ok(Command::Assign(
            target,
            if self.dialect.is_wren() { self.expression()? } else { self.integer()? },
        ))
    }

    fn conditional(&mut self) -> Result<Command, Error> {
        let (test, yes) = (self.before("then", Self::condition)?, self.body()?);
        let no = if self.tokens.eat("else") { Some(self.body()?) } else { None };
        match self.dialect {
            Dialect::Imp if no.is_none() => return Err(self.tokens.expected("`else`")),
            Dialect::Imp => {}
            Dialect::Pam => self.close(&["fi"])?,
            _ => self.close(&["end", "if"])?,
        }
        Ok(Command::If(test, yes, no))
    }

    fn loop_body(&mut self) -> Result<Block, Error> {
        let body = self.body()?;
        match self.dialect {
            Dialect::Imp => {}
            Dialect::Pam => self.close(&["end"])?,
            _ => self.close(&["end", "while"])?,
        }
        Ok(body)
    }

    fn close(&mut self, words: &[&str]) -> Result<(), Error> {
        let foreign = ["endif", "endwhile", "fi", "od", "done", "end"];
        for (index, word) in words.iter().enumerate() {
            if !self.tokens.eat(word) {
                let closer = words.join(" ");
                let misspelt = index > 0
                    || foreign
                        .iter()
                        .any(|other| other.eq_ignore_ascii_case(self.tokens.spelling()));
                return Err(match misspelt {
                    true => with_hint(
                        self.tokens.expected(&format!("`{word}`")),
                        &format!("this construct ends with `{closer}`"),
                    ),
                    false => self.tokens.expected(&format!("`;` or `{closer}`")),
                });
            }
        }
        Ok(())
    }
}
