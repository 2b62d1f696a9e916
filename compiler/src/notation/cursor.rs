//! A position in the tokens of a grammar file, and the indentation rule.

use super::ast::Name;
use super::lexer::{Kind, Token};
use crate::problem::{Flaw, Span};

/// Deeper expressions are refused, so that every later pass may recurse freely.
const MAX_DEPTH: usize = 100;
const RESERVED: [&str; 12] =
    ["if", "then", "else", "let", "in", "is", "and", "or", "not", "true", "false", "condition"];

pub struct Cursor<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    /// A line indented no further than this ends the current item or rule.
    margin: usize,
    /// The token that began that item or rule.
    opener: usize,
    depth: usize,
    /// In a run rule or a procedure, which have words of their own.
    pub is_running: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, tokens: Vec<Token>) -> Self {
        Cursor { text, tokens, next: 0, margin: 0, opener: 0, depth: 0, is_running: false }
    }

    /// Begins an item or a rule at the next token.
    pub fn open(&mut self) {
        self.opener = self.next;
        self.margin = self.indent().unwrap_or(self.margin);
    }

    pub fn indent(&self) -> Option<usize> {
        self.tokens[self.next].indent
    }

    pub fn at_file_end(&self) -> bool {
        self.tokens[self.next].kind == Kind::End
    }

    /// The next token's kind; `End` when it belongs to the next item or rule.
    pub fn kind(&self) -> &Kind {
        let outdented = self.indent().is_some_and(|column| column <= self.margin);
        if outdented && self.next != self.opener {
            &Kind::End
        } else {
            &self.tokens[self.next].kind
        }
    }

    pub fn span(&self) -> Span {
        self.tokens[self.next].span
    }

    pub fn previous(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].span
    }

    /// The next token as written.
    pub fn spelling(&self) -> &'a str {
        match self.kind() {
            Kind::End => "",
            Kind::Sign(sign) => sign,
            _ => &self.text[self.span().start..self.span().end],
        }
    }

    pub fn sign_after_next(&self, sign: &'static str) -> bool {
        self.tokens.get(self.next + 1).is_some_and(|token| token.kind == Kind::Sign(sign))
    }

    /// A later token as written, even if it belongs to the next rule.
    pub fn ahead(&self, distance: usize) -> &'a str {
        self.tokens
            .get(self.next + distance)
            .map_or("", |own| &self.text[own.span.start..own.span.end])
    }

    /// Whether the next token is followed by an expression, and that by this word, which begins no update.
    pub fn is_followed_by(&self, word: &str) -> bool {
        let (mut depth, is_call) = (
            0,
            self.tokens.get(self.next + 1).is_some_and(|own| own.span.start == self.span().end),
        );
        let is_within = |distance: &usize| {
            self.tokens
                .get(self.next + distance)
                .is_some_and(|own| own.indent.is_none_or(|column| column > self.margin))
        };
        for distance in (1..).take_while(is_within).take_while(|_| !is_call) {
            match self.ahead(distance) {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth > 0 => depth -= 1,
                ")" | "]" | "}" | "," | ";" | "then" | "else" | "|" if depth == 0 => return false,
                found if found == word && depth == 0 && self.ahead(distance + 1) != "{" => {
                    return distance > 1
                        && (distance..).take_while(is_within).any(|own| self.ahead(own) == "->");
                }
                _ => {}
            }
        }
        false
    }

    /// Whether no space parts the next token from the last.
    pub fn touches(&self) -> bool {
        self.previous().end == self.span().start
    }

    pub fn take(&mut self) -> Name {
        let name = Name { text: self.spelling().to_owned(), span: self.span() };
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        name
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let found = self.spelling() == spelling;
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, spelling: &str) -> Result<(), Flaw> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    pub fn expected(&self, what: &str) -> Flaw {
        match self.kind() {
            Kind::End => self.previous().says(format!("expected {what} after this")),
            _ => self.span().says(format!("expected {what}, found `{}`", self.spelling())),
        }
    }

    pub fn at_name(&self) -> bool {
        *self.kind() == Kind::Word && !RESERVED.contains(&self.spelling())
    }

    pub fn name(&mut self) -> Result<Name, Flaw> {
        if self.at_name() { Ok(self.take()) } else { Err(self.expected("a name")) }
    }

    /// One or more of something, with `separator` between.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut one: impl FnMut(&mut Self) -> Result<T, Flaw>,
    ) -> Result<Vec<T>, Flaw> {
        let mut all = vec![one(self)?];
        while self.eat(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    /// Any number of something, with commas between, and then `close`.
    pub fn until<T>(
        &mut self,
        close: &str,
        one: impl FnMut(&mut Self) -> Result<T, Flaw>,
    ) -> Result<Vec<T>, Flaw> {
        let all = if self.spelling() == close { Vec::new() } else { self.separated(",", one)? };
        self.expect(close)?;
        Ok(all)
    }

    /// Counts one more level of the tree being built.
    pub fn deepen(&mut self) -> Result<(), Flaw> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.span().says(format!("this is nested more than {MAX_DEPTH} deep")));
        }
        Ok(())
    }

    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Flaw>,
    ) -> Result<T, Flaw> {
        let depth = self.depth;
        self.deepen()?;
        let result = read(self);
        self.depth = depth;
        result
    }
}
