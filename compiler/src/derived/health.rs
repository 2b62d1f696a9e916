//! How well generation goes for a definition, and what would help.

use super::analysis::routes::{FAR, Target};
use super::meaning::Terms;
use super::{Derived, Generated, Wanted, policy};
use crate::dice::Dice;
use crate::machine::Exit;
use crate::problem::Remark;
use std::fmt;

const MAX_STEPS: u64 = 1_000_000;

/// What a sample of generated programs is like.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Health {
    /// How many were made.
    pub programs: usize,
    /// Their mean size.
    pub tokens: usize,
    /// How many are legal.
    pub grown: usize,
    /// How many halt.
    pub ended: usize,
    /// How many halt or fault. Even an empty program does, so this says little.
    pub conclusive: usize,
    /// How many of them have some output.
    pub printing: usize,
    /// What goes badly, each with a hint that would help.
    pub advice: Vec<Remark>,
    /// How many run rules and arms of `if`s there are to test; 0 without run rules.
    pub branches: usize,
    /// Those that no program executes with an effect on its outcome.
    pub untested: Vec<Remark>,
}

impl Derived<'_> {
    /// Generates so many programs, and says how that went.
    pub fn health(&self, wanted: &Wanted, programs: usize) -> Health {
        let mut health = Health {
            programs,
            tokens: 0,
            grown: 0,
            ended: 0,
            conclusive: 0,
            printing: 0,
            advice: self.advice(wanted),
            branches: 0,
            untested: Vec::new(),
        };
        let mut reach = self.reach(wanted);
        let (dice, length) =
            (&mut Dice::seeded(1), policy::BYTES_A_PIECE * policy::PIECES as usize);
        for _ in 0..programs {
            let bytes: Vec<u8> = (0..length).map(|_| dice.bits() as u8).collect();
            let Generated { program, input } = self.generate(&bytes, wanted);
            let terms = Terms {
                input: &input,
                steps: Some(MAX_STEPS),
                word_bits: wanted.word_bits,
                is_strict: true,
            };
            let mut output = Vec::new();
            let exit = self.run(&program, &terms, &mut output).exit;
            health.tokens += program.length();
            health.grown += usize::from(program.problems().is_empty());
            health.ended += usize::from(matches!(exit, Exit::Halt(_)));
            health.conclusive += usize::from(matches!(exit, Exit::Halt(_) | Exit::Fault(_)));
            health.printing +=
                usize::from(!output.is_empty() || matches!(exit, Exit::Halt(Some(1..))));
            reach.iter_mut().for_each(|own| own.add(&program, &input));
        }
        health.tokens /= programs.max(1);
        if let Some(reach) = reach {
            (health.branches, health.untested) = (reach.branches(), reach.untested());
        }
        health
    }

    /// What the study has found no way to do.
    pub fn advice(&self, wanted: &Wanted) -> Vec<Remark> {
        let (model, mut advice) = (&self.model, Vec::new());
        let routes = self.constraints(wanted.without, None, &mut Dice::seeded(0)).routes;
        let has_idioms = model.productions.iter().any(|own| own.hints.is_idiom);
        for (index, production) in
            self.grammar.model.productions.iter().enumerate().filter(|_| !has_idioms)
        {
            if !self.pool.productions.contains(&index)
                && routes.detours(model, Target::Production(index))[model.start] < FAR
            {
                let message = format!(
                    "no program has `{}`; give one that does with `--seeds`",
                    production.signature
                );
                advice.push(self.remark(production.span, message));
            }
        }
        if !self.pool.shows_something {
            let message = "no program prints anything; give one that does with `--seeds`".into();
            advice.push(self.remark(model.symbols[model.start].span, message));
        }
        // Idioms and seeds may bring what the study has not seen.
        if self.has_plain_programs() && !self.is_blind() { advice } else { Vec::new() }
    }
}

impl fmt::Display for Health {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Health { programs, tokens, branches, .. } = self;
        let printing = 100 * self.printing / programs.max(&1);
        write!(
            out,
            "generation: {programs} programs of {tokens} tokens on average; {printing}% print"
        )?;
        if *branches > 0 {
            let tested = branches - self.untested.len();
            let share = 100 * tested / branches;
            write!(
                out,
                "\nrun rules: {tested} of {branches} branches ({share}%) are executed with an effect on the outcome"
            )?;
        }
        Ok(())
    }
}
