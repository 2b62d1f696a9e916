//! An edit that adds a row of items about the same few variables.
//!
//! What an optimiser remembers, and must forget, shows only where one item sets what the next one uses.

use super::{Editor, Name};
use crate::derived::analysis::routes::FAR;
use crate::derived::lists::List;
use crate::derived::policy;
use crate::derived::solver::{Inner, Request};

impl Editor<'_, '_> {
    pub fn add_passage(&mut self) -> Option<()> {
        self.current.survey();
        self.repeated = None;
        let (list, nth) = self.place_after_variable()?;
        let at = list.items[nth - 1].end;
        let mut variables: Vec<Name> = Vec::new();
        for &token in self.current.read_names.iter().rev().filter(|&&own| own < at) {
            let name = self.name_at(token);
            variables.extend(
                (variables.len() < policy::PASSAGE_NAMES && !variables.contains(&name))
                    .then_some(name),
            );
        }
        self.only_names = variables;
        let items = self.passage(&list, nth);
        self.only_names.clear();
        let splice = self.language.insertion(&self.current.program, &list, nth, &items?);
        self.drops_items = true;
        let is_added = self.briefly(|editor| editor.attempt(vec![splice], policy::REPAIR_ROUNDS));
        self.drops_items = false;
        is_added.then_some(())
    }

    /// A list, and the place in it just after an item that has read a variable.
    fn place_after_variable(&mut self) -> Option<(List, usize)> {
        let token = *self.dice.any(&self.current.read_names)?;
        let is_open = |list: &&List| {
            self.language.shapes.roles[list.symbol].is_sequence && self.current.is_live[list.phrase]
        };
        let places = self.current.lists.iter().filter(is_open).filter_map(|list| {
            Some((list, 1 + list.items.iter().position(|item| item.contains(&token))?))
        });
        let (list, nth) = self.dice.choose(places.map(|place| (place, 1.0)))?;
        Some((list.clone(), nth))
    }

    fn passage(&mut self, list: &List, nth: usize) -> Option<Vec<String>> {
        let (names, mentions) = (self.only_names.clone(), self.current.mentions());
        let subject = &self.dice.any(&names)?.1;
        let formula = self.step(subject).unwrap_or_else(|| subject.clone());
        let mut items: Vec<String> = Vec::new();
        for _ in 0..self.dice.count(2, policy::PASSAGE_ITEMS) {
            let name = self.dice.any(&names)?;
            let item = match self.dice.below(8) {
                0 => self.dice.any(&items).cloned(),
                1 | 2 => self.item_about(name, list, nth, &mentions),
                3 | 4 => self.item_with(&formula, list, nth),
                5 => self.item_with(&name.1, list, nth),
                _ => {
                    let size = self.size();
                    self.grow_item(list, nth, Request { size, ..Request::default() })
                }
            };
            items.extend(item);
        }
        let printer = self.printers.iter().find(|own| own.list == list.symbol);
        for shown in names.iter().map(|own| &own.1).chain([&formula]) {
            let is_shown = self.dice.percent(policy::PASSAGE_PRINTS);
            items.extend(
                printer.filter(|_| is_shown).map(|own| own.of(shown, self.language.spacing.gap)),
            );
        }
        Some(items).filter(|items| !items.is_empty())
    }

    /// An item of any kind that has this operand.
    pub(super) fn item_with(&mut self, operand: &str, list: &List, nth: usize) -> Option<String> {
        let (language, routes) = (self.language, self.constraints.routes.clone());
        let takes_operand = |production: usize| {
            let own = &language.model.productions[production];
            let mut parts =
                language.model.children(own).map(|(_, part)| language.shapes.roles[part]);
            let has_name = own.symbols.iter().any(|&part| {
                language.shapes.roles[part].is_small && language.model.literal(part).is_none()
            });
            let is_statement = language.shapes.roles[own.symbols[0]].is_major;
            // An operator has two operands, and an assignment that is an expression has a name and one.
            let is_fit = routes.lengths[production] < FAR
                && parts.any(|role| role.is_operand)
                && language.purposes[production].operands.is_none();
            f32::from(is_fit && !own.hints.is_idiom)
                * (f32::from(is_statement) + 2.0 * f32::from(has_name))
        };
        let weighted =
            self.weights.iter().enumerate().map(|(own, weight)| (own, weight * takes_operand(own)));
        let through = Some(self.dice.choose(weighted)?);
        self.grow_item(list, nth, Request { through, operand: Some(operand), ..Request::default() })
    }

    /// Grows an item for a list, as it would be grown between its neighbours.
    pub(super) fn grow_item(
        &mut self,
        list: &List,
        nth: usize,
        request: Request,
    ) -> Option<String> {
        let language = self.language;
        let productions = language.model.symbols[list.symbol].productions.iter().copied();
        if self.symbol_of(list.phrase) != list.symbol {
            let through = productions.clone().find(|&own| language.shapes.links[own].is_none());
            let at_place = Request { keeps_attributes: false, ..self.request_at(list.phrase) };
            return self.solve(Request {
                through: request.through.or(through),
                size: request.size,
                ..at_place
            });
        }
        let links = productions.filter(|&own| {
            language.shapes.links[own].is_some() && self.constraints.routes.lengths[own] < FAR
        });
        let link = self.dice.choose(links.map(|own| (own, 1.0)))?;
        // The new item is added to the part of the list that lies on the side of its recursion.
        let depth = if language.shapes.links[link]?.appends { list.items.len() - nth } else { nth };
        let mut rest = list.phrase;
        for _ in 0..depth {
            let mut parts = self.current.program.children(rest);
            rest = parts.find(|&own| self.symbol_of(own) == list.symbol).unwrap_or(rest);
        }
        let place = Some(self.phrase(rest).node).filter(|_| self.current.is_decorated);
        let at = list.items.get(nth).map_or(self.phrase(list.phrase).tokens.end, |item| item.start);
        let inner = Some(Inner { symbol: list.symbol, node: place, text: "" });
        self.solve(Request { symbol: list.symbol, place, at, link: Some(link), inner, ..request })
    }
}
