//! Splits a grammar file into tokens that know their indentation.

use crate::problem::{Flaw, Span};
use crate::words::DASHES;

#[derive(Debug, Clone, PartialEq)]
pub enum Kind {
    Word,
    Number,
    /// A quoted string, with its escapes undone.
    Text(String),
    Pattern,
    Sign(&'static str),
    End,
}

#[derive(Debug, Clone)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The column, when this is the first token of its line.
    pub indent: Option<usize>,
}

const SIGNS: [&str; 30] = [
    "::=", ":=", "++", "**", "?", "->", "<=", ">=", "<>", "!=", "=", "<", ">", "+", "-", "*", "/",
    "%", "(", ")", "[", "]", "{", "}", ",", ".", ":", "|", ";", "!",
];

pub fn tokens(file: usize, text: &str) -> Result<Vec<Token>, Flaw> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut start, mut indent) = (0, Some(0));
    let mut takes_pattern = false;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let span = move |length: usize| Span { file, start, end: start + length };
        if first == '#' {
            start += rest.find('\n').unwrap_or(rest.len());
        } else if first.is_whitespace() {
            indent = match first {
                '\n' => Some(0),
                '\t' => indent.map(|column| column / 4 * 4 + 4),
                _ => indent.map(|column| column + 1),
            };
            start += first.len_utf8();
        } else {
            let (kind, length) = token(rest, first, takes_pattern)
                .map_err(|message| span(first.len_utf8()).says(message))?;
            if indent == Some(0) {
                takes_pattern = matches!(&rest[..length], "token" | "skip");
            }
            tokens.push(Token { kind, span: span(length), indent: indent.take() });
            start += length;
        }
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span { file, start: end, end }, indent: Some(0) });
    Ok(tokens)
}

fn token(rest: &str, first: char, takes_pattern: bool) -> Result<(Kind, usize), String> {
    let run = |from: usize, holds: fn(char) -> bool| {
        rest[from..].find(|c| !holds(c)).map_or(rest.len(), |length| from + length)
    };
    if first.is_alphabetic() || first == '_' {
        Ok((Kind::Word, run(0, |c| c.is_alphanumeric() || matches!(c, '_' | '\''))))
    } else if first.is_ascii_digit() {
        let whole = run(0, |c| c.is_ascii_digit());
        let point = rest[whole..].starts_with('.');
        let fraction = if point { run(whole + 1, |c| c.is_ascii_digit()) } else { whole };
        Ok((Kind::Number, if fraction > whole + 1 { fraction } else { whole }))
    } else if first == '"' {
        let length = delimited(rest, '"').ok_or("this string does not end on its line")?;
        Ok((Kind::Text(unescape(&rest[1..length - 1])?), length))
    } else if first == '/' && takes_pattern {
        Ok((Kind::Pattern, delimited(rest, '/').ok_or("this pattern does not end on its line")?))
    } else if DASHES.contains(&first) {
        Ok((Kind::Sign("-"), first.len_utf8()))
    } else {
        let sign = SIGNS.iter().find(|sign| rest.starts_with(**sign));
        let sign = sign.ok_or_else(|| format!("unexpected character {first:?}"))?;
        Ok((Kind::Sign(sign), sign.len()))
    }
}

/// The length of a token that runs to the next unescaped `close`.
fn delimited(rest: &str, close: char) -> Option<usize> {
    let mut escaped = false;
    for (offset, c) in rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
        if c == close && !escaped {
            return Some(offset + 1);
        }
        escaped = c == '\\' && !escaped;
    }
    None
}

fn unescape(body: &str) -> Result<String, String> {
    let mut text = String::new();
    let mut chars = body.chars();
    while let Some(c) = chars.next() {
        text.push(match (c == '\\').then(|| chars.next()).flatten() {
            None => c,
            Some('n') => '\n',
            Some('t') => '\t',
            Some(same @ ('"' | '\\')) => same,
            Some(other) => return Err(format!("unknown escape `\\{other}` in this string")),
        });
    }
    Ok(text)
}
