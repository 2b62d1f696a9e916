//! Finds the first parse of an ambiguous text whose conditions hold.
//!
//! Mostly a wrong reading fails a condition inside itself, so each such phrase moves on to its
//! next reading, all in one round. What that leaves is searched, by changing only phrases that a
//! failed condition depends on.

use super::graph::Graph;
use super::interpreter::{Cause, Failure, Interpreter};
use super::plan::Plan;
use crate::syntax::outline::Outline;
use crate::syntax::tree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many tree cells may be evaluated again in the search, and the fewest tries that allows.
const SEARCH_BUDGET: usize = 20_000_000;
const MIN_TRIES: usize = 16;
/// For this many rounds, a phrase waits while one inside it still has readings to try.
const PATIENT_ROUNDS: usize = 12;

pub struct Search<'a, 'b> {
    interpreter: &'a mut Interpreter<'b>,
    plan: Option<&'a Plan>,
    unshare: bool,
    chosen: FxHashMap<Node, usize>,
    tries: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        interpreter: &'a mut Interpreter<'b>,
        plan: Option<&'a Plan>,
        unshare: bool,
    ) -> Self {
        let tries = (SEARCH_BUDGET / interpreter.tree.size()).max(MIN_TRIES);
        Search { interpreter, plan, unshare, chosen: FxHashMap::default(), tries }
    }

    /// Decorates the tree, or gives the failures of the reading that came nearest.
    pub fn decorate(&mut self) -> Result<(), Vec<Failure>> {
        if self.evaluate() {
            return Ok(());
        }
        let mut nearest = (self.interpreter.scratch.failures.clone(), self.chosen.clone());
        if !self.interpreter.tree.readings.is_empty() {
            for patient in [true, false] {
                self.restore(&FxHashMap::default());
                let (mut exhausted, mut holds) =
                    (FxHashSet::default(), !patient && self.evaluate());
                let mut rounds = 0..if patient { PATIENT_ROUNDS } else { usize::MAX };
                while !holds
                    && rounds.next().is_some()
                    && self.advance_failing_phrases(patient, &mut exhausted)
                {
                    holds = self.evaluate();
                    if self.interpreter.scratch.failures.len() <= nearest.0.len() {
                        nearest = (self.interpreter.scratch.failures.clone(), self.chosen.clone());
                    }
                }
                if holds {
                    return Ok(());
                } else if !rounds.is_empty() {
                    break;
                }
            }
            self.restore(&nearest.1);
            if self.search(&mut FxHashSet::default()) {
                return Ok(());
            }
            self.restore(&nearest.1);
        }
        if self.tries == 0 && nearest.0[0].cause == Cause::Condition {
            nearest.0[0].message += " (in each parse that was tried before the budget ran out)";
        }
        self.evaluate();
        Err(nearest.0)
    }

    fn evaluate(&mut self) -> bool {
        let interpreter = &mut *self.interpreter;
        if self.unshare {
            interpreter.tree.unshare(interpreter.model);
        }
        interpreter.restart();
        let finished = match self.plan {
            Some(plan) => interpreter.follow(plan),
            None => interpreter.follow_graph(),
        };
        finished.is_ok() && interpreter.scratch.failures.is_empty()
    }

    /// Counts one more try. An evaluation that ran out of budget would only do so again.
    fn may_go_on(&mut self) -> bool {
        let spent =
            self.interpreter.scratch.failures.iter().any(|failure| failure.cause == Cause::Budget);
        self.tries = if spent { 0 } else { self.tries.saturating_sub(1) };
        self.tries > 0
    }

    fn readings(&self, node: Node) -> usize {
        self.interpreter.tree.readings.get(&node).map_or(1, Vec::len)
    }

    fn current(&self, node: Node) -> usize {
        self.chosen.get(&node).copied().unwrap_or(0)
    }

    fn choose(&mut self, node: Node, reading: usize) {
        self.chosen.insert(node, reading);
        self.interpreter.tree.choose(node, reading);
    }

    fn restore(&mut self, choices: &FxHashMap<Node, usize>) {
        for node in self.chosen.keys().copied().collect::<Vec<_>>() {
            self.choose(node, choices.get(&node).copied().unwrap_or(0));
        }
    }

    /// For each entry of the outline, the nearest phrase around it that `admits` accepts.
    fn enclosing(outline: &Outline, admits: impl Fn(Node) -> bool) -> Vec<Option<Node>> {
        let mut nearest: Vec<Option<Node>> = Vec::with_capacity(outline.entries.len());
        for entry in &outline.entries {
            let own = Some(entry.node).filter(|&node| admits(node));
            nearest.push(own.or_else(|| nearest[entry.parent?]));
        }
        nearest
    }

    fn advance_failing_phrases(&mut self, patient: bool, exhausted: &mut FxHashSet<Node>) -> bool {
        let outline = Outline::new(self.interpreter.model, self.interpreter.tree);
        let open =
            Self::enclosing(&outline, |node| self.readings(node) > 1 && !exhausted.contains(&node));
        let failures = self.interpreter.scratch.failures.iter();
        let mut phrases: Vec<Node> =
            failures.filter_map(|failure| open[outline.position(failure.node)]).collect();
        phrases.sort_unstable();
        phrases.dedup();
        let inner = |&phrase: &Node| open[outline.entries[outline.position(phrase)].parent?];
        let waiting: FxHashSet<Node> =
            phrases.iter().filter(|_| patient).filter_map(inner).collect();
        for &phrase in phrases.iter().filter(|phrase| !waiting.contains(phrase)) {
            let next = self.current(phrase) + 1;
            self.choose(phrase, next);
            if next + 1 == self.readings(phrase) {
                exhausted.insert(phrase);
            }
        }
        !phrases.is_empty() && self.may_go_on()
    }

    /// Any parse that holds must differ in one of the phrases that a failure depends on.
    fn search(&mut self, fixed: &mut FxHashSet<Node>) -> bool {
        if self.evaluate() {
            return true;
        } else if !self.may_go_on() {
            return false;
        }
        let mut phrases = self.relevant_phrases();
        phrases.retain(|phrase| !fixed.contains(phrase));
        for &phrase in &phrases {
            fixed.insert(phrase);
            let current = self.current(phrase);
            for reading in (0..self.readings(phrase)).filter(|&reading| reading != current) {
                self.choose(phrase, reading);
                if self.tries > 0 && super::values::with_stack(|| self.search(fixed)) {
                    return true;
                }
            }
            self.choose(phrase, current);
        }
        fixed.retain(|phrase| !phrases.contains(phrase));
        false
    }

    /// The ambiguous phrases around the rules that the first failure depends on, last first.
    fn relevant_phrases(&self) -> Vec<Node> {
        let Interpreter { model, tree, scratch, .. } = &*self.interpreter;
        let outline = Outline::new(model, tree);
        let graph = Graph::new(model, tree, &outline);
        let Failure { node, rule, .. } = scratch.failures[0];
        let needed =
            graph.slice(graph.instances.iter().position(|at| (at.node, at.rule) == (node, rule)));
        let mut touched = vec![false; outline.entries.len()];
        for (instance, _) in graph.instances.iter().zip(needed).filter(|(_, needed)| *needed) {
            touched[outline.position(instance.node)] = true;
        }
        let mut phrases = Vec::new();
        for (position, entry) in outline.entries.iter().enumerate().rev() {
            if touched[position] {
                touched[entry.parent.unwrap_or(0)] = true;
                phrases.extend(Some(entry.node).filter(|&node| self.readings(node) > 1));
            }
        }
        phrases
    }
}
