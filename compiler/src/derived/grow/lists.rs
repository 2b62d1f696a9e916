//! Plans the items of a list before any is grown.

use super::{Errand, Grower, Order};

/// How many items a list may have beyond its plan, to meet a condition.
const TOO_LONG: u8 = 12;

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
        } else if let Some(length) = self.hinted_items(list) {
            let size = order.size / length.max(2);
            self.plans.extend((0..length).map(|_| Order { size, is_bracketed: true, ..item }));
        } else if let Some(obsession) = obsession {
            self.style.obsession = None;
            self.plans.extend((0..obsession.count).map(|_| item));
        } else if role.is_authored && role.is_major {
            self.plan_plainly(order.size, item);
        } else if role.is_outer {
            self.plan_parts(order.size, item);
        } else if role.is_major {
            self.plan_statements(list, &order, item);
        } else {
            let least = if role.is_sequence {
                self.dice.pick(&[0, 1, 2, 2, 2, 3, 3, 4])
            } else {
                self.dice.pick(&[0, 1, 1, 1])
            };
            let length = least + self.dice.streak(self.style.listing);
            let size = order.size / length.max(1);
            self.plans.extend((0..length).map(|_| Order { size, is_bracketed: true, ..item }));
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

    /// As many as a hint asks for, and most often few.
    pub(super) fn hinted_items(&mut self, symbol: usize) -> Option<u32> {
        let mut productions = self.model.symbols[symbol].productions.iter();
        let (least, most) = productions.find_map(|&own| self.model.productions[own].hints.items)?;
        let share = (self.dice.below(256) as f32 / 256.0).powi(3);
        Some(least + (share * (most - least + 1) as f32) as u32)
    }

    fn plan_plainly(&mut self, size: u32, item: Order) {
        let mut left = size + self.dice.pick(&[0, 1, 1, 1, 2, 2]);
        while left > 0 {
            let size = self.dice.between(0, (2 * size / 3).min(3));
            self.plans.push(Order { size, ..item });
            left = left.saturating_sub(size.max(1));
        }
    }

    /// A few large items, such as functions, after and among some that are leaves.
    fn plan_parts(&mut self, size: u32, item: Order) {
        let parts = self.dice.between(1, 3).max(size / 40);
        let size = if self.terrain.lore.entries.is_empty() { size } else { size / 2 };
        for part in 0..parts {
            let leaves = self.dice.streak(if part == 0 { 60 } else { 25 });
            self.plans.extend((0..leaves).map(|_| item));
            self.plans.push(Order { size: size / parts + 3, ..item });
        }
    }

    /// An outermost sequence first gives its names values, and at last shows them.
    fn plan_statements(&mut self, list: usize, order: &Order, item: Order) {
        let (lore, errand) = (self.terrain.lore, |errand| Order { errand: Some(errand), ..item });
        let can_print = self.printer_within(list).is_some();
        let is_outermost = order.depth == 0 && can_print;
        let (names, most) = (self.logs.coined.len() as u32, self.style.size.max(8));
        let mut new_names = 0;
        if lore.declaring_lists.contains(&list) || is_outermost && !lore.declares && names == 0 {
            new_names = if is_outermost { self.dice.between(1, 4) } else { self.dice.streak(20) };
            self.plans.extend((0..new_names).map(|_| errand(Errand::Declare)));
        }
        if is_outermost && lore.needs_setting {
            let count = if lore.declaring_lists.contains(&list) { new_names } else { names };
            self.plans.extend((0..count).rev().map(|nth| errand(Errand::Set(nth))));
        }
        self.plan_body(order, item, can_print);
        if is_outermost {
            let calls =
                if order.is_routine && self.dice.percent(60) { 0 } else { self.dice.between(1, 3) };
            self.plans.extend(
                (0..calls).filter(|_| !lore.calls.is_empty()).map(|_| errand(Errand::Call)),
            );
            let own_names = if lore.declaring_lists.contains(&list) {
                new_names + 1
            } else {
                names + new_names
            };
            let count = if self.dice.percent(75) { own_names.min(most) } else { 1 };
            self.plans.extend((0..count).map(|nth| errand(Errand::Show(nth))));
        } else if can_print && self.dice.percent(self.style.showing + 20) {
            self.plans.push(errand(Errand::ShowLatest));
        }
        if let Some(counter) = order.counter {
            self.plans.push(errand(Errand::Step(Some(counter))));
        } else if !lore.enders.is_empty()
            && self.dice.percent(if order.is_routine { 85 } else { 8 })
        {
            self.plans.push(errand(Errand::Finish));
        }
    }

    fn plan_body(&mut self, order: &Order, item: Order, can_print: bool) {
        let mut left = order.size.max(u32::from(order.counter.is_none() && self.dice.percent(85)));
        while left > 0 {
            let nests = left > 1 && self.dice.percent(self.style.nesting);
            let most = (left - 1).min(3 + left / 4).min(40);
            let size = if nests { self.dice.between(1, most) } else { 0 };
            let errand = match size {
                1.. => None,
                _ if can_print && self.dice.percent(self.style.showing) => Some(Errand::ShowLatest),
                _ => self.dice.percent(self.style.stepping).then_some(Errand::Step(None)),
            };
            self.plans.push(Order { size, errand, ..item });
            left -= size.max(1);
        }
    }

    /// Whether a production of a list suits the number of items that are left.
    fn is_planned(&self, production: usize, (start, end): (u32, u32)) -> bool {
        let symbols = &self.model.productions[production].symbols;
        let may_be_empty = self.terrain.routes.shortest[symbols[0]] == 0;
        match self.terrain.shapes.links[production] {
            Some(_) => end - start > u32::from(!may_be_empty),
            None if symbols.len() == 1 => end == start,
            None => end - start == 1 || end == start && !may_be_empty,
        }
    }

    /// First those that suit the plan and its next item, then those that suit the plan, then the rest.
    pub(super) fn rank_in_plan(&self, production: usize, order: &Order) -> Option<u32> {
        let (shapes, (start, end)) = (self.terrain.shapes, order.plan?);
        if !self.is_planned(production, (start, end)) {
            let is_guarded = !self.model.productions[production].hints.preferences.is_empty();
            return (order.overrun < if is_guarded { u8::MAX } else { TOO_LONG }).then_some(2);
        }
        if shapes.roles[self.model.productions[production].symbols[0]].is_authored {
            return Some(0);
        }
        let link = shapes.links[production];
        let next = if link.is_some_and(|own| own.appends) { end.max(1) - 1 } else { start };
        let has_major_item = shapes.sharers[production].len() > usize::from(link.is_some());
        let item = self.plans.get(next as usize).filter(|_| end > start);
        Some(item.map_or(0, |item| u32::from(has_major_item != (item.size > 0))))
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
            let overrun = whole.overrun + u8::from(!self.is_planned(production, (start, end)));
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
            && !self.terrain.shapes.sharers[production].contains(&at)
            && !order.aim.is_set()
        {
            order.size = self.natural_size();
        }
        Some(order)
    }
}
