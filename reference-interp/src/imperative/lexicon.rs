//! The four dialects, and their tokens.

use super::Operator::{self, *};
use crate::Error;
use crate::tokens::{self, Kind, Scanned, Tokens, run_of};

/// One of the languages that share the syntax tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Slonneger and Kurtz's Wren, with negation.
    Wren,
    /// Wren with the exercises of its chapter.
    WrenPlus,
    /// Pagan's Pam.
    Pam,
    /// IMP, which is judged by its final store.
    Imp,
}

const WREN_PLUS: [&str; 23] = [
    "program", "is", "var", "integer", "boolean", "begin", "end", "read", "write", "skip", "while",
    "do", "if", "then", "else", "or", "and", "not", "true", "false", "repeat", "until", "return",
];
const PAM: [&str; 10] = ["read", "write", "if", "then", "else", "fi", "to", "do", "end", "while"];
const IMP: [&str; 11] =
    ["skip", "if", "then", "else", "while", "do", "true", "false", "not", "and", "or"];
const SIGNS: [&str; 15] =
    [":=", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "(", ")", ";", ",", ":"];
const OPERATORS: [Operator; 12] =
    [Add, Subtract, Multiply, Divide, Less, AtMost, Equal, Unequal, AtLeast, Greater, And, Or];

impl Dialect {
    /// Whether it is Wren or wren-plus, which declare their variables.
    pub fn is_wren(self) -> bool {
        matches!(self, Dialect::Wren | Dialect::WrenPlus)
    }

    /// The words that cannot be names.
    pub fn keywords(self) -> &'static [&'static str] {
        match self {
            Dialect::Wren => &WREN_PLUS[..20],
            Dialect::WrenPlus => &WREN_PLUS,
            Dialect::Pam => &PAM,
            Dialect::Imp => &IMP,
        }
    }

    /// Its binary operators.
    pub fn operators(self) -> &'static [Operator] {
        match self {
            Dialect::Wren | Dialect::WrenPlus => &OPERATORS,
            Dialect::Pam => &OPERATORS[..10],
            Dialect::Imp => &[Add, Subtract, Multiply, Less, Equal, And, Or],
        }
    }

    /// How many tokens a text has.
    pub fn count_tokens(self, text: &str) -> Result<usize, Error> {
        self.tokens(text).map(|tokens| tokens.count())
    }

    pub(super) fn ignores_case(self) -> bool {
        self != Dialect::Imp
    }

    pub(super) fn tokens(self, text: &str) -> Result<Tokens<'_>, Error> {
        Tokens::new(text, |rest| self.scan(rest))
    }

    fn scan(self, rest: &str) -> Scanned {
        let first = rest.as_bytes()[0];
        if first.is_ascii_alphabetic() {
            let word = &rest[..run_of(rest, u8::is_ascii_alphanumeric)];
            let spells = |keyword: &&&str| {
                if self.ignores_case() {
                    keyword.eq_ignore_ascii_case(word)
                } else {
                    **keyword == word
                }
            };
            let keyword = self.keywords().iter().find(spells);
            Ok((Some(keyword.map_or(Kind::Name, |keyword| Kind::Fixed(keyword))), word.len()))
        } else if first.is_ascii_digit() {
            Ok((Some(Kind::Numeral), run_of(rest, u8::is_ascii_digit)))
        } else if let Some(after) =
            rest.strip_prefix('<').and_then(|after| after.trim_start().strip_prefix('>'))
        {
            Ok((Some(Kind::Fixed("<>")), rest.len() - after.len()))
        } else if self == Dialect::Pam && rest.starts_with("=<") {
            Ok((Some(Kind::Fixed("<=")), 2))
        } else {
            tokens::comment(rest, "(*", "*)").unwrap_or_else(|| tokens::sign(rest, &SIGNS))
        }
    }
}
