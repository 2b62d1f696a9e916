//! What is tried for a phrase before it is left to chance: an errand, an echo of an earlier phrase,
//! an obsession. Whatever of this fails is dropped.

use super::{Aim, Grower, Grown, Name, Order, Site};
use crate::derived::lore::Marker;
use crate::derived::survey::routes::{FAR, Goal};
use crate::derived::survey::vocabulary::Sort;
use crate::syntax::tree::Node;
use std::ops::Range;

/// A purpose for an item of a list. Numbers count back from the latest new name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Errand {
    Set(u32),
    Show(u32),
    ShowLatest,
    /// Changes a name by a little, to bring a loop nearer its end.
    Step(Name),
    /// The routine by which the program is entered.
    Enter,
}

/// What names may be spelt, beside the one that is aimed at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Free,
    NoNames,
    Only(Name),
}

impl Focus {
    pub fn is_step(self) -> bool {
        matches!(self, Focus::Only(_))
    }
}

impl Grower<'_> {
    pub(super) fn grow(&mut self, site: Site, order: Order, demands: Range<usize>) -> Grown {
        let is_free = order.guide.is_none() && order.plan.is_none() && !order.aim.is_set();
        if let Some(errand) = order.errand.filter(|_| is_free) {
            let plain = Order { errand: None, ..order };
            for attempt in 0..3 {
                let Some((aim, focus)) = self.aim_for(errand, site.symbol, attempt) else { break };
                let outer = std::mem::replace(&mut self.focus, focus);
                let grown = self.derive(site, Order { aim, ..plain }, demands.clone());
                self.focus = outer;
                if grown.is_ok() {
                    return grown;
                }
            }
            return self.derive(site, plain, demands);
        }
        if is_free
            && self.focus == Focus::Free
            && let Some(whim) = self.whim(site.symbol, order)
            && self.derive(site, whim, demands.clone()).is_ok()
        {
            return Ok(());
        }
        self.derive(site, order, demands)
    }

    fn aim_for(&mut self, errand: Errand, symbol: usize, attempt: u32) -> Option<(Aim, Focus)> {
        let named = |name, focus| Some((Aim { name: Some(name), ..Aim::default() }, focus));
        let name = match errand {
            Errand::Set(nth) => {
                return named(self.nth_name(nth).or_else(|| self.any_new_name())?, Focus::NoNames)
                    .filter(|_| attempt < 2);
            }
            Errand::Step(name) => return named(name, Focus::Only(name)),
            Errand::Enter => {
                let marker = self.dice.any(&self.terrain.lore.entries).copied();
                return Some((Aim { marker, ..Aim::default() }, Focus::Free));
            }
            Errand::Show(nth) if attempt == 0 => {
                self.nth_name(nth).or_else(|| self.recent_name(30))
            }
            _ => self.recent_name(if attempt == 0 { 60 } else { 90 }),
        };
        let name = name.filter(|_| attempt < 2);
        Some((Aim { marker: Some(self.printer_within(symbol)?), repeats: 0, name }, Focus::Free))
    }

    fn nth_name(&self, nth: u32) -> Option<Name> {
        self.logs.coined.iter().rev().nth(nth as usize).copied()
    }

    /// `staleness` is the chance of passing over each one.
    fn recent_name(&mut self, staleness: u32) -> Option<Name> {
        let (stocks, skipped) = (&self.terrain.vocabulary.stocks, self.dice.streak(staleness));
        let names =
            self.logs.spelt.iter().rev().take(200).filter(|name| stocks[name.0].sort == Sort::Name);
        names.take(skipped as usize + 1).last().copied()
    }

    /// A way to print that takes only a few tokens of this symbol.
    pub(super) fn printer_within(&mut self, symbol: usize) -> Option<Marker> {
        self.marker_within(&self.terrain.lore.printers, symbol, 8)
    }

    fn marker_within(&mut self, markers: &[Marker], symbol: usize, tokens: u32) -> Option<Marker> {
        let (routes, marker) = (self.terrain.routes, *self.dice.any(markers)?);
        let detour = routes.detours(self.model, Goal::Production(marker.production))[symbol];
        (detour < FAR && detour <= routes.lengths[marker.production] + tokens).then_some(marker)
    }

    fn whim(&mut self, symbol: usize, order: Order) -> Option<Order> {
        let (shapes, routes) = (self.terrain.shapes, self.terrain.routes);
        let role = shapes.roles[symbol];
        if role.is_list || role.is_small && self.model.symbols[symbol].productions.len() == 1 {
            return None;
        }
        if let Some(obsession) = self.style.obsession
            && self.model.productions[obsession.production].symbols[0] == symbol
            && routes.lengths[obsession.production] < FAR
        {
            self.style.obsession = None;
            let marker = Marker { production: obsession.production, spelling: None };
            let aim = Aim { marker: Some(marker), repeats: obsession.count, name: None };
            return Some(Order { aim, size: 0, ..order });
        }
        if self.dice.percent(self.style.echoing) {
            return Some(Order { guide: Some(self.earlier(symbol, order.size)?), ..order });
        }
        let reads = order.size == 0
            && !self.terrain.lore.readers.is_empty()
            && self.dice.percent(self.style.reading);
        let marker = self.marker_within(
            if reads { &self.terrain.lore.readers } else { return None },
            symbol,
            0,
        )?;
        Some(Order { aim: Aim { marker: Some(marker), ..Aim::default() }, ..order })
    }

    /// A phrase of this symbol, most often a recent one. A leaf is not replaced by a vast phrase.
    fn earlier(&mut self, symbol: usize, size: u32) -> Option<Node> {
        let (finished, skipped) = (&self.logs.finished, self.dice.streak(55) as usize);
        let is_small = |position: usize| {
            // Its descendants were finished just before it, and are the nodes made after it.
            let far = position.checked_sub(24 + 24 * size as usize);
            far.is_none_or(|far| finished[far].1 < finished[position].1)
        };
        let recent = (0..finished.len()).rev().take(160);
        let fitting =
            recent.filter(|&position| finished[position].0 == symbol && is_small(position));
        fitting.take(skipped + 1).last().map(|position| finished[position].1)
    }

    /// The sequence item that ends a node's body, if a body ends it.
    pub fn last_item(&self, mut node: Node) -> Option<Node> {
        let (shapes, tree) = (self.terrain.shapes, &*self.eval.tree);
        let mut item = None;
        loop {
            let production = tree.production(node);
            let is_list =
                |at: usize| shapes.roles[self.model.productions[production].symbols[at]].is_list;
            if item.is_some() && !is_list(0) {
                return item;
            }
            let sharers = shapes.sharers[production].iter().rev();
            let is_empty = |at: usize| {
                self.model.productions[tree.production(tree.occurrence(node, at as u32))]
                    .symbols
                    .len()
                    == 1
            };
            let at = sharers.copied().find(|&at| !is_empty(at))?;
            let is_item = is_list(0) && !is_list(at);
            node = tree.occurrence(node, at as u32);
            item = is_item.then_some(node);
        }
    }

    /// Gives a loop another test, and a last statement that bears on that.
    pub fn retune(&mut self, node: Node) -> bool {
        let (production, first) = (self.eval.tree.production(node), self.logs.spelt.len());
        let sharers = &self.terrain.shapes.sharers[production];
        let mut tests = self
            .model
            .children(&self.model.productions[production])
            .filter(|own| !sharers.contains(&own.0));
        let Some((test, _)) = tests.next() else { return false };
        let size = u32::from(self.dice.percent(15));
        let is_remade =
            self.remake(self.eval.tree.occurrence(node, test as u32), Order::sized(size));
        if let Some((item, name)) = self.last_item(node).zip(self.name_among(first)) {
            self.remake(item, Order { errand: Some(Errand::Step(name)), ..Order::default() });
        }
        is_remade
    }
}
