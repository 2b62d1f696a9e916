//! What a pattern is made of, and how it is written for people.

use serde::{Deserialize, Serialize};
use std::fmt;

/// What a program must have for a bug to show.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Pattern {
    pub root: Part,
    /// The features of layout that it needs too, such as `comments`.
    pub layout: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Part {
    /// Any phrase, of a kind with this name.
    Hole(String),
    /// Any expression of more than one token.
    Compound,
    /// Any expression but a lone constant.
    Computed,
    Token(Spelling),
    /// What is spelt like the others with this label, and unlike those with another.
    Same(String, Box<Part>),
    /// A phrase with just these children.
    Phrase(Vec<Part>),
    /// With parentheses or without.
    Grouped(Box<Part>),
    /// A phrase that has these somewhere in it, in this order.
    Within(Vec<Part>),
    /// A list that has these items, in this order.
    Items(Vec<Item>),
    /// A program with this many of some tokens: in all, or else in one nest or list.
    Many {
        tokens: Vec<String>,
        count: usize,
        is_nested: bool,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Item {
    /// The separator before it, if it must come right after the item before.
    pub follows: Option<String>,
    pub part: Part,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Spelling {
    OneOf(Vec<String>),
    AnyName,
    /// A name that is longer than one of these, and begins with it.
    Prefixed(Vec<String>),
    /// A name of this stem and then digits.
    Numbered(String),
    /// A name of at least this length.
    Long(usize),
    /// A whole number that is at least this.
    AtLeast(u64),
    PowerOfTwo(u64),
    /// Digits and then this, in either case.
    Suffixed(String),
    /// A numeral with a decimal point.
    Fraction,
    /// Any text between two of these.
    Quoted(char),
}

/// What follows the first digits of a numeral such as `5u` or `5.0`.
pub fn suffix_of(text: &str) -> Option<&str> {
    let suffix = text.trim_start_matches(|c: char| c.is_ascii_digit());
    (1..text.len()).contains(&suffix.len()).then_some(suffix)
}

impl Spelling {
    pub fn exactly(text: &str) -> Self {
        Spelling::OneOf(vec![text.to_owned()])
    }

    pub fn allows(&self, text: &str, is_name: bool) -> bool {
        let number = || text.parse::<u128>().ok();
        let rest =
            |prefix: &String| text.strip_prefix(prefix.as_str()).filter(|own| !own.is_empty());
        match self {
            Spelling::OneOf(all) => {
                all.iter().any(|own| own == text || !is_name && own.eq_ignore_ascii_case(text))
            }
            Spelling::AnyName => is_name,
            Spelling::Prefixed(all) => is_name && all.iter().any(|own| rest(own).is_some()),
            Spelling::Numbered(stem) => rest(stem).is_some_and(|own| own.parse::<u128>().is_ok()),
            Spelling::Long(length) => is_name && text.len() >= *length,
            Spelling::Suffixed(suffix) => {
                suffix_of(text).is_some_and(|own| own.eq_ignore_ascii_case(suffix))
            }
            Spelling::Fraction => suffix_of(text).is_some_and(|own| own.starts_with('.')),
            Spelling::Quoted(quote) => text.starts_with(*quote),
            Spelling::AtLeast(least) => number().is_some_and(|own| own >= u128::from(*least)),
            Spelling::PowerOfTwo(least) => {
                number().is_some_and(|own| own >= u128::from(*least) && own.is_power_of_two())
            }
        }
    }
}

impl Part {
    /// Leaves out the holes, and what adds nothing to being somewhere in a phrase.
    pub fn within(parts: impl IntoIterator<Item = Part>) -> Part {
        let (mut pending, mut kept) = (Vec::from_iter(parts), Vec::new());
        while let Some(part) = pending.pop() {
            match part {
                Part::Hole(_) => {}
                Part::Within(inner) => pending.extend(inner),
                Part::Grouped(inner) => pending.push(*inner),
                Part::Items(mut items) if items.len() == 1 => pending.push(items.remove(0).part),
                other => kept.push(other),
            }
        }
        kept.reverse();
        Part::Within(kept)
    }

    pub fn matches_anything(&self) -> bool {
        matches!(self, Part::Hole(_)) || *self == Part::Within(Vec::new())
    }

    /// The spellings that it asks of names, each as often as it does.
    pub fn special_names(&self) -> Vec<&Spelling> {
        match self {
            Part::Same(_, inner) => match &**inner {
                Part::Token(spelling) if *spelling != Spelling::AnyName => vec![spelling],
                _ => Vec::new(),
            },
            _ => self.children().into_iter().flat_map(Part::special_names).collect(),
        }
    }

    /// Whether it asks only for a size.
    pub fn is_size(&self) -> bool {
        matches!(self.children()[..], [Part::Many { .. }])
    }

    pub fn children(&self) -> Vec<&Part> {
        match self {
            Part::Hole(_)
            | Part::Compound
            | Part::Computed
            | Part::Token(_)
            | Part::Many { .. } => Vec::new(),
            Part::Same(_, inner) | Part::Grouped(inner) => vec![inner],
            Part::Phrase(parts) | Part::Within(parts) => parts.iter().collect(),
            Part::Items(items) => items.iter().map(|item| &item.part).collect(),
        }
    }

    fn write(&self, words: &mut Vec<String>) {
        let gap = |words: &mut Vec<String>| {
            if words.last().is_some_and(|last| last != GAP) {
                words.push(GAP.into());
            }
        };
        match self {
            Part::Hole(name) if name.is_empty() => {}
            Part::Hole(name) => words.push(format!("<{name}>")),
            Part::Compound => words.push("<compound expression>".into()),
            Part::Computed => words.push("<computed expression>".into()),
            Part::Token(spelling) => words.push(spelling.to_string()),
            Part::Same(label, inner) => match **inner {
                Part::Hole(_) | Part::Within(_) | Part::Token(Spelling::AnyName) => {
                    words.push(label.clone())
                }
                _ => inner.write(words),
            },
            Part::Phrase(parts) => parts.iter().for_each(|part| part.write(words)),
            Part::Grouped(inner) => {
                words.push("(".into());
                inner.write(words);
                words.push(")".into());
            }
            Part::Within(parts) => {
                for part in parts {
                    gap(words);
                    part.write(words);
                }
                gap(words);
            }
            Part::Items(items) => {
                for (position, Item { follows, part }) in items.iter().enumerate() {
                    match follows {
                        Some(separator) if separator.is_empty() => {}
                        Some(separator) => words.push(separator.clone()),
                        None if position > 0 => gap(words),
                        None => {}
                    }
                    part.write(words);
                }
            }
            Part::Many { tokens, count, is_nested } => {
                let scope = if *is_nested { ", nested or in one list" } else { "" };
                words.push(format!("<{count} or more of {}{scope}>", tokens.join(" ")));
            }
        }
    }
}

const GAP: &str = "...";

impl fmt::Display for Spelling {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let choice = |all: &[String]| match all {
            [only] => only.clone(),
            _ => format!("{{{}}}", all.join(" ")),
        };
        match self {
            Spelling::OneOf(all) => write!(out, "{}", choice(all)),
            Spelling::AnyName => write!(out, "<name>"),
            Spelling::Prefixed(all) => write!(out, "{}<letters>", choice(all)),
            Spelling::Numbered(stem) => write!(out, "{stem}<digits>"),
            Spelling::Long(length) => write!(out, "<name of {length} or more characters>"),
            Spelling::Suffixed(suffix) => write!(out, "<digits>{suffix}"),
            Spelling::Fraction => write!(out, "<digits>.<digits>"),
            Spelling::Quoted(quote) => write!(out, "{quote}<text>{quote}"),
            Spelling::AtLeast(0) => write!(out, "<numeral>"),
            Spelling::AtLeast(least) => write!(out, "<{least} or more>"),
            Spelling::PowerOfTwo(least) => write!(out, "<power of two from {least}>"),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut words = Vec::new();
        self.root.write(&mut words);
        words.pop_if(|last| last == GAP);
        let mut text = String::new();
        for word in &words {
            let is_tight = text.is_empty()
                || text.ends_with(['(', '['])
                || [";", ",", ")", "]", "["].contains(&&**word);
            text.extend([if is_tight { "" } else { " " }, word]);
        }
        match (&*text, self.layout.join(" and ")) {
            ("", layout) if layout.is_empty() => write!(out, "any program"),
            ("", layout) => write!(out, "any program with {layout}"),
            (_, layout) if layout.is_empty() => write!(out, "{text}"),
            (_, layout) => write!(out, "{text}, in a program with {layout}"),
        }
    }
}
