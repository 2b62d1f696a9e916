//! Edits that connect the parts of a whole program. A run of all of it is dear, so several are tried at once.

use super::{Editor, Splice};
use crate::derived::draft::Verdict;
use crate::derived::kinds::Connection;
use crate::derived::policy;
use crate::derived::solver::Request;
use std::ops::Range;

impl Editor<'_, '_> {
    /// Makes so many edits. If the result will not do, the one nearest to the trouble is left out.
    pub fn connect(&mut self, count: usize) {
        self.current.survey();
        let mut batch: Vec<Splice> = Vec::new();
        for _ in 0..count {
            let kind = self.dice.choose(policy::CONNECTIONS.into_iter());
            let Some(splice) = kind.and_then(|kind| self.connection(kind)) else { continue };
            let is_apart =
                |other: &Splice| other.0.end < splice.0.start || splice.0.end < other.0.start;
            if batch.iter().all(is_apart) {
                batch.push(splice);
            }
        }
        batch.sort_by_key(|splice| splice.0.start);
        for _ in 0..policy::BATCH_TRIES {
            if batch.is_empty() || self.briefly(|editor| editor.attempt(batch.clone(), 0)) {
                return;
            }
            let nth =
                self.nearest_to_trouble(&batch).unwrap_or_else(|| self.dice.below(batch.len()));
            batch.remove(nth);
        }
    }

    /// After a failed attempt, the spare draft has what became of the program.
    fn nearest_to_trouble(&self, batch: &[Splice]) -> Option<usize> {
        let (Verdict::Faults(phrase)
        | Verdict::Unfit(phrase)
        | Verdict::Endless(phrase)
        | Verdict::Illegal { phrase, .. }) = self.spare.verdict
        else {
            return None;
        };
        let trouble = self.spare.program.bytes(self.spare.program.phrases[phrase].tokens.clone());
        let mut shift = 0;
        let distance = |(tokens, new): &Splice| {
            let old = self.current.program.bytes(tokens.clone());
            let start = old.start.saturating_add_signed(shift);
            shift += new.len() as isize - old.len() as isize;
            // What comes later cannot well be the cause.
            trouble.start.saturating_sub(start + new.len()) + 4 * start.saturating_sub(trouble.end)
        };
        batch
            .iter()
            .map(distance)
            .enumerate()
            .min_by_key(|(_, distance)| *distance)
            .map(|(nth, _)| nth)
    }

    fn connection(&mut self, kind: Connection) -> Option<Splice> {
        let is_small_operand = |own: &Self, index: usize| {
            own.is_operand(index)
                && own.current.is_live[index]
                && own.phrase(index).tokens.len() <= policy::SMALL_OPERAND
        };
        let splices = match kind {
            Connection::Redo => return self.redo(),
            Connection::Respell => self.respell_literal(),
            Connection::Transplant => self.transplant(),
            _ => {
                let place = self.choose_place(is_small_operand)?;
                self.connect_operand(kind, place)
            }
        };
        splices?.pop()
    }

    fn connect_operand(&mut self, kind: Connection, place: usize) -> Option<Vec<Splice>> {
        let other = match kind {
            Connection::Grow => {
                let request = Request { keeps_attributes: true, ..self.request_at(place) };
                return self
                    .regrow(place, Request { size: request.size + policy::PART_SIZE, ..request });
            }
            Connection::Twin => place,
            _ => self.earlier_operand(place)?,
        };
        if let Connection::Reuse = kind {
            let request = Request { size: 0, keeps_attributes: true, ..self.request_at(place) };
            return self.regrow_around(place, self.innermost(other), request);
        }
        let (purposes, tokens) = (&self.language.purposes, self.phrase(other).tokens.clone());
        let production =
            self.choose_wrapper(place, |own| f32::from(purposes[own].operands.is_some()))?;
        let text = self.near_copy(&tokens, matches!(kind, Connection::Twin));
        self.wrap(place, production, Some(&text))
    }

    /// The text of some tokens. With `may_differ`, an operator or a number is often another.
    fn near_copy(&mut self, tokens: &Range<usize>, may_differ: bool) -> String {
        let (language, program) = (self.language, &self.current.program);
        let varied = tokens.start + self.dice.below(2 * tokens.len());
        let word = |token: usize| {
            let other = (may_differ && token == varied)
                .then(|| language.variant_of(program, token, &mut self.dice));
            [other.flatten().unwrap_or(program.spelling(token)), language.spacing.gap].concat()
        };
        tokens.clone().map(word).collect()
    }

    /// One that ran, has a name, and gave the same kind of value. The nearest are the likeliest to be in scope.
    fn earlier_operand(&mut self, place: usize) -> Option<usize> {
        let constructor = |index: usize| self.current.trace.of(self.phrase(index).node).constructor;
        let start = self.phrase(place).tokens.start;
        let fits = |&own: &usize| {
            let tokens = &self.phrase(own).tokens;
            let has_name = || self.current.read_names.iter().any(|token| tokens.contains(token));
            tokens.end <= start
                && tokens.len() <= policy::SMALL_OPERAND
                && self.current.is_live[own]
                && self.is_operand(own)
                && self.is_outermost(own)
                && constructor(own) == constructor(place)
                && has_name()
        };
        let fitting: Vec<usize> =
            (0..place).rev().filter(fits).take(policy::NEAR_OPERANDS).collect();
        self.dice.any(&fitting).copied()
    }

    fn redo(&mut self) -> Option<Splice> {
        let has_name =
            |own: &Self, item: &Range<usize>| own.name_tokens().any(|token| item.contains(&token));
        let (list, nth) = (0..policy::BATCH_TRIES).find_map(|_| {
            self.choose_item().filter(|(list, nth)| {
                has_name(self, &list.items[*nth])
                    && self.language.shapes.roles[list.symbol].is_major
            })
        })?;
        let item = list.items[nth].clone();
        let end = |own: &Self, phrase: usize| own.phrase(phrase).tokens.end;
        let later = self.choose_list(|own, other| {
            other.symbol == list.symbol && end(own, other.phrase) >= item.end
        })?;
        let earliest = later.items.partition_point(|own| own.start < item.end);
        let position =
            (earliest + self.dice.streak(policy::LOCALITY) as usize).min(later.items.len());
        let text = self.near_copy(&item, true);
        Some(self.language.insertion(&self.current.program, &later, position, &[text]))
    }
}
