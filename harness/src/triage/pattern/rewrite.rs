//! Takes the matches of patterns out of a program, and leaves as much of it as it can.

use super::cases::{has_layout, matches_any};
use super::fresh::{FreshPhrases, unused_name};
use super::matching::Anchor;
use super::part::Pattern;
use super::syntax::{Reader, Syntax};
use crate::model::Sample;
use crate::oracle::{Bans, Expectation, Harness};
use crate::triage::lab::Trial;

/// A program with more matches than this keeps the rest.
const MAX_EDITS: usize = 300;
/// How many of the language's own reductions are tried on a match that no small edit removes.
const MAX_REDUCTIONS: usize = 60;
/// What is put in the place of an expression. The language refuses those that it lacks.
const LEAVES: [&str; 5] = ["1", "3", "0", "true", "false"];
/// How far above an anchor a phrase may be removed in its stead.
const MAX_CLIMB: usize = 6;

pub struct Rewriter<'a> {
    harness: &'a Harness<'a>,
    reader: &'a Reader,
    fresh: &'a FreshPhrases,
    original: &'a Expectation,
    bans: Bans,
}

impl<'a> Rewriter<'a> {
    pub fn new(
        harness: &'a Harness,
        (reader, fresh): (&'a Reader, &'a FreshPhrases),
        (sample, original): (&Sample, &'a Expectation),
    ) -> Self {
        Rewriter { harness, reader, fresh, original, bans: harness.bans(sample) }
    }

    /// The case without the matches that can be removed; `None` if nothing has changed.
    pub fn remove(&self, patterns: &[&Pattern], sample: &Sample) -> Option<Trial> {
        let (mut best, mut patterns): (Option<Trial>, _) = (None, patterns.to_vec());
        let mut syntax = self.reader.read(sample.text())?;
        // A pattern that has lost its last match goes to the back, since an edit seldom brings one in.
        for edit in 0..MAX_EDITS {
            let sample = best.as_ref().map_or(sample, |best| &best.0);
            let found = patterns.iter().enumerate().find_map(|(position, pattern)| {
                let has_layout = pattern.layout.iter().all(|own| has_layout(sample, own));
                Some((position, has_layout.then(|| pattern.find(&syntax))??))
            });
            let Some((position, anchors)) = found else { break };
            patterns.rotate_left(position);
            let pattern = patterns[0];
            let edited =
                pattern.layout.is_empty().then(|| self.edit(sample, &syntax, anchors, edit));
            match edited.flatten().or_else(|| self.reduce(pattern, sample)) {
                Some(trial) => {
                    syntax = self.reader.read(trial.0.text())?;
                    best = Some(trial);
                }
                None => _ = patterns.remove(0),
            }
        }
        best
    }

    fn edit(
        &self,
        sample: &Sample,
        syntax: &Syntax,
        anchors: Vec<Anchor>,
        turn: usize,
    ) -> Option<Trial> {
        let admit =
            |text: String| self.harness.admit_text(&text, sample, self.original, &self.bans);
        let mut phrases = Vec::new();
        for anchor in anchors {
            match anchor {
                Anchor::Phrase(node) => phrases.push(node),
                Anchor::Name(node) => {
                    let name = syntax.text_of(node);
                    if let Some(renamed) = admit(syntax.rename(name, &unused_name(syntax, name))) {
                        return Some(renamed);
                    }
                    phrases.push(node);
                }
            }
        }
        // Small phrases go first, but not always the same of them, or that would hide other bugs.
        let is_innermost = |&node: &usize| {
            phrases.iter().all(|own| !(node + 1..syntax.nodes[node].end).contains(own))
        };
        let mut innermost: Vec<usize> = phrases.iter().copied().filter(is_innermost).collect();
        let first = (sample.text().len() + turn) % innermost.len().max(1);
        innermost.rotate_left(first);
        (0..=MAX_CLIMB).find_map(|height| {
            let above =
                |&node: &usize| [node].into_iter().chain(syntax.ancestors(node)).nth(height);
            let mut nodes = innermost.iter().filter_map(above);
            nodes.find_map(|node| self.simpler(syntax, node).into_iter().find_map(admit))
        })
    }

    /// The program with something smaller or plainer in the place of a node.
    fn simpler(&self, syntax: &Syntax, node: usize) -> Vec<String> {
        let (own, mut texts) = (&syntax.nodes[node], Vec::new());
        if !self.reader.is_open(own.place) {
            return texts;
        }
        let mut below = syntax.children(node).collect::<Vec<_>>();
        below.sort_by_key(|&child| std::cmp::Reverse(syntax.nodes[child].end - child));
        for child in below.into_iter().filter(|&own| self.reader.is_open(syntax.nodes[own].place)) {
            let inner = syntax.inside(child).unwrap_or(child);
            let new = match syntax.is_item(node)
                && !self.reader.is_expression(syntax.nodes[inner].place)
            {
                true => Some(syntax.text_of(inner).to_owned()),
                false => {
                    self.reader.fitted(own.place, syntax.nodes[inner].symbol, syntax.text_of(inner))
                }
            };
            let new = new.filter(|new| new.len() < own.bytes.len());
            texts.extend(new.map(|new| syntax.replace([(node, &*new)])));
        }
        if self.reader.is_expression(own.place) {
            // Each leaf gives way only to later ones, so that no two take turns.
            let passed = LEAVES.iter().position(|leaf| *leaf == syntax.text_of(node));
            let leaves = LEAVES.iter().skip(passed.map_or(0, |own| own + 1));
            texts.extend(leaves.map(|leaf| syntax.replace([(node, *leaf)])));
        } else if syntax.is_item(node) {
            texts.insert(0, syntax.without_item(node));
        }
        if !self.reader.is_expression(own.place) {
            let size = syntax.tokens(node).count();
            let fillers = self.fresh.fillers(self.reader, own.place).filter(|(tokens, text)| {
                *tokens < size || size == 1 && *tokens > 1 && *text != syntax.text_of(node)
            });
            texts.extend(fillers.map(|(_, text)| syntax.replace([(node, text)])));
        }
        texts
    }

    /// The first of the language's own simpler cases that has no match. Layouts come first.
    fn reduce(&self, pattern: &Pattern, sample: &Sample) -> Option<Trial> {
        let cuts = if self.reader.has_grammar() { Vec::new() } else { sample.cuts() };
        let reductions = (0..).map_while(|pass| sample.reductions(pass)).flatten();
        let candidates = cuts.into_iter().chain(reductions).take(MAX_REDUCTIONS);
        candidates.map(|candidate| candidate()).find_map(|candidate| {
            let is_free = !matches_any(self.reader, &[pattern], &candidate);
            is_free.then(|| {
                self.harness.admit_text(candidate.text(), &candidate, self.original, &self.bans)
            })?
        })
    }
}
