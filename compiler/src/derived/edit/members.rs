//! Edits to declarations that have members, as classes and records do.

use super::{Editor, Name, Splice};
use crate::derived::analysis::vocabulary::words_in;
use crate::derived::lists::{List, extent, holds};
use crate::derived::policy;
use crate::derived::solver::Request;
use std::ops::Range;

/// An item that has a name and lists of its own, none of which holds statements.
struct Owner {
    tokens: Range<usize>,
    /// The same with a separator.
    extent: Range<usize>,
    name: usize,
    lists: Vec<List>,
}

impl Owner {
    /// How many tokens it has besides its members, such as those that name a base class.
    fn heading(&self) -> usize {
        let members = self.lists.iter().flat_map(|list| &list.items);
        self.tokens.len() - members.map(Range::len).sum::<usize>()
    }
}

impl Editor<'_, '_> {
    fn owners(&mut self) -> Vec<Owner> {
        self.current.survey();
        let roles = &self.language.shapes.roles;
        let sequences = || self.current.lists.iter().filter(|list| roles[list.symbol].is_sequence);
        let mut owners = Vec::new();
        for (outer, nth) in
            sequences().flat_map(|own| (0..own.items.len()).map(move |nth| (own, nth)))
        {
            let (tokens, mut lists) = (outer.items[nth].clone(), Vec::<List>::new());
            for list in sequences().filter(|own| own.phrase > outer.phrase) {
                let own = &self.phrase(list.phrase).tokens;
                let is_direct =
                    lists.iter().all(|other| self.phrase(other.phrase).end <= list.phrase);
                if is_direct
                    && tokens.start < own.start
                    && own.start < tokens.end
                    && holds(&tokens, own)
                {
                    lists.push(list.clone());
                }
            }
            let has_body = lists.iter().any(|list| self.is_body(list));
            let Some(first) = lists.first().filter(|_| !has_body) else { continue };
            let heading = tokens.start..self.phrase(first.phrase).tokens.start;
            let name = self.first_name(&heading);
            let extent = extent(&outer.items, nth..nth + 1);
            owners.extend(name.map(|name| Owner { tokens, extent, name, lists }));
        }
        owners
    }

    /// The name of a member that is named nowhere else, or only where it is declared again.
    pub(super) fn unused_member(&mut self) -> Option<Name> {
        let (lists, program) =
            (self.owners().into_iter().flat_map(|own| own.lists), &self.current.program);
        let members = lists.flat_map(|list| list.items);
        let names = Vec::from_iter(members.filter_map(|item| self.first_name(&item)));
        let is_unused = |&&name: &&usize| {
            let mut uses = self.name_tokens().filter(|own| !names.contains(own));
            uses.all(|own| program.spelling(own) != program.spelling(name))
        };
        let unused = Vec::from_iter(names.iter().filter(is_unused));
        self.dice.any(&unused).map(|&&token| self.name_at(token))
    }

    /// Has a body that runs show and change a member of its own declaration, by its bare name.
    /// Where fields are private, nothing else tells two objects apart.
    pub(super) fn touch_member(&mut self) -> Option<()> {
        let owners = self.owners();
        let (draft, mut pairs) = (&self.current, Vec::new());
        for owner in &owners {
            let is_own = |list: &&List| holds(&owner.tokens, &self.phrase(list.phrase).tokens);
            let bodies = draft.lists.iter().filter(|list| self.is_body(list)).filter(is_own);
            let has_body = |item: &&Range<usize>| {
                bodies.clone().any(|own| item.contains(&self.phrase(own.phrase).tokens.start))
            };
            let members = owner.lists.iter().flat_map(|list| &list.items);
            for field in members.filter(|own| !has_body(own)) {
                let name = self.name_tokens().filter(|own| field.contains(own)).last();
                let live = bodies.clone().filter(|own| draft.is_live[own.phrase]);
                pairs.extend(live.filter_map(|body| Some((self.name_at(name?), body))));
            }
        }
        let (name, body) = self.dice.any(&pairs).map(|own| (own.0.clone(), own.1.clone()))?;
        let (step, shown) = (self.step(&name.1)?, self.printers.first()?);
        let shown = shown.of(&name.1, self.language.spacing.gap);
        let store = (0..policy::SCENARIO_TRIES).find_map(|_| {
            self.only_names = vec![name.clone()];
            let item = self.item_with(&step, &body, 0);
            self.only_names.clear();
            item.filter(|own| words_in(own).filter(|word| *word == name.1).count() == 2)
        })?;
        let splice = self.language.insertion(&self.current.program, &body, 0, &[shown, store]);
        self.attempt(vec![splice], 0).then_some(())
    }

    /// Makes one declaration of two, with the members of both, unless there are only so many.
    pub(super) fn join_declarations(&mut self, least: usize) -> Option<bool> {
        let mut owners = Some(self.owners()).filter(|all| all.len() > least.max(1))?;
        self.dice.shuffle(&mut owners);
        owners[..2].sort_by_key(|own| (std::cmp::Reverse(own.heading()), own.tokens.start));
        let (kept, gone, program) = (&owners[0], &owners[1], &self.current.program);
        let renaming = [(self.name_at(gone.name), self.name_at(kept.name).1)];
        let mut splices: Vec<Splice> = self.rename_all(&renaming[0].0, &renaming[0].1);
        splices.retain(|own| !holds(&gone.tokens, &own.0));
        splices.push((gone.extent.clone(), String::new()));
        for list in gone.lists.iter().filter(|list| !list.items.is_empty()) {
            let Some(to) = kept.lists.iter().find(|own| own.symbol == list.symbol) else {
                return Some(false);
            };
            let copy = |item| self.language.respelt(program, item, &renaming, None);
            let members = Vec::from_iter(list.items.iter().map(copy));
            splices.push(self.language.insertion(program, to, to.items.len(), &members));
        }
        Some(self.attempt(splices, 0))
    }

    /// Gives a declaration a part that it has left out, such as a base class.
    pub(super) fn fill_heading(&mut self) -> Option<()> {
        let (owners, roles) = (self.owners(), &self.language.shapes.roles);
        let is_in_heading = |token: usize| {
            let mut headings =
                owners.iter().map(|own| own.name..=self.phrase(own.lists[0].phrase).tokens.start);
            headings.any(|own| own.contains(&token))
        };
        let is_left_out = |&own: &usize| {
            let tokens = &self.phrase(own).tokens;
            tokens.is_empty()
                && self.is_outermost(own)
                && roles[self.symbol_of(own)].is_small
                && is_in_heading(tokens.start)
        };
        let places = Vec::from_iter((0..self.current.program.phrases.len()).filter(is_left_out));
        let (place, model) = (*self.dice.any(&places)?, &self.language.model);
        let others = model.symbols[self.symbol_of(place)].productions.iter();
        let through = self
            .dice
            .choose(others.map(|&own| (own, model.productions[own].symbols.len() as f32 - 1.0)));
        let request = Request { through, ..self.request_at(place) };
        let splices = self.regrow(place, request)?;
        self.attempt(splices, 0).then_some(())
    }

    /// Gives a routine that is called one more parameter, and its calls one more argument.
    pub(super) fn add_parameter(&mut self) -> Option<()> {
        self.current.survey();
        let (draft, roles) = (&self.current, &self.language.shapes.roles);
        let routine = draft.phrase_of(self.dice.any(&draft.trace.calls)?.1);
        let is_row = |own: &&List| !roles[own.symbol].is_sequence;
        // What is called is the routine, or else only its body.
        let row =
            [Some(routine), self.phrase(routine).parent].into_iter().flatten().find_map(|owner| {
                draft
                    .lists
                    .iter()
                    .filter(is_row)
                    .find(|own| self.phrase(self.outermost(own.phrase)).parent == Some(owner))
            });
        let row = row?.clone();
        // Arguments of one type can change places.
        let last = row.items.last().and_then(|own| self.first_name(own));
        if let Some(last) = last.filter(|_| self.dice.percent(policy::COPIES_PARAMETER)) {
            let splices = self.duplicate(self.name_at(last))?;
            return self.attempt(splices, policy::REPAIR_ROUNDS).then_some(());
        }
        let splices = self.insert_at(&row, row.items.len(), Request::default())?;
        self.repeated = Some((row.items.len(), 0));
        self.attempt(splices, policy::REPAIR_ROUNDS).then_some(())
    }

    /// Adds a new member to a declaration, or a copy of another's, which may override that.
    pub(super) fn add_member(&mut self) -> Option<()> {
        let lists = Vec::from_iter(self.owners().into_iter().flat_map(|own| own.lists));
        let list = self.dice.any(&lists)?;
        let others =
            lists.iter().filter(|own| own.symbol == list.symbol && own.phrase != list.phrase);
        let members = Vec::from_iter(others.flat_map(|own| &own.items));
        let splices =
            match self.dice.any(&members).filter(|_| self.dice.percent(policy::COPIES_MEMBER)) {
                Some(member) => {
                    let copy = self.language.respelt(
                        &self.current.program,
                        member,
                        &[],
                        Some(self.dice.below(100)),
                    );
                    vec![self.language.insertion(
                        &self.current.program,
                        list,
                        list.items.len(),
                        &[copy],
                    )]
                }
                None => {
                    // The one with the most names is the likeliest to have parameters, and to use them.
                    let rivals =
                        (0..policy::MEMBER_RIVALS).filter_map(|_| self.insert(list, None, 1));
                    rivals.max_by_key(|own| words_in(&own[0].1).count())?
                }
            };
        self.attempt(splices, 0).then_some(())
    }
}
