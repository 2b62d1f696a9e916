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
    /// It only puts brackets around its child, and so costs no size.
    pub is_bracket: bool,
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
    /// That a literal repeats an earlier one.
    pub repeating: u32,
    /// That a name is one of the last few.
    pub locality: u32,
    pub odd_names: u32,
    pub odd_values: u32,
    pub showing: u32,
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
            nesting: dice.pick(&[0, 15, 25, 25, 40, 60]),
            growth: dice.pick(&[25, 40, 50, 60, 65, 75]),
            listing: dice.pick(&[30, 45, 55, 65]),
            echoing: dice.pick(&[0, 4, 8, 12, 20]),
            drift: dice.pick(&[0, 5, 15, 30]),
            repeating: dice.pick(&[5, 20, 45]),
            locality: dice.pick(&[20, 50, 70]),
            odd_names: dice.pick(&[0, 0, 0, 15, 60, 90]),
            odd_values: dice.pick(&[0, 5, 15, 50]),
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

/// A production that only stands for another symbol weighs what all that it can lead to does.
fn weights(terrain: &Terrain, mut swarm: impl FnMut() -> f32) -> Vec<Weight> {
    let Terrain { model, shapes, routes, vocabulary, .. } = *terrain;
    let mut weights = Vec::new();
    for (index, production) in model.productions.iter().enumerate() {
        let (left, right) = (production.symbols[0], &production.symbols[1..]);
        let open: Vec<usize> =
            right.iter().copied().filter(|&own| model.literal(own).is_none()).collect();
        let is_name =
            |&own: &usize| vocabulary.stocks.get(own).is_some_and(|own| own.sort == Sort::Name);
        let is_bracket = shapes.sharers[index].len() == 1
            && open.len() == 1
            && right.len() == 3
            && right[1] == open[0];
        let natural = match open[..] {
            [] if !shapes.roles[left].is_small => 0.25,
            [only] if right.len() == 1 && is_name(&only) => 2.0,
            [_, _, ..] if routes.is_leaf[index] && shapes.roles[left].is_major => 3.0,
            _ if is_bracket => 0.7,
            _ => 1.0,
        };
        let is_alone = model.symbols[left].productions.len() == 1;
        let weight = match routes.lengths[index] {
            FAR => 0.0,
            _ => {
                natural
                    * production.hints.weight.unwrap_or(1.0)
                    * if is_alone { 1.0 } else { swarm() }
            }
        };
        let (is_leaf, is_inner) = (routes.is_leaf[index], !shapes.sharers[index].is_empty());
        let when = |holds: bool| if holds { weight } else { 0.0 };
        weights.push(Weight { leaf: when(is_leaf), inner: when(is_inner), is_bracket });
    }
    for &index in &routes.units {
        let production = &model.productions[index];
        let below =
            model.symbols[production.symbols[1]].productions.iter().map(|&own| weights[own]);
        let (leaf, inner) =
            below.fold((0.0, 0.0), |sums, own| (sums.0 + own.leaf, sums.1 + own.inner));
        // Operators that a grammar has split among levels are as likely as if it had not.
        if shapes.sharers[index].is_empty() {
            weights[index].leaf *= leaf.clamp(1.0, 3.0);
        } else {
            let scale =
                production.hints.weight.unwrap_or(1.0) * f32::from(routes.lengths[index] < FAR);
            weights[index].leaf = if routes.is_leaf[index] { leaf * scale } else { 0.0 };
            weights[index].inner = inner * scale;
        }
    }
    weights
}
