//! Numbers as text: what `scanf` reads, and what `printf` prints.

use super::ast::Type;
use super::lexicon;
use super::values::Value;
use fish_printf::{ToArg, printf_c_locale};

/// Wider fields are refused, so that a format cannot take all memory.
const MAX_DIGITS_OF_A_WIDTH: usize = 4;

/// The number that begins `input`, and its length.
pub fn scan(input: &[u8], ty: Type) -> Option<(Value, usize)> {
    let run = |from: usize, belongs: fn(&u8) -> bool| {
        from + input[from..].iter().take_while(|byte| belongs(byte)).count()
    };
    let after = |at: usize, any: &[u8]| {
        at + usize::from(input.get(at).is_some_and(|byte| any.contains(byte)))
    };
    let text = |end: usize| std::str::from_utf8(&input[..end]).unwrap_or_default();
    let start = after(0, b"+-");
    if ty == Type::Int {
        let end = run(start, u8::is_ascii_digit);
        return Some((Value::Int(text(end).parse::<i64>().ok()? as i32), end));
    }

    let (first, digit, marks): (_, fn(&u8) -> bool, _) = match input[start..] {
        [b'0', b'x' | b'X', ..] => (start + 2, u8::is_ascii_hexdigit, b"pP"),
        _ => (start, u8::is_ascii_digit, b"eE"),
    };
    let mantissa = run(after(run(first, digit), b"."), digit);
    let power = after(after(mantissa, marks), b"+-");
    let has_power = after(mantissa, marks) > mantissa && run(power, u8::is_ascii_digit) > power;
    let end = if has_power { run(power, u8::is_ascii_digit) } else { mantissa };
    // Without digits it may be `inf`, `infinity` or `nan`.
    let ends = if end > start { vec![end] } else { vec![start + 8, start + 3] };
    let mut ends = ends.into_iter().filter(|&end| end <= input.len());
    ends.find_map(|end| Some((Value::Float(lexicon::float(text(end))?), end)))
}

/// What `putf` prints, or else the part of its format that cannot be followed.
pub fn print(format: &str, mut values: impl Iterator<Item = Value>) -> Result<Vec<u8>, &str> {
    let (mut out, mut rest) = (Vec::new(), format);
    while let Some((plain, special)) = rest.find(['%', '\\']).map(|at| rest.split_at(at)) {
        let is_escape = special.starts_with('\\');
        let mut inside = special.char_indices().skip(1);
        let last = inside.find(|(_, c)| is_escape || !"-+ #.0123456789hl".contains(*c));
        let piece;
        (piece, rest) = special.split_at(last.map_or(special.len(), |(at, c)| at + c.len_utf8()));
        out.extend(plain.bytes());
        out.extend(match piece {
            "%%" => b"%".to_vec(),
            _ if is_escape => vec![escaped(piece).ok_or(piece)?],
            _ => values.next().and_then(|value| converted(piece, value)).ok_or(piece)?,
        });
    }
    out.extend(rest.bytes());
    Ok(out)
}

fn escaped(escape: &str) -> Option<u8> {
    let position = r#"ntrabfv\"'?"#.find(&escape[1..])?;
    Some(b"\n\t\r\x07\x08\x0c\x0b\\\"'?"[position])
}

fn converted(conversion: &str, value: Value) -> Option<Vec<u8>> {
    let mut widths = conversion.split(|c: char| !c.is_ascii_digit());
    let mut argument = match (conversion.chars().last()?, value) {
        _ if widths.any(|width| width.len() > MAX_DIGITS_OF_A_WIDTH) => return None,
        (_, Value::Int(_)) if conversion.contains(['h', 'l']) => return None,
        ('d' | 'i', Value::Int(number)) => number.to_arg(),
        ('u' | 'o' | 'x' | 'X', Value::Int(number)) => (number as u32).to_arg(),
        ('c', Value::Int(code)) => char::from(code as u8).to_arg(),
        (kind, Value::Float(number)) if "aAeEfFgG".contains(kind) => f64::from(number).to_arg(),
        _ => return None,
    };
    let mut text = String::new();
    printf_c_locale(&mut text, conversion, std::slice::from_mut(&mut argument)).ok()?;
    Some(text.chars().map(|c| c as u8).collect())
}
