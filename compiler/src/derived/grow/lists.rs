//! Plans the items of a list before any is grown.

use super::{Errand, Grower, Order};

impl Grower<'_> {
    pub(super) fn plan_list(&mut self, list: usize, order: Order) -> Order {
        let (role, start) = (self.terrain.shapes.roles[list], self.plans.len());
        let item = Order {
            depth: order.depth.saturating_add(u8::from(role.is_sequence && !role.is_outer)),
            ..Order::default()
        };
        let obsession = self
            .style
            .obsession
            .filter(|own| self.model.productions[own.production].symbols[0] == list);
        if order.aim.is_set() {
            self.plans.push(Order { aim: order.aim, ..item });
        } else if self.style.size == 0 {
        } else if let Some(obsession) = obsession {
            self.style.obsession = None;
            self.plans.extend((0..obsession.count).map(|_| item));
        } else if role.is_outer {
            self.plan_parts(order.size, item);
        } else if role.is_major {
            self.plan_statements(list, &order, item);
        } else {
            let length = self.dice.streak(self.style.listing) + u32::from(self.dice.percent(75));
            let size = if self.terrain.shapes.sharers[self.model.symbols[list].productions[0]]
                .is_empty()
            {
                0
            } else {
                order.size / length.max(1)
            };
            self.plans.extend((0..length).map(|_| Order { size, ..item }));
        }
        if role.is_outer && order.depth == 0 && !self.terrain.lore.entries.is_empty() {
            let size = order.size / 2 + 1;
            self.plans.push(Order { size, errand: Some(Errand::Enter), ..item });
        }
        Order {
            plan: Some((start as u32, self.plans.len() as u32)),
            aim: Default::default(),
            ..order
        }
    }

    /// A few large items, such as functions, after and among some that are leaves.
    fn plan_parts(&mut self, size: u32, item: Order) {
        let parts = self.dice.between(1, 4).max(size / 40);
        let size = if self.terrain.lore.entries.is_empty() { size } else { size / 2 };
        for part in 0..parts {
            let leaves = self.dice.streak(if part == 0 { 60 } else { 25 });
            self.plans.extend((0..leaves).map(|_| item));
            self.plans.push(Order { size: size / parts + 1, ..item });
        }
    }

    /// An outermost sequence first gives its names values, and at last shows them.
    fn plan_statements(&mut self, list: usize, order: &Order, item: Order) {
        let (lore, errand) = (self.terrain.lore, |errand| Order { errand: Some(errand), ..item });
        let can_print = self.printer_within(list).is_some();
        let is_outermost = order.depth == 0 && can_print;
        let names = self.logs.coined.len() as u32;
        if is_outermost && lore.needs_setting {
            let count = if names == 0 {
                self.dice.between(1, 5)
            } else {
                names.min(self.style.size.max(8))
            };
            self.plans.extend((0..count).rev().map(|nth| errand(Errand::Set(nth))));
        }
        let mut left = order.size.max(u32::from(order.counter.is_none() && self.dice.percent(85)));
        while left > 0 {
            let nests = left > 1 && self.dice.percent(self.style.nesting);
            let size = if nests {
                1 + self.dice.below((left - 1).min(3 + left / 4).min(40) as usize) as u32
            } else {
                0
            };
            let shows = !nests && can_print && self.dice.percent(self.style.showing);
            self.plans.push(if shows {
                errand(Errand::ShowLatest)
            } else {
                Order { size, ..item }
            });
            left -= size.max(1);
        }
        if let Some(counter) = order.counter {
            self.plans.push(errand(Errand::Step(counter)));
        } else if is_outermost {
            let count =
                if self.dice.percent(70) { names.clamp(4, self.style.size.max(8)) } else { 1 };
            self.plans.extend((0..count).map(|nth| errand(Errand::Show(nth))));
        }
    }

    /// Whether a production of a list suits the number of items that are left.
    pub(super) fn is_planned(&self, production: usize, order: &Order) -> bool {
        let Some((start, end)) = order.plan else { return true };
        let own = &self.model.productions[production];
        let is_empty = |&own: &usize| self.model.productions[own].symbols.len() == 1;
        let may_be_empty = self.model.symbols[own.symbols[0]].productions.iter().any(is_empty);
        match self.terrain.shapes.links[production] {
            Some(_) => end - start > u32::from(!may_be_empty),
            None if own.symbols.len() == 1 => end == start,
            None => end - start == 1 || end == start && !may_be_empty,
        }
    }

    /// The order for the rest of a list, or for its item.
    pub(super) fn planned(&mut self, production: usize, at: usize, whole: &Order) -> Option<Order> {
        let (start, end) = whole.plan?;
        let (own, link) =
            (&self.model.productions[production], self.terrain.shapes.links[production]);
        let appends = link.is_some_and(|link| link.appends);
        if link.is_some_and(|link| link.rest == at) {
            let taken = u32::from(end > start);
            let plan = if appends { (start, end - taken) } else { (start + taken, end) };
            let overrun = whole.overrun + u8::from(!self.is_planned(production, whole));
            return Some(Order { plan: Some(plan), overrun, guide: None, ..*whole });
        }
        let others =
            self.model.children(own).filter(|child| link.is_none_or(|link| link.rest != child.0));
        if end == start || others.map(|child| child.0).next_back().is_some_and(|item| item != at) {
            return None;
        }
        let mut order = *self.plans.get(if appends { end - 1 } else { start } as usize)?;
        if !self.terrain.shapes.roles[own.symbols[at]].is_major
            && order.size == 0
            && !order.aim.is_set()
        {
            order.size = self.natural_size();
        }
        Some(order)
    }
}
