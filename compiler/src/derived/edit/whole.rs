//! Mends a program that was grown whole. It has many faults, and can spare a part of an item.

use super::{Editor, Splice};
use crate::derived::draft::Verdict;
use crate::derived::lists::holds;
use crate::derived::policy;
use crate::derived::solver::Request;
use std::ops::Range;

/// After so many repairs in a row have been undone, it is cheaper to grow another program.
const MAX_UNDONE: usize = 4;

impl Editor<'_, '_> {
    /// Says whether the program meets the aim in the end.
    pub fn repair_whole(&mut self) -> bool {
        let tokens = self.current.program.length();
        // Each repair that has to be undone is followed by a more drastic one.
        let mut undone = 0;
        for _ in 0..policy::WHOLE_REPAIR_ROUNDS + tokens / policy::TOKENS_A_WHOLE_REPAIR {
            let can_go_on = undone < MAX_UNDONE && !self.is_fit();
            // A fault of the whole program gives no place to begin at.
            let Some(culprit @ 1..) = self.culprit().filter(|_| can_go_on) else { break };
            let was_legal = self.is_legal();
            let repair = match undone {
                0 | 2 => self.regrow_part_of_item(culprit),
                _ => None,
            };
            let repair = repair.or_else(|| self.delete_item_around(culprit, undone / 2));
            let Some(splices) = repair.or_else(|| self.mend(culprit)) else { continue };
            let (text, repaired) = self.spliced(splices);
            std::mem::swap(&mut self.current, &mut self.spare);
            self.load(text);
            // To lose a declaration is to lose all that uses it.
            let is_worse = was_legal && !self.is_legal() || self.culprit() == Some(0);
            if is_worse
                || self.has_culprit_in(&repaired)
                || self.current.verdict == Verdict::Unreadable
            {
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

    fn has_culprit_in(&self, bytes: &Range<usize>) -> bool {
        let bytes_of = |culprit| self.current.program.bytes(self.phrase(culprit).tokens.clone());
        !self.is_fit() && self.culprit().is_some_and(|own| holds(bytes, &bytes_of(own)))
    }

    /// The part with the culprit is made as small as can be. An operand alone would often get a type
    /// that does not suit the phrase around it, and each try costs a run of the whole program.
    fn regrow_part_of_item(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        let (list, nth) = self.item_around(culprit, 0)?;
        let ancestors = std::iter::successors(Some(culprit), |&own| self.phrase(own).parent);
        let is_within = |&own: &usize| self.phrase(own).tokens.len() < list.items[nth].len();
        let part = ancestors.take_while(is_within).last()?;
        let request =
            Request { size: 0, keeps_attributes: false, has_idioms: true, ..self.request_at(part) };
        self.regrow(part, request)
    }
}
