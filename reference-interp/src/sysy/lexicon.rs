//! SysY's tokens, and the values of its numerals.

use super::ast::{Expr, Radix};
use crate::Error;
use crate::tokens::{self, Kind, Scanned, Tokens, run_of};
use rustc_apfloat::Float;
use rustc_apfloat::ieee::Single;

/// The words that are no names.
pub const KEYWORDS: [&str; 10] =
    ["const", "int", "float", "void", "if", "else", "while", "break", "continue", "return"];
const SIGNS: [&str; 23] = [
    "<=", ">=", "==", "!=", "&&", "||", "<", ">", "=", "!", "+", "-", "*", "/", "%", "(", ")", "[",
    "]", "{", "}", ";", ",",
];

pub(super) fn tokens(text: &str) -> Result<Tokens<'_>, Error> {
    Tokens::new(text, scan)
}

/// How many tokens a text has.
pub fn count_tokens(text: &str) -> Result<usize, Error> {
    tokens(text).map(|tokens| tokens.count())
}

fn scan(rest: &str) -> Scanned {
    match rest.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            Ok((Some(Kind::Numeral), numeral_length(rest)))
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let word = &rest[..run_of(rest, |&byte| byte.is_ascii_alphanumeric() || byte == b'_')];
            Ok((
                Some(
                    KEYWORDS
                        .iter()
                        .find(|known| **known == word)
                        .map_or(Kind::Name, |known| Kind::Fixed(known)),
                ),
                word.len(),
            ))
        }
        [b'"', inside @ ..] => quoted_length(inside)
            .map(|length| (Some(Kind::Quoted), length))
            .ok_or_else(|| "this string does not end on its line".into()),
        _ => tokens::comment(rest, "/*", "*/").unwrap_or_else(|| tokens::sign(rest, &SIGNS)),
    }
}

fn quoted_length(inside: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        match inside[at..] {
            [b'"', ..] => return Some(at + 2),
            [] | [b'\n', ..] | [b'\\'] | [b'\\', b'\n', ..] => return None,
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

/// The longest numeral that begins a text.
fn numeral_length(text: &str) -> usize {
    let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    let (start, digit, marks): (_, fn(&u8) -> bool, _) = if is_hexadecimal {
        (2, u8::is_ascii_hexdigit, ['p', 'P'])
    } else {
        (0, u8::is_ascii_digit, ['e', 'E'])
    };
    let whole = start + run_of(&text[start..], digit);
    let point =
        text[whole..].strip_prefix('.').map_or(whole, |after| whole + 1 + run_of(after, digit));
    let has_digits = whole > start || point > whole + 1;
    let power = text[point..]
        .strip_prefix(marks)
        .map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
    match power.map(|power| (power, run_of(power, u8::is_ascii_digit))) {
        Some((power, digits @ 1..)) if has_digits => text.len() - power.len() + digits,
        _ if is_hexadecimal => {
            if whole > start {
                whole
            } else {
                1
            }
        }
        _ if point == whole && text.starts_with('0') => {
            run_of(text, |byte| (b'0'..=b'7').contains(byte))
        }
        _ => point,
    }
}

pub(super) fn numeral(text: &str) -> Expr {
    let int = |digits, base, radix| {
        Expr::Int(u64::from_str_radix(digits, base).unwrap_or(u64::MAX), radix)
    };
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) if !digits.contains(['p', 'P']) => int(digits, 16, Radix::Hexadecimal),
        Some(_) => Expr::Float(float(text).unwrap_or_default(), Radix::Hexadecimal),
        None if text.contains(['.', 'e', 'E']) => {
            Expr::Float(float(text).unwrap_or_default(), Radix::Decimal)
        }
        None if text.len() > 1 && text.starts_with('0') => int(text, 8, Radix::Octal),
        None => int(text, 10, Radix::Decimal),
    }
}

/// A decimal or hexadecimal float, rounded once to single precision.
pub(super) fn float(text: &str) -> Option<f32> {
    if !text.contains(['x', 'X']) {
        return text.parse().ok();
    }
    let power = if text.contains(['p', 'P']) { "" } else { "p0" };
    let single: Single = format!("{text}{power}").parse().ok()?;
    Some(f32::from_bits(single.to_bits() as u32))
}

/// A number as C's `%a` prints it.
pub(super) fn hexadecimal(value: f32) -> String {
    fish_printf::sprintf!("%a", f64::from(value))
}
