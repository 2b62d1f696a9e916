//! What is tried for a phrase before it is left to chance: an errand, an echo of an earlier phrase,
//! an obsession. Whatever of this fails is dropped.

use super::{Aim, Grower, Grown, Name, Order, Site};
use crate::derived::survey::lore::Marker;
use crate::derived::survey::routes::{FAR, Goal};
use crate::derived::survey::vocabulary::Sort;
use crate::syntax::tree::Node;
use crate::words::Word;
use std::ops::Range;

/// A purpose for an item of a list. Numbers count back from the latest new name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Errand {
    Declare,
    Set(u32),
    Show(u32),
    ShowLatest,
    /// Calls a routine, and shows what that gives.
    Call,
    /// Changes a name by a little, as brings a loop nearer its end.
    Step(Option<Name>),
    /// Leaves a routine or a loop.
    Finish,
    /// The routine by which the program is entered.
    Enter,
}

/// What names may be spelt, beside the one that is aimed at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Free,
    NoNames,
    /// This one twice, of which so many are spelt, and then numbers.
    Step(Name, u8),
}

impl Focus {
    pub fn is_step(self) -> bool {
        matches!(self, Focus::Step(..))
    }
}

impl Grower<'_> {
    pub(super) fn grow(&mut self, site: Site, order: Order, demands: Range<usize>) -> Grown {
        let is_free = order.guide.is_none() && order.plan.is_none() && !order.aim.is_set();
        if let Some(errand) = order.errand.filter(|_| is_free) {
            let plain = Order { errand: None, ..order };
            for attempt in 0..3 {
                let save = self.save();
                let Some((aim, focus)) = self.aim_for(errand, site.symbol, attempt) else { break };
                let outer = std::mem::replace(&mut self.focus, focus);
                let grown = self.derive(site, Order { aim, ..plain }, demands.clone());
                self.focus = outer;
                if grown.is_ok() {
                    return grown;
                }
                self.restore(save);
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
        let lore = self.terrain.lore;
        let named = |name, focus| Some((Aim { name: Some(name), ..Aim::default() }, focus));
        let marked = |marker, name| {
            Some((Aim { marker: Some(marker), name, ..Aim::default() }, Focus::Free))
        };
        let name = match errand {
            Errand::Declare | Errand::Set(_) | Errand::Step(_) | Errand::Finish if attempt > 1 => {
                return None;
            }
            Errand::Declare if lore.declares => return named(self.any_new_name()?, Focus::Free),
            Errand::Declare => return named(self.any_new_name()?, Focus::NoNames),
            Errand::Set(nth) => {
                return named(self.nth_name(nth).filter(|_| attempt == 0)?, Focus::NoNames);
            }
            Errand::Step(name) => {
                let name = name.or_else(|| self.recent_name(40))?;
                return named(
                    name,
                    if attempt == 0 { Focus::Step(name, 0) } else { Focus::NoNames },
                );
            }
            Errand::Finish => {
                return marked(
                    Marker { production: *self.dice.any(&lore.enders)?, spelling: None },
                    None,
                );
            }
            Errand::Call => {
                let call = Marker { production: *self.dice.any(&lore.calls)?, spelling: None };
                let is_statement = self.terrain.shapes.roles
                    [self.model.productions[call.production].symbols[0]]
                    .is_major;
                let shown = self.printer_within(symbol).filter(|_| !is_statement && attempt < 2);
                let then = shown.map(|_| call.production);
                return Some((
                    Aim { marker: shown.or(Some(call)), then, ..Aim::default() },
                    Focus::Free,
                ));
            }
            Errand::Enter => return marked(*self.dice.any(&lore.entries)?, None),
            Errand::Show(nth) if attempt == 0 => self.nth_name(nth),
            Errand::ShowLatest if attempt == 0 => self.recent_name(60),
            _ => self.recent_name(0).filter(|_| attempt == 1).map(|name| (name.0, Word::EMPTY)),
        };
        marked(self.printer_within(symbol)?, name)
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
        if role.is_list || self.model.symbols[symbol].productions.len() == 1 {
            return None;
        }
        if let Some(obsession) = self.style.obsession
            && self.model.productions[obsession.production].symbols[0] == symbol
            && routes.lengths[obsession.production] < FAR
        {
            self.style.obsession = None;
            let marker = Marker { production: obsession.production, spelling: None };
            let aim = Aim { marker: Some(marker), repeats: obsession.count, ..Aim::default() };
            return Some(Order { aim, size: 0, ..order });
        }
        let echoing = self.style.echoing << u32::from(order.size > 0 && !role.is_major);
        if self.dice.percent(if role.is_authored { echoing / 6 } else { echoing }) {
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

    /// A phrase of this symbol and of about this size, most often a recent one.
    fn earlier(&mut self, symbol: usize, size: u32) -> Option<Node> {
        let tokens = if self.terrain.shapes.roles[symbol].is_major {
            0..6 + 6 * size
        } else {
            2 * size.min(1)..2 + 3 * size
        };
        let recent = self.logs.finished.iter().rev().take(if size == 0 { 100 } else { 400 });
        let fitting =
            recent.filter(|own| own.symbol as usize == symbol && tokens.contains(&own.tokens));
        fitting.take(self.dice.streak(45) as usize + 1).last().map(|own| own.node)
    }

    /// Now and then, a phrase of this symbol that the node already has: operands are often equal.
    pub(super) fn twin(&mut self, node: Node, symbol: usize) -> Option<Node> {
        if self.model.is_terminal(symbol)
            || self.focus != Focus::Free
            || !self.dice.percent(self.style.twinning)
        {
            return None;
        }
        let within = self.logs.finished.iter().rev().take(60).take_while(|own| own.node > node);
        let fitting = within.filter(|own| own.symbol as usize == symbol && own.tokens < 8);
        fitting.take(self.dice.streak(30) as usize + 1).last().map(|own| own.node)
    }
}
