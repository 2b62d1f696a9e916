//! The shortest ways through a grammar of which some productions are switched off.

use super::shapes::{Shapes, unit};
use crate::model::Model;
use std::sync::OnceLock;

/// Of what cannot be derived. Sums of a few of these still fit.
pub const FAR: u32 = u32::MAX / 4;

/// Where a derivation may be steered to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Production(usize),
    Token(usize),
}

#[derive(Debug)]
pub struct Routes {
    /// The fewest tokens that each symbol derives.
    pub shortest: Vec<u32>,
    /// The same for each production.
    pub lengths: Vec<u32>,
    /// Whether a production is among those that end its symbol's nesting soonest.
    pub is_leaf: Vec<bool>,
    /// Whether it is among those that end the whole derivation soonest.
    pub is_lowest: Vec<bool>,
    /// The unit productions, each after those of its child.
    pub units: Vec<usize>,
    /// By goal, the fewest tokens of a phrase of each symbol that has it.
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

        let lowest = |counts: &dyn Fn(usize, usize) -> bool| {
            let height = |index: usize, heights: &[u32]| {
                let own = model.children(&productions[index]).filter(|&(at, _)| counts(index, at));
                let step = u32::from(unit(model, &productions[index]).is_none());
                let highest = own.map(|(_, child)| heights[child] + step).max();
                if lengths[index] == FAR { FAR } else { highest.unwrap_or(0).min(FAR) }
            };
            let heights = least(model, start(0), height);
            let is_lowest = |index: usize| {
                lengths[index] < FAR
                    && height(index, &heights) == heights[productions[index].symbols[0]]
            };
            all.clone().map(is_lowest).collect()
        };
        let is_leaf = lowest(&|index, at| shapes.sharers[index].contains(&at));
        let is_lowest = lowest(&|_, _| true);
        let detours = (0..productions.len() + model.terminals).map(|_| OnceLock::new()).collect();
        Routes { shortest, lengths, is_leaf, is_lowest, units: units(model), detours }
    }

    pub fn detours(&self, model: &Model, goal: Goal) -> &[u32] {
        let index = match goal {
            Goal::Production(production) => production,
            Goal::Token(terminal) => model.productions.len() + terminal,
        };
        self.detours[index].get_or_init(|| {
            let mut values = vec![FAR; model.symbols.len()];
            if let Goal::Token(terminal) = goal {
                values[terminal] = 1;
            }
            least(model, values, |production, detours| self.by(model, production, goal, detours))
        })
    }

    /// The fewest tokens of a phrase that begins with this production and has the goal.
    pub fn by(&self, model: &Model, production: usize, goal: Goal, detours: &[u32]) -> u32 {
        let length = self.lengths[production];
        if goal == Goal::Production(production) || length == FAR {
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

fn units(model: &Model) -> Vec<usize> {
    let child = |index: usize| unit(model, &model.productions[index]);
    let mut depths = vec![0; model.symbols.len()];
    let mut units: Vec<usize> =
        (0..model.productions.len()).filter(|&index| child(index).is_some()).collect();
    for _ in 0..units.len() {
        for &index in &units {
            let [left, only] = model.productions[index].symbols[..] else { continue };
            depths[left] = depths[left].max(depths[only] + 1);
        }
    }
    units.sort_by_key(|&index| child(index).map(|only| depths[only]));
    units
}
