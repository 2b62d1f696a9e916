//! How well generation goes for a definition, and what would help.

use super::dice::Dice;
use super::meaning::{Meaning, Terms};
use super::survey::routes::{FAR, Goal};
use super::{Derived, Generated, Wanted};
use crate::machine::Exit;
use crate::problem::{Remark, Span};
use std::collections::BTreeMap;
use std::fmt;

/// What a sample of generated programs is like.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Health {
    /// How many were made.
    pub programs: usize,
    /// Their mean size.
    pub tokens: usize,
    /// How many derivations met their conditions at the first try.
    pub grown: usize,
    /// How many of those came to an end, and were defined, before any repair.
    pub ended: usize,
    /// How many programs come to an end, or to a fault, once repaired.
    pub conclusive: usize,
    /// How many of them have some output.
    pub printing: usize,
    /// What goes badly, each with a hint that would help.
    pub advice: Vec<Remark>,
}

/// How often each condition was false, by production and rule.
type Refusals = BTreeMap<(usize, usize), usize>;

impl Derived<'_> {
    /// A smallest legal program, or why there seems to be none.
    pub fn simplest(&self, wanted: &Wanted) -> Result<Generated, Remark> {
        let (model, routes) = (&self.model, self.routes(wanted.without));
        let start = &model.symbols[model.start];
        if routes.shortest[model.start] == FAR {
            return Err(self.remark(
                start.span,
                format!("with these productions switched off, `{}` derives no program", start.name),
            ));
        }
        if let Some(found) = self.in_workshop(|workshop| self.smallest(workshop, wanted)) {
            return Ok(found);
        }
        let (grown, _, refusals) = self.trials(wanted, 20);
        let stocks = self.vocabulary.stocks.iter().zip(&model.symbols).skip(1);
        Err(match (self.worst(&refusals), stocks.clone().find(|own| own.0.plain.is_empty())) {
            (_, Some((_, token))) if grown == 0 => {
                self.remark(token.span, format!("no text was found that scans as `{}`: another token takes them all", token.name))
            }
            (Some((span, _)), _) if grown == 0 => {
                self.remark(span, format!("no program was found that meets this condition; {HINTS}"))
            }
            _ => self.remark(start.span, "no program was found that reads back, ends and is defined; an `idiom` can show one".into()),
        })
    }

    /// Generates so many programs, and says how that went.
    pub fn health(&self, wanted: &Wanted, programs: usize) -> Health {
        let (grown, ended, refusals) = self.trials(wanted, programs);
        let mut health = Health {
            programs,
            tokens: 0,
            grown,
            ended,
            conclusive: 0,
            printing: 0,
            advice: Vec::new(),
        };
        let mut is_reached = vec![false; self.model.productions.len()];
        for seed in 0..programs {
            let dice = &mut Dice::seeded(seed as u64);
            let bytes: Vec<u8> = (0..1024).map(|_| dice.below(256) as u8).collect();
            let Generated { program, input } =
                self.generate(&bytes, &Wanted { ill_formed: 0, ..*wanted });
            let (terms, mut output) = (
                Terms {
                    input: &input,
                    steps: Some(1_000_000),
                    word_bits: wanted.word_bits,
                    is_strict: true,
                },
                Vec::new(),
            );
            let exit = self.run(&program, &terms, &mut output).exit;
            health.tokens += program.length();
            health.conclusive += usize::from(matches!(exit, Exit::Halt(_) | Exit::Fault(_)));
            health.printing +=
                usize::from(!output.is_empty() || matches!(exit, Exit::Halt(Some(1..))));
            program.phrases.iter().for_each(|phrase| is_reached[phrase.production] = true);
        }
        health.tokens /= programs.max(1);
        health.advice = self.advice(&health, &refusals, &is_reached, wanted);
        health
    }

    fn advice(
        &self,
        health: &Health,
        refusals: &Refusals,
        is_reached: &[bool],
        wanted: &Wanted,
    ) -> Vec<Remark> {
        let (model, routes, mut advice) = (&self.model, self.routes(wanted.without), Vec::new());
        if let Some((span, count)) =
            self.worst(refusals).map(|(span, count)| (span, count / health.programs))
            && (10 * health.grown < 9 * health.programs || count > health.tokens)
        {
            advice.push(self.remark(
                span,
                format!("this condition refuses most, {count} times a program; {HINTS}"),
            ));
        }
        for (index, production) in self.grammar.model.productions.iter().enumerate() {
            if !is_reached[index]
                && routes.detours(model, Goal::Production(index))[model.start] < FAR
            {
                let message = format!(
                    "no program has `{}`; a `weight`, or an `idiom` that sets up what it needs, would help",
                    production.signature
                );
                advice.push(self.remark(production.span, message));
            }
        }
        let start = model.symbols[model.start].span;
        if self.meaning != Meaning::Legality && 2 * health.printing < health.programs {
            let message = format!(
                "only {} of {} programs print anything; an `idiom` that shows a variable would help",
                health.printing, health.programs
            );
            advice.push(self.remark(start, message));
        }
        advice
    }

    /// Of so many derivations, how many are grown and how many end, with no second try and no repair.
    fn trials(&self, wanted: &Wanted, count: usize) -> (usize, usize, Refusals) {
        let (mut grown, mut ended, mut refusals) = (0, 0, Refusals::new());
        let routes = self.routes(wanted.without);
        self.in_workshop(|workshop| {
            for seed in 0..count {
                self.with_grower(
                    workshop,
                    Dice::seeded(seed as u64),
                    &routes,
                    8,
                    |grower, engine| {
                        if let Some(root) = grower.program() {
                            let mut input = self.first_input(grower);
                            let draft =
                                self.draft(grower, root, engine, &mut input, wanted.word_bits);
                            grown += 1;
                            ended += usize::from(
                                draft.legal().is_some() && draft.notes.mishaps.is_empty(),
                            );
                        }
                        grower
                            .refusals
                            .iter()
                            .for_each(|&rule| *refusals.entry(rule).or_default() += 1);
                    },
                );
            }
        });
        (grown, ended, refusals)
    }

    fn worst(&self, refusals: &Refusals) -> Option<(Span, usize)> {
        let (&(production, rule), &count) = refusals.iter().max_by_key(|own| own.1)?;
        Some((self.model.productions[production].rules[rule].span?, count))
    }

    fn remark(&self, span: Span, message: String) -> Remark {
        span.says(message).locate(&self.grammar.files)
    }
}

const HINTS: &str = "write it as an equation, say which strings to `choose` a token from, or give an `idiom` that meets it";

impl fmt::Display for Health {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let share = |count: usize| 100 * count / self.programs.max(1);
        write!(out, "generation: {} tokens a program; ", self.tokens)?;
        write!(
            out,
            "{}% are legal at the first try, and {}% also end; ",
            share(self.grown),
            share(self.ended)
        )?;
        write!(
            out,
            "after repair {}% are conclusive, and {}% print",
            share(self.conclusive),
            share(self.printing)
        )
    }
}
