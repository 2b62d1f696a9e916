//! Edits that make a list long or a nest deep, since tables and stacks have their limits.

use super::{Editor, Splice};
use crate::derived::policy;
use crate::derived::punctuation::bracket_depths;
use crate::derived::solver::{Inner, Request};

/// Stands for the inner phrase in the text of one level.
const HOLE: &str = "\0";

impl Editor<'_, '_> {
    pub fn stretch(&mut self) -> bool {
        self.current.survey();
        self.repeated = None;
        let count = self.dice.pick(&policy::STRETCH_COUNTS);
        let splices = match self.dice.below(4) {
            0 => self.deepen(count),
            1 => self.nest_operand(count),
            _ => self.repeat_item(count),
        };
        // Copies of a routine are seldom called, and are worth having all the same.
        let dead_tokens = self.dead_tokens.take();
        let is_done = splices.is_some_and(|own| self.attempt(own, 2 * policy::REPAIR_ROUNDS));
        self.dead_tokens = dead_tokens;
        is_done
    }

    /// Puts an operand under one operator, again and again.
    fn nest_operand(&mut self, count: usize) -> Option<Vec<Splice>> {
        let place =
            self.choose_place(|own, index| own.is_operand(index) && own.current.is_live[index])?;
        let production = self.choose_wrapper(place, |_| 1.0)?;
        let symbol = self.language.model.productions[production].symbols[0];
        let inner = Some(Inner { symbol, node: None, text: HOLE });
        let request =
            Request { through: Some(production), inner, size: 0, ..self.request_at(place) };
        let level = self.solve(request)?;
        let ((before, after), tokens) =
            (level.split_once(HOLE)?, self.phrase(place).tokens.clone());
        let count = match self.language.grammar.machine() {
            Some(_) => count.min(policy::MAX_OPERAND_NESTING),
            None => count.min(self.levels_allowed(before)),
        };
        Some(vec![
            (tokens.start..tokens.start, before.repeat(count)),
            (tokens.end..tokens.end, after.repeat(count)),
        ])
    }

    /// Repeats what lies between a phrase and one of its kind inside it.
    fn deepen(&mut self, count: usize) -> Option<Vec<Splice>> {
        let inner =
            self.choose_place(|own, index| index > 0 && !own.phrase(index).tokens.is_empty())?;
        let (symbol, tokens) = (self.symbol_of(inner), self.phrase(inner).tokens.clone());
        let outer =
            std::iter::successors(self.phrase(inner).parent, |&own| self.phrase(own).parent)
                .find(|&own| self.symbol_of(own) == symbol)?;
        let around = self.phrase(outer).tokens.clone();
        let count = count
            .min(self.levels_allowed(self.text(&(around.start..tokens.start))))
            .min(policy::STRETCH_TOKENS / (around.len() - tokens.len()).max(1));
        let repeated = |part| [self.text(&part), self.language.spacing.gap].concat().repeat(count);
        let (before, after) =
            (repeated(around.start..tokens.start), repeated(tokens.end..around.end));
        Some(vec![(tokens.start..tokens.start, before), (tokens.end..tokens.end, after)])
    }

    /// How many levels may be added, if each begins with `opening`.
    fn levels_allowed(&self, opening: &str) -> usize {
        let deepest = |text| bracket_depths(text).max().unwrap_or(0);
        let room = policy::MAX_BRACKETS.saturating_sub(deepest(&self.current.program.text));
        policy::MAX_NESTING.min(room / deepest(opening).max(1))
    }
}
