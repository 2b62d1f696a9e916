//! Says what to write in place of the parts of C that SysY lacks.

use crate::{Error, ErrorKind};

/// Spellings, and what to do without them. A longer spelling comes before its beginnings.
const LACKING: &[(&[&str], &str)] = &[
    (&["+=", "-=", "*=", "/=", "%="], "write it out, as in `a = a + 2`"),
    (&["++", "--"], "write it out, as in `a = a + 1`"),
    (&["<<", ">>"], "multiply or divide by a power of two"),
    (&["for", "do", "goto"], "write a `while` loop"),
    (&["switch", "case", "?"], "write `if` and `else`"),
    (&["(int)", "(float)"], "assign the value to a variable of that type"),
    (&["(void)"], "leave the parentheses empty"),
    (&["char", "short", "long", "unsigned", "signed", "bool", "double"], "use `int` or `float`"),
    (&["struct", "union", "enum", "typedef"], "use arrays and constants"),
    (&["static", "extern"], "declare a global variable"),
    (&["sizeof"], "name the length with a constant"),
    (&["#include"], "its library needs no header"),
    (&["#define"], "declare a `const`"),
    (&["'"], "write the character's code, such as 10 for a line feed"),
    (&["&", "|", "^", "~"], "it has `&&`, `||` and `!`, but no bit operations and no pointers"),
];

/// A syntax error, retold if something that SysY lacks stands at it or just before it.
pub fn explain(text: &str, error: Error) -> Error {
    let statement = text[..error.range.start].rfind(['\n', ';', '{', '}']).map_or(0, |end| end + 1);
    let lacking = (statement..=error.range.start).find_map(|at| {
        let (spelling, advice) = lacking_at(text, at)?;
        // `a - -b` may be written without its space, so signs count only next to the error.
        let is_near =
            is_word(spelling) || text[at..error.range.start].trim_end().len() <= spelling.len();
        is_near.then_some((at, spelling, advice))
    });
    match lacking.filter(|_| error.kind == ErrorKind::Syntax) {
        Some((at, spelling, advice)) => {
            let shown = if spelling == "?" { "?:" } else { spelling };
            Error::syntax(at..at + spelling.len(), format!("SysY has no `{shown}`; {advice}"))
        }
        None => error,
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}

fn lacking_at(text: &str, at: usize) -> Option<(&'static str, &'static str)> {
    let (before, rest) = text.split_at_checked(at)?;
    let stands_alone = |spelling: &str, after: &str| match is_word(spelling) {
        true => !is_word(after) && !before.ends_with(|c: char| c.is_alphanumeric() || c == '_'),
        false => !after.starts_with(spelling) && !before.ends_with(spelling),
    };
    let is_here = |spelling: &&&str| {
        rest.strip_prefix(**spelling).is_some_and(|after| stands_alone(spelling, after))
    };
    LACKING.iter().find_map(|(spellings, advice)| Some((*spellings.iter().find(is_here)?, *advice)))
}
