//! Fixes once, for each production, the order of its rules and of the visits to its children.
//!
//! This is Kastens' method for ordered attribute grammars. A grammar that is not ordered has no
//! plan, and is evaluated by its dependency graph.

use crate::analysis::dependencies::{Dependencies, Relation};
use crate::model::{Model, Op, Place, Production};

#[derive(Debug, Clone, Copy)]
pub enum Step {
    Copy { from: Place, to: Place },
    Rule(u32),
    Visit { occurrence: u32, visit: u32 },
    Leave,
}

#[derive(Debug)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// Where each visit to each production begins, `stride` entries to a production.
    entries: Vec<u32>,
    stride: usize,
    /// For each symbol and slot, the visit that takes or gives that attribute.
    visits: Vec<Vec<usize>>,
}

impl Plan {
    pub fn new(model: &Model) -> Option<Plan> {
        let induced = induced(model)?;
        let visits: Vec<_> = induced
            .iter()
            .enumerate()
            .map(|(symbol, order)| partition(model, symbol, order))
            .collect();
        let stride = visits.iter().map(|visits| count(visits)).max()?;
        let mut plan = Plan { steps: Vec::new(), entries: Vec::new(), stride, visits };
        for (index, production) in model.productions.iter().enumerate() {
            plan.schedule(model, production)?;
            plan.entries.resize((index + 1) * stride, 0);
        }
        Some(plan)
    }

    #[inline]
    pub fn entry(&self, production: usize, visit: u32) -> u32 {
        self.entries[production * self.stride + visit as usize]
    }

    pub fn visits_to(&self, symbol: usize) -> usize {
        count(&self.visits[symbol])
    }

    pub fn most_visits(&self) -> usize {
        self.stride
    }

    /// Whether a node of this production can be left out, its only child standing in for it.
    pub fn is_transparent(&self, model: &Model, production: &Production) -> bool {
        let [parent, child] = production.symbols[..] else { return false };
        let passes = |rule: &crate::model::Rule| match (rule.target(), &rule.value) {
            (Some(to), Op::Attribute(from)) => {
                to.slot == from.slot && to.occurrence != from.occurrence
            }
            _ => false,
        };
        !model.is_terminal(child)
            && !production.is_marked
            && model.symbols[parent].attributes == model.symbols[child].attributes
            && self.visits[parent] == self.visits[child]
            && production.locals.is_empty()
            && production.rules.iter().all(passes)
    }

    /// Does everything as early as it can be done, so conditions come before what they guard.
    fn schedule(&mut self, model: &Model, production: &Production) -> Option<()> {
        let Plan { steps, entries, visits, .. } = self;
        let places = |occurrence: usize, visit: usize, inherited: bool| {
            let symbol = production.symbols[occurrence];
            let slots = model.attributes_of(symbol).zip(&visits[symbol]).enumerate();
            let slots = slots.filter(move |(_, (attribute, at))| {
                attribute.inherited == inherited && **at == visit
            });
            slots.map(move |(slot, _)| Place::new(occurrence, slot))
        };
        let mut rules: Vec<usize> = (0..production.rules.len()).collect();
        rules.sort_by_key(|&rule| production.rules[rule].target().is_some());
        let mut calls: Vec<(usize, usize)> = (model.children(production))
            .flat_map(|(child, symbol)| {
                (0..count(&visits[symbol])).map(move |visit| (child, visit))
            })
            .collect();
        let mut known: Vec<Place> = Vec::new();
        for visit in 0..count(&visits[production.symbols[0]]) {
            entries.push(steps.len() as u32);
            known.extend(places(0, visit, true));
            loop {
                let ready = |rule: &usize| {
                    production.rules[*rule].reads.iter().all(|read| known.contains(read))
                };
                let callable = |&(child, visit): &(usize, usize)| {
                    (visit == 0 || !calls.contains(&(child, visit - 1)))
                        && places(child, visit, true).all(|place| known.contains(&place))
                };
                if let Some(position) = rules.iter().position(ready) {
                    let index = rules.remove(position);
                    let rule = &production.rules[index];
                    known.extend(rule.target());
                    steps.push(match (rule.target(), &rule.value) {
                        (Some(to), &Op::Attribute(from)) => Step::Copy { from, to },
                        _ => Step::Rule(index as u32),
                    });
                } else if let Some(position) = calls.iter().position(callable) {
                    let (child, visit) = calls.remove(position);
                    known.extend(places(child, visit, false));
                    steps.push(Step::Visit { occurrence: child as u32, visit: visit as u32 });
                } else {
                    break;
                }
            }
            steps.push(Step::Leave);
            places(0, visit, false).all(|place| known.contains(&place)).then_some(())?;
        }
        (rules.is_empty() && calls.is_empty()).then_some(())
    }
}

fn count(visits: &[usize]) -> usize {
    visits.iter().max().map_or(1, |last| last + 1)
}

/// For each symbol, the dependencies among its attributes in any context; `None` on a cycle.
fn induced(model: &Model) -> Option<Vec<Relation>> {
    let mut induced: Vec<_> =
        model.symbols.iter().map(|symbol| Relation::new(symbol.attributes.len())).collect();
    let mut graphs: Vec<_> =
        model.productions.iter().map(|production| Dependencies::new(model, production)).collect();
    let mut grew = true;
    let mut first_round = true;
    while std::mem::take(&mut grew) {
        for (production, graph) in model.productions.iter().zip(&mut graphs).rev() {
            let occurrences = production.symbols.iter().copied().enumerate();
            let news = occurrences
                .clone()
                .fold(false, |news, (at, symbol)| news | graph.paste(at, &induced[symbol]));
            if news || first_round {
                graph.close().then_some(())?;
                for (at, symbol) in occurrences {
                    grew |= graph.project(at, &mut induced[symbol]);
                }
            }
        }
        first_round = false;
    }
    Some(induced)
}

/// Assigns each attribute to the latest visit that is early enough.
fn partition(model: &Model, symbol: usize, order: &Relation) -> Vec<usize> {
    let inherited: Vec<bool> =
        model.attributes_of(symbol).map(|attribute| attribute.inherited).collect();
    let slots = 0..inherited.len();
    let mut visits_after = vec![0; inherited.len()];
    for _ in slots.clone() {
        for (from, to) in order.pairs() {
            let new_visit = !inherited[from] && inherited[to];
            visits_after[from] = visits_after[from].max(visits_after[to] + usize::from(new_visit));
        }
    }
    let last = count(&visits_after) - 1;
    visits_after.iter().map(|after| last - after).collect()
}
