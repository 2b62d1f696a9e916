//! A grammar, loaded and planned.

use crate::analysis::circularity;
use crate::eval::{compact::Compact, plan::Plan};
use crate::load::{self, merge};
use crate::machine::Machine;
use crate::model::{Effect, Model, Type};
use crate::problem::{Flaw, Remark, SourceFile, Span, did_you_mean, line_at};
use crate::syntax::{derivations, scanner::Scanner, table::Table};
use crate::words::Words;
use std::sync::Arc;

/// An attribute grammar that is ready to translate.
#[derive(Debug)]
pub struct Grammar {
    pub(crate) files: Vec<Arc<SourceFile>>,
    pub(crate) definition: merge::Definition,
    pub(crate) model: Model,
    pub(crate) words: Words,
    pub(crate) scanner: Scanner,
    pub(crate) table: Table,
    pub(crate) plan: Option<Plan>,
    pub(crate) compact: Option<Compact>,
    /// The machine that the code is for, and the root's slot that holds the code.
    pub(crate) target: Option<(Machine, usize)>,
}

/// What kind of part of a grammar a [`Point`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PointKind {
    /// A production with its rules.
    Production,
    /// An auxiliary function.
    Function,
    /// One arm of an `if`, in the production or function with this index.
    Branch(usize),
}

/// A part of a grammar that can fire, be covered, or be blamed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Point {
    /// What it is.
    pub kind: PointKind,
    /// For example `relation ::= "<"`, or `function temp`.
    pub name: String,
    /// The file it is written in.
    pub file: String,
    /// Its line there.
    pub line: usize,
    /// Whether it does more than copy attributes.
    pub has_rules: bool,
}

impl Grammar {
    /// Reads, checks and plans a grammar. `resolve` is given the name after `extends` and the
    /// file that says it.
    pub fn load(
        source: SourceFile,
        resolve: &dyn Fn(&str, &SourceFile) -> Result<SourceFile, String>,
    ) -> Result<Grammar, Vec<Remark>> {
        let mut files = vec![Arc::new(source)];
        let definition = merge::read(&mut files, resolve);
        let definition = definition
            .and_then(|mut own| own.spell_out_repetitions().map(|()| own))
            .map_err(|flaw| vec![flaw]);
        let grammar = definition.and_then(|definition| Grammar::build(files.clone(), definition));
        grammar.map_err(|flaws| flaws.into_iter().map(|flaw| flaw.locate(&files)).collect())
    }

    pub(crate) fn build(
        files: Vec<Arc<SourceFile>>,
        definition: merge::Definition,
    ) -> Result<Grammar, Vec<Flaw>> {
        let (model, words) = load::check(&definition, Words::new())?;
        let rest = || {
            derivations::check(&model)?;
            let plan = Plan::new(&model);
            if plan.is_none() {
                circularity::check(&model)?;
            }
            Ok((plan, Scanner::new(&definition, &model)?, target(&definition, &model)?))
        };
        let (plan, scanner, target) = rest().map_err(|flaw| vec![flaw])?;
        let transparent = |index| {
            plan.as_ref().is_some_and(|plan| plan.is_transparent(&model, &model.productions[index]))
        };
        let table = Table::new(&model, transparent);
        let compact = plan.as_ref().map(|plan| Compact::new(&model, &words, plan));
        Ok(Grammar { files, definition, model, words, scanner, table, plan, compact, target })
    }

    /// For each of its [points](Grammar::points), whether only run rules and hints use it.
    pub fn points_apart(&self) -> Vec<bool> {
        let model = &self.model;
        let rules = model.productions.iter().flat_map(|own| &own.rules).flat_map(|rule| {
            let message =
                if let Effect::Require(message) = &rule.effect { Some(message) } else { None };
            [&rule.value].into_iter().chain(message)
        });
        let pairs =
            model.functions_called(rules).into_iter().zip(model.functions_called(model.all_ops()));
        let mut apart = vec![false; model.productions.len()];
        apart.extend(pairs.map(|(by_rules, by_any)| by_any && !by_rules));
        model.branches.iter().for_each(|branch| apart.push(apart[branch.owner]));
        apart
    }

    /// Its model with its idioms as further productions. The symbols are numbered anew,
    /// but productions, attributes and strings keep their numbers.
    pub(crate) fn hinted(&self) -> Result<(Model, Words), Vec<Flaw>> {
        let (model, words) = load::check(&self.definition.with_idioms(), self.words.clone())?;
        if !self.definition.idioms.is_empty() {
            circularity::check(&model).map_err(|flaw| vec![flaw])?;
        }
        Ok((model, words))
    }

    /// The grammar's own file.
    pub fn source(&self) -> &SourceFile {
        &self.files[0]
    }

    /// The language that it says it translates.
    pub fn language(&self) -> Option<&str> {
        self.definition.language.as_ref().map(|name| &*name.text)
    }

    /// The extension that it gives its programs' files.
    pub fn extension(&self) -> Option<&str> {
        self.definition.extension.as_ref().map(|name| &*name.text)
    }

    /// The exit statuses that it asks for: of a program that is rejected, and of one that faults.
    pub fn statuses(&self) -> Option<(u8, u8)> {
        self.definition.statuses
    }

    /// Whether it says what programs do, apart from how they are translated.
    pub fn has_run_rules(&self) -> bool {
        !self.model.meaning.actions.is_empty()
    }

    /// Whether any production has a `condition`.
    pub fn has_conditions(&self) -> bool {
        let mut rules = self.model.productions.iter().flat_map(|own| &own.rules);
        rules.any(|rule| matches!(rule.effect, Effect::Require(_)))
    }

    /// The machine that its code is for. A grammar without one only computes attributes.
    pub fn machine(&self) -> Option<Machine> {
        self.target.map(|(machine, _)| machine)
    }

    /// Whether the order of evaluation is fixed once, and not found anew for each tree.
    pub fn is_ordered(&self) -> bool {
        self.plan.is_some()
    }

    /// Its productions, then its functions, then its branches. Traces count in this order.
    pub fn points(&self) -> Vec<Point> {
        let point = |kind, name, span: Span, has_rules| {
            let file = &self.files[span.file];
            Point {
                kind,
                name,
                file: file.name.clone(),
                line: line_at(&file.text, span.start),
                has_rules,
            }
        };
        let mut points = Vec::new();
        for production in &self.model.productions {
            let has_rules = production.rules.iter().any(|rule| rule.span.is_some());
            points.push(point(
                PointKind::Production,
                production.signature.clone(),
                production.span,
                has_rules,
            ));
        }
        for function in &self.model.functions {
            points.push(point(
                PointKind::Function,
                format!("function {}", function.name),
                function.span,
                true,
            ));
        }
        for branch in &self.model.branches {
            let name = format!("{} branch in {}", branch.arm, points[branch.owner].name);
            points.push(point(PointKind::Branch(branch.owner), name, branch.span, true));
        }
        points
    }
}

fn target(definition: &merge::Definition, model: &Model) -> Result<Option<(Machine, usize)>, Flaw> {
    let Some(name) = &definition.machine else { return Ok(None) };
    let machine = Machine::named(&name.text).ok_or_else(|| {
        let names: Vec<&str> = Machine::every().map(Machine::name).collect();
        let hint = did_you_mean(&name.text, names.iter().copied());
        name.span.says(format!("the machines are {}{hint}", names.join(", ")))
    })?;
    let slot = model.attributes_of(model.start).position(|attribute| attribute.ty == Type::Code);
    let slot =
        slot.ok_or_else(|| name.span.says("the start symbol needs an attribute of type `code`"))?;
    Ok(Some((machine, slot)))
}
