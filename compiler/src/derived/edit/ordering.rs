//! An edit that makes the order of two operands matter.

use super::{Editor, Splice};
use crate::derived::lists::holds;
use crate::derived::policy;
use crate::derived::solver::{Inner, Request};

impl Editor<'_, '_> {
    /// Gives one operand an effect that the program has somewhere. Its neighbour gets another effect,
    /// or the same with other numbers, or a name that the effect may change.
    pub(super) fn interfere(&mut self) -> Option<Vec<Splice>> {
        let has_effects =
            |own: &Self, index: usize| own.current.trace.of(own.phrase(index).node).has_effects;
        let effect =
            self.choose_place(|own, index| own.is_operand(index) && has_effects(own, index))?;
        let tokens = self.phrase(effect).tokens.clone();
        let is_apart = |own: &Self, index: usize| {
            own.is_operand(index) && !holds(&tokens, &own.phrase(index).tokens)
        };
        let mut pairs = self.neighbours();
        pairs.retain(|pair| pair.iter().all(|&own| is_apart(self, own) || own == effect));
        // A pair of a kind that the program has few of is the likelier.
        let kind = |pair: &[usize; 2]| {
            (
                self.phrase(pair[1]).parent.map(|own| self.phrase(own).production),
                self.current.is_live[pair[1]],
            )
        };
        let constructor = |own: usize| self.current.trace.of(self.phrase(own).node).constructor;
        let weight = |pair: &[usize; 2]| {
            let is_alike =
                |own: &usize| constructor(*own) == constructor(effect) || constructor(*own) == 0;
            let fitness = if pair.iter().all(is_alike) { policy::ALIKE_OPERANDS } else { 1.0 };
            fitness / pairs.iter().filter(|own| kind(own) == kind(pair)).count() as f32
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
        let has_number = tokens.clone().any(|own| program.spelling(own).parse::<u16>().is_ok());
        let name =
            self.name_tokens().find(|own| tokens.contains(own)).map(|own| self.name_at(own).1);
        let other = self.choose_place(|own, index| {
            own.is_operand(index)
                && has_effects(own, index)
                && own.text(&own.phrase(index).tokens) != first
        });
        // An operand that does not run must not show its effect. Its neighbour is why it does not run.
        if let Some(&unrun) = pair.iter().find(|&&own| !self.current.is_live[own]) {
            return self.put_copy(unrun, effect);
        }
        let mut splices = self.put_copy(pair[0], effect)?;
        splices.extend(match (self.dice.below(3), name, other) {
            (0, Some(name), _) => vec![(self.phrase(pair[1]).tokens.clone(), name)],
            (.., Some(other)) if !has_number || self.dice.below(2) == 0 => {
                self.put_copy(pair[1], other)?
            }
            _ => self.put_as(pair[1], effect, &renumbered)?,
        });
        Some(splices)
    }

    fn put_copy(&mut self, place: usize, operand: usize) -> Option<Vec<Splice>> {
        let text = self.text(&self.phrase(operand).tokens).to_owned();
        self.put_as(place, operand, &text)
    }

    /// Puts in a text that is like an operand, within what it takes to keep the place's attributes.
    fn put_as(&mut self, place: usize, operand: usize, text: &str) -> Option<Vec<Splice>> {
        let operand = self.innermost(operand);
        let node = Some(self.phrase(operand).node).filter(|_| self.current.is_decorated);
        let inner = Some(Inner { symbol: self.symbol_of(operand), node, text });
        (0..=1).find_map(|size| {
            let request = Request { inner, size, keeps_attributes: true, ..self.request_at(place) };
            self.regrow(place, request)
        })
    }

    /// The pairs of operands that follow each other in a phrase that ran, or in its lists.
    fn neighbours(&self) -> Vec<[usize; 2]> {
        let (phrases, roles) = (&self.current.program.phrases, &self.language.shapes.roles);
        let (mut latest, mut pairs) = (vec![None; phrases.len()], Vec::new());
        for index in (1..phrases.len()).filter(|&own| {
            phrases[own].parent.is_some_and(|parent| self.current.is_live[parent])
                && self.is_operand(own)
                && !phrases[own].tokens.is_empty()
                && !roles[self.symbol_of(self.innermost(own))].is_list
                && self.is_outermost(own)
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
