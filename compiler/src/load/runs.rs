//! Checks run rules, procedures and states, and supplies the run rules that are left unsaid.

use super::merge::{Definition, Merged};
use super::typing::{Checker, Scope};
use crate::model::{Action, Body, Command, Op, Production, Type};
use crate::notation::ast::{Expr, Run};
use crate::problem::Flaw;

impl<'a> Checker<'a> {
    /// What a production does for each action. A later file's rule takes an earlier one's place.
    pub fn run_rules(
        &mut self,
        merged: &'a Merged,
        production: &'a Production,
    ) -> Result<Vec<Option<Body>>, Flaw> {
        let actions = &self.model.meaning.actions;
        let mut runs = vec![None; actions.len()];
        self.scope.is_running = true;
        for layer in &merged.layers {
            self.scope.production = Some((production, &layer.header));
            let mut stated = Vec::new();
            for run in &layer.runs {
                let index = self.action_of(run, production)?;
                if stated.contains(&index) {
                    return Err(run
                        .body
                        .span
                        .says("this production already has a run rule for that action"));
                }
                stated.push(index);
                self.scope.variables.clone_from(&actions[index].parameters);
                let body = self.body(&run.body, &actions[index].result)?;
                runs[index] =
                    Some(Body { span: body.span.filter(|_| merged.item.is_none()), ..body });
            }
        }
        for (index, action) in actions.iter().enumerate().filter(|_| !merged.is_idiom) {
            if runs[index].is_none() && action.symbols.contains(&production.symbols[0]) {
                runs[index] = Some(Body { op: implied(production, index, action)?, span: None });
            }
        }
        Ok(runs)
    }

    fn action_of(&self, run: &Run, production: &Production) -> Result<usize, Flaw> {
        let (left, name) = (production.symbols[0], run.action.as_ref());
        let fits = |action: &Action| {
            action.symbols.contains(&left) && name.is_none_or(|name| name.text == action.name)
        };
        self.model.meaning.actions.iter().position(fits).ok_or_else(|| {
            let (symbol, action) =
                (&self.model.symbols[left].name, name.map_or("run", |name| &name.text));
            let span = name.map_or(run.body.span, |name| name.span);
            span.says(format!(
                "`{symbol}` has no such action; declare it, as in `action {action} on {symbol}`"
            ))
        })
    }

    /// Where no value is wanted, one may be dropped.
    fn body(&mut self, body: &Expr, result: &Type) -> Result<Body, Flaw> {
        let op = match *result == Type::NOTHING {
            true => match self.infer(body, None)? {
                (op, ty) if ty == Type::NOTHING => op,
                (op, _) => Op::Command(Command::Steps, [op, Op::Constant(0)].into()),
            },
            false => self.check(body, result)?,
        };
        Ok(Body { op, span: Some(body.span) })
    }

    pub fn procedures_and_states(
        &mut self,
        definition: &Definition,
        flaws: &mut Vec<Flaw>,
    ) -> (Vec<Body>, Vec<Op>) {
        let (names, mut procedures, mut states) = (self.names, Vec::new(), Vec::new());
        for (procedure, signature) in definition.procedures.iter().zip(&names.procedures) {
            self.scope = Scope {
                variables: signature.parameters.clone(),
                is_running: true,
                ..Scope::default()
            };
            procedures.extend(
                self.body(&procedure.body, &signature.result).map_err(|flaw| flaws.push(flaw)),
            );
        }
        for ((_, value), (_, ty)) in definition.states.iter().zip(&names.states) {
            self.scope = Scope { is_running: true, ..Scope::default() };
            states.extend(self.check(value, ty).map_err(|flaw| flaws.push(flaw)));
        }
        (procedures, states)
    }
}

/// Each child that has the action does it in turn. A value must come from just one.
fn implied(production: &Production, index: usize, action: &Action) -> Result<Op, Flaw> {
    let invoke = |at: usize| {
        let arguments = (0..action.parameters.len() as u32).map(Op::Variable);
        let phrase = Op::Command(Command::Phrase(at as u32), [].into());
        Op::Command(Command::Invoke(index as u32), [phrase].into_iter().chain(arguments).collect())
    };
    let holders = (1..production.symbols.len())
        .filter(|&at| action.symbols.contains(&production.symbols[at]));
    let mut calls: Vec<Op> = holders.map(invoke).collect();
    match calls.len() {
        1 => Ok(calls.remove(0)),
        _ if action.result == Type::NOTHING => Ok(Op::Command(Command::Steps, calls.into())),
        _ => Err(production
            .span
            .says(format!("`{}` has no run rule for `{}`", production.signature, action.name))),
    }
}
