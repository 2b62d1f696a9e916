//! A program of a defined language: its text, and how that parses.

use crate::problem::Problem;
use crate::syntax::outline::Outline;
use crate::syntax::scanner::Token;
use crate::translation::{Engine, Refusal, Rejection};
use std::ops::Range;

/// A terminal and its spelling.
pub type Name = (usize, String);

/// One node of a derivation.
#[derive(Debug, Clone)]
pub struct Phrase {
    pub production: usize,
    pub parent: Option<usize>,
    pub tokens: Range<usize>,
    /// Its descendants are the phrases after it and before this one.
    pub end: usize,
    /// Which node it is in the engine's tree for the same text.
    pub node: u32,
}

/// A text that parses.
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub(super) text: String,
    pub(super) tokens: Vec<Token>,
    /// Parents before children, from left to right.
    pub(super) phrases: Vec<Phrase>,
    pub(super) rejection: Option<Rejection>,
}

impl Program {
    /// Leaves the translation in the engine.
    pub(super) fn read(engine: &mut Engine, text: String) -> Result<Program, Problem> {
        let rejection = match engine.decorate(&text, crate::Detail::Fast, true) {
            Err(Rejection { refusal: Refusal::Syntax, mut problems }) => {
                return Err(problems.remove(0));
            }
            result => result.err(),
        };
        let (tree, entries) =
            (&engine.tree, Outline::new(&engine.grammar.model, &engine.tree).entries);
        let mut phrases: Vec<Phrase> = (entries.into_iter().zip(1..))
            .map(|(own, end)| Phrase {
                production: tree.production(own.node),
                parent: own.parent,
                tokens: own.tokens,
                end,
                node: own.node,
            })
            .collect();
        for index in (0..phrases.len()).rev() {
            if let Some(parent) = phrases[index].parent {
                phrases[parent].end = phrases[parent].end.max(phrases[index].end);
            }
        }
        Ok(Program {
            text,
            tokens: tree.tokens[..tree.tokens.len() - 1].to_vec(),
            phrases,
            rejection,
        })
    }

    /// As it is written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many tokens it has.
    pub fn length(&self) -> usize {
        self.tokens.len()
    }

    /// The conditions that it breaks.
    pub fn problems(&self) -> &[Problem] {
        self.rejection.as_ref().map_or(&[], |rejection| &rejection.problems)
    }

    pub(super) fn spelling(&self, token: usize) -> &str {
        &self.text[self.bytes(token..token + 1)]
    }

    pub(super) fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let start = self.tokens.get(tokens.start).map_or(self.text.len(), |own| own.start as usize);
        start..if tokens.is_empty() { start } else { self.tokens[tokens.end - 1].end as usize }
    }

    /// What lies before a token, or after the last.
    pub(super) fn gap(&self, token: usize) -> Range<usize> {
        let start = token.checked_sub(1).map_or(0, |before| self.tokens[before].end as usize);
        start..self.bytes(token..token).start
    }

    pub(super) fn children(&self, phrase: usize) -> impl Iterator<Item = usize> + Clone {
        let (phrases, end) = (&self.phrases, self.phrases[phrase].end);
        let within = move |own: usize| Some(own).filter(|&own| own < end);
        std::iter::successors(within(phrase + 1), move |&child| within(phrases[child].end))
    }

    pub(super) fn phrase_of(&self, node: u32) -> Option<&Phrase> {
        self.phrases.iter().find(|phrase| phrase.node == node)
    }
}
