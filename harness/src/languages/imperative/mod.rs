//! Wren, wren-plus, Pam and IMP as languages of the harness.

mod generate;
mod input;
mod shrink;
mod tidy;
mod traits;
mod walk;

use super::reductions::Edits;
use crate::model::Error;
use crate::model::with_dice;
use crate::model::{
    Case, Enumeration, Language, Lexicon, Observed, Options, Profile, Reduction, Use,
};
use arbitrary::Unstructured;
use faithful_compiler::Grammar;
use faithful_reference::imperative::{Dialect, Event, Program};
use faithful_reference::{Error as SourceError, Run, Settings};
use std::io::Write;

pub struct Imperative(pub Dialect);

macro_rules! features {
    ($($own:literal),*) => {
        &[$($own,)* "multiplication", "while", "if", "read", "parentheses", "tricky-names", "large-numerals", "large-shapes", "faults",
            "comments", "tabs", "crlf", "no-final-newline", "tight-spacing", "number-spellings"]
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
        let spellings = |numeral: &str| vec![format!("0{numeral}"), format!("00{numeral}")];
        let lexicon =
            Lexicon { keywords: self.0.keywords(), comment: Some(("(*", "*)")), spellings };
        // The books have no comments, and say nothing of where spaces are needed.
        let optional = &["comments", "tight-spacing"];
        Profile { features, optional, lexicon, observed, ..Profile::new(name, extension) }
    }

    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Program> {
        let (flaw, mut case) = with_dice(bytes, |dice| {
            let flaw =
                (options.ill_formed && self.0.is_wren() && dice.percent(60)).then(|| dice.bits());
            (flaw, generate::generate(dice, self.0, self.profile().features, options))
        });
        flaw.into_iter().for_each(|choices| generate::near_miss::spoil(&mut case.program, choices));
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
        Edits::of_pass(case, shrink::PASSES, pass, tidy::tidy)
    }

    fn check(&self, program: &Program) -> Vec<SourceError> {
        program.check()
    }

    fn has_conditions(&self) -> bool {
        self.0.is_wren()
    }

    fn count_tokens(&self, text: &str) -> usize {
        self.0.count_tokens(text).unwrap_or(usize::MAX)
    }

    fn traits(&self, program: &Program) -> Vec<&'static str> {
        traits::of(program)
    }

    fn uses(&self, program: &Program) -> Vec<Use> {
        traits::of(program).into_iter().map(traits::feature).map(Use::of).collect()
    }

    fn clutter(&self, program: &Program) -> usize {
        traits::of(program).iter().filter(|name| !traits::COINCIDENCES.contains(name)).count()
    }

    fn grammar(&self) -> Option<&Grammar> {
        Some(super::grammars::built_in(self.profile().name))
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
        Ok(generate::enumerate::all(self.0, nodes, options))
    }
}
