//! SysY's tokens, and the values of its numerals.

use super::ast::{Expr, Radix};
use crate::Error;
use crate::tokens::{self, Kind, Scanned, Tokens, run_of};

const KEYWORDS: [&str; 10] =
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
    let lower = text.to_ascii_lowercase();
    let Some((sign, rest)) = lower.split_once("0x") else { return text.parse().ok() };
    let (digits, power) = rest.split_once('p').unwrap_or((rest, "0"));
    let before_point = digits.find('.').unwrap_or(digits.len());
    let digits = digits.replacen('.', "", 1);
    let significant = digits.trim_start_matches('0');
    // Twelve digits are exact in a double. One more says whether anything follows them.
    let (head, tail) = significant.split_at_checked(significant.len().min(12))?;
    let mantissa =
        u64::from_str_radix(&format!("0{head}{}", u8::from(tail.contains(|c| c != '0'))), 16)
            .ok()?;
    let places = before_point as f64 - (digits.len() - tail.len() + 1) as f64;
    let size = mantissa as f64 * (power.parse::<f64>().ok()? + 4.0 * places).min(1000.0).exp2();
    Some(if sign == "-" { -size } else { size } as f32)
}

/// A number as C's `%a` prints it.
pub(super) fn hexadecimal(value: f32) -> String {
    let sign = if value.is_sign_negative() && !value.is_nan() { "-" } else { "" };
    if value == 0.0 || !value.is_finite() {
        return format!(
            "{sign}{}",
            if value == 0.0 {
                "0x0p+0"
            } else if value.is_nan() {
                "nan"
            } else {
                "inf"
            }
        );
    }
    let bits = f64::from(value.abs()).to_bits();
    let digits = format!("{:06x}", bits >> 28 & 0xff_ffff);
    let digits = digits.trim_end_matches('0');
    format!(
        "{sign}0x1{}{digits}p{:+}",
        if digits.is_empty() { "" } else { "." },
        (bits >> 52) as i32 - 1023
    )
}
