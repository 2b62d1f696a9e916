//! Edits that copy, move and delete the items of lists.

use super::{Editor, Name, Splice};
use crate::derived::lists::{List, extent, holds, innermost_item};
use crate::derived::policy;
use rustc_hash::FxHashSet;
use std::ops::Range;

impl Editor<'_, '_> {
    pub(super) fn choose_item(&mut self) -> Option<(List, usize)> {
        let list = self.choose_list(|_, list| !list.items.is_empty())?;
        let nth = self.dice.below(list.items.len());
        Some((list, nth))
    }

    /// Adds so many copies of an item: beside it, or if it is one, perhaps in another list.
    pub(super) fn repeat_item(&mut self, count: usize) -> Option<Vec<Splice>> {
        let (list, nth) = self.choose_item()?;
        let item = list.items[nth].clone();
        let count = count.min(policy::STRETCH_TOKENS / item.len());
        let copies = self.copies(&item, count);
        self.repeated = Some((nth, count));
        if count > 1 || self.dice.below(2) == 0 {
            // With the copies in front, what the program goes on to use is the last of many.
            let place = nth + self.dice.below(2);
            return Some(vec![self.language.insertion(
                &self.current.program,
                &list,
                place,
                &copies,
            )]);
        }
        let other = self.choose_list(|_, other| other.symbol == list.symbol)?;
        let position = self.choose_position(&other);
        Some(vec![self.language.insertion(&self.current.program, &other, position, &copies)])
    }

    /// Copies of some tokens. A name that first occurs in them may be another in each.
    pub(super) fn copies(&mut self, tokens: &Range<usize>, count: usize) -> Vec<String> {
        let earlier: Vec<&str> = (self.name_tokens().take_while(|&own| own < tokens.start))
            .map(|own| self.current.program.spelling(own))
            .collect();
        let is_first = |own: &usize| !earlier.contains(&self.current.program.spelling(*own));
        let declared = self.name_tokens().filter(|own| tokens.contains(own)).find(is_first);
        let declared = declared.map(|token| self.name_at(token));
        let declared = declared.filter(|_| count > 1 || self.dice.percent(policy::RENAMES_COPY));
        let (mut taken, varies) = (self.names(), count > 1 && self.dice.below(2) == 0);
        let copy = |nth: usize| {
            let new = declared.as_ref().and_then(|old| self.language.fresh_like(old, &mut taken));
            let renaming = Vec::from_iter(declared.clone().zip(new));
            let number = varies.then_some(nth + 2);
            self.language.respelt(&self.current.program, tokens, &renaming, number)
        };
        (0..count).map(copy).collect()
    }

    pub(super) fn move_item(&mut self) -> Option<Vec<Splice>> {
        let (list, nth) = self.choose_item()?;
        let (item, gone) = (&list.items[nth], extent(&list.items, nth..nth + 1));
        let other = self.choose_list(|own, other| {
            other.symbol == list.symbol
                && (other.phrase == list.phrase || !holds(item, &own.phrase(other.phrase).tokens))
        })?;
        let position = self.dice.below(other.items.len() + 1);
        if other.phrase == list.phrase && (nth..=nth + 1).contains(&position) {
            return None;
        }
        let added =
            self.language.insertion(&self.current.program, &other, position, &[self.text(item)]);
        Some(vec![(gone, String::new()), added])
    }

    /// Each way to take out one item, or to put a part of a phrase in the place of the whole; the largest first.
    pub fn prunings(&mut self) -> Vec<Vec<Splice>> {
        self.current.survey();
        let items = self.current.lists.iter().flat_map(|list| {
            (0..list.items.len()).map(|nth| (extent(&list.items, nth..nth + 1), String::new()))
        });
        let operands = (1..self.current.program.phrases.len())
            .filter(|&own| self.is_outermost(own) && self.is_operand(own));
        let mut all: Vec<Splice> = items.collect();
        for inner in self.current.lists.iter().filter(|list| !list.items.is_empty()) {
            let tokens = &self.phrase(inner.phrase).tokens;
            let outer = self
                .current
                .lists
                .iter()
                .filter(|own| own.symbol == inner.symbol && own.phrase != inner.phrase);
            all.extend(
                innermost_item(outer, tokens)
                    .map(|(list, nth)| (list.items[nth].clone(), self.text(tokens).to_owned())),
            );
        }
        for whole in operands {
            let parts = self.current.program.children(self.innermost(whole));
            for part in
                parts.filter(|&part| self.is_operand(part)).map(|part| &self.phrase(part).tokens)
            {
                all.extend(
                    (!part.is_empty())
                        .then(|| (self.phrase(whole).tokens.clone(), self.text(part).to_owned())),
                );
            }
        }
        all.sort_by_key(|(tokens, new)| std::cmp::Reverse(self.text(tokens).len() - new.len()));
        // A name that the rules mention may be there by chance, and would clash with others in a merge.
        let (names, stocks) = (self.names(), &self.language.vocabulary.stocks);
        let reserved =
            names.iter().filter(|(terminal, name)| stocks[*terminal].reserved.contains(name));
        let renamings = reserved.filter_map(|old| {
            let is_taken = |new: &str| names.iter().any(|own| own.1 == new);
            Some(self.rename_all(
                old,
                stocks[old.0].fresh(old.1.starts_with(char::is_uppercase), is_taken)?,
            ))
        });
        all.into_iter().map(|splice| vec![splice]).chain(renamings).collect()
    }
}

impl crate::derived::Derived<'_> {
    /// A name that is not taken, and then is. It begins with a capital if `old` does.
    pub(in crate::derived) fn fresh_like(
        &self,
        (terminal, old): &Name,
        taken: &mut Vec<Name>,
    ) -> Option<String> {
        let stock = &self.vocabulary.stocks[*terminal];
        let used: FxHashSet<&str> = taken.iter().map(|own| &*own.1).collect();
        let is_taken = |name: &str| used.contains(name);
        let new = stock.fresh(old.starts_with(char::is_uppercase), is_taken);
        let new = new.filter(|_| !stock.reserved.contains(old))?.to_owned();
        taken.push((*terminal, new.clone()));
        Some(new)
    }

    /// The text of some tokens with other names, and perhaps with another number in the place of the last.
    pub(in crate::derived) fn respelt(
        &self,
        program: &crate::derived::Program,
        tokens: &Range<usize>,
        renaming: &[(Name, String)],
        number: Option<usize>,
    ) -> String {
        let is_numeral = |&own: &usize| program.spelling(own).bytes().all(|c| c.is_ascii_digit());
        let numeral = number.and_then(|number| Some((tokens.clone().rfind(is_numeral)?, number)));
        let mut text = String::new();
        for token in tokens.clone() {
            let old = program.spelling(token);
            let is_renamed = |((terminal, name), _): &&(Name, String)| {
                name == old && *terminal == self.terminal(program, token)
            };
            match numeral {
                Some((at, number)) if at == token => text.push_str(&number.to_string()),
                _ => text.push_str(renaming.iter().find(is_renamed).map_or(old, |(_, new)| new)),
            }
            text.push_str(self.spacing.gap);
        }
        text
    }
}
