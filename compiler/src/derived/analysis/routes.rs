//! The shortest ways through a grammar of which some productions are switched off.

use super::shapes::{Shapes, unit};
use crate::derived::policy;
use crate::model::{Model, Production};
use std::sync::OnceLock;

/// Of what cannot be derived. Sums of a few of these still fit.
pub const FAR: u32 = u32::MAX / 4;

/// Where a derivation may be steered to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Production(usize),
    Symbol(usize),
}

/// A production that a symbol stands for, perhaps through levels of precedence.
#[derive(Debug, Clone, Copy)]
pub struct Construct {
    pub production: usize,
    /// The symbol's own production that leads there.
    pub first: usize,
    pub is_leaf: bool,
    /// What hints say of the productions on the way.
    pub weight: f32,
}

#[derive(Debug)]
pub struct Routes {
    /// The fewest tokens that each symbol derives.
    pub shortest: Vec<u32>,
    /// The same for each production.
    pub lengths: Vec<u32>,
    /// Whether a production is among those that end its symbol's nesting soonest.
    pub is_leaf: Vec<bool>,
    /// By symbol.
    pub constructs: Vec<Vec<Construct>>,
    /// By target, the fewest tokens of a phrase of each symbol that has it.
    detours: Vec<OnceLock<Vec<u32>>>,
}

/// For each symbol, the least value of any of its productions.
fn least(model: &Model, mut values: Vec<u32>, of: impl Fn(usize, &[u32]) -> u32) -> Vec<u32> {
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (index, production) in model.productions.iter().enumerate().rev() {
            let value = of(index, &values);
            if value < values[production.symbols[0]] {
                (values[production.symbols[0]], is_settled) = (value, false);
            }
        }
    }
    values
}

fn is_infix(model: &Model, production: usize) -> bool {
    matches!(model.productions[production].symbols[1..], [first, _, .., last]
        if !model.is_terminal(first) && !model.is_terminal(last))
}

/// Whether it is a level of precedence below one with an operator, or one that groups to the right.
fn is_lower_level(model: &Model, shapes: &Shapes, symbol: usize) -> bool {
    let has_operator =
        |above: usize| model.symbols[above].productions.iter().any(|&own| is_infix(model, own));
    let leads_to_it = |own: &Production| unit(model, own) == Some(symbol);
    let ends_with_it = |&own: &usize| {
        is_infix(model, own) && model.productions[own].symbols.last() == Some(&symbol)
    };
    let groups_right = model.symbols[symbol].productions.iter().any(ends_with_it);
    let mut above = model.productions.iter().filter(|own| leads_to_it(own));
    shapes.roles[symbol].is_operand && above.any(|own| groups_right || has_operator(own.symbols[0]))
}

impl Routes {
    pub fn new(model: &Model, shapes: &Shapes, is_banned: &[bool]) -> Self {
        let (productions, all) = (&model.productions, 0..model.productions.len());
        let start = |value| {
            let of = |symbol| if model.is_terminal(symbol) { value } else { FAR };
            (0..model.symbols.len()).map(of).collect()
        };
        let length = |index: usize, shortest: &[u32]| {
            let parts = productions[index].symbols[1..].iter().map(|&part| shortest[part]);
            parts.fold(if is_banned[index] { FAR } else { 0 }, |sum, part| (sum + part).min(FAR))
        };
        let shortest = least(model, start(1), length);
        let lengths: Vec<u32> = all.clone().map(|index| length(index, &shortest)).collect();

        let height = |index: usize, heights: &[u32]| {
            let children = model.children(&productions[index]);
            let kin = children.filter(|(at, _)| shapes.sharers[index].contains(at));
            let step = u32::from(unit(model, &productions[index]).is_none());
            let highest = kin.map(|(_, child)| heights[child] + step).max();
            if lengths[index] == FAR { FAR } else { highest.unwrap_or(0).min(FAR) }
        };
        let heights = least(model, start(0), height);
        let is_lowest =
            |index: usize| height(index, &heights) == heights[productions[index].symbols[0]];
        let is_leaf = all.map(|index| lengths[index] < FAR && is_lowest(index)).collect();
        let detours =
            (0..productions.len() + model.symbols.len()).map(|_| OnceLock::new()).collect();
        let mut routes = Routes { shortest, lengths, is_leaf, constructs: Vec::new(), detours };
        routes.constructs =
            (0..model.symbols.len()).map(|own| routes.constructs_of(model, shapes, own)).collect();
        let mut starts = model.symbols[model.start].productions.iter();
        if starts.any(|&own| productions[own].hints.is_idiom && !is_banned[own]) {
            routes.favour_chains(model, shapes);
        }
        routes
    }

    /// Programs that are grown whole have no specimens to bring each pair of operators together.
    fn favour_chains(&mut self, model: &Model, shapes: &Shapes) {
        for level in (0..model.symbols.len()).filter(|&own| is_lower_level(model, shapes, own)) {
            let constructs = &mut self.constructs[level];
            let factor = (constructs.len() as f32 * policy::CHAINED_OPERATORS).max(1.0);
            let is_own =
                |own: &&mut Construct| own.first == own.production && is_infix(model, own.first);
            constructs.iter_mut().filter(is_own).for_each(|own| own.weight *= factor);
        }
    }

    /// The loader has made sure that no symbol stands for itself, unless by idioms.
    fn constructs_of(&self, model: &Model, shapes: &Shapes, symbol: usize) -> Vec<Construct> {
        let mut all: Vec<Construct> = Vec::new();
        for &first in
            model.symbols[symbol].productions.iter().filter(|&&own| self.lengths[own] < FAR)
        {
            let (production, is_leaf) = (&model.productions[first], self.is_leaf[first]);
            let weight = production.hints.weight.unwrap_or(1.0);
            let is_level = |&child: &usize| {
                let role = shapes.roles[child];
                !(role.is_small
                    || role.is_list
                    || production.hints.is_idiom
                    || shapes.roles[symbol].is_list)
            };
            let Some(child) = unit(model, production).filter(is_level) else {
                all.push(Construct { production: first, first, is_leaf, weight });
                continue;
            };
            for below in self.constructs_of(model, shapes, child) {
                if all.iter().all(|known| known.production != below.production) {
                    let (is_leaf, weight) = (is_leaf && below.is_leaf, weight * below.weight);
                    all.push(Construct { first, is_leaf, weight, ..below });
                }
            }
        }
        all
    }

    pub fn detours(&self, model: &Model, target: Target) -> &[u32] {
        let index = match target {
            Target::Production(production) => production,
            Target::Symbol(symbol) => model.productions.len() + symbol,
        };
        self.detours[index].get_or_init(|| {
            let mut values = vec![FAR; model.symbols.len()];
            if let Target::Symbol(symbol) = target {
                values[symbol] = self.shortest[symbol];
            }
            least(model, values, |production, detours| self.by(model, production, target, detours))
        })
    }

    /// The fewest tokens of a phrase that begins with this production and has the target.
    pub fn by(&self, model: &Model, production: usize, target: Target, detours: &[u32]) -> u32 {
        let length = self.lengths[production];
        if target == Target::Production(production) || length == FAR {
            return length;
        }
        let parts = model.productions[production].symbols[1..].iter();
        parts
            .map(|&part| length - self.shortest[part] + detours[part])
            .min()
            .unwrap_or(FAR)
            .min(FAR)
    }
}
