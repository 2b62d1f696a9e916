//! The LR(0) automaton of a grammar, and its LALR(1) look-aheads after DeRemer and Pennello.

use super::derivations;
use crate::model::Model;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// A production, and how many symbols of its right side are behind the dot.
type Item = (usize, usize);

pub struct Automaton {
    /// For each state, the state that each symbol leads to.
    pub moves: Vec<Vec<Option<usize>>>,
    /// A state, a production that is complete in it, and terminals that may come next.
    pub reductions: Vec<(usize, usize, FixedBitSet)>,
}

pub fn build(model: &Model) -> Automaton {
    let moves = states(model);
    Automaton { reductions: reductions(model, &moves), moves }
}

fn states(model: &Model) -> Vec<Vec<Option<usize>>> {
    // One more production stands above the grammar: the start symbol, then the end of the text.
    let (whole, top) = ([model.start, 0], model.productions.len());
    let right = |production: usize| {
        model.productions.get(production).map_or(&whole[..], |p| &p.symbols[1..])
    };
    let mut kernels: Vec<Vec<Item>> = vec![vec![(top, 0)]];
    let mut numbers = FxHashMap::default();
    let mut moves = Vec::new();
    let mut advanced = vec![Vec::new(); model.symbols.len()];
    while let Some(kernel) = kernels.get_mut(moves.len()) {
        let mut items = std::mem::take(kernel);
        while let Some((production, dot)) = items.pop() {
            let Some(&symbol) = right(production).get(dot) else { continue };
            if advanced[symbol].is_empty() {
                items.extend(model.symbols[symbol].productions.iter().map(|&begun| (begun, 0)));
            }
            advanced[symbol].push((production, dot + 1));
        }
        let state_of = |kernel: &mut Vec<Item>| {
            kernel.sort_unstable();
            let state = kernel.first().map(|_| match numbers.get(kernel) {
                Some(&known) => known,
                None => {
                    numbers.insert(kernel.clone(), kernels.len());
                    kernels.push(kernel.clone());
                    kernels.len() - 1
                }
            });
            kernel.clear();
            state
        };
        moves.push(advanced.iter_mut().map(state_of).collect());
    }
    moves
}

fn reductions(model: &Model, moves: &[Vec<Option<usize>>]) -> Vec<(usize, usize, FixedBitSet)> {
    let nullable = derivations::nullable(model);
    let nonterminals = |state: usize| {
        (model.terminals..model.symbols.len()).filter(move |&symbol| moves[state][symbol].is_some())
    };
    let gotos: Vec<(usize, usize)> = (0..moves.len())
        .flat_map(|state| nonterminals(state).map(move |symbol| (state, symbol)))
        .collect();
    let number: FxHashMap<(usize, usize), usize> = gotos.iter().copied().zip(0..).collect();
    let step =
        |state: usize, symbol: usize| moves[state][symbol].expect("the state has an item for it");
    let (mut follow, mut reads, mut includes, mut lookback) = (vec![], vec![], vec![], vec![]);
    for (goto, &(from, symbol)) in gotos.iter().enumerate() {
        let to = step(from, symbol);
        let mut direct = FixedBitSet::with_capacity(model.terminals);
        direct.extend((0..model.terminals).filter(|&terminal| moves[to][terminal].is_some()));
        follow.push(direct);
        reads.extend(
            nonterminals(to).filter(|&next| nullable[next]).map(|next| (goto, number[&(to, next)])),
        );
        for &production in &model.symbols[symbol].productions {
            let right = &model.productions[production].symbols[1..];
            let mut state = from;
            for (at, &part) in right.iter().enumerate() {
                if !model.is_terminal(part) && right[at + 1..].iter().all(|&later| nullable[later])
                {
                    includes.push((number[&(state, part)], goto));
                }
                state = step(state, part);
            }
            lookback.push((state, production, goto));
        }
    }
    spread(&mut follow, &reads);
    spread(&mut follow, &includes);
    lookback.sort_unstable();
    let merged = |group: &[(usize, usize, usize)]| {
        let mut next = FixedBitSet::with_capacity(model.terminals);
        group.iter().for_each(|&(_, _, goto)| next.union_with(&follow[goto]));
        (group[0].0, group[0].1, next)
    };
    lookback.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(merged).collect()
}

/// Grows the first set of each pair until it holds the second.
fn spread(sets: &mut [FixedBitSet], pairs: &[(usize, usize)]) {
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for &(into, from) in pairs {
            if let Ok([into, from]) = sets.get_disjoint_mut([into, from])
                && !from.is_subset(into)
            {
                into.union_with(from);
                grew = true;
            }
        }
    }
}
