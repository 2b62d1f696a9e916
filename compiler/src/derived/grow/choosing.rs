//! Chooses a production for a symbol, and what to ask of its children.

use super::{Aim, Finished, Grower, Grown, Order, Setback, Site, Terrain};
use crate::derived::survey::lore::Marker;
use crate::derived::survey::needs::Child;
use crate::derived::survey::routes::{FAR, Goal};
use crate::derived::survey::shapes::unit;
use crate::derived::survey::vocabulary::Sort;
use crate::syntax::tree::Node;
use std::ops::Range;

/// A failed attempt that began more phrases than this is followed by a smaller one.
const COSTLY: u32 = 12;
/// No derivation goes deeper, apart from its lists.
const MAX_NESTING: u32 = 40_000;

/// How a phrase's order is divided among its children.
#[derive(Clone, Copy)]
pub struct Shares {
    whole: Order,
    /// Where its size is cut, as a fraction of 256.
    cut: u32,
    /// The child that takes on its aim, and what is left of that.
    heir: (usize, Aim),
    /// The spelling of its own first token.
    is_marked: bool,
}

impl Aim {
    fn goal(&self) -> Option<Goal> {
        let production = self.marker.map(|marker| Goal::Production(marker.production));
        production.or(self.name.map(|(terminal, _)| Goal::Token(terminal)))
    }
}

impl Grower<'_> {
    /// Tries each production at most once.
    pub(super) fn derive(&mut self, site: Site, mut order: Order, demands: Range<usize>) -> Grown {
        let (tried, plans, save) = (self.tried.len(), self.plans.len(), self.save());
        if self.terrain.shapes.roles[site.symbol].is_list && order.plan.is_none() {
            order = self.plan_list(site.symbol, order);
        }
        let spelt = self.logs.spelt.len();
        let mut grown = Err(Setback::Refused);
        while grown.is_err() && self.fuel > 0 && self.nesting < MAX_NESTING {
            let Some(production) = self.choose(site.symbol, &order, tried) else { break };
            self.fuel -= 1;
            let (node, fuel) = (self.hang(site, production), self.fuel);
            let guide = order.guide.filter(|&guide| self.eval.tree.production(guide) == production);
            let own = Order { guide, ..order };
            grown = self.deeper(|grower| grower.fill(node, own, demands.clone()));
            if grown.is_ok() {
                let tokens = (self.logs.spelt.len() - spelt) as u32;
                self.logs.finished.push(Finished { symbol: site.symbol as u32, node, tokens });
            } else {
                self.restore(save);
                self.tried.push(production);
                order.size >>= u32::from(fuel - self.fuel > COSTLY);
            }
        }
        self.tried.truncate(tried);
        self.plans.truncate(plans);
        grown
    }

    fn choose(&mut self, symbol: usize, order: &Order, tried: usize) -> Option<usize> {
        let (model, routes) = (self.model, self.terrain.routes);
        let is_open = |own: usize| routes.lengths[own] < FAR && !self.tried[tried..].contains(&own);
        let productions = &model.symbols[symbol].productions;
        if let [only] = productions[..] {
            return Some(only).filter(|&own| is_open(own));
        }
        if let Some(guide) = order.guide.map(|own| self.eval.tree.production(own))
            && is_open(guide)
            && (model.children(&model.productions[guide]).next().is_some()
                || !self.dice.percent(self.style.drift))
        {
            return Some(guide);
        }
        // Only the productions of the best rank are drawn from.
        let (mut candidates, mut best) = (std::mem::take(&mut self.candidates), u32::MAX);
        for &production in productions.iter().filter(|&&own| is_open(own)) {
            match self.merit(production, symbol, order) {
                Some((rank, weight)) if rank <= best && weight > 0.0 => {
                    candidates.truncate(if rank < best { 0 } else { usize::MAX });
                    candidates.push((production, weight));
                    best = rank;
                }
                _ => {}
            }
        }
        let chosen = self.dice.weighted(candidates.iter().copied());
        candidates.clear();
        self.candidates = candidates;
        chosen
    }

    /// A production's rank and its weight, unless it will not do.
    #[inline]
    fn merit(&self, production: usize, symbol: usize, order: &Order) -> Option<(u32, f32)> {
        let Terrain { model, routes, lore, shapes, .. } = self.terrain;
        let weight = self.style.weights[production];
        if let Some(goal) = order.aim.goal() {
            let detours = routes.detours(model, goal);
            let cost =
                Some(routes.by(model, production, goal, detours)).filter(|&own| own < FAR)?;
            return match order.aim.marker.is_some() || !shapes.roles[symbol].is_major {
                true => (cost == detours[symbol]).then_some((0, 1.0)),
                false => (routes.is_leaf[production] && !lore.prints(production)).then_some((
                    u32::from(lore.enders.contains(&production)),
                    weight.leaf.max(0.2),
                )),
            };
        }
        if order.plan.is_some() {
            return Some((
                self.rank_in_plan(production, order)?,
                (weight.leaf + weight.inner + weight.brackets).max(0.01),
            ));
        }
        let is_spent = self.style.size == 0 || self.logs.spelt.len() > self.style.max_tokens;
        if shapes.roles[symbol].is_authored && self.style.size > 0 {
            // Where hints say which production fits, it may have to be one that is no leaf.
            let own = &model.productions[production];
            let is_guarded =
                !own.hints.preferences.is_empty() && !own.symbols[1..].contains(&symbol);
            let is_afforded = routes.is_leaf[production] || order.size > 0 && !is_spent;
            return (is_afforded || is_guarded).then_some((u32::from(!is_afforded), weight.leaf));
        }
        if is_spent {
            let rank =
                routes.lengths[production] + if routes.is_lowest[production] { 0 } else { FAR };
            return (routes.is_leaf[production] || order.size > 0).then_some((rank, 1.0));
        }
        let favour = if self.focus.is_step() && lore.is_additive[production] { 40.0 } else { 1.0 };
        let inner = weight.inner + if order.is_bracketed { 0.0 } else { weight.brackets };
        Some(match order.size {
            1.. if inner > 0.0 => (0, favour * inner),
            1.. if weight.leaf == 0.0 => (2, weight.brackets),

            _ => (1, weight.leaf),
        })
    }

    pub(super) fn share_out(&mut self, node: Node, order: Order) -> Shares {
        let production = self.eval.tree.production(node);
        let mut aim = order.aim;
        let is_marked = aim.marker.is_some_and(|marker| marker.production == production);
        if is_marked {
            let next = || aim.then.take().map(|production| Marker { production, spelling: None });
            aim.marker = aim.marker.filter(|_| aim.repeats > 0).or_else(next);
            aim.repeats = aim.repeats.saturating_sub(1);
        }
        let cut = if order.size > 0 { self.dice.below(256) as u32 } else { 128 };
        let heir = aim.goal().map_or(0, |goal| self.heir(production, goal, is_marked));
        Shares { whole: order, cut, heir: (heir, aim), is_marked }
    }

    /// The child by which a goal is best reached.
    fn heir(&mut self, production: usize, goal: Goal, is_marked: bool) -> usize {
        let (model, routes) = (self.model, self.terrain.routes);
        let (detours, symbols) =
            (routes.detours(model, goal), &model.productions[production].symbols);
        let cost = |&at: &usize| {
            detours[symbols[at]] - routes.shortest[symbols[at]].min(detours[symbols[at]])
        };
        let able = (1..symbols.len()).filter(|&at| detours[symbols[at]] < FAR);
        match goal {
            Goal::Token(_) if !is_marked => able.min_by_key(cost),
            Goal::Token(_) => able.max(),
            Goal::Production(_) if !is_marked => able.min_by_key(cost),
            Goal::Production(_) if self.style.nests_first => able.min(),
            Goal::Production(_) => able.max(),
        }
        .unwrap_or(0)
    }

    /// `spelt` is how many tokens came before the node.
    pub(super) fn order_for(
        &mut self,
        node: Node,
        child: &Child,
        shares: Shares,
        spelt: usize,
        tries: u32,
    ) -> Order {
        let (at, whole, production) =
            (child.occurrence, shares.whole, self.eval.tree.production(node));
        let (own, sharers) =
            (&self.model.productions[production], &self.terrain.shapes.sharers[production]);
        let is_loop = self.terrain.lore.loops.contains(&production);
        let mut order = self.planned(production, at, &whole).unwrap_or_else(|| {
            let Some(position) = sharers.iter().position(|&own| own == at) else {
                let is_modest =
                    whole.aim.is_set() && self.dice.percent(80) || is_loop && self.dice.percent(70);
                let size = match self.terrain.shapes.roles[own.symbols[at]] {
                    role if role.is_authored
                        && !role.is_small
                        && !role.is_list
                        && self.style.size > 0 =>
                    {
                        self.hinted_items(own.symbols[at])
                            .unwrap_or_else(|| self.natural_size() + self.dice.below(2) as u32)
                    }
                    _ if is_modest && !self.focus.is_step() => 0,
                    _ => self.natural_size(),
                };
                return Order {
                    size,
                    depth: whole.depth,
                    is_bracketed: size > 0 && self.dice.percent(90),
                    ..Order::default()
                };
            };
            let (is_unit, is_bracket) =
                (unit(self.model, own).is_some(), self.terrain.shapes.is_bracket[production]);
            let is_free = is_unit || is_bracket && !whole.is_bracketed;
            let size = whole.size.saturating_sub(u32::from(!is_free));
            let is_last = position + 1 == sharers.len();
            let first = (size * shares.cut + 128) / 256;
            let role = self.terrain.shapes.roles[own.symbols[0]];
            let size = match sharers.len() as u32 {
                _ if role.is_authored && role.is_major => self.dice.between(size, whole.size),
                _ if own.hints.is_idiom && own.symbols[0] == self.model.start => whole.size,
                1 => size,
                others if position == 0 && others > 1 => first,
                others => (size - first).div_ceil(others - 1),
            };
            Order {
                size,
                depth: whole.depth,
                counter: whole.counter.filter(|_| is_last),
                is_bracketed: is_bracket
                    && shares.cut > 12
                    && !self.terrain.shapes.roles[own.symbols[0]].is_major
                    || is_unit && whole.is_bracketed,
                is_routine: is_last
                    && (whole.is_routine || self.terrain.lore.routines.contains(&production)),
                ..Order::default()
            }
        });
        if is_loop && sharers.last() == Some(&at) {
            order.counter = self.name_among(spelt);
            order.size = order.size.max(1);
        }
        if shares.heir.0 == at {
            order.aim = shares.heir.1;
            order.size *= u32::from(self.terrain.shapes.roles[own.symbols[at]].is_major);
        } else if shares.is_marked && self.model.is_terminal(own.symbols[at]) {
            order.aim.name = whole
                .aim
                .marker
                .and_then(|own| own.spelling)
                .filter(|name| name.0 == own.symbols[at]);
        }
        let is_guided = tries == 0 || self.dice.percent(40);
        if let Some(guide) = whole.guide.filter(|_| is_guided) {
            order.guide = Some(self.eval.tree.occurrence(guide, at as u32)).filter(|&own| own != 0);
        }
        if !self.terrain.shapes.roles[own.symbols[at]].is_major {
            order.size >>= tries / 2;
            if at > 1 && whole.guide.is_none() && !order.aim.is_set() && tries == 0 {
                order.guide = self.twin(node, own.symbols[at]);
            }
        }
        order
    }

    pub(super) fn natural_size(&mut self) -> u32 {
        match self.focus.is_step() {
            true => 1,
            false if self.logs.spelt.len() > self.style.max_tokens => 0,
            false => self.dice.streak(self.style.growth),
        }
    }

    /// One of the names that have been spelt since.
    fn name_among(&mut self, since: usize) -> Option<super::Name> {
        let stocks = &self.terrain.vocabulary.stocks;
        let names =
            self.logs.spelt[since..].iter().filter(|name| stocks[name.0].sort == Sort::Name);
        self.dice.weighted(names.map(|&name| (name, 1.0)))
    }
}
