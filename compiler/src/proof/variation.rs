//! Builds programs in which a production meets the values of a solver's model.
//!
//! A model says nothing of the program around the production. So a generated program lends that, and
//! gets the model's values, names and sizes.

use super::path::{Obligation, Role, Unknown};
use super::text::{NO_DIGITS, UPPER_CASE, decode};
use crate::grammar::Grammar;
use crate::syntax::outline::Outline;
use crate::translation::Engine;
use std::ops::{Range, RangeInclusive};

/// A smaller size is met by generated programs as they are, and a larger one would take too long.
const SIZES: RangeInclusive<i128> = 4..=200_000;
const MAX_BYTES: usize = 8 << 20;
const MAX_ZEROS: i128 = 20;
/// The stem of a name whose letters make no difference.
const ANY_STEM: &str = "q";

/// The values with which an obligation fails.
pub struct Counterexample {
    productions: Vec<usize>,
    /// Without the parts of names.
    numbers: Vec<(Unknown, i128)>,
    names: Vec<(Unknown, String)>,
    sizes: Vec<usize>,
}

impl Counterexample {
    /// `values` has one for each of the obligation's unknowns.
    pub fn new(obligation: &Obligation, values: &[i128]) -> Self {
        let (mut numbers, mut names) = (Vec::new(), Vec::new());
        for (at, unknown) in obligation.unknowns.iter().enumerate() {
            match (unknown.role, &values[at..]) {
                _ if !unknown.is_relevant && unknown.role != Role::Data => {}
                (Role::Letters, &[letters, casing, zeros, number, ..]) => {
                    let stem = decode(letters).unwrap_or_else(|| ANY_STEM.into());
                    let mut name = if casing == UPPER_CASE { stem.to_uppercase() } else { stem };
                    if zeros != NO_DIGITS {
                        name +=
                            &format!("{}{number}", "0".repeat(zeros.clamp(0, MAX_ZEROS) as usize));
                    }
                    names.push((unknown.clone(), name));
                }
                _ if unknown.is_quantity() => numbers.push((unknown.clone(), values[at])),
                _ => {}
            }
        }
        let sizes = numbers.iter().filter(|own| own.0.role == Role::Size).map(|own| own.1);
        let sizes =
            sizes.chain(obligation.constants.iter().copied()).filter(|own| SIZES.contains(own));
        let sizes = sizes.map(|own| own as usize).collect();
        Counterexample { productions: obligation.productions.clone(), numbers, names, sizes }
    }

    /// Each unknown in the user's terms, with its value.
    pub fn describe(&self) -> Vec<(String, String)> {
        let numbers =
            self.numbers.iter().map(|(own, value)| (own.meaning.clone(), value.to_string()));
        let mut all: Vec<_> = numbers
            .chain(self.names.iter().map(|(own, name)| (own.meaning.clone(), name.clone())))
            .collect();
        all.dedup();
        all
    }

    /// The values that a program computes with.
    pub fn data(&self) -> Vec<i128> {
        self.numbers.iter().filter(|own| own.0.role != Role::Size).map(|own| own.1).collect()
    }
}

/// A phrase of a parsed program.
struct Phrase {
    production: usize,
    parent: Option<usize>,
    /// The text of each occurrence, the left side first.
    parts: Vec<Range<usize>>,
}

pub struct Variation<'g> {
    grammar: &'g Grammar,
    engine: Engine<'g>,
}

/// Gives a number below its argument.
type Random<'r> = &'r mut dyn FnMut(usize) -> usize;

fn pick<'a, T>(all: &'a [T], random: Random) -> Option<&'a T> {
    all.get(random(all.len().max(1)))
}

/// An expression with a value, as most languages write it. The caller drops what does not parse.
fn expression(value: i128, random: Random) -> String {
    let plain = match value {
        0.. => value.to_string(),
        -1 => "(0 - 1)".into(),
        _ => format!("(0 - {} - 1)", -(value + 1)),
    };
    match random(4) {
        0 => format!("({plain} + 0)"),
        1 => format!("(0 + (0 + ({plain} + 0)))"),
        _ => plain,
    }
}

fn renamed(text: &str, old: &str, new: &str) -> String {
    let words = text.split_inclusive(|c: char| !c.is_alphanumeric());
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        if word.eq_ignore_ascii_case(old) {
            format!("{new}{}", &piece[word.len()..])
        } else {
            piece.into()
        }
    };
    words.map(rename).collect()
}

impl<'g> Variation<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Variation { grammar, engine: Engine::new(grammar) }
    }

    /// Its phrases, parents first; and its tokens that the grammar does not spell out.
    fn read(&mut self, text: &str) -> Option<(Vec<Phrase>, Vec<Range<usize>>)> {
        self.engine.parse(text, true).ok()?;
        let (model, tree) = (&self.grammar.model, &self.engine.tree);
        let (outline, mut phrases, mut tokens) =
            (Outline::new(model, tree), Vec::new(), Vec::new());
        for entry in &outline.entries {
            let production = tree.production(entry.node);
            let mut parts = vec![outline.range(tree, entry.node)];
            for (at, &symbol) in (0..).zip(&model.productions[production].symbols).skip(1) {
                let part = tree.occurrence(entry.node, at);
                if model.is_terminal(symbol) {
                    let token = &tree.tokens[part as usize];
                    parts.push(token.start as usize..token.end as usize);
                    tokens.extend(
                        model.literal(symbol).is_none().then(|| parts[at as usize].clone()),
                    );
                } else {
                    parts.push(outline.range(tree, part));
                }
            }
            phrases.push(Phrase { production, parent: entry.parent, parts });
        }
        Some((phrases, tokens))
    }

    /// `None` if the program lacks the production. The result need not be well formed.
    pub fn of(&mut self, host: &str, model: &Counterexample, random: Random) -> Option<String> {
        let (phrases, tokens) = self.read(host)?;
        let fits = |&index: &usize| {
            let children = phrases.iter().filter(|own| own.parent == Some(index));
            let mut small = children.filter(|own| own.parts.len() == 2 && own.parts[0].len() <= 2);
            let symbol = |production: usize| self.grammar.model.productions[production].symbols[0];
            // An operator that was proved as part of the production must be the same.
            let is_other = |own: &Phrase| {
                !model.productions.contains(&own.production)
                    && model.productions[1..]
                        .iter()
                        .any(|&wanted| symbol(wanted) == symbol(own.production))
            };
            model.productions.first() == Some(&phrases[index].production) && !small.any(is_other)
        };
        let phrase = &phrases[*pick(&Vec::from_iter((0..phrases.len()).filter(fits)), random)?];

        let mut edits: Vec<(Range<usize>, String)> = Vec::new();
        for (unknown, value) in model.numbers.iter().filter(|own| own.0.occurrence > 0) {
            let is_token = tokens.contains(&phrase.parts[unknown.occurrence]) && *value >= 0;
            let new = if unknown.role == Role::Numeral && is_token {
                value.to_string()
            } else {
                expression(*value, random)
            };
            edits.extend((random(5) > 0).then(|| (phrase.parts[unknown.occurrence].clone(), new)));
        }
        let (numerals, names): (Vec<_>, Vec<_>) =
            tokens.into_iter().partition(|own| host[own.clone()].parse::<u128>().is_ok());
        if let (Some(numeral), Some(value), 0) =
            (pick(&numerals, random), pick(&model.data(), random), random(3))
        {
            edits.push((numeral.clone(), expression(*value, random)));
        }
        edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
        let (mut text, mut end) = (host.to_owned(), host.len());
        for (range, new) in edits {
            if range.end <= end {
                end = range.start;
                text.replace_range(range, &new);
            }
        }
        for (unknown, new) in &model.names {
            let within = &phrase.parts[unknown.occurrence];
            let near: Vec<_> = names
                .iter()
                .filter(|own| unknown.occurrence == 0 || within.contains(&own.start))
                .collect();
            if let (Some(&old), 1..) = (pick(&near, random), random(3)) {
                text = renamed(&text, &host[old.clone()], new);
            }
        }
        match (pick(&model.sizes, random), random(2)) {
            (Some(&size), 0) => self.pumped(&text, size / (1 + random(2)) + 2, random),
            _ => Some(text),
        }
    }

    /// Repeats what lies between a phrase and a phrase of the same symbol inside it, which makes a list
    /// longer or a nest deeper.
    fn pumped(&mut self, text: &str, times: usize, random: Random) -> Option<String> {
        let (phrases, _) = self.read(text)?;
        let symbol = |own: &Phrase| self.grammar.model.productions[own.production].symbols[0];
        let pair = |inner: &Phrase| {
            let mut ancestors = std::iter::successors(inner.parent, |&own| phrases[own].parent);
            let outer = ancestors.find(|&own| symbol(&phrases[own]) == symbol(inner))?;
            Some((phrases[outer].parts[0].clone(), inner.parts[0].clone()))
        };
        let pairs: Vec<_> = phrases.iter().filter_map(pair).collect();
        let (outer, inner) = pick(&pairs, random)
            .filter(|(outer, inner)| (outer.len() - inner.len()) * times <= MAX_BYTES)?;
        let (before, after) =
            (text.get(outer.start..inner.start)?, text.get(inner.end..outer.end)?);
        Some(
            [
                &text[..outer.start],
                &before.repeat(times),
                &text[inner.clone()],
                &after.repeat(times),
                &text[outer.end..],
            ]
            .concat(),
        )
    }
}
