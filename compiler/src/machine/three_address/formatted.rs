//! What `putf` prints.

use super::memory::{Value, fault};
use crate::machine::Exit;
use fish_printf::{Arg, ToArg, printf_c_locale};

/// A longer number in a conversion could ask for more than there is memory.
const MAX_DIGITS: usize = 4;

pub fn print(format: &str, values: &[Value]) -> Result<Vec<u8>, Exit> {
    let (mut chars, mut values, mut out) = (format.chars(), values.iter(), Vec::new());
    while let Some(first) = chars.next() {
        let mut piece = String::from(first);
        match first {
            '\\' => piece.extend(chars.next()),
            '%' => {
                _ = chars
                    .by_ref()
                    .inspect(|&c| piece.push(c))
                    .find(|&c| !"-+ #.0123456789l".contains(c))
            }
            _ => {}
        }
        let unknown =
            || fault(&format!("`putf` does not know `{piece}`, or has no argument of its type"));
        match piece.as_bytes() {
            b"%%" => out.push(b'%'),
            [b'\\', letter @ ..] => out.push(unescape(letter).ok_or_else(unknown)?),
            [b'%', ..] => out.extend(
                values.next().and_then(|value| convert(&piece, *value)).ok_or_else(unknown)?,
            ),
            plain => out.extend(plain),
        }
    }
    Ok(out)
}

fn unescape(letter: &[u8]) -> Option<u8> {
    Some(match letter {
        b"a" => 7,
        b"b" => 8,
        b"t" => 9,
        b"n" => 10,
        b"v" => 11,
        b"f" => 12,
        b"r" => 13,
        &[itself @ (b'\\' | b'"' | b'\'' | b'?')] => itself,
        _ => return None,
    })
}

fn convert(conversion: &str, value: Value) -> Option<Vec<u8>> {
    let argument: Arg = match (conversion.bytes().last()?.to_ascii_lowercase(), value) {
        (b'd' | b'i', Value::Int(number)) => number.to_arg(),
        (b'u' | b'o' | b'x', Value::Int(number)) => number.cast_unsigned().to_arg(),
        (b'c', Value::Int(code)) => char::from(code as u8).to_arg(),
        (b'a' | b'e' | b'f' | b'g', Value::Float(number)) => f64::from(number).to_arg(),
        _ => return None,
    };
    let is_modest =
        conversion.split(|c: char| !c.is_ascii_digit()).all(|number| number.len() <= MAX_DIGITS);
    let mut text = String::new();
    is_modest.then(|| printf_c_locale(&mut text, conversion, &mut [argument]))?.ok()?;
    Some(text.chars().map(|c| c as u8).collect())
}
