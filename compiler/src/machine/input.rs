//! Takes numbers off the front of a program's input, as `scanf` does.

use crate::numerals;

pub const USED_UP: &str = "the input has no further number";
/// No float needs more characters than this.
const MAX_LENGTH: usize = 256;

pub fn int(input: &mut &[u8]) -> Option<i32> {
    long(input).map(|wide| wide as i32)
}

pub fn long(input: &mut &[u8]) -> Option<i64> {
    longest(input, u8::is_ascii_digit, |text| text.parse().ok())
}

pub fn float(input: &mut &[u8]) -> Option<f32> {
    longest(input, |byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte), numerals::single)
}

/// The longest beginning that `read` makes sense of.
fn longest<T>(
    input: &mut &[u8],
    is_part: fn(&u8) -> bool,
    read: fn(&str) -> Option<T>,
) -> Option<T> {
    let rest = input.trim_ascii_start();
    let most = 1 + rest.get(1..)?.iter().take(MAX_LENGTH).take_while(|byte| is_part(byte)).count();
    (1..=most).rev().find_map(|length| {
        let number = read(std::str::from_utf8(&rest[..length]).ok()?)?;
        *input = &rest[length..];
        Some(number)
    })
}
