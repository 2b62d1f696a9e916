//! Edits that make a list long or a nest deep, since tables and stacks have their limits.

use super::{Editor, Splice};
use crate::derived::policy;

impl Editor<'_, '_> {
    pub fn stretch(&mut self) -> bool {
        self.current.survey();
        self.repeated = None;
        let count = self.dice.pick(&policy::STRETCH_COUNTS);
        let splices =
            if self.dice.below(3) == 0 { self.deepen(count) } else { self.repeat_item(count) };
        // Copies of a routine are seldom called, and are worth having all the same.
        let dead_tokens = self.dead_tokens.take();
        let is_done = splices.is_some_and(|own| self.attempt(own, 2 * policy::REPAIR_ROUNDS));
        self.dead_tokens = dead_tokens;
        is_done
    }

    /// Repeats what lies between a phrase and one of its kind inside it.
    fn deepen(&mut self, count: usize) -> Option<Vec<Splice>> {
        let inner =
            self.choose_place(|own, index| index > 0 && !own.phrase(index).tokens.is_empty())?;
        let (symbol, tokens) = (self.symbol_of(inner), self.phrase(inner).tokens.clone());
        let mut ancestors =
            std::iter::successors(self.phrase(inner).parent, |&own| self.phrase(own).parent);
        let outer = ancestors.find(|&own| self.symbol_of(own) == symbol)?;
        let around = self.phrase(outer).tokens.clone();
        let count = count
            .min(policy::MAX_NESTING)
            .min(policy::STRETCH_TOKENS / (around.len() - tokens.len()).max(1));
        let repeated = |part| [self.text(&part), self.language.spacing.gap].concat().repeat(count);
        let (before, after) =
            (repeated(around.start..tokens.start), repeated(tokens.end..around.end));
        Some(vec![(tokens.start..tokens.start, before), (tokens.end..tokens.end, after)])
    }
}
