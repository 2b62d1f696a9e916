//! The habits of one program, drawn afresh for each: it leaves some things out and overdoes others.

use super::Terrain;
use crate::derived::dice::Dice;
use crate::derived::survey::routes::{FAR, Goal};
use crate::derived::survey::shapes::unit;
use crate::derived::survey::vocabulary::Sort;

#[derive(Debug, Clone, Copy, Default)]
pub struct Weight {
    /// When there is no size left to spend, and when there is.
    pub leaf: f32,
    pub inner: f32,
    /// The same for brackets, which are no part of `inner`.
    pub brackets: f32,
}

/// One production, used very many times over.
#[derive(Debug, Clone, Copy)]
pub struct Obsession {
    pub production: usize,
    pub count: u32,
}

/// Chances are in per cent.
#[derive(Debug, Clone, Default)]
pub struct Style {
    /// Roughly, the number of statements. At 0 the program is as small as can be.
    pub size: u32,
    pub max_tokens: usize,
    pub weights: Vec<Weight>,
    pub obsession: Option<Obsession>,
    pub nests_first: bool,
    /// That a statement holds others.
    pub nesting: u32,
    /// That an expression, or a list that is no sequence, grows by one more.
    pub growth: u32,
    pub listing: u32,
    /// That a phrase follows an earlier one, and that a leaf of it does not.
    pub echoing: u32,
    pub drift: u32,
    /// That an operand follows the one before it.
    pub twinning: u32,
    /// That a literal repeats an earlier one.
    pub repeating: u32,
    /// That a name is one of the last few.
    pub locality: u32,
    /// That a name which is being declared is one that there already is.
    pub shadowing: u32,
    pub odd_names: u32,
    pub odd_values: u32,
    /// That a statement prints, that it counts a name up or down, and that an operand is read.
    pub showing: u32,
    pub stepping: u32,
    pub reading: u32,
}

/// What a production's weight is multiplied by. None is quite left out, since it may be needed.
const SWARM: [f32; 12] = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.01, 0.01, 0.01, 2.0, 3.0, 6.0];

impl Style {
    pub fn draw(terrain: &Terrain, dice: &mut Dice, size: u32) -> Self {
        let size =
            if dice.percent(2) { size * 10 } else { (size * dice.between(2, 14)).div_ceil(8) };
        let is_even = dice.percent(20);
        Style {
            size,
            max_tokens: 400 + 40 * size as usize,
            weights: weights(terrain, || if is_even { 1.0 } else { dice.pick(&SWARM) }),
            obsession: obsession(terrain, dice).filter(|_| size > 0),
            nests_first: dice.percent(35),
            nesting: dice.pick(&[5, 20, 30, 35, 45, 60]),
            growth: dice.pick(&[8, 30, 45, 50, 55, 60, 65, 72]),
            listing: dice.pick(&[30, 45, 55, 65]),
            echoing: dice.pick(&[0, 3, 6, 10, 16]),
            drift: dice.pick(&[0, 5, 15, 30]),
            repeating: dice.pick(&[5, 20, 45]),
            locality: dice.pick(&[20, 50, 70]),
            shadowing: dice.pick(&[5, 12, 12, 12, 40, 80]),
            odd_names: dice.pick(&[0, 0, 0, 0, 0, 15, 50, 90]),
            odd_values: dice.pick(&[0, 5, 15, 50]),
            twinning: dice.pick(&[0, 5, 15, 40]),
            stepping: dice.pick(&[0, 0, 8, 35]),
            showing: dice.pick(&[5, 15, 30]),
            reading: dice.pick(&[0, 3, 10]),
        }
    }
}

fn obsession(terrain: &Terrain, dice: &mut Dice) -> Option<Obsession> {
    let Terrain { model, shapes, routes, .. } = *terrain;
    let repeats = |&production: &usize| {
        let own = &model.productions[production];
        let recurs = |&at: &usize| {
            routes.detours(model, Goal::Production(production))[own.symbols[at]] < FAR
        };
        shapes.links[production].is_some()
            || unit(model, own).is_none()
                && !own.hints.is_idiom
                && shapes.sharers[production].iter().any(recurs)
    };
    let candidates = dice.percent(8).then(|| (0..model.productions.len()).filter(repeats))?;
    let production = dice.weighted(candidates.map(|own| (own, 1.0)))?;
    // Just past the sizes that a translator's tables are apt to have.
    let counts: &[u32] = if shapes.links[production].is_some() {
        &[10, 18, 34, 70, 70, 135, 260]
    } else {
        &[6, 10, 18, 18, 34, 66, 104]
    };
    Some(Obsession { production, count: dice.pick(counts) })
}

/// What a production weighs before hints and habits.
fn natural_weight(terrain: &Terrain, index: usize) -> f32 {
    let Terrain { model, shapes, routes, vocabulary, lore, .. } = *terrain;
    let (left, right) =
        (model.productions[index].symbols[0], &model.productions[index].symbols[1..]);
    let sort = |symbol: usize| vocabulary.stocks.get(symbol).map(|own| own.sort);
    let is_value = |&own: &usize| matches!(model.productions[own].symbols[1..], [only] if matches!(sort(only), Some(Sort::Number | Sort::Other)));
    let open = right.iter().filter(|&&own| model.literal(own).is_none()).count();
    match right {
        _ if lore.enders.contains(&index) => 0.1,
        _ if open == 0 && !shapes.roles[left].is_small => 0.2,
        // The first kind of literal is mostly the usual one.
        _ if is_value(&index) => {
            let mut values = model.symbols[left].productions.iter().copied().filter(is_value);
            1.0 / (1 + values.position(|own| own == index).unwrap_or(0)).pow(2) as f32
        }
        [first, ..] if sort(*first) == Some(Sort::Name) && !shapes.roles[left].is_major => 2.5,
        [only] if sort(*only) == Some(Sort::Name) => 4.0,
        _ if open > 1 && routes.is_leaf[index] && shapes.roles[left].is_major => 3.0,
        [_, _] if shapes.sharers[index] == [2] && !shapes.roles[left].is_major => 0.45,
        _ => 1.0,
    }
}

/// A production that only stands for another symbol weighs what all that it can lead to does.
fn weights(terrain: &Terrain, mut swarm: impl FnMut() -> f32) -> Vec<Weight> {
    let Terrain { model, shapes, routes, .. } = *terrain;
    let mut weights = Vec::with_capacity(model.productions.len());
    for (index, production) in model.productions.iter().enumerate() {
        let role = shapes.roles[production.symbols[0]];
        if role.is_authored || production.symbols[0] == model.start && production.hints.is_idiom {
            let own = production.hints.weight.unwrap_or(1.0) * swarm().clamp(0.2, 3.0);
            weights.push(Weight { leaf: own, inner: own, brackets: 0.0 });
            continue;
        }
        let is_bracket = shapes.is_bracket[index] && !role.is_major;
        let (is_leaf, is_inner) = (routes.is_leaf[index], !shapes.sharers[index].is_empty());
        let natural = natural_weight(terrain, index) * production.hints.weight.unwrap_or(1.0);
        // A program that has no variables, or never gives them values, shows little.
        let is_staple =
            is_leaf && !role.is_small && (natural > 2.0 || unit(model, production).is_some());
        let habit = match model.symbols[production.symbols[0]].productions.len() {
            1 => 1.0,
            _ if is_staple => swarm().clamp(0.6, 2.0),
            _ if role.is_small => swarm().max(0.15),
            _ => swarm(),
        };
        let when =
            |holds: bool| if holds && routes.lengths[index] < FAR { natural * habit } else { 0.0 };
        weights.push(Weight {
            leaf: when(is_leaf),
            inner: when(is_inner && !is_bracket),
            brackets: when(is_bracket),
        });
    }
    for &index in routes.units.iter().filter(|&&own| !model.productions[own].hints.is_idiom) {
        let production = &model.productions[index];
        let below =
            model.symbols[production.symbols[1]].productions.iter().map(|&own| weights[own]);
        let sum = |part: fn(Weight) -> f32| below.clone().map(part).sum::<f32>();
        let (leaf, inner, brackets) =
            (sum(|own| own.leaf), sum(|own| own.inner), sum(|own| own.brackets));
        // Operators that a grammar has split among levels are as likely as if it had not.
        if shapes.sharers[index].is_empty() {
            weights[index].leaf *= leaf.clamp(1.0, 3.0);
        } else {
            let scale =
                production.hints.weight.unwrap_or(1.0) * f32::from(routes.lengths[index] < FAR);
            weights[index].leaf = if routes.is_leaf[index] { leaf * scale } else { 0.0 };
            (weights[index].inner, weights[index].brackets) = (inner * scale, brackets * scale);
        }
    }
    weights
}
