//! Plants one lexical or syntactic error in a well-formed program, of any language.
//!
//! Real implementations often read a little more than their language, as a C compiler does of SysY.
//! So the errors are of kinds that no language like it allows, and the reference must refuse each.

use super::erased::{AnyLanguage, Edit, Shared};
use super::pieces::pieces;
use super::unread::Unread;
use faithful_compiler::bundle;
use faithful_compiler::layout::Sort;
use faithful_reference::{Error as SourceError, ErrorKind};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

/// The share of programs, in per cent, that get an error.
const SHARE: u64 = 40;
const TRIES: u64 = 40;

#[derive(Clone, Copy)]
enum Flaw {
    Missing,
    Doubled,
    StrayCharacter,
    MissingOperand,
    KeywordAsName,
    UnclosedString,
}

const FLAWS: [Flaw; 8] = [
    Flaw::Missing,
    Flaw::Missing,
    Flaw::Missing,
    Flaw::Doubled,
    Flaw::StrayCharacter,
    Flaw::MissingOperand,
    Flaw::KeywordAsName,
    Flaw::UnclosedString,
];

struct Token<'a> {
    sort: Sort,
    text: &'a str,
    bytes: Range<usize>,
}

/// Those outside the headings of files.
fn tokens(text: &str) -> Vec<Token<'_>> {
    let files: Vec<Range<usize>> =
        bundle::split(text).into_iter().map(|(_, bytes)| bytes).collect();
    let mut end = 0;
    let all = pieces(text, None).map(|piece| {
        end += piece.text.len();
        Token { sort: piece.sort, text: piece.text, bytes: end - piece.text.len()..end }
    });
    let is_code = |token: &Token| {
        files.is_empty() || files.iter().any(|own| own.contains(&token.bytes.start))
    };
    all.filter(|token| token.sort != Sort::Space && is_code(token)).collect()
}

/// Whether, without this token, a word or a constant would come right after an operator's operand. The
/// Jack compiler of the course never ends on that.
fn would_follow_operation(tokens: &[Token], nth: usize) -> bool {
    let is_word =
        |own: &Token| own.text.starts_with(|c: char| c.is_alphanumeric() || "_\"".contains(c));
    let mut statement =
        tokens[..nth].iter().rev().take_while(|own| ![";", "{", "}"].contains(&own.text));
    tokens.get(nth + 1).is_some_and(is_word) && statement.any(|own| "+-*/&|<>=".contains(own.text))
}

impl Flaw {
    /// What takes the place of a token, and the error in words; `None` if it does not fit there.
    fn at(self, tokens: &[Token], nth: usize) -> Option<(String, String)> {
        let Token { sort, text, .. } = tokens[nth];
        let (before, after) =
            (&tokens[nth.checked_sub(1)?], tokens.get(nth + 1).map_or("", |own| own.text));
        let is_operand = matches!(sort, Sort::Word | Sort::Numeral);
        let follows_operator = ["+", "*", "/", "<", ">", "=", ":="].contains(&before.text);
        // C lets a parameter such as `int *p` go without its name.
        let is_parameter = before.text == "*" && [")", ","].contains(&after);
        Some(match self {
            Flaw::Missing
                if ["(", ")", "[", "]", "{", "}", ";"].contains(&text)
                    && !would_follow_operation(tokens, nth) =>
            {
                (" ".into(), format!("a `{text}` is missing"))
            }
            Flaw::Doubled if ["(", ")", "[", "]", ",", "=", ":="].contains(&text) => {
                (format!("{text} {text}"), format!("a `{text}` is doubled"))
            }
            Flaw::StrayCharacter if is_operand && follows_operator => {
                (format!("@ {text}"), "`@` is no part of the language".into())
            }
            Flaw::MissingOperand
                if is_operand
                    && follows_operator
                    && [")", ";", ",", "]"].contains(&after)
                    && !is_parameter =>
            {
                (" ".into(), "an operand is missing".into())
            }
            Flaw::KeywordAsName if sort == Sort::Word && follows_operator && after != "(" => {
                ("while".into(), "the keyword `while` stands for an operand".into())
            }
            Flaw::UnclosedString
                if text.len() > 1
                    && text.starts_with('"')
                    && tokens[nth + 1..].iter().all(|own| !own.text.contains('"')) =>
            {
                (
                    text[..text.ceil_char_boundary(text.len() - 1)].into(),
                    "a string is not closed".into(),
                )
            }
            _ => return None,
        })
    }
}

/// An error, and the tokens around it, by which its place is found again in a smaller program.
#[derive(Clone)]
struct Planted {
    language: &'static dyn AnyLanguage,
    flaw: Flaw,
    message: String,
    neighbours: [String; 2],
}

fn neighbours<'a>(tokens: &[Token<'a>], nth: usize) -> [&'a str; 2] {
    [nth.wrapping_sub(1), nth + 1].map(|own| tokens.get(own).map_or("", |token| token.text))
}

/// The case with an error, for some of all cases. Its text decides, so the other cases stay as they are.
pub fn sometimes(language: &'static dyn AnyLanguage, case: &Shared) -> Option<Shared> {
    let text = case.print();
    let tokens = tokens(&text);
    let random = |salt: u64| FxBuildHasher.hash_one((salt, &text, salt)) >> 16;
    let is_unfit = !case.check().is_empty() || language.profile().is_divided(&text);
    if random(0) % 100 >= SHARE || is_unfit {
        return None;
    }
    (1..=TRIES).find_map(|round| {
        let flaw = FLAWS[random(2 * round) as usize % FLAWS.len()];
        let places: Vec<usize> =
            (0..tokens.len()).filter(|&nth| flaw.at(&tokens, nth).is_some()).collect();
        let nth = *places.get(random(2 * round + 1) as usize % places.len().max(1))?;
        let (message, neighbours) =
            (flaw.at(&tokens, nth)?.1, neighbours(&tokens, nth).map(String::from));
        Planted { language, flaw, message, neighbours }.plant(case, (&text, &tokens), nth)
    })
}

impl Planted {
    fn plant(
        &self,
        origin: &Shared,
        (text, tokens): (&str, &[Token]),
        nth: usize,
    ) -> Option<Shared> {
        let (new, message) = self.flaw.at(tokens, nth).filter(|(_, own)| *own == self.message)?;
        let Range { start, end } = tokens[nth].bytes;
        let text = [&text[..start], &new, &text[end..]].concat();
        self.language.parse(&text, "").err()?;
        let planted = self.clone();
        Some(Arc::new(Unread {
            error: SourceError {
                kind: ErrorKind::Syntax,
                range: start..start + new.len(),
                message,
            },
            text,
            input: origin.input().to_owned(),
            origin: Some(origin.clone()),
            reductions: Arc::new(move |case, pass| planted.reductions(case, pass)),
        }))
    }

    /// Each reduction of the program that the case was made from, with the error planted anew.
    fn reductions<'a>(&self, case: &'a Unread, pass: usize) -> Option<Vec<Edit<'a>>> {
        let replant = |edit: Edit<'a>| -> Edit<'a> {
            let planted = self.clone();
            Box::new(move || planted.replant(&edit()).unwrap_or_else(|| Arc::new(case.clone())))
        };
        Some(case.origin.as_ref()?.reductions(pass)?.into_iter().map(replant).collect())
    }

    fn replant(&self, origin: &Shared) -> Option<Shared> {
        let text = origin.check().is_empty().then(|| origin.print())?;
        let tokens = tokens(&text);
        let likeness = |nth: usize| {
            neighbours(&tokens, nth).iter().zip(&self.neighbours).filter(|(a, b)| *a == b).count()
        };
        let fits =
            |&nth: &usize| self.flaw.at(&tokens, nth).is_some_and(|(_, own)| own == self.message);
        let nth = (0..tokens.len()).filter(fits).max_by_key(|&nth| likeness(nth))?;
        self.plant(origin, (&text, &tokens), nth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_comes_to_follow_an_operation() {
        let tokens = tokens("do f(); let a = b + c[0]; return;");
        let may_go = |nth: usize| Flaw::Missing.at(&tokens, nth).map(|_| tokens[nth].text);
        let dropped: Vec<&str> = (0..tokens.len()).filter_map(may_go).collect();
        assert_eq!(dropped, ["(", ")", ";", "]", ";"]);
    }
}
