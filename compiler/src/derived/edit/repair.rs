//! Mends an edit that has made a program illegal, or its run go wrong.

use super::{Editor, Name, Splice};
use crate::derived::draft::Verdict;
use crate::derived::kinds::Repair;
use crate::derived::lists::{List, extent, holds, innermost_item};
use crate::derived::lookups::mend_look_up;
use crate::derived::policy;
use crate::derived::punctuation::COMMA;
use crate::derived::solver::Request;
use crate::dice::Dice;

/// How many kinds of repair are drawn in search of one that applies.
const DRAWS: u32 = 5;

impl Editor<'_, '_> {
    /// Says whether the program meets the aim after at most so many repairs.
    pub fn repair(&mut self, rounds: u32) -> bool {
        for round in 0..rounds {
            let Some(culprit) = self.culprit().filter(|_| !self.is_fit()) else { break };
            self.current.survey();
            let is_lost = self.drops_items
                || round >= policy::REPAIR_ROUNDS && self.repeated.is_none() && round % 2 == 1;
            let deletion = is_lost.then(|| self.delete_item_around(culprit, 0)).flatten();
            let Some(splices) = deletion.or_else(|| (0..DRAWS).find_map(|_| self.mend(culprit)))
            else {
                return false;
            };
            let (text, repaired) = self.spliced(splices);
            let growth = text.len() as isize - self.current.program.text.len() as isize;
            for end in [&mut self.changed.start, &mut self.changed.end] {
                if *end > repaired.start {
                    *end = end.saturating_add_signed(growth).max(repaired.start);
                }
            }
            self.load(text);
        }
        self.is_fit()
    }

    pub(super) fn culprit(&self) -> Option<usize> {
        match self.current.verdict {
            Verdict::Faults(phrase)
            | Verdict::Unfit(phrase)
            | Verdict::Endless(phrase)
            | Verdict::Illegal { phrase, .. } => Some(phrase),
            _ => None,
        }
    }

    pub(super) fn mend(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        if let Some(splices) = self.repeated.and_then(|how| self.follow_repetition(culprit, how)) {
            return Some(splices);
        }
        match self.dice.choose(policy::REPAIRS.into_iter())? {
            Repair::LookUp => self.look_up(culprit),
            Repair::RegrowPart => {
                let part = self.choose_part(culprit, |_, _| true)?;
                let request = Request { keeps_attributes: false, ..self.request_at(part) };
                self.regrow(part, request)
            }
            Repair::ResizeList => self.resize_list(culprit),
            Repair::CopyOperand => {
                let part = self.choose_part(culprit, Self::is_operand)?;
                self.copy_to(part, false)
            }
            Repair::TemplateOperand => {
                let part = self.choose_part(culprit, Self::is_operand)?;
                self.replace_by_template(part)
            }
            Repair::Prepare => self
                .prepare(culprit)
                .filter(|_| !matches!(self.current.verdict, Verdict::Illegal { .. })),
            Repair::Rename => self.rename_within(culprit),
            Repair::Regrow => {
                let through =
                    Some(self.phrase(culprit).production).filter(|_| self.dice.below(2) == 0);
                let place = self.outermost(culprit);
                let request = Request { through, ..self.request_at(place) };
                (place > 0).then(|| self.regrow(place, request)).flatten()
            }
        }
    }

    /// A small part is likelier, since a large one has more that is worth keeping. A fault of the
    /// whole program may lie at any depth.
    fn choose_part(&mut self, culprit: usize, fits: fn(&Self, usize) -> bool) -> Option<usize> {
        let parts: Vec<usize> = match culprit {
            0 => (1..self.phrase(0).end).filter(|&own| self.is_outermost(own)).collect(),
            _ => self.current.program.children(culprit).collect(),
        };
        let weight = |own: usize| 1.0 / (1 + self.phrase(own).tokens.len()).pow(2) as f32;
        let weighted: Vec<_> = parts
            .into_iter()
            .filter(|&own| fits(self, own))
            .map(|own| (own, weight(own)))
            .collect();
        self.dice.choose(weighted.into_iter())
    }

    /// Its own lists, and not those of the phrases in it.
    fn own_list(&mut self, culprit: usize) -> Option<List> {
        let is_own = |list: &&List| {
            let outermost = self.phrase(self.outermost(list.phrase));
            outermost.parent == Some(culprit)
                && !self.language.shapes.roles[list.symbol].is_sequence
        };
        let lists: Vec<&List> = self.current.lists.iter().filter(is_own).collect();
        lists.get(self.dice.below(lists.len())).map(|&list| list.clone())
    }

    fn resize_list(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        let list = self.own_list(culprit)?;
        let nth = self.dice.below(list.items.len());
        match self.dice.below(2) {
            0 if !list.items.is_empty() => {
                Some(vec![(extent(&list.items, nth..nth + 1), String::new())])
            }
            _ => self.insert(&list, None, 0),
        }
    }

    /// When a parameter has been repeated, each call repeats its argument.
    fn follow_repetition(
        &mut self,
        culprit: usize,
        (nth, count): (usize, usize),
    ) -> Option<Vec<Splice>> {
        let list = self.own_list(culprit)?;
        let tokens = &self.phrase(list.phrase).tokens;
        let is_new = holds(tokens, &self.changed_tokens()) || count > 1 && list.items.len() > count;
        if count == 0 {
            let is_fresh = !is_new && self.dice.percent(policy::FOLLOWS_LIST);
            return is_fresh
                .then(|| self.insert_at(&list, nth.min(list.items.len()), Request::default()))?;
        }
        let item = list.items.get(nth).filter(|_| !is_new)?.clone();
        let copy = |number| self.language.respelt(&self.current.program, &item, &[], Some(number));
        let copies: Vec<String> = (2..count + 2).map(copy).collect();
        Some(vec![self.language.insertion(&self.current.program, &list, nth + 1, &copies)])
    }

    pub(super) fn delete_item_around(
        &mut self,
        culprit: usize,
        levels: usize,
    ) -> Option<Vec<Splice>> {
        let (list, nth) = self.item_around(culprit, levels)?;
        Some(vec![(extent(&list.items, nth..nth + 1), String::new())])
    }

    /// The item that lies so many levels above the innermost one with the culprit.
    pub(super) fn item_around(&mut self, culprit: usize, levels: usize) -> Option<(List, usize)> {
        self.current.survey();
        // The items between commas are arguments or the like, whose number matters.
        let can_lose_item = |list: &&List| {
            self.language.shapes.roles[list.symbol].is_sequence
                && self.language.separator(list).and_then(|own| self.language.model.literal(own))
                    != Some(COMMA)
        };
        let mut lists: Vec<&List> = self.current.lists.iter().filter(can_lose_item).collect();
        let tokens = &self.phrase(culprit).tokens;
        for _ in 0..levels {
            let inner = innermost_item(lists.iter().copied(), tokens)?.0.phrase;
            lists.retain(|list| list.phrase != inner);
        }
        innermost_item(lists, tokens).map(|(list, nth)| (list.clone(), nth))
    }

    fn look_up(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        let (dice, names) = (&mut Dice::seeded(self.dice.bits()), self.names());
        let (engine, node) = (&self.current.engine, self.phrase(culprit).node);
        mend_look_up(engine.scratch.misses.as_ref()?, node, &engine.heap, dice, |changes| {
            let splices =
                changes.iter().map(|(old, new)| self.respelling(culprit, &names, old, new));
            splices.collect::<Option<Vec<_>>>().map(|all| all.concat())
        })
    }

    /// Changes a name of the culprit that was `sought` to the one that is `there`. If the whole program
    /// lacks a name that the rules seek, such as that of a main routine, one of its own gives way.
    fn respelling(
        &self,
        culprit: usize,
        names: &[Name],
        sought: &str,
        there: &str,
    ) -> Option<Vec<Splice>> {
        let (program, within) = (&self.current.program, &self.phrase(culprit).tokens);
        let spells = |token: &usize| {
            within.contains(token) && self.language.is_same_name(program.spelling(*token), sought)
        };
        let Some(token) = self.name_tokens().find(spells) else {
            let name = names.iter().find(|name| name.1 == there).filter(|_| culprit == 0)?;
            return Some(self.rename_all(name, sought));
        };
        let new = self.language.known_name(self.language.terminal(program, token), there, names)?;
        Some(vec![(token..token + 1, new.to_owned())])
    }
}
