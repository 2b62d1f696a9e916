//! Supplies the copy rules that a grammar leaves unsaid.

use crate::model::{Effect, Model, Op, Place, Production, Rule};
use crate::problem::Flaw;

/// A rule for each place that needs one and is not among `defined`, or why there can be none.
pub fn implied(
    model: &Model,
    production: &Production,
    defined: &[Place],
) -> Vec<Result<Rule, Flaw>> {
    let mut rules = Vec::new();
    for (occurrence, &symbol) in production.symbols.iter().enumerate() {
        for (slot, &attribute) in model.symbols[symbol].attributes.iter().enumerate() {
            let target = Place::new(occurrence, slot);
            let set_here = model.attributes[attribute].inherited == (occurrence > 0);
            if !set_here || defined.contains(&target) {
                continue;
            }
            let missing = || {
                let name = model.place_name(production, target);
                production.span.says(format!("`{}` has no rule for `{name}`", production.signature))
            };
            let copy = |from| Rule {
                effect: Effect::Define(target),
                value: Op::Attribute(from),
                reads: vec![from],
                span: None,
            };
            rules.push(
                source(model, production, occurrence, attribute).map(copy).ok_or_else(missing),
            );
        }
    }
    rules
}

fn source(model: &Model, production: &Production, owner: usize, attribute: usize) -> Option<Place> {
    let find = |occurrence: usize, attribute: usize| {
        let attributes = &model.symbols[production.symbols[occurrence]].attributes;
        attributes.iter().position(|&a| a == attribute).map(|slot| Place::new(occurrence, slot))
    };
    let end = production.symbols.len();
    let nearest_left = |of: usize, attribute| (1..of).rev().find_map(|left| find(left, attribute));
    match (owner, model.attributes[attribute].partner) {
        (0, Some(incoming)) => nearest_left(end, attribute).or_else(|| find(0, incoming)),
        (_, Some(outgoing)) => nearest_left(owner, outgoing).or_else(|| find(0, attribute)),
        (0, None) => {
            let mut holders = (1..end).filter_map(|child| find(child, attribute));
            holders.next().filter(|_| holders.next().is_none())
        }
        (_, None) => find(0, attribute),
    }
}
