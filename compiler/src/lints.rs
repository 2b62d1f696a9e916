//! Things in a grammar that are legal but may not be meant.

use crate::grammar::Grammar;
use crate::model::{Command, Model, Op, Production, Rule};
use crate::problem::{Flaw, Remark};
use crate::syntax::derivations;
use crate::syntax::table::Action;
use rustc_hash::FxHashSet;

impl Grammar {
    /// Unreachable symbols, and unused attributes and functions.
    pub fn warnings(&self) -> Vec<Remark> {
        let hinted = self.hinted();
        let (model, faulty) = hinted
            .as_ref()
            .map_or_else(|flaws| (&self.model, &flaws[..]), |(model, _)| (model, &[]));
        let flaws = unreachable_symbols(model)
            .chain(unused_attributes(model))
            .chain(unused_functions(model));
        flaws.chain(faulty.iter().cloned()).map(|flaw| flaw.locate(&self.files)).collect()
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
}

fn unreachable_symbols(model: &Model) -> impl Iterator<Item = Flaw> {
    let reached = derivations::below(model, model.start, |_, _| true);
    let symbols = model.symbols.iter().zip(reached).skip(1).filter(|(_, reached)| !reached);
    let named = symbols.filter(|(symbol, _)| !symbol.name.starts_with('"'));
    named.map(|(symbol, _)| {
        symbol.span.says(format!("`{}` is unreachable from the start symbol", symbol.name))
    })
}

/// An attribute is used if the root gives it out, or if a rule does more than copy it on.
fn unused_attributes(model: &Model) -> impl Iterator<Item = Flaw> {
    let mut used: FxHashSet<&str> =
        model.attributes_of(model.start).map(|own| &*own.name).collect();
    for production in &model.productions {
        let name = |place| model.attribute_at(production, place).map(|own| &*own.name);
        let copies = |op: &Op| {
            let rule = production.rules.iter().find(|rule| std::ptr::eq(&rule.value, op));
            matches!(op, Op::Attribute(from) if rule.and_then(Rule::target).is_some_and(|to| name(to) == name(*from)))
        };
        let ops = production.ops().filter(|op| !copies(op)).flat_map(Op::descendants);
        used.extend(
            ops.filter_map(|op| if let Op::Attribute(place) = op { name(*place) } else { None }),
        );
    }
    // Which attribute is read of a phrase that is held as a value is not worth tracing.
    let mut all = model
        .productions
        .iter()
        .flat_map(Production::ops)
        .chain(model.meaning.procedures.iter().map(|body| &body.op))
        .flat_map(Op::descendants);
    let reads_phrases = all.any(|op| matches!(op, Op::Command(Command::Slot(_), _)));
    let unused = model
        .attributes
        .iter()
        .filter(move |own| !used.contains(&*own.name) && (own.inherited || !reads_phrases));
    unused.map(|own| own.span.says(format!("the attribute `{}` is never used", own.name)))
}

/// Only those of the grammar's own file: a variant need not use all that its base defines.
fn unused_functions(model: &Model) -> impl Iterator<Item = Flaw> {
    let is_used = model.functions_called(model.all_ops());
    let unused =
        model.functions.iter().zip(is_used).filter(|(own, is_used)| !is_used && own.span.file == 0);
    unused.map(|(own, _)| own.span.says(format!("the function `{}` is never used", own.name)))
}
