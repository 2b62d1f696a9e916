//! Facts about what each symbol can derive.

use crate::model::{Model, Production};
use crate::problem::Flaw;

/// The symbols that derive some string of the `given` ones.
fn deriving(model: &Model, given: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut found: Vec<bool> = (0..model.symbols.len()).map(given).collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for Production { symbols, .. } in &model.productions {
            if !found[symbols[0]] && symbols[1..].iter().all(|&symbol| found[symbol]) {
                (found[symbols[0]], grew) = (true, true);
            }
        }
    }
    found
}

pub fn nullable(model: &Model) -> Vec<bool> {
    deriving(model, |_| false)
}

/// The symbols found below `root`, and `root`, through the occurrences that `follow` admits.
pub fn below(model: &Model, root: usize, follow: impl Fn(&[usize], usize) -> bool) -> Vec<bool> {
    let mut seen = vec![false; model.symbols.len()];
    let mut pending = vec![root];
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut seen[symbol], true) {
            for &production in &model.symbols[symbol].productions {
                let right = &model.productions[production].symbols[1..];
                pending
                    .extend((0..right.len()).filter(|&at| follow(right, at)).map(|at| right[at]));
            }
        }
    }
    seen
}

/// A production that leads back to its left side through occurrences that `follow` admits,
/// the first of which `enter` admits too.
fn recursion(
    model: &Model,
    enter: impl Fn(usize) -> bool,
    follow: impl Fn(&[usize], usize) -> bool + Copy,
) -> Option<&Production> {
    model.productions.iter().find(|production| {
        let (left, right) = (production.symbols[0], &production.symbols[1..]);
        let mut entries = (0..right.len()).filter(|&at| enter(at) && follow(right, at));
        entries.any(|at| below(model, right[at], follow)[left])
    })
}

/// Whether a symbol can begin with itself after symbols that derive nothing.
pub fn has_hidden_left_recursion(model: &Model) -> bool {
    let nullable = nullable(model);
    recursion(model, |at| at > 0, |right, at| right[..at].iter().all(|&s| nullable[s])).is_some()
}

/// Refuses symbols that have no finite tree, or endlessly many for one text.
pub fn check(model: &Model) -> Result<(), Flaw> {
    let productive = deriving(model, |symbol| model.is_terminal(symbol));
    if let Some((symbol, _)) = model.symbols.iter().zip(productive).find(|(_, ends)| !ends) {
        return Err(symbol.span.says(format!("`{}` derives no text: it never ends", symbol.name)));
    }
    let nullable = nullable(model);
    let alone =
        |right: &[usize], at| (0..right.len()).all(|other| other == at || nullable[right[other]]);
    recursion(model, |_| true, alone).map_or(Ok(()), |production| {
        let name = &model.symbols[production.symbols[0]].name;
        Err(production.span.says(format!("`{name}` derives itself, so a text has endless parses")))
    })
}
