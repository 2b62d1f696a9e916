//! A grown derivation, written out, translated by the engine proper, and given a forgiving run.

use super::grow::{Grower, Site};
use super::meaning::{Meaning, Terms};
use super::program::Program;
use super::survey::vocabulary::Sort;
use super::{Derived, input};
use crate::machine::Exit;
use crate::machine::overseer::{Mishap, Notes};
use crate::problem::Problem;
use crate::syntax::tree::Node;
use crate::translation::Engine;
use crate::words::Word;
use std::ops::Range;

/// A generated program takes no more steps than this, and so many more for each token.
const STEPS: u64 = 30_000;
const STEPS_A_TOKEN: u64 = 20;

pub struct Draft {
    pub program: Result<Program, Problem>,
    pub notes: Notes,
    /// The features that the run used, with the nodes that did.
    pub uses: Vec<(usize, Node)>,
    /// Each grown node with its bytes, children before parents.
    pub spans: Vec<(Node, Range<usize>)>,
}

impl Draft {
    /// The smallest grown node that has these bytes.
    pub fn node_over(&self, bytes: &Range<usize>) -> Option<Node> {
        let first = self.spans.partition_point(|(_, span)| span.end < bytes.end);
        self.spans[first..].iter().find(|(_, span)| span.start <= bytes.start).map(|own| own.0)
    }

    /// The grown node for a node of the engine's tree.
    pub fn grown(&self, parsed: Node) -> Option<Node> {
        let program = self.program.as_ref().ok()?;
        self.node_over(&program.bytes(program.phrase_of(parsed)?.tokens.clone()))
    }

    /// The same, unless the engine's node is only a part of an idiom.
    pub fn exactly(&self, parsed: Node) -> Option<Node> {
        let (program, node) = (self.program.as_ref().ok()?, self.grown(parsed)?);
        let (own, span) = (
            program.bytes(program.phrase_of(parsed)?.tokens.clone()),
            self.spans.iter().find(|own| own.0 == node)?,
        );
        (program.text[span.1.clone()].trim_start().len() <= own.len()).then_some(node)
    }

    pub fn legal(&self) -> Option<&Program> {
        self.program.as_ref().ok().filter(|program| program.rejection.is_none())
    }
}

impl Derived<'_> {
    pub(super) fn draft(
        &self,
        grower: &mut Grower,
        root: Site,
        engine: &mut Engine,
        input: &mut String,
        word_bits: Option<u32>,
    ) -> Draft {
        let (text, spans) = self.write(grower, root);
        let mut draft = Draft {
            program: Program::read(engine, text),
            notes: Notes::default(),
            uses: Vec::new(),
            spans,
        };
        let Some(program) = draft.program.as_ref().ok().filter(|own| own.rejection.is_none())
        else {
            return draft;
        };
        if let Meaning::Store(_) = self.meaning {
            let names = self.tokens_of(program, Sort::Name).map(|token| program.spelling(token));
            input::extend_store(input, names, &mut grower.dice);
        }
        let turns = draft
            .spans
            .iter()
            .map(|own| self.model.productions[grower.eval.tree.production(own.0)].hints.turns);
        draft.notes.indulgence = turns.max().unwrap_or(0) / Notes::MAX_REPEATS;
        let steps = Some(
            STEPS * u64::from(1 + draft.notes.indulgence) + STEPS_A_TOKEN * program.length() as u64,
        );
        let (terms, notes) = (Terms { input, steps, word_bits, is_strict: true }, &mut draft.notes);
        notes.unread = input.len();
        let ran =
            self.meaning.run(engine, &program.text, &terms, &mut std::io::sink(), Some(notes));
        if !matches!(ran.exit, Exit::Halt(_)) {
            let busiest =
                |counts: &[(Node, u32)]| counts.iter().max_by_key(|own| own.1).map(|own| own.0);
            let (busiest_loop, busiest_call) = (busiest(&notes.loops), busiest(&notes.calls));
            notes.mishaps.extend(busiest_loop.map(|node| (node, Mishap::Endless)));
            notes.mishaps.extend(busiest_call.map(|node| (node, Mishap::Undefined)));
            if notes.mishaps.is_empty() {
                notes.mishap(program.phrases[0].node, Mishap::Undefined);
            }
        }
        draft.uses = ran.uses;
        draft
    }

    fn write(&self, grower: &Grower, root: Site) -> (String, Vec<(Node, Range<usize>)>) {
        let (tree, words) = (&*grower.eval.tree, &grower.eval.heap.words);
        let (mut text, mut spans) = (String::with_capacity(2048), Vec::with_capacity(512));
        // Each node under way, with its next occurrence and its first byte.
        let mut pending = vec![(tree.occurrence(root.parent, root.occurrence), 1, 0)];
        while let Some((node, next, start)) = pending.last_mut() {
            let production = &self.model.productions[tree.production(*node)];
            if *next == production.symbols.len() {
                spans.push((*node, *start..text.len()));
                pending.pop();
                continue;
            }
            let echoed = production.hints.echoes.iter().find(|echo| echo.0 == *next);
            let at = echoed.map_or(*next, |echo| echo.1);
            let child = tree.occurrence(*node, at as u32);
            *next += 1;
            if self.model.is_terminal(production.symbols[at]) {
                text.push_str(self.spacing.gap);
                words.write(Word(tree.spellings[child as usize]), &mut text);
            } else {
                pending.push((child, 1, text.len()));
            }
        }
        (text, spans)
    }
}
