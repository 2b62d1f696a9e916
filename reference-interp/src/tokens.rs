//! The token stream that every parser reads.

use crate::deep::{MAX_NESTING, with_stack};
use crate::error::{Error, ErrorKind, Offset};
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Numeral,
    Quoted,
    /// A keyword or sign, in its plain spelling.
    Fixed(&'static str),
    End,
}

pub const DASHES: [char; 6] =
    ['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{2212}'];

/// The kind and length of the token that begins a text; no kind for a comment.
pub type Scanned = Result<(Option<Kind>, usize), String>;

pub struct Tokens<'a> {
    text: &'a str,
    tokens: Vec<(Kind, u32, u32)>,
    next: usize,
    depth: usize,
}

/// The length of the run of bytes at the start of `text` that `belongs` accepts.
pub fn run_of(text: &str, belongs: impl Fn(&u8) -> bool) -> usize {
    text.bytes().take_while(belongs).count()
}

pub fn sign(rest: &str, signs: &[&'static str]) -> Scanned {
    let first = rest.chars().next().unwrap_or_default();
    match signs.iter().find(|sign| rest.starts_with(**sign)) {
        Some(sign) => Ok((Some(Kind::Fixed(sign)), sign.len())),
        None if DASHES.contains(&first) && signs.contains(&"-") => {
            Ok((Some(Kind::Fixed("-")), first.len_utf8()))
        }
        None => Err(format!("unexpected character {first:?}")),
    }
}

pub fn comment(rest: &str, open: &str, close: &str) -> Option<Scanned> {
    if rest.starts_with("//") {
        return Some(Ok((None, rest.find('\n').unwrap_or(rest.len()))));
    }
    let length = rest
        .strip_prefix(open)?
        .find(close)
        .ok_or_else(|| format!("this comment has no `{close}`"));
    Some(length.map(|length| (None, open.len() + length + close.len())))
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, scan: impl Fn(&str) -> Scanned) -> Result<Self, Error> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let (kind, length) = scan(rest)
                .map_err(|cause| Error::syntax(start..start + first.len_utf8(), cause))?;
            tokens.extend(kind.map(|kind| (kind, start as u32, (start + length) as u32)));
            rest = rest[length..].trim_start();
        }
        let end = tokens.last().map_or(0, |token| token.2);
        tokens.push((Kind::End, end, end));
        Ok(Tokens { text, tokens, next: 0, depth: 0 })
    }

    pub fn count(&self) -> usize {
        self.tokens.len() - 1
    }

    pub fn kind(&self) -> Kind {
        self.tokens[self.next].0
    }

    pub fn kind_after(&self, ahead: usize) -> Kind {
        self.tokens.get(self.next + ahead).map_or(Kind::End, |token| token.0)
    }

    /// The keyword or sign that comes next, or the empty string.
    pub fn fixed(&self) -> &'static str {
        if let Kind::Fixed(spelling) = self.kind() { spelling } else { "" }
    }

    pub fn range(&self) -> Range<usize> {
        self.tokens[self.next].1 as usize..self.tokens[self.next].2 as usize
    }

    pub fn offset(&self) -> Offset {
        Offset(self.tokens[self.next].1)
    }

    /// From an offset to the end of the last token taken.
    pub fn since(&self, start: Offset) -> Range<usize> {
        start.0 as usize..self.tokens[self.next - 1].2 as usize
    }

    pub fn spelling(&self) -> &'a str {
        &self.text[self.range()]
    }

    pub fn take(&mut self) -> &'a str {
        let spelling = self.spelling();
        self.next = (self.next + 1).min(self.count());
        spelling
    }

    pub fn eat(&mut self, fixed: &str) -> bool {
        let found = self.fixed() == fixed;
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, fixed: &str) -> Result<(), Error> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    pub fn name(&mut self) -> Result<&'a str, Error> {
        if self.kind() == Kind::Name { Ok(self.take()) } else { Err(self.expected("a name")) }
    }

    pub fn finish(&self) -> Result<(), Error> {
        if self.kind() == Kind::End { Ok(()) } else { Err(self.expected("the end of the program")) }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.kind() {
            Kind::End => "the end of the text".to_owned(),
            _ => format!("`{}`", self.spelling().chars().take(40).collect::<String>()),
        };
        Error::syntax(self.range(), format!("expected {what}, found {found}"))
    }
}

/// What the parsers do alike.
pub trait Parse<'a>: Sized {
    fn tokens(&mut self) -> &mut Tokens<'a>;

    /// Reads a phrase that may hold others of its kind.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.tokens().depth == MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} deep");
            return Err(Error { kind: ErrorKind::TooDeep, range: self.tokens().range(), message });
        }
        self.tokens().depth += 1;
        let phrase = with_stack(|| read(self));
        self.tokens().depth -= 1;
        phrase
    }

    /// One or more of something, with `separator` between.
    fn separated<T>(
        &mut self,
        separator: &str,
        mut one: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut all = vec![one(self)?];
        while self.tokens().eat(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    /// Something, and then a keyword or sign.
    fn before<T>(
        &mut self,
        fixed: &str,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let phrase = read(self)?;
        self.tokens().expect(fixed).map(|()| phrase)
    }
}
