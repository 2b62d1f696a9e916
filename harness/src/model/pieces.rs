//! Cuts a program's text into pieces, finely enough to lay it out anew without knowing its language.

use faithful_compiler::layout::{Piece, Sort};

const PUNCTUATION: &str = "()[]{},;\"";

/// `comment` is what opens and closes one.
pub fn pieces<'a>(
    mut text: &'a str,
    comment: Option<(&'static str, &'static str)>,
) -> impl Iterator<Item = Piece<'a>> {
    std::iter::from_fn(move || {
        let (sort, length) = first_piece(text, comment)?;
        let piece;
        (piece, text) = text.split_at(length);
        Some(Piece { sort, text: piece })
    })
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn first_piece(text: &str, comment: Option<(&str, &str)>) -> Option<(Sort, usize)> {
    let until = |found: Option<usize>| found.unwrap_or(text.len());
    let through = |start: usize, close: &str| {
        until(text[start..].find(close).map(|at| start + at + close.len()))
    };
    let is_comment = |rest: &str| {
        comment.is_some_and(|(open, _)| rest.starts_with(open) || rest.starts_with("//"))
    };
    Some(match (text.chars().next()?, comment) {
        (_, Some((open, close))) if text.starts_with(open) => {
            (Sort::Comment, through(open.len(), close))
        }
        _ if is_comment(text) => (Sort::Comment, until(text.find(['\r', '\n']))),
        (first, _) if first.is_whitespace() => {
            (Sort::Space, until(text.find(|c: char| !c.is_whitespace())))
        }
        ('0'..='9' | '.', _) => (Sort::Numeral, numeral_length(text)),
        (first, _) if is_word(first) => (Sort::Word, until(text.find(|c| !is_word(c)))),
        ('"', _) => {
            let mut is_escaped = false;
            let closes = |c: char| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = c == '\\';
                    c == '"'
                }
            };
            (Sort::Punctuation, until(text[1..].find(closes).map(|at| at + 2)))
        }
        (first, _) if PUNCTUATION.contains(first) => (Sort::Punctuation, 1),
        _ => {
            let ends = |&(at, c): &(usize, char)| {
                c.is_whitespace()
                    || is_word(c)
                    || c == '.'
                    || PUNCTUATION.contains(c)
                    || is_comment(&text[at..])
            };
            (Sort::Signs, until(text.char_indices().find(ends).map(|(at, _)| at)))
        }
    })
}

fn numeral_length(text: &str) -> usize {
    let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    let power = if is_hexadecimal { ['p', 'P'] } else { ['e', 'E'] };
    let belongs = |&(at, c): &(usize, char)| {
        is_word(c) || c == '.' || ("+-".contains(c) && text[..at].ends_with(power))
    };
    text.char_indices().find(|next| !belongs(next)).map_or(text.len(), |(at, _)| at)
}
