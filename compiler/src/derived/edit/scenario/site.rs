//! Where a scenario's next items go, and what they may use there.

use super::Scenario;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::edit::{Editor, Splice};
use crate::derived::lists::{List, holds, innermost_item};
use crate::derived::policy;
use crate::derived::trace::Activity;
use std::ops::Range;

/// Some tokens that are known to have a value: an operand that has run, or what has been assigned to.
#[derive(Clone)]
pub struct Source {
    pub tokens: Range<usize>,
    pub constructor: u32,
    pub is_object: bool,
    pub static_type: u64,
    pub has_effects: bool,
    /// It is the left side of a store, such as `a.f` in `a.f = 1`, and is no phrase there.
    pub is_stored: bool,
}

pub struct Site {
    pub list: List,
    pub nth: usize,
    /// Those in sight, in the order of the text.
    pub sources: Vec<Source>,
    /// A token of each variable in sight that has held an object.
    pub variables: Vec<usize>,
}

impl Site {
    pub fn earlier_items(&self) -> &[Range<usize>] {
        &self.list.items[..self.nth]
    }

    pub fn sources_in(&self, tokens: &Range<usize>) -> impl Iterator<Item = &Source> + Clone {
        let first = self.sources.partition_point(|own| own.tokens.start < tokens.start);
        let begun = self.sources[first..].iter().take_while(|own| own.tokens.start < tokens.end);
        begun.filter(|own| own.tokens.end <= tokens.end)
    }

    pub fn has_object(&self, tokens: &Range<usize>) -> bool {
        self.sources_in(tokens).any(|own| own.is_object)
    }
}

impl Editor<'_, '_> {
    pub(super) fn insertion_at(&self, site: &Site, items: &[impl AsRef<str>]) -> Splice {
        self.language.insertion(&self.current.program, &site.list, site.nth, items)
    }

    /// The end of a body that runs. The more objects and parameters it has, the likelier it is.
    pub(super) fn choose_site(&mut self, scenario: &Scenario) -> Option<Site> {
        self.current.survey();
        self.repeated = None;
        let (draft, sources) = (&self.current, self.sources(scenario));
        let is_body = |list: &&List| self.is_body(list) && draft.is_live[list.phrase];
        let bodies = Vec::from_iter(draft.lists.iter().filter(is_body));
        let tokens = |list: &List| &draft.program.phrases[list.phrase].tokens;
        let home = |own: &Source| bodies.iter().rposition(|list| holds(tokens(list), &own.tokens));
        let homes = Vec::from_iter(sources.iter().map(home));
        let weight = |(nth, body): (usize, &&List)| {
            let is_own = |own: &(&Source, &Option<usize>)| own.0.is_object && *own.1 == Some(nth);
            let objects = sources.iter().zip(&homes).filter(is_own).count() as f32;
            let parameters = policy::SCENARIO_PARAMETER * self.parameters(body).len() as f32;
            (nth, (1.0 + objects + parameters).sqrt())
        };
        let weighted = Vec::from_iter(bodies.iter().enumerate().map(weight));
        let list = bodies[self.dice.choose(weighted.into_iter())?];
        let has_escaped = |item: &Range<usize>| {
            let mut phrases = draft.program.phrases.iter();
            phrases.any(|own| own.tokens == *item && draft.trace.of(own.node).has_escaped)
        };
        let nth = list.items.len() - usize::from(list.items.last().is_some_and(has_escaped));
        let at = list.items.get(nth).map_or(tokens(list).end, |item| item.start);
        let is_in_sight = |(source, home): &(Source, Option<usize>)| {
            source.tokens.end <= at
                && home.is_some_and(|own| holds(tokens(bodies[own]), tokens(list)))
        };
        let sources =
            Vec::from_iter(sources.into_iter().zip(homes).filter(is_in_sight).map(|own| own.0));
        Some(Site { list: list.clone(), nth, variables: self.variables(&sources), sources })
    }

    fn sources(&self, scenario: &Scenario) -> Vec<Source> {
        let (draft, mut sources) = (&self.current, Vec::new());
        for (index, phrase) in draft.program.phrases.iter().enumerate() {
            let Activity { constructor, has_effects, .. } = draft.trace.of(phrase.node);
            let is_operand = self.is_operand(index) && !phrase.tokens.is_empty();
            if constructor == 0 || !is_operand || !self.is_outermost(index) {
                continue;
            }
            let source = Source {
                tokens: phrase.tokens.clone(),
                constructor,
                is_object: constructor == scenario.constructor,
                static_type: self.language.static_type(draft.engine, phrase),
                has_effects: false,
                is_stored: false,
            };
            let (variable, place) = (self.variable_given(index), self.place_given(index));
            sources.extend(variable.map(|own| Source { tokens: own..own + 1, ..source }));
            sources.extend(place.map(|tokens| Source { tokens, is_stored: true, ..source }));
            sources.push(Source { has_effects, ..source });
        }
        sources.sort_by_key(|own| own.tokens.start);
        sources
    }

    /// The name before an operand in its parent, if that has no other operand.
    fn variable_given(&self, operand: usize) -> Option<usize> {
        let (program, parent) = (&self.current.program, self.phrase(operand).parent?);
        let before = self.phrase(parent).tokens.start..self.phrase(operand).tokens.start;
        let is_only = program.children(parent).all(|own| own == operand || !self.is_operand(own));
        let is_list = self.language.shapes.roles[self.symbol_of(parent)].is_list;
        (is_only && !is_list).then(|| self.first_name(&before))?
    }

    /// If an operand is the last of several in a phrase that assigns: from the first up to the sign before it.
    fn place_given(&self, operand: usize) -> Option<Range<usize>> {
        let (program, parent) = (&self.current.program, self.phrase(operand).parent?);
        let operands = program.children(parent).filter(|&own| self.is_operand(own));
        let (first, last) = (&self.phrase(operands.clone().next()?).tokens, operands.last()?);
        let tokens = first.start..self.phrase(last).tokens.start.saturating_sub(1);
        let assigns = self.language.purposes[self.phrase(parent).production].assigns;
        (assigns && last == operand && tokens.end > first.end).then_some(tokens)
    }

    fn variables(&self, sources: &[Source]) -> Vec<usize> {
        let program = &self.current.program;
        let objects =
            sources.iter().filter(|own| own.is_object && self.sort_of(own) == Some(Sort::Name));
        let mut tokens = Vec::from_iter(objects.map(|own| own.tokens.start));
        tokens.sort_by_key(|&own| program.spelling(own));
        tokens.dedup_by_key(|own| program.spelling(*own));
        tokens
    }

    /// The sort of its token, if it has only one.
    pub(super) fn sort_of(&self, Source { tokens, .. }: &Source) -> Option<Sort> {
        self.language.sort(&self.current.program, tokens.start).filter(|_| tokens.len() == 1)
    }

    /// The names in the rows that stand before a body in the item that has it.
    pub(super) fn parameters(&self, body: &List) -> Vec<usize> {
        let (lists, roles) = (&self.current.lists, &self.language.shapes.roles);
        let start = self.phrase(body.phrase).tokens.start;
        let outer =
            lists.iter().filter(|own| own.phrase < body.phrase && roles[own.symbol].is_sequence);
        let item = innermost_item(outer, &(start..start + 1));
        let heading = item.map_or(0..0, |(list, nth)| list.items[nth].start..start);
        let items =
            lists.iter().filter(|own| !roles[own.symbol].is_sequence).flat_map(|own| &own.items);
        let tokens = items.filter(|own| holds(&heading, own)).flat_map(Range::clone);
        tokens
            .filter(|&own| self.language.sort(&self.current.program, own) == Some(Sort::Name))
            .collect()
    }
}
