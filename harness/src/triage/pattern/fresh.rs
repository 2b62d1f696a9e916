//! Small phrases from generated programs, to put in the place of those of a minimal case.

use super::syntax::{Reader, Syntax, append};
use crate::model::{Options, Sample};
use crate::oracle::Harness;
use faithful_compiler::derived::phrases::Form;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many programs the phrases are taken from, and their size.
const PROGRAMS: u64 = 60;
const SCALE: f32 = 0.5;
/// A larger phrase is too likely to hold a bug of its own.
const MAX_EXPRESSION: usize = 5;
const MAX_PHRASE: usize = 16;
const MAX_FILLER: usize = 6;
const FILLERS: usize = 3;
/// A name in this many programs belongs to the language, as that of a library function does.
const BUILT_IN: usize = 6;
const SHORTEST_BUILT_IN: usize = 4;

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Random(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound.max(1)
    }

    pub fn pick<'a, T>(&mut self, all: &'a [T]) -> Option<&'a T> {
        all.get(self.below(all.len()))
    }
}

/// A node of one of the programs.
#[derive(Clone, Copy)]
pub struct Phrase<'a> {
    pub syntax: &'a Syntax,
    pub node: usize,
}

/// A plain name that a program does not have.
pub fn unused_name(syntax: &Syntax, like: &str) -> String {
    let names = syntax.names();
    let first = if like.starts_with(char::is_uppercase) { "Q" } else { "q" };
    let spell = |number: usize| {
        let digits = std::iter::successors(Some(number), |own| (*own >= 26).then_some(own / 26));
        digits.fold(first.to_owned(), |name, own| {
            format!("{name}{}", (b'a' + (own % 26) as u8) as char)
        })
    };
    (0..).map(spell).find(|name| !names.contains(&&**name)).unwrap_or_default()
}

fn is_sign(text: &str) -> bool {
    !text.contains(|c: char| c.is_alphanumeric() || "\"'".contains(c))
}

pub struct FreshPhrases {
    samples: Vec<Sample>,
    programs: Vec<Syntax>,
    /// The smallest program of the language.
    smallest: Option<Syntax>,
    built_in: FxHashSet<String>,
    /// The shortest phrases that have no name of a program's own: each with its size and its symbol.
    fillers: Vec<(usize, usize, String)>,
}

impl FreshPhrases {
    pub fn new(harness: &Harness, reader: &Reader) -> Self {
        let options = Options {
            scale: SCALE,
            ill_formed: false,
            syntax_errors: false,
            ..harness.options.clone()
        };
        let case = |index| harness.subject.case(0, u64::MAX - index, &options);
        let read = |sample: Sample| Some((reader.read(sample.text())?, sample));
        let (programs, samples): (Vec<Syntax>, _) =
            (0..PROGRAMS).map(case).filter_map(read).unzip();
        let mut counts = FxHashMap::<&str, usize>::default();
        for name in programs.iter().flat_map(Syntax::names) {
            *counts.entry(name).or_default() += 1;
        }
        counts.retain(|name, count| *count >= BUILT_IN && name.len() >= SHORTEST_BUILT_IN);
        let built_in = counts.into_keys().map(str::to_owned).collect();
        let smallest = reader.read(harness.subject.generate(&[], &options).text());
        let mut fresh = FreshPhrases { samples, programs, smallest, built_in, fillers: Vec::new() };
        let filler = |Phrase { syntax, node }| {
            let own = &syntax.nodes[node];
            let size = syntax.tokens(node).take(MAX_FILLER + 1).count();
            let is_plain =
                |token: usize| !syntax.is_name(token) || fresh.is_built_in(syntax.text_of(token));
            let is_statement = syntax.is_item(node) && !reader.is_expression(own.place);
            (is_statement && size <= MAX_FILLER && syntax.tokens(node).all(is_plain))
                .then(|| (size, own.symbol, syntax.text_of(node).to_owned()))
        };
        let mut fillers: Vec<_> = fresh.all().filter_map(filler).collect();
        fillers.sort();
        fillers.dedup_by_key(|(size, symbol, _)| (*size, *symbol));
        fresh.fillers = fillers;
        fresh
    }

    /// What may stand for a statement that cannot be left out, each with its size.
    pub fn fillers(&self, reader: &Reader, place: usize) -> impl Iterator<Item = (usize, &str)> {
        let fitting = self.fillers.iter().filter(move |(_, symbol, _)| reader.fits(place, *symbol));
        fitting.take(FILLERS).map(|(size, _, text)| (*size, &**text))
    }

    pub fn programs(&self) -> impl Iterator<Item = (&Sample, &Syntax)> {
        self.samples.iter().zip(&self.programs)
    }

    fn all(&self) -> impl Iterator<Item = Phrase<'_>> {
        let nodes = |syntax| {
            let syntax: &Syntax = syntax;
            (0..syntax.nodes.len()).map(move |node| Phrase { syntax, node })
        };
        self.programs.iter().flat_map(nodes)
    }

    /// The small phrases that can stand at a place, in groups that each have one production.
    pub fn at(&self, reader: &Reader, place: usize) -> Vec<Vec<Phrase<'_>>> {
        let is_expression = reader.is_expression(place);
        let most = if is_expression { MAX_EXPRESSION } else { MAX_PHRASE };
        let mut groups: Vec<Vec<Phrase>> = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut verdicts = FxHashMap::default();
        for phrase @ Phrase { syntax, node } in self.all() {
            let own = &syntax.nodes[node];
            let fits =
                || reader.is_open(own.place) && reader.fitted(place, own.symbol, "").is_some();
            if *verdicts.entry((own.place, own.symbol)).or_insert_with(fits)
                && syntax.tokens(node).nth(most).is_none()
                && !(is_expression && syntax.inside(node).is_some())
            {
                let shape = if own.form == Form::List { Vec::new() } else { syntax.shape(node) };
                let number = *numbers.entry((own.symbol, shape)).or_insert(groups.len());
                groups.resize_with(groups.len().max(number + 1), Vec::new);
                groups[number].push(phrase);
            }
        }
        groups
    }

    /// A phrase with these names for its own, and perhaps with a text in the place of a descendant.
    pub fn write(
        &self,
        Phrase { syntax, node }: Phrase,
        names: &[&str],
        inner: Option<(usize, &str)>,
        random: &mut Random,
    ) -> String {
        let mut renamed = FxHashMap::default();
        let (mut text, mut next, mut done) = (String::new(), node, syntax.nodes[node].bytes.start);
        while next < syntax.nodes[node].end {
            let own = syntax.text_of(next);
            let new = match inner {
                Some((replaced, new)) if replaced == next => new,
                _ if syntax.is_name(next) && !self.built_in.contains(own) => {
                    renamed.entry(own).or_insert_with(|| random.pick(names).copied().unwrap_or(own))
                }
                _ if syntax.is_token(next) => own,
                _ => {
                    next += 1;
                    continue;
                }
            };
            let bytes = &syntax.nodes[next].bytes;
            text.extend((bytes.start > done).then_some(' '));
            append(&mut text, new);
            (next, done) = (syntax.nodes[next].end, bytes.end);
        }
        text
    }

    pub fn is_built_in(&self, name: &str) -> bool {
        self.built_in.contains(name)
    }

    /// The other operators, keywords or literals that programs have where this token stands.
    pub fn alternatives(&self, syntax: &Syntax, token: usize) -> Vec<&str> {
        let context = |syntax: &'_ Syntax, token: usize| -> Option<(usize, usize)> {
            let parent = syntax.nodes[token].parent.filter(|_| !syntax.is_item(token))?;
            let position = syntax.children(parent).position(|own| own == token)?;
            Some((position, syntax.children(parent).count()))
        };
        let (own, text) = (context(syntax, token), syntax.text_of(token));
        let mut found = Vec::new();
        for Phrase { syntax: other, node } in self.all().filter(|own| own.syntax.is_token(own.node))
        {
            let new = other.text_of(node);
            let is_fixed = other.nodes[node].form == Form::Literal || is_sign(new);
            let is_alike = other.nodes[node].place == syntax.nodes[token].place
                || own.is_some() && context(other, node) == own;
            if is_fixed && is_alike && !new.eq_ignore_ascii_case(text) && !found.contains(&new) {
                found.push(new);
            }
        }
        found.sort_unstable();
        found
    }

    /// The signs that stand between two operands.
    pub fn operators(&self) -> Vec<&str> {
        let operator = |Phrase { syntax, node }| {
            let [left, sign, right] = syntax.children(node).collect::<Vec<_>>()[..] else {
                return None;
            };
            let has_operands =
                [left, right].iter().all(|&own| syntax.nodes[own].form != Form::Literal)
                    && syntax.nodes[left].place == syntax.nodes[node].symbol;
            let is_operator = syntax.nodes[node].form == Form::Phrase && syntax.is_token(sign);
            Some(syntax.text_of(sign)).filter(|own| has_operands && is_operator && is_sign(own))
        };
        let mut signs: Vec<&str> = self.all().filter_map(operator).collect();
        signs.sort_unstable();
        signs.dedup();
        signs
    }

    /// The keywords that the programs have.
    pub fn keywords(&self) -> Vec<String> {
        let literals = self.all().filter(|own| own.syntax.nodes[own.node].form == Form::Literal);
        let mut words: Vec<String> =
            literals.map(|own| own.syntax.text_of(own.node).to_lowercase()).collect();
        words.retain(|word| word.chars().all(char::is_alphabetic));
        words.sort_unstable();
        words.dedup();
        words
    }

    /// Whether even the smallest program has a phrase of this production.
    pub fn is_in_every_program(&self, syntax: &Syntax, node: usize) -> bool {
        self.smallest.as_ref().is_some_and(|smallest| {
            (0..smallest.nodes.len()).any(|own| {
                smallest.nodes[own].symbol == syntax.nodes[node].symbol
                    && smallest.shape(own) == syntax.shape(node)
            })
        })
    }
}
