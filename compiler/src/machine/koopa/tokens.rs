//! The tokens of Koopa IR.

use crate::problem::Problem;

/// A token, or any other stretch of the text.
#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    /// Empty at the end.
    pub text: &'a str,
    pub at: usize,
}

impl Token<'_> {
    pub fn says(self, message: impl Into<String>) -> Problem {
        Problem { range: self.at..self.at + self.text.len(), message: message.into() }
    }

    pub fn is_symbol(self) -> bool {
        self.text.starts_with(['@', '%'])
    }
}

/// All the tokens, and then the end.
pub fn split(text: &str) -> Result<Vec<Token<'_>>, Problem> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let here = |length| Token { text: &rest[..length], at: text.len() - rest.len() };
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            4 + inside.find("*/").ok_or_else(|| here(2).says("this comment has no `*/`"))?
        } else {
            let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
            let token = match is_part(first) || "@%-".contains(first) {
                true => here(rest[1..].find(|c| !is_part(c)).map_or(rest.len(), |end| end + 1)),
                false => here(first.len_utf8()),
            };
            tokens.push(checked(token)?);
            token.text.len()
        };
        rest = rest[length..].trim_start();
    }
    tokens.push(Token { text: "", at: text.trim_end().len() });
    Ok(tokens)
}

fn checked(token: Token) -> Result<Token, Problem> {
    let is_well_spelt = match token.text.as_bytes() {
        [b'@' | b'%'] | [b'@', b'0'..=b'9', ..] | [b'%', b'0', _, ..] => false,
        [b'%', b'1'..=b'9', digits @ ..] => digits.iter().all(u8::is_ascii_digit),
        _ => true,
    };
    let complaint = "is no symbol: a name follows `@`, and a name or a number follows `%`";
    if is_well_spelt { Ok(token) } else { Err(token.says(format!("`{}` {complaint}", token.text))) }
}
