//! SysY as a language of the harness.

mod build;
mod features;
mod generate;
mod ill_formed;
mod input;
mod shrink;
mod spellings;
mod traits;
mod uses;
mod walk;

use crate::model::{
    Case, Language, Lexicon, Observed, Options, Profile, Reduction, Use, with_dice,
};
use arbitrary::Unstructured;
use faithful_compiler::{Grammar, Machine};
use faithful_reference::sysy::{self, Program};
use faithful_reference::{Error as SourceError, Run, Settings};
use std::io::Write;

/// SysY's run-time library as a header, with which a C or C++ compiler takes SysY programs.
pub const SYSY_HEADER: &str = include_str!("sysy.h");

/// Only its declarations, for code that is linked with a library.
pub const SYSY_DECLARATIONS: &str = include_str!("sysy-declarations.h");

pub struct SysY;

impl Language for SysY {
    type Program = Program;

    fn profile(&self) -> Profile {
        let (observed, machine) = (Observed::Process, Some(Machine::ThreeAddress));
        Profile {
            features: features::ALL,
            optional: features::OPTIONAL,
            editions: features::EDITIONS,
            stages: features::STAGES,
            lexicon: Lexicon {
                keywords: &sysy::KEYWORDS,
                comment: Some(("/*", "*/")),
                spellings: spellings::of,
            },
            observed,
            machine,
            entropy: 6 << 10,
            ..Profile::new("sysy", "sy")
        }
    }

    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Program> {
        let profile = self.profile();
        let banned =
            features::ALL.iter().copied().filter(|feature| !profile.allows(options, feature));
        let mut case = with_dice(bytes, |dice| {
            let flaw = (options.ill_formed && dice.percent(ill_formed::SHARE)).then(|| dice.bits());
            let mut case = generate::generate(dice, banned.collect(), options.scale);
            let is_allowed = |feature: &str| {
                !profile.features.contains(&feature) || profile.allows(options, feature)
            };
            if let Some(spoilt) =
                flaw.and_then(|own| ill_formed::spoil(&case.program, own, &is_allowed))
            {
                case.program = spoilt;
            }
            case
        });
        input::number_calls(&mut case.program);
        case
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
        shrink::reductions(case, pass)
    }

    fn left_open(&self, case: &Case<Program>, steps: u64) -> Option<SourceError> {
        let open = case.program.left_open(&case.input, steps)?;
        Some(SourceError {
            message: format!("C leaves the result open, since {}", open.message),
            ..open
        })
    }

    fn uses(&self, program: &Program) -> Vec<Use> {
        uses::of(program)
    }

    fn grammar(&self) -> Option<&Grammar> {
        Some(super::grammars::built_in("sysy"))
    }

    fn vary_input(&self, case: &Case<Program>, variant: usize) -> Option<String> {
        input::vary(&case.input, variant)
    }

    fn check(&self, program: &Program) -> Vec<SourceError> {
        program.check()
    }

    fn count_tokens(&self, text: &str) -> usize {
        sysy::count_tokens(text).unwrap_or(usize::MAX)
    }

    fn clutter(&self, program: &Program) -> usize {
        traits::of(program).len() + shrink::namesakes::count(program)
    }

    fn traits(&self, program: &Program) -> Vec<&'static str> {
        traits::of(program)
    }
}
