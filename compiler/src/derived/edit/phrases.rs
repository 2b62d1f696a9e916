//! Edits that grow a new phrase, or copy one.

use super::{Editor, Splice};
use crate::derived::analysis::routes::{FAR, Target};
use crate::derived::lists::{List, holds};
use crate::derived::policy;
use crate::derived::solver::{Inner, Request};

/// How many places are tried for a production whose conditions hold only in some.
const PLACE_TRIES: u32 = 4;
/// A production is put straight into a place, unless that needs a phrase of more tokens around it.
const NEAR_DETOUR: u32 = 2;

impl Editor<'_, '_> {
    /// What is asked of a phrase that takes the place of this one.
    pub(super) fn request_at(&mut self, place: usize) -> Request<'static> {
        Request {
            symbol: self.symbol_of(place),
            place: Some(self.phrase(place).node).filter(|_| self.current.is_decorated),
            at: self.phrase(place).tokens.start,
            keeps_attributes: self.is_operand(place) && self.dice.percent(policy::KEEPS_ATTRIBUTES),
            size: self.size(),
            ..Request::default()
        }
    }

    pub(super) fn regrow(&mut self, place: usize, request: Request) -> Option<Vec<Splice>> {
        Some(vec![(self.phrase(place).tokens.clone(), self.solve(request)?)])
    }

    /// Grows a phrase for `place` that has the phrase `inner` in it.
    pub(super) fn regrow_around(
        &mut self,
        place: usize,
        inner: usize,
        request: Request,
    ) -> Option<Vec<Splice>> {
        let text = self.text(&self.phrase(inner).tokens).to_owned();
        let node = Some(self.phrase(inner).node).filter(|_| self.current.is_decorated);
        let inner = Some(Inner { symbol: self.symbol_of(inner), node, text: &text });
        self.regrow(place, Request { inner, ..request })
    }

    pub(super) fn replace_any(&mut self) -> Option<Vec<Splice>> {
        let is_only = self.current.lists.iter().all(|list| list.items.is_empty());
        let place = self.choose_place(|own, index| {
            own.is_operand(index) || own.phrase(index).tokens.len() <= 1 || is_only
        })?;
        let request = self.request_at(place);
        let size = request.size + u32::from(self.dice.below(2) == 0);
        self.regrow(place, Request { size, ..request })
    }

    pub(super) fn wrap_any(&mut self) -> Option<Vec<Splice>> {
        let is_item = |own: &Self, index| !own.language.shapes.roles[own.symbol_of(index)].is_list;
        let place = self.choose_place(|own, index| index > 0 && is_item(own, index))?;
        let production = self.choose_wrapper(place, |_| 1.0)?;
        self.wrap(place, production, None)
    }

    /// A production that may stand in a place, and hold what is there now.
    pub(super) fn choose_wrapper(
        &mut self,
        place: usize,
        bias: impl Fn(usize) -> f32,
    ) -> Option<usize> {
        let (model, routes) = (&self.language.model, self.constraints.routes.clone());
        let detours = routes.detours(model, Target::Symbol(self.symbol_of(self.innermost(place))));
        let is_major = |symbol: usize| self.language.shapes.roles[symbol].is_major;
        let wants_body = is_major(self.symbol_of(place));
        let can_hold = |production: usize| {
            let mut parts = model.children(&model.productions[production]);
            parts.any(|(_, part)| detours[part] < FAR && (is_major(part) || !wants_body))
        };
        let constructs = routes.constructs[self.symbol_of(place)].iter();
        let fitting = constructs.filter(|own| can_hold(own.production));
        let weight = |production: usize| self.weights[production] * bias(production);
        self.dice.choose(fitting.map(|own| (own.production, own.weight * weight(own.production))))
    }

    /// `operand` is the text of another part of the production.
    pub(super) fn wrap(
        &mut self,
        place: usize,
        production: usize,
        operand: Option<&str>,
    ) -> Option<Vec<Splice>> {
        let request = Request { through: Some(production), operand, ..self.request_at(place) };
        self.regrow_around(place, self.innermost(place), request)
    }

    pub(super) fn insert_any(&mut self) -> Option<Vec<Splice>> {
        let list = self.choose_list(|_, _| true)?;
        let size = 1 + self.size();
        let splices = self.insert(&list, None, size)?;
        let nth = list.items.partition_point(|item| item.start < splices[0].0.start);
        self.repeated =
            Some((nth, 0)).filter(|_| !self.language.shapes.roles[list.symbol].is_sequence);
        Some(splices)
    }

    pub(super) fn insert(
        &mut self,
        list: &List,
        through: Option<usize>,
        size: u32,
    ) -> Option<Vec<Splice>> {
        let nth = self.choose_position(list);
        self.insert_at(list, nth, Request { through, size, ..Request::default() })
    }

    pub(super) fn insert_at(
        &mut self,
        list: &List,
        nth: usize,
        request: Request,
    ) -> Option<Vec<Splice>> {
        let item = self.grow_item(list, nth, request)?;
        Some(vec![self.language.insertion(&self.current.program, list, nth, &[item])])
    }

    pub(super) fn introduce_any(&mut self) -> Option<Vec<Splice>> {
        let (model, routes) = (&self.language.model, self.constraints.routes.clone());
        let is_choice = |&(index, _): &(usize, f32)| {
            let own = &model.productions[index];
            routes.lengths[index] < FAR && self.language.is_notable(index) && !own.hints.is_idiom
        };
        let weight = |index: usize| model.productions[index].hints.weight.unwrap_or(1.0);
        let all = self.weights.iter().enumerate().map(|(index, own)| (index, own * weight(index)));
        let production = self.dice.choose(all.filter(is_choice))?;
        self.introduce(production)
    }

    /// Puts a production into the program: in a new item, around a phrase, or in the place of one.
    pub fn introduce(&mut self, production: usize) -> Option<Vec<Splice>> {
        let (model, is_idiom) =
            (&self.language.model, self.language.model.productions[production].hints.is_idiom);
        let routes =
            if is_idiom { &self.constraints.idiom_routes } else { &self.constraints.routes }
                .clone();
        let detours = routes.detours(model, Target::Production(production));
        let is_near = |symbol: usize| detours[symbol] <= routes.lengths[production] + NEAR_DETOUR;
        let is_major =
            self.language.shapes.roles[model.productions[production].symbols[0]].is_major;
        self.current.survey();
        for _ in 0..PLACE_TRIES {
            let place = self.choose_place(|own, index| {
                let role = own.language.shapes.roles[own.symbol_of(index)];
                is_near(own.symbol_of(index)) && !role.is_list && role.is_major == is_major
            });
            let splices = match (place, self.dice.below(3)) {
                (Some(place), 0) if !is_idiom => self.wrap(place, production, None),
                (Some(place), 1) if !is_major || self.current.lists.is_empty() => {
                    let request = Request { through: Some(production), ..self.request_at(place) };
                    self.regrow(place, request)
                }
                _ => {
                    let is_open = |list: &List| detours[list.symbol] < FAR;
                    let least = self.current.lists.iter().map(|list| detours[list.symbol]).min();
                    let is_nearest = |list: &List| Some(detours[list.symbol]) == least;
                    let is_sequence = |own: &Self, list: &List| {
                        own.language.shapes.roles[list.symbol].is_sequence
                    };
                    let list = self.choose_list(|own, list| {
                        is_open(list) && (is_nearest(list) || !is_major && is_sequence(own, list))
                    });
                    let size = self.size() + u32::from(is_idiom) * policy::PART_SIZE;
                    list.and_then(|list| self.insert(&list, Some(production), size))
                }
            };
            if splices.is_some() {
                return splices;
            }
        }
        None
    }

    /// Puts another of the program's operands in a place. With `is_alike`, it gave the same kind of value.
    pub(super) fn copy_to(&mut self, place: usize, is_alike: bool) -> Option<Vec<Splice>> {
        let constructor =
            |own: &Self, index| own.current.trace.of(own.phrase(index).node).constructor;
        let (tokens, wanted) = (self.phrase(place).tokens.clone(), constructor(self, place));
        let other = self.choose_place(|own, index| {
            own.is_operand(index)
                && !holds(&own.phrase(index).tokens, &tokens)
                && own.text(&own.phrase(index).tokens) != own.text(&tokens)
                && (!is_alike || constructor(own, index) == wanted)
        })?;
        let request = Request { size: 0, ..self.request_at(place) };
        self.regrow_around(place, self.innermost(other), request)
    }

    pub(super) fn copy_phrase(&mut self) -> Option<Vec<Splice>> {
        let place = self.choose_place(Self::is_operand)?;
        let is_alike = self.dice.percent(policy::KEEPS_ATTRIBUTES);
        self.copy_to(place, is_alike)
    }
}
