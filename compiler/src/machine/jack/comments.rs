//! The comments of VM code.

use crate::bundle;
use crate::problem::Problem;

/// The text with spaces for its comments, so that every place in it stays. Headings of files stay too.
pub fn blank_comments(text: &str) -> Result<String, Problem> {
    let (mut blanked, mut open) = (String::with_capacity(text.len()), None);
    for line in text.split_inclusive('\n') {
        if bundle::name_in(line).is_some() {
            if open.is_some() {
                break;
            }
            blanked += line;
            continue;
        }
        let mut rest = line;
        while let Some(next) = rest.chars().next() {
            let (length, is_code) = match open {
                Some(_) if rest.starts_with("*/") => {
                    open = None;
                    (2, false)
                }
                None if rest.starts_with("/*") => {
                    open = Some(blanked.len());
                    (2, false)
                }
                None if rest.starts_with("//") => (rest.trim_end_matches('\n').len(), false),
                _ => (next.len_utf8(), open.is_none() || next == '\n'),
            };
            blanked += &if is_code { next.to_string() } else { " ".repeat(length) };
            rest = &rest[length..];
        }
    }
    let unclosed =
        |at: usize| Problem { range: at..at + 2, message: "this comment has no `*/`".into() };
    open.map_or(Ok(blanked), |at| Err(unclosed(at)))
}
