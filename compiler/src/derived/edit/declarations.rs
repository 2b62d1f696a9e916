//! Edits that are about one declared name: they hide it, or give it a sibling or another use.

use super::{Editor, Name, Splice};
use crate::derived::lists::{List, holds, innermost_item};
use crate::derived::policy;
use std::ops::Range;

impl Editor<'_, '_> {
    /// Copies an item whose first name is used elsewhere to any list of its kind, with another number in it.
    pub(super) fn redeclare(&mut self) -> Option<Vec<Splice>> {
        let (language, draft) = (self.language, &self.current);
        let (program, names) = (&draft.program, Vec::from_iter(self.name_tokens()));
        let routines =
            draft.trace.calls.iter().map(|own| &program.phrases[draft.phrase_of(own.1)].tokens);
        let called = routines.filter_map(|tokens| {
            let around =
                draft.lists.iter().filter(|own| language.shapes.roles[own.symbol].is_sequence);
            innermost_item(around, tokens).map(|(list, nth)| list.items[nth].clone())
        });
        let called: Vec<Range<usize>> = called.collect();
        let weight = |item: &Range<usize>| {
            let first = names[names.partition_point(|&own| own < item.start)..].first()?;
            let mut uses =
                names.iter().filter(|&&own| program.spelling(own) == program.spelling(*first));
            let declares = uses.next() == Some(first) && uses.any(|own| !item.contains(own));
            let is_own = item.contains(first) && !draft.read_names.contains(first);
            if called.contains(item) {
                Some(policy::CALLED_ITEM)
            } else {
                (declares && is_own).then_some(1.0)
            }
        };
        let sequences =
            draft.lists.iter().filter(|own| language.shapes.roles[own.symbol].is_sequence);
        let items =
            sequences.flat_map(|list| list.items.iter().map(move |item| (list.symbol, item)));
        let items: Vec<_> = items.filter_map(|own| Some((own, weight(own.1)?))).collect();
        let (symbol, item) = self.dice.choose(items.into_iter())?;
        let is_open = |list: &&List| {
            list.symbol == symbol && !holds(item, &program.phrases[list.phrase].tokens)
        };
        let list = *self.dice.any(&Vec::from_iter(draft.lists.iter().filter(is_open)))?;
        let copy = language.respelt(program, item, &[], Some(2 + self.dice.below(98)));
        Some(vec![language.insertion(
            program,
            list,
            self.dice.below(list.items.len() + 1),
            &[copy],
        )])
    }

    /// Has a new name do beside a name all that this one does: a second field, parameter or variable.
    pub(super) fn duplicate_name(&mut self) -> Option<Vec<Splice>> {
        let name = self.dice.any(&self.names())?.clone();
        self.duplicate(name)
    }

    pub(super) fn duplicate(&mut self, name: Name) -> Option<Vec<Splice>> {
        let (language, draft, mut taken) = (self.language, &self.current, self.names());
        let renaming = [(name.clone(), language.fresh_like(&name, &mut taken)?)];
        let mentions = self.name_tokens().filter(|&own| draft.program.spelling(own) == name.1);
        let mut items: Vec<(&List, usize)> =
            mentions.filter_map(|own| innermost_item(&draft.lists, &(own..own + 1))).collect();
        items.dedup_by_key(|(list, nth)| (list.phrase, *nth));
        let is_innermost = |item: &Range<usize>| {
            items
                .iter()
                .all(|(list, nth)| list.items[*nth] == *item || !holds(item, &list.items[*nth]))
        };
        let (mut splices, mut repeated) = (Vec::new(), None);
        for &(list, nth) in items.iter().filter(|(list, nth)| is_innermost(&list.items[*nth])) {
            let (item, number) = (&list.items[nth], Some(2 + self.dice.below(98)));
            let is_row = !language.shapes.roles[list.symbol].is_sequence;
            // As an argument it stays where it is, since the callee has no parameter for another.
            if !is_row || splices.is_empty() {
                repeated = repeated.or(is_row.then_some((nth, 1)));
                let copy = language.respelt(&draft.program, item, &renaming, number);
                splices.push(language.insertion(&draft.program, list, nth + 1, &[copy]));
            }
        }
        self.repeated = repeated;
        Some(splices).filter(|all| !all.is_empty())
    }

    /// Puts a name in the place of one that it is declared beside, as a class is beside its base.
    pub(super) fn rename_to_relative(&mut self) -> Option<Vec<Splice>> {
        let (language, draft) = (self.language, &self.current);
        let names =
            Vec::from_iter(self.name_tokens().filter(|own| !draft.read_names.contains(own)));
        let terminal = |token: usize| language.terminal(&draft.program, token);
        let spelling = |token: usize| draft.program.spelling(token);
        let is_in_operand = |token: usize| {
            (0..draft.program.phrases.len())
                .any(|own| self.is_operand(own) && self.phrase(own).tokens.contains(&token))
        };
        let are_related = |pair: &&[usize]| {
            pair[0] + 2 == pair[1]
                && terminal(pair[0]) == terminal(pair[1])
                && spelling(pair[0]) != spelling(pair[1])
                && !is_in_operand(pair[0])
        };
        let pairs = Vec::from_iter(names.windows(2).filter(are_related));
        let (pair, side) = (*self.dice.any(&pairs)?, self.dice.below(2));
        let is_use = |own: &usize| !pair.contains(own) && spelling(*own) == spelling(pair[side]);
        let token = *self.dice.any(&Vec::from_iter(names.iter().copied().filter(is_use)))?;
        Some(vec![(token..token + 1, spelling(pair[1 - side]).to_owned())])
    }

    /// Prints a name that occurs only once, such as a parameter, or uses it as others of its kind are used.
    pub(super) fn use_unused_name(&mut self) -> Option<Vec<Splice>> {
        let (program, mentions) = (&self.current.program, self.current.mentions());
        let is_alone = |token: usize| {
            let mut others = self.name_tokens().filter(|&own| own != token);
            others.all(|own| program.spelling(own) != program.spelling(token))
        };
        let unused: Vec<_> = mentions.iter().filter(|own| is_alone(own.token)).collect();
        let subject = *self.dice.any(&unused)?;
        let Some(printer) = self.printers.first().filter(|_| self.dice.below(2) == 0) else {
            return (0..policy::BATCH_TRIES)
                .find_map(|_| self.use_name(&mentions, Some(subject), false));
        };
        let (token, lists) = (subject.token, &self.current.lists);
        let outputs = || lists.iter().filter(|list| list.symbol == printer.list);
        let next_body = outputs().find(|list| self.phrase(list.phrase).tokens.start > token);
        let is_in_row = innermost_item(lists, &(token..token + 1))
            .is_some_and(|(list, _)| !self.language.shapes.roles[list.symbol].is_sequence);
        let after =
            innermost_item(outputs(), &(token..token + 1)).map(|(list, nth)| (list, nth + 1));
        let (list, nth) = after.filter(|_| !is_in_row).or(next_body.map(|list| (list, 0)))?;
        Some(vec![self.printing(printer, list, nth, program.spelling(token))])
    }
}
