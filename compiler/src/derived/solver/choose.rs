//! Chooses a production for a symbol, and what to ask of its children.

use super::{Goal, Grown, Setback, Site, Solver};
use crate::derived::analysis::routes::{Construct, FAR, Target};
use crate::derived::{features, policy};
use crate::eval::values::with_stack;
use std::ops::Range;

/// What is wanted may need a phrase that is larger than its goal: a truth value where there is no
/// `true`, or as many arguments as there are parameters. Such steps in a row have a limit on their cost.
const MAX_OVERDRAFT: u32 = 24;
const COST_OF_OPERATOR: u32 = 8;
const COST_OF_ITEM: u32 = 2;
/// A failed attempt that began more productions than this is followed by a smaller one.
const COSTLY: u32 = 12;

/// How a phrase's goal is divided among its children.
#[derive(Clone, Copy)]
pub struct Shares {
    whole: Goal,
    /// The child that leads on to the production or the inner phrase that is wanted.
    leader: Option<usize>,
    /// The child that is the operand that the request gives.
    pub operand: Option<usize>,
}

impl Shares {
    /// Whether the phrase is a list whose length was drawn, and that need hold nothing in particular.
    pub fn is_open_list(&self) -> bool {
        self.whole.items.is_some() && self.leader.is_none()
    }
}

impl Solver<'_, '_, '_> {
    pub(super) fn derive(&mut self, site: Site, mut goal: Goal, demands: Range<usize>) -> Grown {
        let inner = self.request.inner.filter(|_| goal.has_inner);
        let target = match (goal.through, inner) {
            (Some(production), _) => Some(Target::Production(production)),
            (None, Some(inner)) if inner.symbol == site.symbol => {
                self.hang_verbatim(site, inner);
                return Ok(());
            }
            (None, Some(inner)) => Some(Target::Symbol(inner.symbol)),
            (None, None) => None,
        };
        if let Some(target) = target {
            let production = self.towards(site.symbol, target).ok_or(Setback::Refused)?;
            return self.expand(site, production, goal, demands);
        }
        if self.is_full() {
            goal.size = 0;
        }
        if self.is_list(site.symbol) && goal.items.is_none() {
            goal.items = Some(self.length_of_list(site.symbol, goal.size));
        }
        let is_hinted = self.language.shapes.roles[site.symbol].is_authored;
        let (checkpoint, mut tried, mut tries) = (self.checkpoint(), Vec::new(), 0);
        while self.fuel > 0 && (is_hinted || tries < policy::PRODUCTION_TRIES) {
            let Some((construct, suits)) = self.draw(site.symbol, &goal, &tried) else { break };
            let cost =
                if is_hinted || goal.items.is_some() { COST_OF_ITEM } else { COST_OF_OPERATOR };
            let overdraft = goal.overdraft + if suits { 0 } else { cost };
            let through = Some(construct.production);
            let drawn = Goal { through, overdraft, is_requested: false, ..goal };
            let fuel = self.fuel;
            if self.expand(site, construct.first, drawn, demands.clone()).is_ok() {
                return Ok(());
            } else if fuel - self.fuel > COSTLY {
                goal.size /= 2;
            }
            self.back_up(checkpoint);
            // A hint may rule a way out at once. That is no try, and holds for all that lies beyond.
            let is_ruled_out = fuel - self.fuel
                <= u32::from(construct.first == construct.production)
                && !self.model.productions[construct.first].hints.preferences.is_empty();
            tried.push(if is_ruled_out { construct.first } else { construct.production });
            tries += usize::from(!is_ruled_out);
        }
        Err(Setback::Refused)
    }

    fn is_full(&self) -> bool {
        self.tokens > policy::TOKENS_A_SIZE * (1 + self.request.size as usize)
    }

    pub(super) fn add_item(&mut self, site: Site, link: usize, goal: Goal) -> Grown {
        self.expand(site, link, Goal { has_inner: false, is_link: true, ..goal }, 0..0)
    }

    fn expand(
        &mut self,
        site: Site,
        production: usize,
        goal: Goal,
        demands: Range<usize>,
    ) -> Grown {
        let is_unit = goal.through != Some(production);
        if is_unit && self.language.schedules.all[production].is_transparent {
            let symbol = self.model.productions[production].symbols[1];
            return self.derive(Site { symbol, ..site }, Goal { items: None, ..goal }, demands);
        }
        self.fuel = self.fuel.checked_sub(u32::from(!is_unit)).ok_or(Setback::Refused)?;
        let is_bracketed = match self.model.productions[production].symbols[1..] {
            [first, _, .., last] => self.model.is_terminal(first) && self.model.is_terminal(last),
            _ => false,
        };
        if is_bracketed && self.nesting >= policy::MAX_NESTING {
            return Err(Setback::Refused);
        }
        let node = self.hang(site, production);
        self.nesting += usize::from(is_bracketed);
        let grown = with_stack(|| self.fill(node, goal, demands));
        self.nesting -= usize::from(is_bracketed);
        grown
    }

    /// A production by which a target is reached in the fewest tokens.
    fn towards(&mut self, symbol: usize, target: Target) -> Option<usize> {
        let (model, routes) = (self.model, self.palette.routes);
        let detours = routes.detours(model, target);
        let is_nearest = |&&own: &&usize| {
            detours[symbol] < FAR && routes.by(model, own, target, detours) == detours[symbol]
        };
        let nearest = model.symbols[symbol].productions.iter().filter(is_nearest);
        self.dice.choose(nearest.map(|&own| (own, 1.0)))
    }

    fn is_list(&self, symbol: usize) -> bool {
        self.language.shapes.roles[symbol].is_list || self.hinted_items(symbol).is_some()
    }

    fn hinted_items(&self, symbol: usize) -> Option<(u32, u32)> {
        let productions = &self.model.symbols[symbol].productions;
        productions.iter().find_map(|&own| self.model.productions[own].hints.items)
    }

    fn length_of_list(&mut self, symbol: usize, size: u32) -> u32 {
        let role = self.language.shapes.roles[symbol];
        match self.hinted_items(symbol) {
            Some((least, most)) => {
                let items = self.dice.count(least, most).min(self.dice.count(least, most));
                // A small program has short lists.
                let is_whole = self.request.symbol == self.model.start;
                if is_whole { items.min(self.request.size / 2) } else { items }
            }
            None if role.is_major => {
                self.dice.count(size / 2, size).max(self.dice.percent(policy::FILLS_BODY).into())
            }
            None => self.dice.streak(policy::LIST_GROWTH),
        }
    }

    /// Also says whether it suits the goal.
    fn draw(&mut self, symbol: usize, goal: &Goal, tried: &[usize]) -> Option<(Construct, bool)> {
        let routes = self.palette.routes;
        let is_open =
            |own: &&Construct| !tried.contains(&own.production) && !tried.contains(&own.first);
        let open = routes.constructs[symbol].iter().filter(is_open);
        let (model, weights) = (self.model, self.palette.weights);
        let role = self.language.shapes.roles[symbol];
        let is_allowed = |construct: &&Construct| {
            let production = &model.productions[construct.production];
            !features::is_deliberate_error(production)
                || self.request.through.is_some_and(|own| {
                    model.productions[own].symbols[0] == model.start
                        && !features::is_ill_formed(production)
                })
        };
        // Those that suit the goal are drawn from first, and the others if these all fail.
        let suits = |construct: &Construct| match goal.items {
            Some(items) => {
                let symbols = &model.productions[construct.production].symbols;
                let last_items = u32::from(routes.shortest[symbol] > 0 && role.is_list);
                symbols[1..].contains(&symbol) == (items > last_items)
            }
            None => construct.is_leaf || goal.size > 0,
        };
        let weight = |construct: &Construct| {
            let is_early =
                construct.is_leaf && goal.size > 0 && !role.is_major && !role.is_authored;
            let factor = if is_early { policy::EARLY_LEAF } else { 1.0 };
            let is_name = role.is_operand && self.language.purposes[construct.production].is_name;
            let factor = factor
                * if is_name && !self.palette.read_names.is_empty() {
                    policy::NAME_LEAF
                } else {
                    1.0
                };
            (
                *construct,
                construct.weight * weights[construct.production].max(f32::EPSILON) * factor,
            )
        };
        let open = open.filter(is_allowed);
        let best = self.dice.choose(open.clone().filter(|own| suits(own)).map(weight));
        let other =
            || self.dice.choose(open.map(weight)).filter(|_| goal.overdraft < MAX_OVERDRAFT);
        best.or_else(other).map(|construct| (construct, best.is_some()))
    }

    pub(super) fn share_out(&mut self, production: usize, mut goal: Goal) -> Grown<Shares> {
        let is_reached = goal.through == Some(production);
        goal.through = goal.through.filter(|_| !is_reached);
        let inner = self.request.inner.filter(|_| goal.has_inner);
        let target =
            goal.through.map(Target::Production).or(inner.map(|own| Target::Symbol(own.symbol)));
        let leader = match target {
            Some(target) => {
                Some(self.leader(production, target, is_reached).ok_or(Setback::Refused)?)
            }
            None => None,
        };
        let (own, roles) = (&self.model.productions[production], &self.language.shapes.roles);
        let is_operand =
            |&(at, child): &(usize, usize)| Some(at) != leader && roles[child].is_operand;
        let operand = match self.request.operand {
            Some(_) if is_reached && goal.is_requested => {
                let operands: Vec<_> = self.model.children(own).filter(is_operand).collect();
                Some(self.dice.any(&operands).ok_or(Setback::Refused)?.0)
            }
            _ => None,
        };
        goal.is_requested &= !is_reached;
        Ok(Shares { whole: goal, leader, operand })
    }

    /// The child by which a target is reached. With `is_free`, any that can will do.
    fn leader(&mut self, production: usize, target: Target, is_free: bool) -> Option<usize> {
        let (model, routes) = (self.model, self.palette.routes);
        let (detours, symbols) =
            (routes.detours(model, target), &model.productions[production].symbols);
        let is_rest = |at: usize| {
            self.language.shapes.links[production].is_some() && symbols[at] == symbols[0]
        };
        let is_item = !matches!(target, Target::Symbol(symbol) if symbol == symbols[0]);
        let able = (1..symbols.len())
            .filter(|&at| detours[symbols[at]] < FAR && !(is_item && is_rest(at)));
        let cost = |at: usize| detours[symbols[at]].saturating_sub(routes.shortest[symbols[at]]);
        let least = able.clone().map(cost).min()?;
        let weight = |at: usize| match cost(at) - least {
            0 => 1.0,
            more if is_free => 1.0 / (1 + more * more) as f32,
            _ => 0.0,
        };
        self.dice.choose(able.map(|at| (at, weight(at))))
    }

    pub(super) fn goal_for(&mut self, production: usize, at: usize, shares: &Shares) -> Goal {
        let (whole, own) = (shares.whole, &self.model.productions[production]);
        let plain = Goal { overdraft: whole.overdraft, ..Goal::default() };
        let size = match whole.items {
            _ if shares.leader == Some(at) => return Goal { items: None, is_link: false, ..whole },
            _ if whole.is_link && own.symbols[at] == own.symbols[0] => {
                return Goal { has_inner: true, ..plain };
            }
            _ if whole.is_link => whole.size,
            // The item that leads to what is wanted is the only one that the list needs.
            None if shares.leader.is_some()
                && own.symbols[at] == own.symbols[0]
                && self.is_list(own.symbols[0]) =>
            {
                return Goal { items: Some(0), ..plain };
            }
            Some(items) if own.symbols[at] == own.symbols[0] => {
                return Goal { size: whole.size, items: Some(items.saturating_sub(1)), ..plain };
            }
            Some(_) => self.dice.count(0, whole.size.min(policy::PART_SIZE)),
            None if own.hints.size.is_some() && !self.is_full() => {
                let most = own.hints.size.unwrap_or(0).min(self.request.size);
                self.dice.count(most / 2, most)
            }
            None if own.symbols.len() == 2 || own.symbols[0] == self.model.start => whole.size,
            None if own.hints.is_idiom && self.language.shapes.roles[own.symbols[at]].is_major => {
                whole.size.saturating_sub(1).min(policy::PART_SIZE)
            }
            None => {
                let is_leaf = self.palette.routes.is_leaf[production];
                self.dice.count(0, whole.size.saturating_sub(u32::from(!is_leaf)))
            }
        };
        Goal { size, ..plain }
    }
}
