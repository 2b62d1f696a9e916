//! SysY as a language of the harness.

mod build;
mod generator;
mod reduce_functions;
mod reduce_parts;
mod traits;
mod walk;

use super::dice::Dice;
use super::reductions::{Edits, Pass};
use crate::language::{Case, Language, Observed, Options, Profile, Reduction};
use arbitrary::Unstructured;
use faithful_compiler::Machine;
use faithful_reference::sysy::{self, Program};
use faithful_reference::{Error as SourceError, Run, Settings};
use std::io::Write;

/// SysY's run-time library as a header, with which a C or C++ compiler takes SysY programs.
pub const SYSY_HEADER: &str = include_str!("sysy.h");

const FEATURES: &[&str] = &[
    "floats",
    "arrays",
    "functions",
    "recursion",
    "globals",
    "constants",
    "shadowing",
    "if",
    "while",
    "jumps",
    "short-circuit",
    "division",
    "read",
    "output",
    "tricky-names",
    "large-numerals",
];

pub struct SysY;

impl Language for SysY {
    type Program = Program;

    fn profile(&self) -> Profile {
        let (observed, machine) = (Observed::Process, Some(Machine::ThreeAddress));
        Profile {
            features: FEATURES,
            observed,
            machine,
            entropy: 4 << 10,
            ..Profile::new("sysy", "sy")
        }
    }

    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Program> {
        generator::generate(Dice(bytes), options)
    }

    fn parse(&self, text: &str) -> Result<Program, SourceError> {
        sysy::parse(text)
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
        Ok(case.program.run(&case.input, settings, out))
    }

    fn reductions<'a>(
        &self,
        case: &'a Case<Program>,
        pass: usize,
    ) -> Option<Vec<Reduction<'a, Program>>> {
        use {reduce_functions as functions, reduce_parts as parts};
        let passes: &[Pass<Program>] = &[
            parts::delete,
            parts::hoist,
            functions::inline,
            parts::cut_expressions,
            functions::remove_parameters,
            parts::simplify_variables,
            parts::lower_numbers,
        ];
        Edits::of_pass(case, passes, pass, functions::remove_unused)
    }

    fn check(&self, program: &Program) -> Vec<SourceError> {
        program.check()
    }

    fn count_tokens(&self, text: &str) -> usize {
        sysy::count_tokens(text).unwrap_or(usize::MAX)
    }

    fn traits(&self, program: &Program) -> Vec<&'static str> {
        traits::of(program)
    }
}
