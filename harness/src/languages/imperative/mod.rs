//! Wren, wren-plus, Pam and IMP as languages of the harness.

mod enumerate;
mod generator;
mod input;
mod near_miss;
mod patterns;
mod reduce_bulk;
mod reduce_commands;
mod reduce_names;
mod reduce_numbers;
mod reduce_sight;
mod reduce_values;
mod tidy;
mod traits;
mod walk;

use super::dice::Dice;
use super::reductions::{Edits, Pass};
use crate::Error;
use crate::language::{Case, Enumeration, Language, Observed, Options, Profile, Reduction};
use arbitrary::Unstructured;
use faithful_reference::imperative::{Dialect, Event, Program};
use faithful_reference::{Error as SourceError, Run, Settings};
use std::io::Write;

pub struct Imperative(pub Dialect);

macro_rules! features {
    ($($own:literal),*) => {
        &[$($own,)* "multiplication", "while", "if", "read", "parentheses", "tricky-names", "large-numerals", "large-shapes", "faults"]
    };
}

impl Language for Imperative {
    type Program = Program;

    fn profile(&self) -> Profile {
        let (name, extension, features): (_, _, &[&str]) = match self.0 {
            Dialect::Wren => {
                ("wren", "wren", features!["skip", "negation", "division", "booleans"])
            }
            Dialect::WrenPlus => (
                "wren-plus",
                "wrenp",
                features![
                    "repeat",
                    "conditional",
                    "side-effects",
                    "write-lists",
                    "skip",
                    "negation",
                    "division",
                    "booleans"
                ],
            ),
            Dialect::Pam => ("pam", "pam", features!["to", "division"]),
            Dialect::Imp => ("imp", "imp", features!["skip", "booleans"]),
        };
        let observed = if self.0 == Dialect::Imp { Observed::Store } else { Observed::Lines };
        Profile { features, observed, ..Profile::new(name, extension) }
    }

    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Program> {
        let mut dice = Dice(bytes);
        let flaw =
            (options.ill_formed && self.0.is_wren() && dice.percent(60)).then(|| dice.bits());
        let mut case = generator::generate(dice, self.0, self.profile().features, options);
        flaw.into_iter().for_each(|choices| near_miss::spoil(&mut case.program, choices));
        case
    }

    fn parse(&self, text: &str) -> Result<Program, SourceError> {
        self.0.parse(text)
    }

    fn print(&self, program: &Program, out: &mut String) {
        program.print(out);
    }

    fn run(
        &self,
        case: &Case<Program>,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<Run, SourceError> {
        case.program.run(&case.input, settings, out, None)
    }

    fn reductions<'a>(
        &self,
        case: &'a Case<Program>,
        pass: usize,
    ) -> Option<Vec<Reduction<'a, Program>>> {
        use {reduce_commands as commands, reduce_values as values};
        let passes: &[Pass<Program>] = &[
            commands::keep_one_stretch,
            reduce_names::drop_unused,
            reduce_bulk::hollow_out,
            commands::delete,
            commands::hoist,
            commands::isolate,
            values::inline_variables,
            values::hoist_repeats,
            values::cut_repeats,
            values::cut_expressions,
            values::dissolve_variables,
            commands::simplify,
            reduce_names::merge_and_rename,
            reduce_numbers::lower_numbers,
            values::rewrite_expressions,
            reduce_sight::show_sooner,
        ];
        Edits::of_pass(case, passes, pass, tidy::tidy)
    }

    fn check(&self, program: &Program) -> Vec<SourceError> {
        program.check()
    }

    fn count_tokens(&self, text: &str) -> usize {
        self.0.count_tokens(text).unwrap_or(usize::MAX)
    }

    fn traits(&self, program: &Program) -> Vec<&'static str> {
        traits::of(program)
    }

    fn patterns(&self, program: &Program) -> Vec<u64> {
        patterns::of(program)
    }

    fn vary_input(&self, case: &Case<Program>, variant: usize) -> Option<String> {
        input::vary(case, variant)
    }

    fn assignments(&self, case: &Case<Program>, settings: &Settings) -> Vec<(String, i64)> {
        let mut all = Vec::new();
        let mut note = |event| {
            if let Event::Set(variable, value) = event {
                all.push((case.program.names[variable.index()].clone(), value));
            }
        };
        _ = case.program.run(&case.input, settings, &mut std::io::sink(), Some(&mut note));
        all
    }

    fn enumerate(&self, nodes: usize, options: &Options) -> Result<Enumeration<Program>, Error> {
        Ok(enumerate::all(self.0, nodes, options))
    }
}
