//! Checks the functions, and the rules of each production.

use super::copies;
use super::declarations::{resolve, resolve_all};
use super::merge::{Definition, Merged};
use super::typing::{Checker, Names, Scope, Signature};
use crate::model::{Effect, Function, Model, Op, Place, Production, Rule, Type};
use crate::notation::ast::{self, ExprKind, RuleKind};
use crate::problem::Flaw;
use crate::words::Words;

pub fn define(
    definition: &Definition,
    model: &mut Model,
    words: Words,
) -> Result<Words, Vec<Flaw>> {
    let names = names(definition, model).map_err(|flaw| vec![flaw])?;
    let mut checker = Checker::new(model, &names, words);
    let mut flaws = Vec::new();
    let mut bodies = Vec::new();
    for (index, merged) in definition.productions.iter().enumerate() {
        checker.scope = Scope { owner: index, ..Scope::default() };
        let production = &model.productions[index];
        let rules = production_rules(merged, production, &mut checker, &mut flaws);
        let hints = checker.hints(merged, production).map_err(|flaw| flaws.push(flaw));
        let runs = checker.run_rules(merged, production).map_err(|flaw| flaws.push(flaw));
        let locals = std::mem::take(&mut checker.scope.locals);
        bodies.push((rules, locals, hints.unwrap_or_default(), runs.unwrap_or_default()));
    }
    let mut functions = Vec::new();
    for (index, (function, signature)) in
        definition.functions.iter().zip(&names.functions).enumerate()
    {
        let (owner, variables) = (bodies.len() + index, signature.parameters.clone());
        checker.scope = Scope { owner, variables, ..Scope::default() };
        let (name, span) = (function.name.text.clone(), function.name.span);
        match checker.check(&function.body, &signature.result) {
            Ok(body) => {
                let is_remembered = is_worth_remembering(&body);
                functions.push(Function { name, body, is_remembered, span })
            }
            Err(flaw) => flaws.push(flaw),
        }
    }
    let (procedures, states) = checker.procedures_and_states(definition, &mut flaws);
    let Checker { words, branches, run_branches, assigned_types, features, .. } = checker;
    let meaning = &mut model.meaning;
    (meaning.procedures, meaning.states, meaning.features) = (procedures, states, features);
    (meaning.branches, meaning.assigned_types) = (run_branches, assigned_types);
    meaning.escapes = names.escapes.into_iter().map(|(_, ty)| ty).collect();
    (model.functions, model.branches) = (functions, branches);
    for (production, body) in model.productions.iter_mut().zip(bodies) {
        (production.rules, production.locals, production.hints, production.runs) = body;
    }
    flaws.dedup();
    if flaws.is_empty() { Ok(words) } else { Err(flaws) }
}

pub fn names(definition: &Definition, model: &Model) -> Result<Names, Flaw> {
    let signatures = |all: &[ast::Function]| -> Result<Vec<_>, Flaw> {
        all.iter().map(|function| signature(function, model)).collect()
    };
    let states: Vec<_> = definition.states.iter().map(|(typed, _)| typed.clone()).collect();
    Ok(Names {
        functions: signatures(&definition.functions)?,
        procedures: signatures(&definition.procedures)?,
        states: resolve_all(&states, model)?,
        escapes: resolve_all(&definition.escapes, model)?,
    })
}

fn signature(function: &ast::Function, model: &Model) -> Result<Signature, Flaw> {
    Ok(Signature {
        name: function.name.text.clone(),
        parameters: resolve_all(&function.parameters, model)?,
        result: resolve(&function.result, model)?,
    })
}

/// What a rule sets. A later file's rule with the same key takes its place.
#[derive(PartialEq)]
enum Key {
    Attribute(Place),
    Local(String),
    Condition(Option<String>),
}

struct Stated<'a> {
    key: Key,
    header: &'a ast::Header,
    rule: &'a ast::Rule,
}

fn production_rules<'a>(
    merged: &'a Merged,
    production: &'a Production,
    checker: &mut Checker<'a>,
    flaws: &mut Vec<Flaw>,
) -> Vec<Rule> {
    let mut stated = surviving_rules(merged, production, checker, flaws);
    stated.sort_by_key(|stated| !matches!(stated.key, Key::Local(_)));
    let mut rules = Vec::new();
    let mut defined = Vec::new();
    for stated in &stated {
        checker.scope.production = Some((production, stated.header));
        if let Key::Attribute(place) = stated.key {
            defined.push(place);
        }
        match lower(stated, production, checker) {
            Ok(rule) => rules.push(rule),
            // Every rule that uses this local would only repeat the message.
            Err(flaw) if matches!(stated.key, Key::Local(_)) => {
                flaws.push(flaw);
                return rules;
            }
            Err(flaw) => flaws.push(flaw),
        }
    }
    for implied in copies::implied(checker.model, production, &defined) {
        match implied {
            Ok(rule) => rules.push(rule),
            // The generator does without what it cannot know, and the parser has the last word.
            Err(_) if merged.is_idiom => {}
            Err(flaw) => flaws.push(flaw),
        }
    }
    rules
}

fn surviving_rules<'a>(
    merged: &'a Merged,
    production: &'a Production,
    checker: &mut Checker<'a>,
    flaws: &mut Vec<Flaw>,
) -> Vec<Stated<'a>> {
    let mut all: Vec<Stated> = Vec::new();
    for ast::Production { header, rules, .. } in &merged.layers {
        checker.scope.production = Some((production, header));
        for rule in rules {
            let Ok(key) = key(rule, production, checker).map_err(|flaw| flaws.push(flaw)) else {
                continue;
            };
            let stated = Stated { key, header, rule };
            match all.iter_mut().find(|old| old.key == stated.key) {
                Some(old) if old.rule.span.file != rule.span.file && !old.is_anonymous() => {
                    *old = stated;
                }
                Some(old) if !matches!(old.key, Key::Condition(_)) => {
                    flaws.push(rule.span.says("this production already has a rule for that"));
                }
                _ => all.push(stated),
            }
        }
    }
    all
}

impl Stated<'_> {
    fn is_anonymous(&self) -> bool {
        self.key == Key::Condition(None)
    }
}

fn key(rule: &ast::Rule, production: &Production, checker: &Checker) -> Result<Key, Flaw> {
    match &rule.kind {
        RuleKind::Local(name) => Ok(Key::Local(name.text.clone())),
        RuleKind::Condition { message } => Ok(Key::Condition(match &message.kind {
            ExprKind::Text(text) => Some(text.clone()),
            _ => None,
        })),
        RuleKind::Attribute { owner, attribute } => {
            let occurrence = match owner {
                None => 0,
                Some(owner) => checker.occurrence(&owner.text, owner.span)?.ok_or_else(|| {
                    owner.span.says(format!("there is no `{}` in this production", owner.text))
                })?,
            };
            let (place, declared) = checker.attribute(production, occurrence, attribute)?;
            let whose = match (declared.inherited, occurrence) {
                (true, 0) => "inherited, so the production above sets it",
                (false, 1..) => "synthesized, so that symbol's own productions set it",
                _ => return Ok(Key::Attribute(place)),
            };
            Err(attribute.span.says(format!("`{}` is {whose}", attribute.text)))
        }
    }
}

fn lower(stated: &Stated, production: &Production, checker: &mut Checker) -> Result<Rule, Flaw> {
    let Stated { key, rule, .. } = stated;
    checker.scope.reads.clear();
    checker.scope.variables.clear();
    let (effect, value) = match (key, &rule.kind) {
        (_, RuleKind::Condition { message }) => {
            let test = checker.check(&rule.value, &Type::Bool)?;
            (Effect::Require(checker.check(message, &Type::Text)?), test)
        }
        (_, RuleKind::Local(name)) => {
            let (value, ty) = checker.infer(&rule.value, None)?;
            let place = checker.local_place(production, checker.scope.locals.len());
            checker.scope.locals.push((name.text.clone(), ty));
            (Effect::Define(place), value)
        }
        (Key::Attribute(place), _) => {
            let (_, ty) = checker.model.slot(production, *place);
            (Effect::Define(*place), checker.check(&rule.value, ty)?)
        }
        _ => unreachable!("a key has the kind of its rule"),
    };
    let mut reads = std::mem::take(&mut checker.scope.reads);
    reads.sort_unstable();
    reads.dedup();
    Ok(Rule { effect, value, reads, span: Some(rule.span) })
}

/// Whether a function's body takes longer than a look-up, or makes a value that later calls are given.
fn is_worth_remembering(body: &Op) -> bool {
    body.descendants().any(|op| match op {
        Op::Record(_, fields) => !fields.is_empty(),
        _ => matches!(op, Op::Call(..) | Op::Fold(_) | Op::Join(_)),
    })
}
