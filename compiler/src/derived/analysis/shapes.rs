//! The part that each symbol plays: a list, a statement, an operand.
//!
//! A program's size is shared out among its *major* symbols, those that lead to sequences of nesting
//! things. A minor phrase, such as an expression, has a small size of its own, and shares that out
//! among its kin. So a chain of precedence levels is no depth, and a statement is not starved by one.

use crate::derived::punctuation;
use crate::model::{Model, Production};
use fixedbitset::FixedBitSet;

/// A production that adds an item to a list.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    /// Whether the item comes after the rest.
    pub appends: bool,
    /// The literal that stands between two items, and after none.
    pub separator: Option<usize>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Role {
    pub is_list: bool,
    /// A list whose items follow each other as statements do.
    pub is_sequence: bool,
    pub is_major: bool,
    /// A major list whose items cannot hold such a list, as with the functions of a file.
    pub is_outer: bool,
    /// It is an expression, or the like: it nests, and is no list and no statement.
    pub is_operand: bool,
    /// It derives finitely many phrases, apart from the spelling of tokens.
    pub is_small: bool,
    /// All its productions are idioms. Their author has said what to do, so nothing is guessed.
    pub is_authored: bool,
}

#[derive(Debug)]
pub struct Shapes {
    pub roles: Vec<Role>,
    pub links: Vec<Option<Link>>,
    /// For each production, the occurrences that share its size.
    pub sharers: Vec<Vec<usize>>,
}

/// The nonterminal that is all of a production's right side.
pub fn unit(model: &Model, production: &Production) -> Option<usize> {
    match production.symbols[1..] {
        [only] if !model.is_terminal(only) => Some(only),
        _ => None,
    }
}

impl Shapes {
    /// `ends_line` says whether a terminal is a line break.
    pub fn new(model: &Model, ends_line: impl Fn(usize) -> bool) -> Self {
        let below = closure(model, |_| true);
        let are_kin = |a: usize, b: usize| below[a].contains(b) && below[b].contains(a);
        let mut roles = vec![Role::default(); model.symbols.len()];
        let mut links = Vec::new();
        for production in &model.productions {
            let found = link(model, production, &ends_line);
            let role = &mut roles[production.symbols[0]];
            role.is_list |= found.is_some();
            role.is_sequence |= found.is_some_and(|(_, is_sequence)| is_sequence);
            links.push(found.map(|(link, _)| link));
        }
        let symbols = 0..model.symbols.len();
        let reaches =
            |from: usize, goal: &dyn Fn(usize) -> bool| goal(from) || below[from].ones().any(goal);
        let recurs = |symbol: usize| below[symbol].contains(symbol);
        let nests = |symbol: usize| recurs(symbol) && !roles[symbol].is_list;
        let is_body = |symbol: usize| roles[symbol].is_sequence && reaches(symbol, &nests);
        let operands = operands(model, &links);
        let has_body = reaches(model.start, &is_body);
        let is_major = |symbol: usize| match has_body {
            true => reaches(symbol, &is_body) && !operands.contains(symbol),
            false if reaches(model.start, &nests) => reaches(symbol, &nests),
            false => reaches(symbol, &recurs),
        };
        let majors: Vec<bool> = symbols.clone().map(is_major).collect();
        for symbol in symbols {
            let holds_major = below[symbol].ones().any(|own| own != symbol && majors[own]);
            let is_nested = below[symbol].ones().any(|own| own != symbol && are_kin(own, symbol));
            let role = &mut roles[symbol];
            role.is_major = majors[symbol] || symbol == model.start;
            role.is_outer = role.is_list && majors[symbol] && holds_major && !is_nested;
            role.is_small = !reaches(symbol, &recurs);
            role.is_operand = !(role.is_small
                || role.is_list
                || role.is_major && (has_body || symbol == model.start));
            role.is_authored = is_authored(model, symbol);
        }
        let sharers = model.productions.iter().map(|production| {
            let left = production.symbols[0];
            let is_guessed = roles[left].is_major && !roles[left].is_authored;
            let shares = |&(_, child): &(usize, usize)| match is_guessed {
                true => roles[child].is_major,
                false => are_kin(left, child),
            };
            model.children(production).filter(shares).map(|(at, _)| at).collect()
        });
        Shapes { sharers: sharers.collect(), roles, links }
    }
}

/// For each symbol, those that lie below it by way of the productions that `counts`.
fn closure(model: &Model, counts: impl Fn(&Production) -> bool) -> Vec<FixedBitSet> {
    let below = |top: usize| {
        let (mut found, mut pending) = (FixedBitSet::with_capacity(model.symbols.len()), vec![top]);
        while let Some(symbol) = pending.pop() {
            let own = model.symbols[symbol].productions.iter().map(|&own| &model.productions[own]);
            let parts = own.filter(|own| counts(own)).flat_map(|own| &own.symbols[1..]);
            pending.extend(parts.filter(|&&part| !found.put(part)));
        }
        found
    };
    (0..model.symbols.len()).map(below).collect()
}

fn is_authored(model: &Model, symbol: usize) -> bool {
    let productions = &model.symbols[symbol].productions;
    !productions.is_empty() && productions.iter().all(|&own| model.productions[own].hints.is_idiom)
}

/// Also says whether the list is a sequence.
fn link(
    model: &Model,
    production: &Production,
    ends_line: impl Fn(usize) -> bool,
) -> Option<(Link, bool)> {
    let (left, right) = (production.symbols[0], &production.symbols[1..]);
    let rest =
        [1, right.len()].into_iter().find(|&at| production.symbols.get(at) == Some(&left))?;
    let others: Vec<usize> = right.iter().copied().filter(|&symbol| symbol != left).collect();
    if others.is_empty()
        || others.len() + 1 != right.len()
        || production.hints.is_idiom && !is_authored(model, left)
    {
        return None;
    }
    let separates = |symbol| punctuation::is_stop(model.literal(symbol)) || ends_line(symbol);
    let items: Vec<usize> = others.iter().copied().filter(|&symbol| !separates(symbol)).collect();
    let alternatives =
        || model.symbols[left].productions.iter().map(|&own| &model.productions[own].symbols[1..]);
    let may_be_empty = alternatives().any(<[usize]>::is_empty);
    let is_sequence = matches!(items[..], [item] if !model.is_terminal(item)
        && (may_be_empty || alternatives().any(|own| own.contains(&item) && !own.contains(&left))));
    let beside_rest = production.symbols[if rest == 1 { 2 } else { rest - 1 }];
    let is_list = is_sequence
        || may_be_empty
        || model.symbols[left].item.is_some()
        || model.literal(beside_rest) == Some(punctuation::COMMA);
    let is_between = others.len() > 1
        && model.is_terminal(beside_rest)
        && alternatives()
            .all(|own| own.contains(&left) || !own.is_empty() && !own.contains(&beside_rest));
    let separator = is_between.then_some(beside_rest);
    is_list.then_some((Link { appends: rest == 1, separator }, is_sequence))
}

/// The symbols that have an infix operator, and those that stand for them or that they stand for.
fn operands(model: &Model, links: &[Option<Link>]) -> FixedBitSet {
    let by_units = closure(model, |production| unit(model, production).is_some());
    let mut found = FixedBitSet::with_capacity(model.symbols.len());
    for (production, _) in model.productions.iter().zip(links).filter(|(_, link)| link.is_none()) {
        let left = production.symbols[0];
        if let [first, _, last] = production.symbols[1..]
            && [first, last].contains(&left)
            && [first, last].iter().all(|&own| own == left || by_units[left].contains(own))
        {
            found.insert(left);
            found.union_with(&by_units[left]);
        }
    }
    // Children come before the parents that stand for them, in at most so many rounds.
    for _ in 0..8 {
        for (symbol, own) in model.symbols.iter().enumerate().skip(model.terminals) {
            let all = own.productions.iter().map(|&own| &model.productions[own]);
            let real: Vec<&Production> = all.filter(|own| !own.hints.is_idiom).collect();
            let stands_for_one = real.len() <= 2
                && real.iter().any(|own| unit(model, own).is_some_and(|only| found.contains(only)));
            let is_infix = |own: &&Production| match own.symbols[1..] {
                [first, _, last] => found.contains(first) && found.contains(last),
                _ => false,
            };
            let is_operator =
                real.iter().any(is_infix) && found.ones().any(|own| by_units[own].contains(symbol));
            let is_list = own.productions.iter().any(|&own| links[own].is_some());
            if (stands_for_one || is_operator) && !is_list {
                found.insert(symbol);
            }
        }
    }
    found
}
