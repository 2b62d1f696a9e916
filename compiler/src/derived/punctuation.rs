//! Marks that most written languages use alike. They only guide guesses, about what is a list and
//! how to lay it out, and the parser checks all that follows from those.

pub const COMMA: &str = ",";
/// What may stand between two items of a list.
pub const SEPARATORS: [&str; 3] = [COMMA, ";", "."];
pub const PARENTHESES: [&str; 2] = ["(", ")"];
pub const BRACES: [&str; 2] = ["{", "}"];

/// Whether it ends a sentence.
pub fn is_stop(literal: Option<&str>) -> bool {
    literal.is_some_and(|text| text != COMMA && SEPARATORS.contains(&text))
}

/// Whether it says too little to be the name of a feature.
pub fn is_plain(literal: Option<&str>) -> bool {
    matches!(literal, Some("," | ";" | "(" | ")" | "]" | "{" | "}" | ":"))
}

pub fn closes_block(token: &str) -> bool {
    token == BRACES[1]
}

pub fn in_parentheses(text: &str) -> String {
    [PARENTHESES[0], text, PARENTHESES[1]].join(" ")
}

/// How many brackets are open after each character of a text.
pub fn bracket_depths(text: &str) -> impl Iterator<Item = usize> {
    text.chars().scan(0usize, |depth, sign| {
        *depth = (*depth + usize::from("([{".contains(sign)))
            .saturating_sub(usize::from(")]}".contains(sign)));
        Some(*depth)
    })
}

/// Whether two tokens are usually written with no space between them.
pub fn touch(first: &str, second: &str, first_is_name: bool) -> bool {
    first_is_name && matches!(second, "(" | "[")
        || matches!(first, "(" | "[" | "." | "!")
        || matches!(second, "," | ";" | ")" | "]" | ".")
}
