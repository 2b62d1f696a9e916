//! The class of a grammar, its attribute table, and its translation scheme.

use crate::grammar::Grammar;
use crate::model::{Place, Production, Rule};
use crate::problem::Remark;

/// How simply a grammar can be evaluated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Class {
    /// It has only synthesized attributes.
    SAttributed,
    /// One pass from left to right does. The remark is a rule that keeps it from being S-attributed.
    LAttributed(Remark),
    /// The remark is a rule that keeps it from being L-attributed.
    Neither(Remark),
}

impl Grammar {
    /// Whether the grammar is S-attributed, L-attributed or neither.
    pub fn class(&self) -> Class {
        let mut class = Class::SAttributed;
        for production in &self.model.productions {
            for rule in &production.rules {
                let Some(target) = rule.target().filter(|target| target.occurrence > 0) else {
                    continue;
                };
                let name = |place| self.model.place_name(production, place);
                let remark =
                    |text| rule.span.unwrap_or(production.span).says(text).locate(&self.files);
                let late = |read: &&Place| {
                    self.known_after(production, **read) >= target.occurrence as usize
                };
                if let Some(&read) = rule.reads.iter().find(late) {
                    return Class::Neither(remark(format!(
                        "`{}` needs `{}`, which is known later",
                        name(target),
                        name(read)
                    )));
                } else if class == Class::SAttributed {
                    class = Class::LAttributed(remark(format!("`{}` is inherited", name(target))));
                }
            }
        }
        class
    }

    /// In one pass from left to right, how many symbols of the right side precede a value.
    fn known_after(&self, production: &Production, place: Place) -> usize {
        let occurrence = place.occurrence as usize;
        match self.model.attribute_at(production, place) {
            Some(attribute) if attribute.inherited => occurrence.saturating_sub(1),
            Some(_) if occurrence > 0 => occurrence,
            Some(_) => production.symbols.len() - 1,
            None => {
                let definer = production.rules.iter().filter(|rule| rule.target() == Some(place));
                let reads = definer.flat_map(|rule| &rule.reads);
                reads.map(|&read| self.known_after(production, read)).max().unwrap_or(0)
            }
        }
    }

    /// Each nonterminal, with its inherited and its synthesized attributes and their types.
    pub fn attribute_table(&self) -> Vec<[String; 3]> {
        let model = &self.model;
        let list = |symbol, inherited| {
            let attributes =
                model.attributes_of(symbol).filter(|attribute| attribute.inherited == inherited);
            let typed = attributes
                .map(|attribute| format!("{}: {}", attribute.name, model.type_name(&attribute.ty)));
            typed.collect::<Vec<_>>().join(", ")
        };
        let row = |symbol: usize| {
            [model.symbols[symbol].name.clone(), list(symbol, true), list(symbol, false)]
        };
        (model.terminals..model.symbols.len()).map(row).collect()
    }

    /// The productions with each action where a one-pass translator runs it, if L-attributed.
    pub fn scheme(&self) -> Option<String> {
        let one_pass = !matches!(self.class(), Class::Neither(_));
        one_pass.then(|| {
            self.model.productions.iter().map(|production| self.with_actions(production)).collect()
        })
    }

    fn with_actions(&self, production: &Production) -> String {
        let end = production.symbols.len() - 1;
        let position =
            |rule: &Rule| rule.target().map_or(end, |place| self.known_after(production, place));
        let mut text = format!("{} ::=\n", production.labels[0]);
        let mut pending: Vec<&Rule> = production.rules.iter().collect();
        for passed in 0..=end {
            let waits = |rule: &Rule, pending: &[&Rule]| {
                pending
                    .iter()
                    .any(|other| other.target().is_some_and(|place| rule.reads.contains(&place)))
            };
            while let Some(next) =
                pending.iter().position(|rule| position(rule) <= passed && !waits(rule, &pending))
            {
                text += &format!(
                    "        {{ {} }}\n",
                    self.rule_text(production, pending.remove(next))
                );
            }
            if let Some(&symbol) = production.symbols.get(passed + 1) {
                let (label, name) =
                    (&production.labels[passed + 1], &self.model.symbols[symbol].name);
                text += &if label == name {
                    format!("    {name}\n")
                } else {
                    format!("    {label}:{name}\n")
                };
            }
        }
        text + "\n"
    }

    fn rule_text(&self, production: &Production, rule: &Rule) -> String {
        let Some(span) = rule.span else {
            let places = rule.target().into_iter().chain(rule.reads.iter().copied());
            return places
                .map(|place| self.model.place_name(production, place))
                .collect::<Vec<_>>()
                .join(" = ");
        };
        let lines = self.files[span.file].text[span.start..span.end].lines().map(str::trim);
        lines.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join(" ")
    }
}
