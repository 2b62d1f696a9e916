//! Things in a grammar that are legal but may not be meant.

use crate::grammar::Grammar;
use crate::model::{Op, Production, Rule};
use crate::notation::ast::{Expr, ExprKind, RuleKind};
use crate::problem::{Flaw, Remark};
use crate::syntax::derivations;
use crate::syntax::table::Action;

impl Grammar {
    /// Unreachable symbols, and unused attributes and functions.
    pub fn warnings(&self) -> Vec<Remark> {
        let flaws = self
            .unreachable_symbols()
            .chain(self.unused_attributes())
            .chain(self.unused_functions());
        flaws.map(|flaw| flaw.locate(&self.files)).collect()
    }

    /// The places where the parser has to try more than one action.
    pub fn conflicts(&self) -> Vec<Remark> {
        let mut groups: Vec<(Vec<Option<usize>>, Vec<&str>)> = Vec::new();
        for conflict in &self.table.conflicts {
            let reduced = |action: &Action| {
                if let Action::Reduce(by) = *action { Some(by as usize) } else { None }
            };
            let actions: Vec<_> = conflict.actions.iter().map(reduced).collect();
            let terminal = &*self.model.symbols[conflict.terminal].name;
            match groups.iter_mut().find(|(known, _)| *known == actions) {
                Some((_, terminals)) if terminals.contains(&terminal) => {}
                Some((_, terminals)) => terminals.push(terminal),
                None => groups.push((actions, vec![terminal])),
            }
        }
        let productions = &self.model.productions;
        let describe = |(actions, terminals): (Vec<Option<usize>>, Vec<&str>)| {
            let choice = |by: &Option<usize>| {
                by.map_or("shift".into(), |by| format!("reduce `{}`", productions[by].signature))
            };
            let choices = actions.iter().map(choice).collect::<Vec<_>>().join(" or ");
            let span = productions[actions.iter().flatten().next().copied()?].span;
            Some(
                span.says(format!("conflict before {}: {choices}", terminals.join(", ")))
                    .locate(&self.files),
            )
        };
        groups.into_iter().filter_map(describe).collect()
    }

    fn unreachable_symbols(&self) -> impl Iterator<Item = Flaw> {
        let reached = derivations::below(&self.model, self.model.start, |_, _| true);
        let symbols =
            self.model.symbols.iter().zip(reached).skip(1).filter(|(_, reached)| !reached);
        let named = symbols.filter(|(symbol, _)| !symbol.name.starts_with('"'));
        named.map(|(symbol, _)| {
            symbol.span.says(format!("`{}` is unreachable from the start symbol", symbol.name))
        })
    }

    /// An attribute is used if the root gives it out, or if a rule does more than copy it on.
    fn unused_attributes(&self) -> impl Iterator<Item = Flaw> {
        let model = &self.model;
        let reads = move |production: &Production, rule: &Rule, name: &str| {
            let is_it = |place| {
                model
                    .attribute_at(production, place)
                    .is_some_and(|attribute| attribute.name == name)
            };
            let copies = matches!(rule.value, Op::Attribute(_)) && rule.target().is_some_and(is_it);
            !copies && rule.reads.iter().any(|&place| is_it(place))
        };
        let unused = model.attributes.iter().filter(move |attribute| {
            !model.attributes_of(model.start).any(|given| given.name == attribute.name)
                && !model
                    .productions
                    .iter()
                    .any(|p| p.rules.iter().any(|rule| reads(p, rule, &attribute.name)))
        });
        unused.map(|attribute| {
            attribute.span.says(format!("the attribute `{}` is never used", attribute.name))
        })
    }

    /// Only those of the grammar's own file: a variant need not use all that its base defines.
    fn unused_functions(&self) -> impl Iterator<Item = Flaw> {
        let functions = &self.definition.functions;
        let layers = self.definition.productions.iter().flat_map(|merged| &merged.layers);
        let mut pending: Vec<&Expr> = Vec::new();
        for rule in layers.flat_map(|layer| &layer.rules) {
            pending.push(&rule.value);
            pending.extend(if let RuleKind::Condition { message } = &rule.kind {
                Some(message)
            } else {
                None
            });
        }
        let mut unused: Vec<_> = functions.iter().collect();
        while let Some(expr) = pending.pop() {
            if let ExprKind::Call(name, _) = &expr.kind {
                pending.extend(
                    unused
                        .extract_if(.., |function| function.name.text == name.text)
                        .map(|f| &f.body),
                );
            }
            pending.extend(expr.parts());
        }
        let names =
            unused.into_iter().map(|function| &function.name).filter(|name| name.span.file == 0);
        names.map(|name| name.span.says(format!("the function `{}` is never used", name.text)))
    }
}
