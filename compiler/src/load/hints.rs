//! Checks the advice that a production gives to the generator.

use super::merge::Merged;
use super::typing::Checker;
use crate::model::{Choice, Effect, Hints, Op, Production, Rule, Type};
use crate::notation::ast::{Expr, Hint, Name};
use crate::problem::Flaw;

impl<'a> Checker<'a> {
    pub fn hints(&mut self, merged: &'a Merged, production: &'a Production) -> Result<Hints, Flaw> {
        let echoes = production.hints.echoes.clone();
        let mut hints = Hints { is_idiom: merged.is_idiom, echoes, ..Hints::default() };
        // Hints are no part of the translation, so their branches are not covered or blamed.
        let branches = self.branches.len();
        for layer in &merged.layers {
            self.scope.production = Some((production, &layer.header));
            for hint in &layer.hints {
                self.scope.reads.clear();
                self.scope.variables.clear();
                match hint {
                    Hint::Weight(weight) => hints.weight = Some(*weight),
                    Hint::Items(least, most) => hints.items = Some((*least, *most)),
                    Hint::File(token) => hints.file = Some(self.token_of(token, production)?),
                    Hint::Turns(turns) => hints.turns = *turns,
                    Hint::Feature(name) => hints.features.push(name.text.clone()),
                    Hint::FeatureIf(name, test) => hints
                        .conditional_features
                        .push((self.feature_number(&name.text), self.check(test, &Type::Bool)?)),
                    Hint::Size(size) => hints.size = Some(*size),
                    Hint::Prefer(test) => hints.preferences.push(Rule {
                        effect: Effect::Require(Op::Constant(0)),
                        value: self.check(test, &Type::Bool)?,
                        reads: std::mem::take(&mut self.scope.reads),
                        span: Some(test.span),
                    }),
                    Hint::Assume(test, doubt) => hints
                        .assumptions
                        .push([self.check(test, &Type::Bool)?, self.check(doubt, &Type::Text)?]),
                    Hint::Choose(token, among) => {
                        hints.choices.push(self.choice(token, among, production)?)
                    }
                }
            }
        }
        self.branches.truncate(branches);
        Ok(hints)
    }

    fn token_of(&mut self, token: &Name, production: &Production) -> Result<usize, Flaw> {
        let occurrence = self.occurrence(&token.text, token.span)?;
        let occurrence = occurrence.filter(|&at| self.model.is_terminal(production.symbols[at]));
        occurrence.ok_or_else(|| {
            token.span.says(format!("`{}` is not a token of this production", token.text))
        })
    }

    fn choice(
        &mut self,
        token: &Name,
        among: &Expr,
        production: &Production,
    ) -> Result<Choice, Flaw> {
        let occurrence = self.token_of(token, production)?;
        let (op, ty) = self.infer(among, None)?;
        match &ty {
            Type::Text => Ok(Choice { occurrence, among: op, ty }),
            Type::Sequence(item) | Type::Set(item) | Type::Map(item, _) if **item == Type::Text => {
                Ok(Choice { occurrence, among: op, ty })
            }
            _ => Err(self.mismatch(
                among.span,
                "a string, or a sequence, set or map of strings",
                &ty,
            )),
        }
    }
}
