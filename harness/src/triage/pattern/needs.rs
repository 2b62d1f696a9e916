//! What a failure needs, as far as experiments have shown.
//!
//! A pattern says what is enough for a failure, and one bug has many patterns. What they have in
//! common is what the bug needs: the facts about a case without which its changed copies pass.

use super::part::{Part, Spelling};
use super::syntax::{Reader, Syntax};
use faithful_compiler::derived::phrases::Form;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::mem::{Discriminant, discriminant};

/// A fact is needed if so many copies that lack it have passed, and none has failed.
const LEAST_PASSES: u32 = 2;
/// Numerals below this are told apart by their values, and the others by their lengths.
const SMALL: u128 = 3;
/// Shrinking leaves a numeral this large only if its size matters.
const LARGE: u128 = 100;
/// Numerals of more bits are all just too large for a word.
const MOST_BITS: u32 = 40;
/// The counts of one construct that are told apart.
const COUNTS: [usize; 3] = [2, 3, 8];

/// A phrase's keywords and signs, with a gap for each other child.
type Label<'a> = Vec<&'a str>;
/// A statement's first keyword, and the number of one of its children.
type Role<'a> = (&'a str, usize);

#[derive(Hash)]
enum Fact<'a> {
    Has(Label<'a>),
    Several(&'a str, usize),
    /// Two phrases are spelt alike: any two, or two with this first keyword.
    Twins(Option<&'a str>),
    /// Whether an operator's operand is a phrase, and whether it is a name.
    Operand(Label<'a>, usize, bool, bool),
    Numeral(Label<'a>, usize, u128),
    /// A numeral's length, coarsely. There are two scales, so that neighbours share one.
    Magnitude(u32, u32),
    /// One name stands in two roles, and the first lies deeper or less deep.
    Name(Role<'a>, Role<'a>, Ordering),
    Spelling(Option<Discriminant<Spelling>>),
    Many(&'a str),
}

/// The facts about a program, each as a hash.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts(BTreeSet<u32>);

/// Reads the facts off one program.
struct Survey<'a> {
    reader: &'a Reader,
    syntax: &'a Syntax,
    facts: Facts,
}

impl Facts {
    pub fn of(reader: &Reader, syntax: &Syntax) -> Self {
        let mut survey = Survey { reader, syntax, facts: Facts::default() };
        let nodes = (1..syntax.nodes.len()).filter(|&own| syntax.inside(own).is_none());
        let nodes: Vec<usize> = nodes.filter(|&own| survey.is_phrase(own)).collect();
        for (position, &node) in nodes.iter().enumerate() {
            survey.note_place(node);
            survey.note_repeats(node, &nodes[..position]);
        }
        survey.facts
    }

    /// Only which kinds of statement it has.
    pub fn of_statements(reader: &Reader, syntax: &Syntax) -> Self {
        let (survey, mut facts) =
            (Survey { reader, syntax, facts: Facts::default() }, Facts::default());
        let statements = (1..syntax.nodes.len()).filter(|&own| survey.is_statement(own));
        statements.for_each(|own| facts.add(Fact::Has(survey.label(own))));
        facts
    }

    fn add(&mut self, fact: Fact) {
        self.0.insert((FxBuildHasher.hash_one(fact) >> 16) as u32);
    }

    /// The share of these that some others hold too; 0 if there are none.
    pub fn share_in(&self, others: &Facts) -> f64 {
        self.0.intersection(&others.0).count() as f64 / self.0.len().max(1) as f64
    }

    /// Adds what only a pattern can tell: that a name's spelling matters, or a count.
    fn add_pattern(&mut self, part: &Part) {
        if let Part::Many { tokens, .. } = part {
            tokens.iter().for_each(|own| self.add(Fact::Many(own)));
        }
        for spelling in part.special_names() {
            self.add(Fact::Spelling(None));
            self.add(Fact::Spelling(Some(discriminant(spelling))));
        }
    }
}

impl<'a> Survey<'a> {
    /// Whether it is more than a list, or than a keyword or a sign of its parent.
    fn is_phrase(&self, node: usize) -> bool {
        let own = &self.syntax.nodes[node];
        own.form != Form::List && (own.form != Form::Literal || self.reader.is_open(own.place))
    }

    fn is_statement(&self, node: usize) -> bool {
        let own = &self.syntax.nodes[node];
        matches!(own.form, Form::Phrase | Form::Literal)
            && self.reader.is_open(own.place)
            && !self.reader.is_expression(own.place)
    }

    fn label(&self, node: usize) -> Label<'a> {
        let syntax = self.syntax;
        let word = |own| {
            if self.is_phrase(own) || !syntax.is_token(own) { "" } else { syntax.text_of(own) }
        };
        match syntax.is_token(node) {
            true => vec![syntax.text_of(node)],
            false => syntax.children(node).map(word).collect(),
        }
    }

    /// All expressions have the same.
    fn keyword(&self, node: usize) -> &'a str {
        let label = if self.is_statement(node) { self.label(node) } else { Vec::new() };
        label.into_iter().find(|own| !own.is_empty()).unwrap_or_default()
    }

    /// The phrases around a node, the nearest first, each with the number of the child that leads to it.
    fn around(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let syntax = self.syntax;
        let is_whole = |&own: &usize| self.is_phrase(own) && syntax.inside(own).is_none();
        syntax.ancestors(node).filter(is_whole).map(move |outer| {
            (outer, syntax.children(outer).take_while(|&child| child <= node).count())
        })
    }

    /// Its role in the nearest statement, and how many statements lie around it.
    fn role(&self, node: usize) -> Option<(Role<'a>, usize)> {
        let mut statements = self.around(node).filter(|own| self.is_statement(own.0));
        let (nearest, position) = statements.next()?;
        Some(((self.keyword(nearest), position), statements.count()))
    }

    fn note_place(&mut self, node: usize) {
        let (syntax, mut facts) = (self.syntax, Vec::new());
        if syntax.nodes[node].form != Form::Token
            || !self.reader.has_grammar() && !syntax.is_name(node)
        {
            facts.push(Fact::Has(self.label(node)));
        }
        if let Some((parent, position)) = self.around(node).next() {
            if self.reader.is_expression(syntax.nodes[parent].place) {
                let (is_phrase, is_name) = (!syntax.is_token(node), syntax.is_name(node));
                facts.push(Fact::Operand(self.label(parent), position, is_phrase, is_name));
            }
            if let Ok(value) = syntax.text_of(node).parse::<u128>() {
                let bits = (u128::BITS - value.leading_zeros()).min(MOST_BITS);
                let class = if value < SMALL { value } else { SMALL + u128::from(bits) };
                facts.push(Fact::Numeral(self.label(parent), position, class));
                let scales = (0..2).filter(|_| value >= LARGE);
                facts.extend(scales.map(|scale| Fact::Magnitude(scale, (bits + scale) / 2)));
            }
        }
        facts.into_iter().for_each(|fact| self.facts.add(fact));
    }

    fn note_repeats(&mut self, node: usize, earlier: &[usize]) {
        let (syntax, mut facts) = (self.syntax, Vec::new());
        let mut twins =
            earlier.iter().filter(|&&own| syntax.spelling(own).eq(syntax.spelling(node)));
        if syntax.is_name(node) {
            let Some((role, depth)) = self.role(node) else { return };
            let uses = twins.filter_map(|&own| self.role(own));
            facts.extend(uses.map(|(first, other)| Fact::Name(first, role, other.cmp(&depth))));
        } else if !syntax.is_token(node) {
            let keyword = self.keyword(node);
            facts.extend(
                twins.next().into_iter().flat_map(|_| [None, Some(keyword)].map(Fact::Twins)),
            );
            let is_alike = |&&own: &&usize| !syntax.is_token(own) && self.keyword(own) == keyword;
            let count = 1 + earlier.iter().filter(is_alike).count();
            facts.extend(COUNTS.contains(&count).then_some(Fact::Several(keyword, count)));
        }
        facts.into_iter().for_each(|fact| self.facts.add(fact));
    }
}

/// Counts, for each fact about a case, how the copies that lack it have fared.
pub struct Tally {
    has: Facts,
    /// How many have passed, and how many have failed.
    results: FxHashMap<u32, [u32; 2]>,
}

impl Tally {
    pub fn new(has: Facts) -> Self {
        Tally { has, results: FxHashMap::default() }
    }

    pub fn add(&mut self, copy: &Facts, has_failed: bool) {
        for &lost in self.has.0.difference(&copy.0) {
            self.results.entry(lost).or_default()[usize::from(has_failed)] += 1;
        }
    }

    pub fn needs(self, pattern: &Part) -> Needs {
        let needed = self
            .results
            .into_iter()
            .filter(|(_, [passed, failed])| *passed >= LEAST_PASSES && *failed == 0);
        let mut needs = Needs { has: self.has, needed: Facts(needed.map(|own| own.0).collect()) };
        needs.has.add_pattern(pattern);
        needs.needed.add_pattern(pattern);
        needs
    }
}

/// The facts about a minimal case, and those of them that its failure needs.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Needs {
    has: Facts,
    pub needed: Facts,
}

impl Needs {
    /// Every wrong output needs a statement that prints. If that is all, nothing is known of this one.
    pub fn forget_printing(&mut self, statements: &Facts) {
        if self.needed.0.len() == 1 && self.needed.0.is_subset(&statements.0) {
            self.needed.0.clear();
        }
    }

    /// Whether its case has all of these facts.
    pub fn has(&self, facts: &Facts) -> bool {
        facts.0.is_subset(&self.has.0)
    }

    /// The share of what this failure needs that the other's case has.
    pub fn met_by(&self, other: &Needs) -> f64 {
        self.needed.share_in(&other.has)
    }

    /// The share of what each needs that the other has: the lesser of the two.
    pub fn shared_with(&self, other: &Needs) -> f64 {
        self.met_by(other).min(other.met_by(self))
    }
}
