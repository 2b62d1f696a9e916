//! Copies of what a scenario has done so far, with other operands.

use super::site::{Site, Source};
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::edit::{Editor, Splice};
use crate::derived::lists::holds;
use crate::derived::policy;
use crate::derived::program::Name;
use std::ops::Range;

impl Editor<'_, '_> {
    /// Of an item that has an object. Each kind of statement is as likely as another, but for stores and prints.
    pub(super) fn varied_item(&mut self, site: &Site, taken: &mut Vec<Name>) -> Option<String> {
        let is_fit =
            |own: &&Range<usize>| own.len() <= policy::SCENARIO_TOKENS && site.has_object(own);
        let items = Vec::from_iter(site.earlier_items().iter().filter(is_fit));
        let (tokens, printing) =
            (&self.current.program.tokens, self.printers.first()?.before.trim());
        let weight = |item: &Range<usize>| {
            let is_alike =
                |own: &&&Range<usize>| tokens[own.start].terminal == tokens[item.start].terminal;
            let factor = match site.sources_in(item).any(|own| own.is_stored) {
                true => policy::SCENARIO_STORE,
                false if self.text(item).starts_with(printing) => policy::REDONE_PRINT,
                false => 1.0,
            };
            factor / items.iter().filter(is_alike).count() as f32
        };
        let weighted = Vec::from_iter(items.iter().map(|&own| (own, weight(own))));
        let item = self.dice.choose(weighted.into_iter())?;
        self.vary_item(site, item, taken)
    }

    /// Of an item in which a routine is given arguments.
    pub(super) fn varied_call(&mut self, site: &Site, taken: &mut Vec<Name>) -> Option<String> {
        let (lists, roles) = (&self.current.lists, &self.language.shapes.roles);
        let rows = lists
            .iter()
            .filter(|own| !roles[own.symbol].is_sequence)
            .filter_map(|own| own.items.first());
        let items =
            rows.filter_map(|row| site.earlier_items().iter().find(|item| holds(item, row)));
        let item = *self
            .dice
            .any(&Vec::from_iter(items.filter(|own| own.len() <= policy::SCENARIO_TOKENS)))?;
        self.vary_item(site, item, taken)
    }

    /// What it declares gets a new name, unless there are enough variables.
    fn vary_item(
        &mut self,
        site: &Site,
        item: &Range<usize>,
        taken: &mut Vec<Name>,
    ) -> Option<String> {
        let (mut splices, program) = (self.variations(site, item), &self.current.program);
        let is_new = |&token: &usize| {
            let mut earlier = self.name_tokens().take_while(|&own| own < token);
            item.contains(&token)
                && earlier.all(|own| program.spelling(own) != program.spelling(token))
        };
        let variables = site.sources_in(item).filter(|own| self.sort_of(own) == Some(Sort::Name));
        if let Some(declared) = variables.map(|own| own.tokens.start).take(1).find(is_new) {
            (site.variables.len() < policy::MAX_VARIABLES).then_some(())?;
            splices.retain(|own| !own.0.contains(&declared));
            splices.push((
                declared..declared + 1,
                self.language.fresh_like(&self.name_at(declared), taken)?,
            ));
        }
        Some(self.copy_with(item, &splices))
    }

    pub(super) fn varied_print(&mut self, site: &Site) -> Option<String> {
        let view = self.choose_view(site)?;
        let splices = self.variations(site, view);
        self.print_with(view, &splices)
    }

    /// Items that print one view, of each variable in turn.
    pub(super) fn print_of_each_variable(&mut self, site: &Site) -> Option<Vec<String>> {
        let view = self.choose_view(site)?;
        let objects = site.sources_in(view).filter(|own| own.is_object);
        let subject = objects.min_by_key(|own| (own.tokens.start, own.tokens.len()))?;
        let print = |&variable| {
            self.print_with(view, &[(subject.tokens.clone(), self.name_at(variable).1)])
        };
        site.variables.iter().map(print).collect()
    }

    fn print_with(&self, tokens: &Range<usize>, splices: &[Splice]) -> Option<String> {
        Some(self.printers.first()?.of(&self.copy_with(tokens, splices), self.language.spacing.gap))
    }

    /// A *view* gets some other value from an object. Each operator is as likely as another, and what
    /// has been stored to is likelier.
    fn choose_view<'s>(&mut self, site: &'s Site) -> Option<&'s Range<usize>> {
        let program = &self.current.program;
        let is_view = |own: &&Source| {
            !own.is_object
                && (2..=policy::SCENARIO_TOKENS).contains(&own.tokens.len())
                && site.has_object(&own.tokens)
        };
        let views = Vec::from_iter(site.sources.iter().filter(is_view).map(|own| &own.tokens));
        let stored = site.sources.iter().filter(|own| own.is_stored);
        let stored = Vec::from_iter(stored.map(|own| program.spelling(own.tokens.end - 1)));
        let operator = |view: &Range<usize>| program.tokens[view.end - 2].terminal;
        let weight = |view: &Range<usize>| {
            let is_stored = view.clone().any(|own| stored.contains(&program.spelling(own)));
            let rivals = views.iter().filter(|own| operator(own) == operator(view)).count() as f32;
            (if is_stored { policy::SCENARIO_STORE } else { 1.0 }) / rivals
        };
        self.dice.choose(Vec::from_iter(views.iter().map(|&own| (own, weight(own)))).into_iter())
    }

    /// Some of the operands within these tokens give way to others, and now and then a name does.
    fn variations(&mut self, site: &Site, whole: &Range<usize>) -> Vec<Splice> {
        let mut splices: Vec<Splice> = Vec::new();
        let is_free =
            |splices: &[Splice], token: usize| splices.iter().all(|own| !own.0.contains(&token));
        // The order of operands shows only if several of them have effects.
        let wants_effects = self.dice.percent(policy::ORDERED_OPERANDS);
        for old in site.sources_in(whole).filter(|own| own.tokens != *whole && !own.is_stored) {
            let is_leaf = site.sources_in(&old.tokens).all(|own| own.tokens == old.tokens);
            let chance = if is_leaf { policy::VARIES_LEAF } else { policy::VARIES_OPERAND };
            if is_free(&splices, old.tokens.start)
                && (is_leaf && wants_effects || self.dice.percent(chance))
            {
                splices.extend(
                    self.substitute(site, whole, old, wants_effects)
                        .map(|new| (old.tokens.clone(), new)),
                );
            }
        }
        let (program, names) =
            (&self.current.program, Vec::from_iter(self.name_tokens().filter(|&own| own > 0)));
        for &token in names.iter().filter(|own| whole.contains(own)) {
            if is_free(&splices, token) && self.dice.percent(policy::VARIES_NAME) {
                // After the same sign or keyword, it is likely to name the same kind of thing.
                let is_alike =
                    |own: &&usize| program.spelling(**own - 1) == program.spelling(token - 1);
                let other = self.dice.choose(names.iter().filter(is_alike).map(|own| (*own, 1.0)));
                splices
                    .extend(other.map(|own| (token..token + 1, program.spelling(own).to_owned())));
            }
        }
        splices
    }

    /// It gives the same kind of value, except that an object and a null may change places.
    fn substitute(
        &mut self,
        site: &Site,
        whole: &Range<usize>,
        old: &Source,
        wants_effects: bool,
    ) -> Option<String> {
        let (language, program) = (self.language, &self.current.program);
        if self.sort_of(old) == Some(Sort::Number)
            && !wants_effects
            && self.dice.percent(policy::VARIES_NUMBER)
        {
            return language
                .variant_of(program, old.tokens.start, &mut self.dice)
                .map(str::to_owned);
        }
        let is_null_for =
            |a: &Source, b: &Source| language.is_empty_value(a.constructor) && b.is_object;
        let weight = |new: &Source| {
            let is_there = |own: &Source| self.text(&own.tokens) == self.text(&new.tokens);
            let fitness = if new.static_type == old.static_type { policy::SAME_TYPE } else { 1.0 }
                * if site.sources_in(whole).any(is_there) { policy::REPEATED_OPERAND } else { 1.0 };
            match self.sort_of(new) {
                _ if new.tokens.len() > policy::SCENARIO_OPERAND => 0.0,
                _ if is_null_for(new, old) || is_null_for(old, new) => policy::SCENARIO_NULL,
                _ if new.constructor != old.constructor => 0.0,
                _ if new.has_effects && wants_effects => policy::SCENARIO_EFFECT * fitness,
                Some(Sort::Name) => policy::SCENARIO_VARIABLE * fitness,
                _ => fitness,
            }
        };
        let weighted = Vec::from_iter(site.sources.iter().map(|own| (own, weight(own))));
        let new = self.dice.choose(weighted.into_iter())?;
        Some(self.text(&new.tokens).to_owned())
    }

    fn copy_with(&self, tokens: &Range<usize>, splices: &[Splice]) -> String {
        let (program, mut text, mut next) = (&self.current.program, String::new(), tokens.start);
        while next < tokens.end {
            let splice = splices.iter().find(|own| own.0.start == next);
            text.push_str(splice.map_or(program.spelling(next), |own| &own.1));
            text.push_str(self.language.spacing.gap);
            next = splice.map_or(next + 1, |own| own.0.end);
        }
        text
    }
}
