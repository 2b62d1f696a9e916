//! Eva as a language of the harness. The two sides are compared on accept or reject.

mod generate;
mod shrink;
mod walk;

use super::reductions::Edits;
use crate::model::with_dice;
use crate::model::{Case, Language, Lexicon, Observed, Options, Profile, Reduction};
use arbitrary::Unstructured;
use faithful_compiler::Grammar;
use faithful_reference::eva::{self, Block, Declaration, Expr, Statement};
use faithful_reference::{Ending, Error as SourceError, Run, Settings};
use std::io::Write;
use walk::Part;

pub struct Eva;

impl Language for Eva {
    type Program = Block;

    fn profile(&self) -> Profile {
        let features = &[
            "procedures",
            "parameters",
            "blocks",
            "shadowing",
            "near-misses",
            "tabs",
            "crlf",
            "no-final-newline",
        ];
        Profile {
            features,
            lexicon: Lexicon { keywords: &eva::KEYWORDS, ..Lexicon::PLAIN },
            observed: Observed::Legality,
            machine: None,
            entropy: 2 << 10,
            ..Profile::new("eva", "eva")
        }
    }

    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Block> {
        Case {
            program: with_dice(bytes, |dice| generate::generate(dice, options)),
            input: String::new(),
        }
    }

    fn parse(&self, text: &str) -> Result<Block, SourceError> {
        eva::parse(text)
    }

    fn print(&self, program: &Block, out: &mut String) {
        program.print(out);
    }

    fn run(&self, _: &Case<Block>, _: &Settings, _: &mut dyn Write) -> Result<Run, SourceError> {
        Ok(Run { ending: Ending::Halt(None), steps: 0 })
    }

    fn reductions<'a>(
        &self,
        case: &'a Case<Block>,
        pass: usize,
    ) -> Option<Vec<Reduction<'a, Block>>> {
        Edits::of_pass(
            case,
            &[shrink::delete, shrink::drop_parameters, shrink::simplify, shrink::rename],
            pass,
            |_| {},
        )
    }

    fn check(&self, program: &Block) -> Vec<SourceError> {
        program.check()
    }

    fn count_tokens(&self, text: &str) -> usize {
        eva::count_tokens(text).unwrap_or(usize::MAX)
    }

    fn grammar(&self) -> Option<&Grammar> {
        Some(super::grammars::built_in("eva"))
    }

    fn traits(&self, program: &Block) -> Vec<&'static str> {
        let mut traits = Vec::new();
        walk::block(&mut program.clone(), &mut |part| {
            traits.extend(match part {
                Part::Declaration(Declaration::Procedure(_, parameters, _)) => {
                    &["procedure", "parameters", "several parameter groups"]
                        [..(1 + parameters.len()).min(3)]
                }
                Part::Statement(Statement::Input(_)) => &["input"],
                Part::Statement(Statement::Block(_)) => &["inner block"],
                Part::Statement(Statement::Sequence(_)) => &["parentheses"],
                Part::Statement(Statement::Test(..)) => &["test"],
                Part::Statement(Statement::Cons(..)) => &["cons"],
                Part::Statement(Statement::Call(_, arguments)) => {
                    &["call", "arguments", "several arguments"][..(1 + arguments.len()).min(3)]
                }
                Part::Expr(Expr::Name(_)) => &["variable"],
                Part::Expr(Expr::Head(_)) => &["head"],
                Part::Expr(Expr::Tail(_)) => &["tail"],
                _ => &[],
            });
        });
        traits
    }
}
