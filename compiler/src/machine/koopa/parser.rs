//! Reads Koopa IR.

use super::code::Operator;
use super::syntax::{Block, Call, Function, Operation, Signature, Statement, Type, Unit, Value};
use super::tokens::{self, Token};
use crate::problem::Problem;

/// Of types and of initialisers, which are walked by recursion.
const MAX_DEPTH: usize = 200;

type Parsed<T> = Result<T, Problem>;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
}

pub fn parse(text: &str) -> Parsed<Unit<'_>> {
    let mut parser = Parser { text, tokens: tokens::split(text)?, next: 0, depth: 0 };
    let mut unit = Unit::default();
    while !parser.peek().text.is_empty() {
        if parser.eat("global") {
            unit.globals.push(parser.global()?);
        } else if parser.eat("fun") {
            unit.functions.push(parser.function()?);
        } else if parser.eat("decl") {
            unit.functions.push(parser.declaration()?);
        } else {
            return Err(parser.expected("`fun`, `decl` or `global`"));
        }
    }
    Ok(unit)
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(!token.text.is_empty());
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        self.next += usize::from(is_next);
        is_next
    }

    fn expected(&self, what: &str) -> Problem {
        match self.peek() {
            end @ Token { text: "", .. } => end.says(format!("expected {what}, found the end")),
            token => token.says(format!("expected {what}, found `{}`", token.text)),
        }
    }

    fn expect(&mut self, text: &str) -> Parsed<&mut Self> {
        if self.eat(text) { Ok(self) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn symbol(&mut self) -> Parsed<Token<'a>> {
        if self.peek().is_symbol() { Ok(self.take()) } else { Err(self.expected("a symbol")) }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.peek().says(format!("this is nested more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let phrase = read(self);
        self.depth -= 1;
        phrase
    }

    /// Any number of something, with commas between, and then `close`.
    fn listed<T>(&mut self, close: &str, one: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut all = Vec::new();
        while !self.eat(close) {
            all.push(one(if all.is_empty() { self } else { self.expect(",")? })?);
        }
        Ok(all)
    }

    fn ty(&mut self) -> Parsed<Type> {
        if self.eat("*") {
            return self.nested(Self::ty).map(Type::pointer);
        } else if !self.eat("[") {
            return if self.eat("i32") { Ok(Type::Int) } else { Err(self.expected("a type")) };
        }
        let element = self.nested(Self::ty)?;
        let length = self.expect(",")?.peek().text.parse().ok().filter(|&length| length > 0);
        let length = length.ok_or_else(|| self.expected("a length above 0"))?;
        self.take();
        self.expect("]").map(|_| Type::Array(element.into(), length))
    }

    fn is_at_value(&self) -> bool {
        let token = self.peek();
        token.is_symbol() || token.text == "undef" || token.text.parse::<i64>().is_ok()
    }

    fn value(&mut self) -> Parsed<Value<'a>> {
        match self.is_at_value() {
            true => Ok(Value { token: self.take(), parts: Vec::new() }),
            false => Err(self.expected("a value")),
        }
    }

    fn initialiser(&mut self) -> Parsed<Value<'a>> {
        match self.peek().text {
            "zeroinit" => Ok(Value { token: self.take(), parts: Vec::new() }),
            "{" => {
                let token = self.take();
                let parts = self.nested(|parser| parser.listed("}", Self::constant))?;
                if parts.is_empty() {
                    Err(token.says("a list needs an element"))
                } else {
                    Ok(Value { token, parts })
                }
            }
            _ => self.value(),
        }
    }

    fn constant(&mut self) -> Parsed<Value<'a>> {
        if self.peek().is_symbol() { Err(self.expected("a constant")) } else { self.initialiser() }
    }

    fn pointer(&mut self) -> Parsed<Value<'a>> {
        Ok(Value { token: self.symbol()?, parts: Vec::new() })
    }

    fn global(&mut self) -> Parsed<(Token<'a>, Type, Value<'a>)> {
        let name = self.symbol()?;
        let ty = self.expect("=")?.expect("alloc")?.ty()?;
        Ok((name, ty, self.expect(",")?.constant()?))
    }

    fn parameter(&mut self) -> Parsed<(Token<'a>, Type)> {
        Ok((self.symbol()?, self.expect(":")?.ty()?))
    }

    fn signature(&mut self, parameters: Vec<Type>) -> Parsed<Signature> {
        Ok(Signature { parameters, result: self.eat(":").then(|| self.ty()).transpose()? })
    }

    fn declaration(&mut self) -> Parsed<Function<'a>> {
        let name = self.symbol()?;
        let types = self.expect("(")?.listed(")", Self::ty)?;
        Ok(Function {
            name,
            parameters: Vec::new(),
            signature: self.signature(types)?,
            blocks: Vec::new(),
        })
    }

    fn function(&mut self) -> Parsed<Function<'a>> {
        let name = self.symbol()?;
        let (parameters, types) =
            self.expect("(")?.listed(")", Self::parameter)?.into_iter().unzip();
        let signature = self.signature(types)?;
        let mut blocks = vec![self.expect("{")?.block()?];
        while !self.eat("}") {
            blocks.push(self.block()?);
        }
        Ok(Function { name, parameters, signature, blocks })
    }

    fn block(&mut self) -> Parsed<Block<'a>> {
        if !self.is_at_label() {
            return Err(self.expected("a label, since no block is open here"));
        }
        let label = self.take();
        let parameters =
            if self.eat("(") { self.listed(")", Self::parameter)? } else { Vec::new() };
        self.expect(":")?;
        let mut statements: Vec<Statement> = Vec::new();
        while !statements
            .last()
            .is_some_and(|last| matches!(last.keyword.text, "br" | "jump" | "ret"))
        {
            if self.is_at_label() || self.peek().text == "}" {
                return Err(
                    label.says(format!("`{}` does not end in `br`, `jump` or `ret`", label.text))
                );
            }
            statements.push(self.statement()?);
        }
        Ok(Block { label, parameters, statements })
    }

    fn is_at_label(&self) -> bool {
        self.peek().is_symbol() && matches!(self.tokens[self.next + 1].text, ":" | "(")
    }

    fn call(&mut self) -> Parsed<Call<'a>> {
        let name = self.symbol()?;
        Ok(Call {
            name,
            arguments: if self.eat("(") { self.listed(")", Self::value)? } else { Vec::new() },
        })
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        let defines = self.peek().is_symbol().then(|| self.take());
        let keyword = if defines.is_some() { self.expect("=")?.take() } else { self.take() };
        let operation = match (defines.is_some(), keyword.text) {
            (true, "alloc") => Operation::Alloc(self.ty()?),
            (true, "load") => Operation::Load(self.pointer()?),
            (true, "getptr") => Operation::GetPointer(self.pointer()?, self.expect(",")?.value()?),
            (true, "getelemptr") => {
                Operation::GetElementPointer(self.pointer()?, self.expect(",")?.value()?)
            }
            (true, word) if Operator::named(word).is_some() => {
                Operation::Binary(self.value()?, self.expect(",")?.value()?)
            }
            (_, "call") => {
                let name = self.symbol()?;
                Operation::Call(Call {
                    name,
                    arguments: self.expect("(")?.listed(")", Self::value)?,
                })
            }
            (false, "store") => Operation::Store(self.initialiser()?, self.expect(",")?.pointer()?),
            (false, "br") => Operation::Branch(
                self.value()?,
                self.expect(",")?.call()?,
                self.expect(",")?.call()?,
            ),
            (false, "jump") => Operation::Jump(self.call()?),
            // To the course's reader, whatever follows on the same line is the value.
            (false, "ret") if self.text[keyword.at..self.peek().at].contains('\n') => {
                Operation::Return(None)
            }
            (false, "ret") => Operation::Return(Some(self.value()?)),
            (true, word) => {
                return Err(keyword.says(format!("`{word}` is no operation that gives a value")));
            }
            (false, word) => {
                return Err(keyword.says(format!("`{word}` does not begin a statement")));
            }
        };
        Ok(Statement { defines, keyword, operation })
    }
}
