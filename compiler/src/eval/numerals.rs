//! Reads floating-point numerals, decimal or hexadecimal.

pub fn double(text: &str) -> Option<f64> {
    hexadecimal(text).or_else(|| text.parse().ok())
}

/// Rounds once: going through a double would round twice.
pub fn single(text: &str) -> Option<f32> {
    hexadecimal(text).map(|exact| exact as f32).or_else(|| text.parse().ok())
}

/// Keeps 52 bits and folds the others into the last, so that rounding to a single is right.
fn hexadecimal(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let text = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))?;
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut exponent = exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 48 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            mantissa |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    Some(sign * mantissa as f64 * exponent.min(1023.0).exp2())
}
