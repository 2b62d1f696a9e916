//! For each production, the order in which to grow its children and check its conditions.
//!
//! Only the attributes that some check rests on are computed. A check comes as soon as it can, and
//! knows which steps to take again if it fails.

use super::inverse::Inverse;
use crate::grammar::Grammar;
use crate::model::{Effect, Model, Op, Place, Production, Type};
use crate::notation::ast::Relation;
use std::collections::BTreeSet;

/// An expression and what it reads.
#[derive(Debug, Clone)]
pub struct Formula {
    pub op: Op,
    pub places: Vec<Place>,
    pub tokens: Vec<u32>,
}

#[derive(Debug)]
pub enum Task {
    Grow(Child),
    /// It must be true.
    Check(Formula, Reason),
}

/// Why a check must hold.
#[derive(Debug, Clone, Copy)]
pub enum Reason {
    /// It is a part of the condition with this index among the production's rules.
    Condition(usize),
    Hint,
    /// The phrase would otherwise have this feature, which may be off.
    Feature(usize),
}

#[derive(Debug)]
pub struct Child {
    pub occurrence: usize,
    /// What earlier steps settle, and what that says of this child.
    pub equations: Vec<(Formula, Inverse)>,
    /// The attributes that it is checked against, in which its names may be found.
    pub tables: Vec<(Place, Type)>,
    pub choice: Option<(Formula, Type)>,
}

#[derive(Debug)]
pub struct Step {
    pub task: Task,
    /// The earlier steps whose children it depends on.
    pub rests_on: Vec<usize>,
}

/// A synthesized attribute, as something that may be demanded.
#[derive(Debug)]
pub struct Demandable {
    pub inverse: Inverse,
    pub rests_on: Vec<usize>,
}

#[derive(Debug)]
pub struct Schedule {
    pub steps: Vec<Step>,
    /// It only passes attributes through, so its child may stand in for it, as in a parsed tree.
    pub is_transparent: bool,
    /// By occurrence and slot.
    rules: Vec<Vec<Option<Formula>>>,
    /// By slot.
    pub results: Vec<Demandable>,
}

impl Schedule {
    pub fn rule(&self, place: Place) -> Option<&Formula> {
        self.rules[place.occurrence as usize].get(place.slot as usize)?.as_ref()
    }
}

#[derive(Debug)]
pub struct Schedules {
    pub all: Vec<Schedule>,
    /// For each symbol, the synthesized slots that some check rests on.
    pub synthesized: Vec<Vec<u32>>,
}

impl Formula {
    fn new(op: &Op) -> Self {
        let (mut places, mut tokens) = (Vec::new(), Vec::new());
        for part in op.descendants() {
            match part {
                Op::Attribute(place) if !places.contains(place) => places.push(*place),
                Op::Token(occurrence) => tokens.push(*occurrence),
                _ => {}
            }
        }
        Formula { op: op.clone(), places, tokens }
    }
}

impl Schedules {
    pub fn new(grammar: &Grammar, model: &Model) -> Self {
        let productions: Vec<Unscheduled> =
            model.productions.iter().map(|own| Unscheduled::new(model, own)).collect();
        let mut matters: Vec<Vec<bool>> =
            model.symbols.iter().map(|own| vec![false; own.attributes.len()]).collect();
        while productions.iter().filter(|own| own.spread(&mut matters)).count() > 0 {}
        let slots = |inherited: bool| {
            let of = |(symbol, matters): (usize, &Vec<bool>)| {
                let all = (0..).zip(model.attributes_of(symbol).zip(matters));
                let wanted =
                    all.filter(|(_, (own, matters))| own.inherited == inherited && **matters);
                wanted.map(|(slot, _)| slot).collect()
            };
            matters.iter().enumerate().map(of).collect::<Vec<Vec<u32>>>()
        };
        let (inherited, synthesized) = (slots(true), slots(false));
        let mut all: Vec<_> = productions.into_iter().map(|own| own.schedule(&inherited)).collect();
        for (schedule, production) in all.iter_mut().zip(&grammar.model.productions) {
            schedule.is_transparent = grammar
                .plan
                .as_ref()
                .is_some_and(|own| own.is_transparent(&grammar.model, production));
        }
        Schedules { all, synthesized }
    }
}

type Occurrences = BTreeSet<usize>;

/// A production whose steps are not yet in order.
struct Unscheduled<'a> {
    model: &'a Model,
    production: &'a Production,
    rules: Vec<Vec<Option<Formula>>>,
    checks: Vec<(Formula, Reason)>,
}

fn conjuncts(op: &Op) -> Vec<&Op> {
    match op {
        Op::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![op],
    }
}

impl<'a> Unscheduled<'a> {
    fn new(model: &'a Model, production: &'a Production) -> Self {
        let slots =
            |symbol: usize| model.symbols[symbol].attributes.len() + production.locals.len();
        let mut rules: Vec<_> =
            production.symbols.iter().map(|&own| vec![None; slots(own)]).collect();
        let mut checks = Vec::new();
        let preferences = production.hints.preferences.iter().map(|own| (Reason::Hint, own));
        for (reason, rule) in (0..).map(Reason::Condition).zip(&production.rules).chain(preferences)
        {
            let Effect::Define(place) = rule.effect else {
                let tests = conjuncts(&rule.value).into_iter().map(Formula::new);
                checks.extend(tests.map(|test| (test, reason)));
                continue;
            };
            rules[place.occurrence as usize][place.slot as usize] = Some(Formula::new(&rule.value));
        }
        let assumed = production.hints.assumptions.iter().flat_map(|[test, _]| conjuncts(test));
        // What is assumed of the whole program is met by editing it.
        for test in assumed.filter(|_| production.symbols[0] != model.start) {
            checks.push((Formula::new(test), Reason::Hint));
        }
        for (feature, test) in &production.hints.conditional_features {
            checks.push((Formula::new(&Op::Not(test.clone().into())), Reason::Feature(*feature)));
        }
        Unscheduled { model, production, rules, checks }
    }

    fn rule(&self, place: Place) -> Option<&Formula> {
        self.rules[place.occurrence as usize][place.slot as usize].as_ref()
    }

    /// The places that these rest on within the production, and the occurrences that must be there.
    fn basis(&self, places: &[Place], tokens: &[u32]) -> (BTreeSet<Place>, Occurrences) {
        let mut occurrences: Occurrences = tokens.iter().map(|&at| at as usize).collect();
        let (mut seen, mut pending) = (BTreeSet::new(), places.to_vec());
        while let Some(place) = pending.pop() {
            match self.rule(place) {
                _ if !seen.insert(place) => {}
                Some(rule) => {
                    pending.extend(&rule.places);
                    occurrences.extend(rule.tokens.iter().map(|&at| at as usize));
                }
                None => occurrences.extend(Some(place.occurrence as usize).filter(|&at| at > 0)),
            }
        }
        (seen, occurrences)
    }

    fn leaves(&self, formula: &Formula) -> Occurrences {
        self.basis(&formula.places, &formula.tokens).1
    }

    fn leaves_of(&self, occurrence: usize, slots: &[u32]) -> Occurrences {
        let places = slots.iter().map(|&slot| Place::new(occurrence, slot as usize));
        self.basis(&places.collect::<Vec<_>>(), &[]).1
    }

    /// Marks what its checks and the attributes that matter rest on. True if that is news.
    fn spread(&self, matters: &mut [Vec<bool>]) -> bool {
        let Production { symbols, rules, hints, .. } = self.production;
        let flag = |place: &Place| (symbols[place.occurrence as usize], place.slot as usize);
        let defined = rules.iter().filter_map(|rule| rule.target());
        let mut roots: Vec<Place> =
            defined.filter(|own| matters[flag(own).0].get(flag(own).1) == Some(&true)).collect();
        roots.extend(self.checks.iter().flat_map(|(test, _)| &test.places));
        roots.extend(hints.choices.iter().flat_map(|choice| Formula::new(&choice.among).places));
        let mut grew = false;
        for (symbol, slot) in self.basis(&roots, &[]).0.iter().map(flag) {
            grew |= matters[symbol].get_mut(slot).is_some_and(|own| !std::mem::replace(own, true));
        }
        grew
    }

    fn schedule(mut self, inherited: &[Vec<u32>]) -> Schedule {
        let (model, symbols) = (self.model, &self.production.symbols);
        let is_open = |&at: &usize| symbols[at] != 0 && model.literal(symbols[at]).is_none();
        let mut waiting: Vec<usize> = (1..symbols.len()).filter(is_open).collect();
        let checks = std::mem::take(&mut self.checks);
        let mut checks: Vec<_> =
            checks.into_iter().map(|(test, reason)| (self.leaves(&test), test, reason)).collect();
        // A check of an item against the rest of its list should fail on the item.
        let is_rest = |&at: &usize| symbols[at] == symbols[0] && at + 1 == symbols.len();
        waiting.sort_by_key(|at| {
            !(is_rest(at) && checks.iter().any(|(own, ..)| own.len() > 1 && own.contains(at)))
                || symbols[1..].iter().filter(|&&own| own == symbols[0]).count() > 1
        });
        let before = |at: usize| {
            let choices = self.production.hints.choices.iter().filter(|own| own.occurrence == at);
            let mut all = self.leaves_of(at, &inherited[symbols[at]]);
            all.extend(choices.flat_map(|choice| self.leaves(&Formula::new(&choice.among))));
            all
        };
        let mut steps = Vec::new();
        loop {
            let is_ready = |leaves: &Occurrences| !waiting.iter().any(|at| leaves.contains(at));
            for (leaves, test, reason) in checks.extract_if(.., |(leaves, ..)| is_ready(leaves)) {
                let task = Task::Check(test, reason);
                steps.push(Step { task, rests_on: steps_for(&steps, &leaves) });
            }
            if waiting.is_empty() {
                break;
            }
            let next = waiting.iter().position(|&at| is_ready(&before(at)));
            let at = waiting[next.unwrap_or(0)];
            let tests = checks.iter().filter(|(leaves, _, reason)| {
                leaves.contains(&at) && !matches!(reason, Reason::Feature(_))
            });
            let child = self.child(at, tests.map(|(_, test, _)| test), &waiting);
            let mut basis = before(at);
            basis.extend(child.equations.iter().flat_map(|(known, _)| self.leaves(known)));
            steps.push(Step { task: Task::Grow(child), rests_on: steps_for(&steps, &basis) });
            waiting.retain(|&own| own != at);
        }
        let result = |slot: usize| Demandable {
            inverse: Inverse::of(&Op::Attribute(Place::new(0, slot)), model, self.production),
            rests_on: steps_for(&steps, &self.leaves_of(0, &[slot as u32])),
        };
        let results = (0..model.symbols[symbols[0]].attributes.len()).map(result).collect();
        Schedule { steps, is_transparent: false, rules: self.rules, results }
    }

    fn child<'t>(
        &self,
        occurrence: usize,
        tests: impl Iterator<Item = &'t Formula>,
        waiting: &[usize],
    ) -> Child {
        let (model, production) = (self.model, self.production);
        let choice = production.hints.choices.iter().find(|own| own.occurrence == occurrence);
        let choice = choice.map(|own| (Formula::new(&own.among), own.ty.clone()));
        let (mut equations, mut tables) = (Vec::new(), Vec::new());
        for test in tests {
            for (known, other) in equated(&test.op) {
                let (known, inverse) =
                    (Formula::new(&known), Inverse::of(other, model, production));
                let leaves = self.leaves(&known);
                if inverse.mentions(occurrence) && !waiting.iter().any(|at| leaves.contains(at)) {
                    equations.push((known, inverse));
                }
            }
            for place in self.basis(&test.places, &[]).0 {
                let table = (place, model.slot(production, place).1.clone());
                let is_given = !waiting.iter().any(|at| self.basis(&[place], &[]).1.contains(at));
                if is_given && has_table(model, &table.1, 0) && !tables.contains(&table) {
                    tables.push(table);
                }
            }
        }
        Child { occurrence, equations, tables, choice }
    }
}

fn steps_for(steps: &[Step], occurrences: &Occurrences) -> Vec<usize> {
    let grows_one = |step: &Step| matches!(&step.task, Task::Grow(own) if occurrences.contains(&own.occurrence));
    (0..steps.len()).filter(|&index| grows_one(&steps[index])).collect()
}

/// The pairs of expressions that a test makes equal, each way round.
fn equated(test: &Op) -> Vec<(Op, &Op)> {
    let [a, b] = match test {
        Op::Same(sides) => &**sides,
        Op::Compare(Relation::Equal, typed) => &typed.1,
        Op::Not(inner) => return vec![(Op::Constant(0), inner)],
        _ => return vec![(Op::Constant(1), test)],
    };
    vec![(a.clone(), b), (b.clone(), a)]
}

/// Whether a value may hold a collection of strings.
pub fn has_table(model: &Model, ty: &Type, depth: usize) -> bool {
    let holds = |ty: &Type| *ty == Type::Text || has_table(model, ty, depth + 1);
    match ty {
        _ if depth > 3 => false,
        Type::Sequence(item) | Type::Set(item) => holds(item),
        Type::Map(key, value) => holds(key) || holds(value),
        Type::Tuple(parts) => parts
            .iter()
            .any(|part| has_table(model, part, depth + 1) || depth > 0 && *part == Type::Text),
        Type::Data(data) => {
            let mut fields = model.data[*data].constructors.iter().flat_map(|own| &own.fields);
            fields.any(|(_, ty)| has_table(model, ty, depth + 1) || depth > 0 && *ty == Type::Text)
        }
        _ => false,
    }
}
