//! An edit that makes the order of two operands matter.

use super::{Editor, Splice};
use crate::derived::lists::holds;

impl Editor<'_, '_> {
    /// Gives one operand an effect that the program has somewhere. Its neighbour gets the same effect
    /// with other numbers, or else a name that the effect may change.
    pub(super) fn interfere(&mut self) -> Option<Vec<Splice>> {
        let has_effects =
            |own: &Self, index: usize| own.current.trace.of(own.phrase(index).node).has_effects;
        let effect =
            self.choose_place(|own, index| own.is_operand(index) && has_effects(own, index))?;
        let (tokens, symbol) =
            (self.phrase(effect).tokens.clone(), self.symbol_of(self.innermost(effect)));
        let is_apart = |own: &Self, index: usize| {
            own.is_operand(index) && !holds(&tokens, &own.phrase(index).tokens)
        };
        let mut pairs = self.neighbours();
        pairs.retain(|pair| pair.iter().all(|&own| is_apart(self, own) || own == effect));
        // A pair of a kind that the program has few of is the likelier.
        let kind =
            |pair: &[usize; 2]| self.phrase(pair[1]).parent.map(|own| self.phrase(own).production);
        let weight = |pair: &[usize; 2]| {
            1.0 / pairs.iter().filter(|own| kind(own) == kind(pair)).count() as f32
        };
        let weighted: Vec<_> = pairs.iter().map(|pair| (*pair, weight(pair))).collect();
        let mut pair = self.dice.choose(weighted.into_iter())?;
        self.dice.shuffle(&mut pair);
        let program = &self.current.program;
        let renumbered = tokens.clone().map(|token| {
            let text = program.spelling(token);
            let other = text
                .parse::<u16>()
                .map_or(text.to_owned(), |number| (u32::from(number) + 1).to_string());
            other + self.language.spacing.gap
        });
        let (first, renumbered) = (self.text(&tokens).to_owned(), renumbered.collect::<String>());
        let name =
            self.name_tokens().find(|own| tokens.contains(own)).map(|own| self.name_at(own).1);
        let mut splices = self.put_text(pair[0], symbol, &first)?;
        match name.filter(|_| self.dice.below(2) == 0) {
            Some(name) => splices.push((self.phrase(pair[1]).tokens.clone(), name)),
            None => splices.extend(self.put_text(pair[1], symbol, &renumbered)?),
        }
        Some(splices)
    }

    /// The pairs of operands that ran, and that follow each other in one phrase or in its lists.
    fn neighbours(&self) -> Vec<[usize; 2]> {
        let (phrases, roles) = (&self.current.program.phrases, &self.language.shapes.roles);
        let (mut latest, mut pairs) = (vec![None; phrases.len()], Vec::new());
        for index in (1..phrases.len()).filter(|&own| {
            self.current.is_live[own] && self.is_operand(own) && self.is_outermost(own)
        }) {
            let mut ancestors =
                std::iter::successors(phrases[index].parent, |&own| phrases[own].parent);
            let is_glue =
                |own: usize| roles[self.symbol_of(own)].is_list || self.innermost(own) != own;
            let Some(owner) = ancestors.find(|&own| !is_glue(own)) else { continue };
            pairs.extend(latest[owner].replace(index).map(|before| [before, index]));
        }
        pairs
    }
}
