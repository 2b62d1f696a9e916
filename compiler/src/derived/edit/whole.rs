//! Mends a program that was grown whole. It has many faults, and can spare an operator or an item.

use super::{Editor, Splice};
use crate::derived::draft::Verdict;
use crate::derived::policy;
use crate::derived::solver::Request;

impl Editor<'_, '_> {
    /// Says whether the program meets the aim in the end.
    pub fn repair_whole(&mut self) -> bool {
        let tokens = self.current.program.length();
        for _ in 0..policy::WHOLE_REPAIR_ROUNDS + tokens / policy::TOKENS_A_WHOLE_REPAIR {
            let Some(culprit) = self.culprit().filter(|_| !self.is_fit()) else { break };
            self.current.survey();
            let was_legal = self.is_legal();
            let is_slight = !matches!(self.current.verdict, Verdict::Endless(_))
                && self.dice.percent(policy::SLIGHT_REPAIRS);
            let slight = is_slight.then(|| self.simplify_operand(culprit)).flatten();
            let deletion = slight.or_else(|| self.delete_item_around(culprit));
            let Some(splices) = deletion.or_else(|| self.mend(culprit)) else { continue };
            let text = self.text_with(splices);
            std::mem::swap(&mut self.current, &mut self.spare);
            self.load(text);
            // To lose a declaration is to lose all that uses it.
            if self.current.verdict == Verdict::Unreadable || was_legal && !self.is_legal() {
                std::mem::swap(&mut self.current, &mut self.spare);
            }
        }
        self.is_fit()
    }

    fn is_legal(&self) -> bool {
        !matches!(self.current.verdict, Verdict::Illegal { .. })
    }

    /// An operator gives way to one of its operands. Any other phrase gets a leaf for an operand.
    fn simplify_operand(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        let whole = self.phrase(culprit).tokens.clone();
        let is_part = |&own: &usize| self.is_operand(own) && !self.phrase(own).tokens.is_empty();
        let parts: Vec<usize> = self.current.program.children(culprit).filter(is_part).collect();
        let part = self.dice.any(&parts).copied();
        let place = match part {
            Some(part) if self.is_operand(culprit) && self.phrase(part).tokens != whole => {
                return Some(vec![(whole, self.text(&self.phrase(part).tokens).to_owned())]);
            }
            Some(part) => part,
            None => Some(culprit).filter(|&own| self.is_operand(own))?,
        };
        let request = Request { size: 0, keeps_attributes: false, ..self.request_at(place) };
        self.regrow(place, request)
    }
}
