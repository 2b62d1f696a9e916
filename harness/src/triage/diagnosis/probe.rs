//! Translates and runs one case with everything recorded.

use super::divergence::{self, Followed};
use crate::model::Observed;
use crate::model::Sample;
use crate::oracle::{Expectation, Harness};
use crate::translators::{Back, Pipeline};
use faithful_compiler::machine::{Executable, is_mnemonic};
use faithful_compiler::{Detail, Engine, Grammar, Trace};

pub struct Prober<'a> {
    pub harness: &'a Harness<'a>,
    pub grammar: &'a Grammar,
    pipeline: &'a Pipeline,
    engine: Engine<'a>,
}

pub struct Probe {
    pub trace: Trace,
    /// Empty unless a built-in machine ran the code.
    pub run: Followed,
    /// Whether it went wrong, even where no output shows it. `None` when only an outside command
    /// could tell.
    pub failed: Option<bool>,
}

impl<'a> Prober<'a> {
    /// Only a grammar can be probed, and only beside the language's own interpreter.
    pub fn new(harness: &'a Harness) -> Option<Self> {
        let pipeline = harness.translator.pipeline().filter(|_| harness.reference.is_none())?;
        let grammar = pipeline.grammar()?;
        Some(Prober { harness, grammar, pipeline, engine: Engine::new(grammar) })
    }

    /// The last translation, an instruction a line.
    pub fn lines(&self) -> Vec<String> {
        let listing = self.engine.listing();
        let machines = self.grammar.machine().into_iter();
        machines
            .flat_map(|machine| (0..listing.len()).map(move |index| listing.line(machine, index)))
            .collect()
    }

    /// The last word of each instruction of the last translation.
    pub fn last_words(&self) -> Vec<String> {
        let listing = self.engine.listing();
        (0..listing.len()).map(|index| listing.last_word(index)).collect()
    }

    pub fn probe(&mut self, sample: &Sample, expected: &Expectation) -> Probe {
        let accepted = self.engine.translate(sample.text(), Detail::Traced).is_ok();
        let trace = self.engine.trace();
        if !accepted || !expected.legal || self.harness.observed == Observed::Legality {
            return Probe {
                trace,
                run: Followed::default(),
                failed: Some(accepted != expected.legal),
            };
        }
        let Back::Machine(machine) = self.pipeline.back else {
            return Probe { trace, run: Followed::default(), failed: None };
        };
        let listing = self.engine.listing();
        let run = match Executable::load(machine, listing, &self.pipeline.aliases) {
            Ok(executable) => {
                divergence::follow(self.harness, &executable, listing, sample, expected, true)
            }
            Err(bad) => {
                // A label that is defined twice has two places to answer for.
                let head = listing.word(bad.instruction, 0);
                let same = |index: &usize| {
                    *index == bad.instruction
                        || (!is_mnemonic(&head) && listing.word(*index, 0) == head)
                };
                let doubtful = (0..=bad.instruction).filter(same).collect();
                Followed {
                    doubtful,
                    wrong: Some((bad.instruction, bad.message)),
                    ..Followed::default()
                }
            }
        };
        Probe { trace, failed: Some(run.wrong.is_some()), run }
    }
}

impl Probe {
    /// For each node, whether it had a hand in one of the `chosen` instructions: it made one, lies
    /// above one that did, or made none of its own and lies below such a node.
    pub fn nodes_behind(&self, chosen: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let Trace { nodes, origins } = &self.trace;
        let (mut behind, mut has_code) = (vec![false; nodes.len()], vec![false; nodes.len()]);
        origins.iter().for_each(|&node| has_code[node] = true);
        chosen.into_iter().for_each(|instruction| behind[origins[instruction]] = true);
        let links =
            || nodes.iter().enumerate().filter_map(|(child, node)| Some((child, node.parent?)));
        for (child, parent) in links().rev() {
            behind[parent] |= behind[child];
            has_code[parent] |= has_code[child];
        }
        links().for_each(|(child, parent)| behind[child] |= !has_code[child] && behind[parent]);
        behind
    }

    /// Marks the productions, functions and branches of the nodes that `chosen` admits.
    pub fn mark(&self, points: &mut [bool], chosen: impl Fn(usize) -> bool) {
        for (_, node) in self.trace.nodes.iter().enumerate().filter(|(index, _)| chosen(*index)) {
            node.fired.iter().chain([&node.production]).for_each(|&point| points[point] = true);
        }
    }
}

/// The indices of the flags that are set.
pub fn ones(flags: &[bool]) -> impl Iterator<Item = usize> {
    flags.iter().enumerate().filter_map(|(index, &set)| set.then_some(index))
}
