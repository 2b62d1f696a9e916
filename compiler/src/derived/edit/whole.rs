//! Mends a program that was grown whole. It has many faults, and can spare an operator or an item.

use super::{Editor, Splice};
use crate::derived::draft::Verdict;
use crate::derived::policy;
use crate::derived::solver::Request;

/// After so many repairs have been undone, the item to delete is one that lies further out.
const REPAIRS_A_LEVEL: usize = 3;

impl Editor<'_, '_> {
    /// Says whether the program meets the aim in the end.
    pub fn repair_whole(&mut self) -> bool {
        let tokens = self.current.program.length();
        // Each repair that has to be undone is followed by a more drastic one.
        let mut undone = 0;
        for _ in 0..policy::WHOLE_REPAIR_ROUNDS + tokens / policy::TOKENS_A_WHOLE_REPAIR {
            // A fault of the whole program gives no place to begin at.
            let Some(culprit @ 1..) = self.culprit().filter(|_| !self.is_fit()) else { break };
            let was_legal = self.is_legal();
            let slight = match undone {
                _ if matches!(self.current.verdict, Verdict::Endless(_)) => None,
                _ if !self.dice.percent(policy::SLIGHT_REPAIRS) => None,
                0 => self.simplify_operand(culprit),
                1 if self.is_operand(culprit) => self.replace_by_literal(culprit),
                _ => None,
            };
            let repair =
                slight.or_else(|| self.delete_item_around(culprit, undone / REPAIRS_A_LEVEL));
            let Some(splices) = repair.or_else(|| self.mend(culprit)) else { continue };
            let text = self.text_with(splices);
            std::mem::swap(&mut self.current, &mut self.spare);
            self.load(text);
            // To lose a declaration is to lose all that uses it.
            let is_worse = was_legal && !self.is_legal() || self.culprit() == Some(0);
            if is_worse || self.current.verdict == Verdict::Unreadable {
                std::mem::swap(&mut self.current, &mut self.spare);
                undone += 1;
            } else {
                undone = 0;
            }
        }
        self.is_fit()
    }

    fn is_legal(&self) -> bool {
        !matches!(self.current.verdict, Verdict::Illegal { .. })
    }

    /// An operator gives way to one of its operands. Any other phrase gets a literal for an operand.
    fn simplify_operand(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        let whole = self.phrase(culprit).tokens.clone();
        let is_part = |&own: &usize| self.is_operand(own) && !self.phrase(own).tokens.is_empty();
        let parts: Vec<usize> = self.current.program.children(culprit).filter(is_part).collect();
        let part = self.dice.any(&parts).copied();
        match part {
            Some(part) if self.is_operand(culprit) && self.phrase(part).tokens != whole => {
                Some(vec![(whole, self.text(&self.phrase(part).tokens).to_owned())])
            }
            Some(part) => self.replace_by_literal(part),
            None if self.is_operand(culprit) => self.replace_by_literal(culprit),
            None => None,
        }
    }

    /// A variable would not do, since it may have no value yet.
    fn replace_by_literal(&mut self, operand: usize) -> Option<Vec<Splice>> {
        let place = self.outermost(operand);
        let request = Request { size: 0, keeps_attributes: false, ..self.request_at(place) };
        let purposes = self.language.purposes.iter();
        let no_names = purposes.map(|own| if own.is_name { 0.0 } else { 1.0 }).collect();
        let weights = std::mem::replace(&mut self.weights, no_names);
        let splices = self.regrow(place, request);
        self.weights = weights;
        splices
    }
}
