//! Mistakes to plant in run rules. Each makes a buggy interpreter.

use super::{Mutation, Planter};
use crate::grammar::Grammar;
use crate::notation::ast::{Expr, ExprKind};
use crate::problem::Span;

/// Commands that no implementation has: they only tell the generator what to avoid.
const MARKS: [&str; 3] = ["undefined", "unspecified", "uses"];

impl Grammar {
    /// Every single fault that can be planted in its run rules, and in the procedures and functions
    /// that only they use. Some give a grammar that does not load.
    pub fn run_rule_mutations(&self) -> Vec<Mutation> {
        let (mut planter, points) = (Planter::new(self, false), self.points());
        planter.is_running = true;
        for (merged, production) in self.definition.productions.iter().zip(&self.model.productions)
        {
            planter.rule.clone_from(&production.signature);
            for layer in &merged.layers {
                planter.labels = layer.header.right.iter().map(|right| right.name()).collect();
                let is_live = |body: &&Expr| {
                    production.runs.iter().flatten().any(|own| own.span == Some(body.span))
                };
                layer
                    .runs
                    .iter()
                    .map(|run| &run.body)
                    .filter(is_live)
                    .for_each(|body| planter.vary(body, None));
            }
            planter.point += 1;
        }
        planter.labels.clear();
        let bodies = self.model.productions.iter().flat_map(|own| own.runs.iter().flatten());
        let is_run = self
            .model
            .functions_called(bodies.chain(&self.model.meaning.procedures).map(|body| &body.op));
        let apart = self.points_apart();
        for (function, is_run) in self.definition.functions.iter().zip(is_run) {
            planter.rule.clone_from(&points[planter.point].name);
            if is_run && apart[planter.point] {
                planter.vary(&function.body, None);
            }
            planter.point += 1;
        }
        for procedure in &self.definition.procedures {
            (planter.point, planter.rule) = (0, format!("procedure {}", procedure.name.text));
            planter.vary(&procedure.body, None);
        }
        planter.planted
    }
}

/// Whether it does nothing but mark a run, perhaps under a test.
fn is_mark(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Call(name, _) => MARKS.contains(&&*name.text),
        ExprKind::If(_, yes, no) => is_mark(yes) && is_mark(no),
        ExprKind::Steps(all) | ExprKind::Tuple(all) => all.iter().all(is_mark),
        _ => false,
    }
}

/// Whether no test ever takes this arm.
fn is_never_tested(arm: &Expr) -> bool {
    match &arm.kind {
        ExprKind::Call(name, _) => name.text != "uses" && is_mark(arm),
        ExprKind::Steps(all) => all.iter().any(is_never_tested),
        _ => false,
    }
}

fn has_action(expr: &Expr, labels: &[&str]) -> bool {
    let owner = match &expr.kind {
        ExprKind::Field(owner, _) | ExprKind::Invoke(owner, ..) => Some(&owner.kind),
        _ => None,
    };
    matches!(owner, Some(ExprKind::Name(name)) if labels.contains(&&**name))
        || expr.parts().into_iter().any(|part| has_action(part, labels))
}

impl<'a> Planter<'a> {
    /// Plants what only run rules can get wrong. Says whether to look for more in this expression.
    pub(super) fn vary_command(&mut self, expr: &'a Expr) -> bool {
        match &expr.kind {
            _ if is_mark(expr) || is_never_tested(expr) => return false,
            ExprKind::Call(name, _) if name.text == "fault" => return false,
            ExprKind::If(test, yes, no) if yes.span == no.span => {
                self.plant("test dropped", test.span, "true".into());
                self.plant("step deleted", test.span, "false".into());
            }
            ExprKind::While(test, _) => {
                let header = Span { end: test.span.end, ..expr.span };
                let rest = self.text(Span { start: test.span.end, ..expr.span });
                let once = format!("if {} then{}", self.text(test.span), rest.replacen(':', "", 1));
                self.plant("one turn only", header.to(expr.span), once);
            }
            ExprKind::Not(test) => {
                self.plant("negation dropped", expr.span, format!("({})", self.text(test.span)))
            }
            ExprKind::Steps(all) if all.iter().all(|step| step.span != expr.span) => {
                self.vary_steps(all)
            }
            ExprKind::Let(_, first, body) => {
                if let ExprKind::Let(_, second, _) = &body.kind
                    && [first, second].iter().all(|own| has_action(own, &self.labels))
                {
                    let (one, other) = (expr.span.to(first.span), body.span.to(second.span));
                    self.swap("order swapped", one, other);
                }
            }
            _ => {}
        }
        true
    }

    fn vary_steps(&mut self, all: &[Expr]) {
        for (step, next) in all.iter().zip(&all[1..]).filter(|(step, _)| !is_mark(step)) {
            self.plant("step deleted", step.span, "()".into());
            if !is_mark(next) && !matches!(next.kind, ExprKind::Let(..)) {
                self.swap("order swapped", step.span, next.span);
            }
        }
    }
}
