//! A machine for Koopa IR, the intermediate form of Peking University's compiler course.
//!
//! ```
//! use faithful_compiler::machine::{Exit, Setup, koopa};
//!
//! let program = koopa::Program::load("fun @main(): i32 { %entry: %0 = mul 6, 7 ret %0 }").unwrap();
//! assert_eq!(program.run(&Setup::default(), &mut Vec::new()), Exit::Halt(Some(42)));
//! ```

mod code;
mod emulator;
mod flow;
mod loader;
mod parser;
mod syntax;
mod tokens;

use super::{Exit, Setup};
use crate::problem::Problem;
use std::io::Write;

/// Koopa IR that is well formed.
pub struct Program(code::Code);

impl Program {
    /// Reads a text, and checks its names and types.
    pub fn load(text: &str) -> Result<Program, Problem> {
        loader::load(&parser::parse(text)?).map(Program)
    }

    /// Whether a text looks like Koopa IR.
    pub fn is_like(text: &str) -> bool {
        text.lines().any(|line| {
            line.trim_start()
                .strip_prefix("fun")
                .is_some_and(|rest| rest.trim_start().starts_with(['@', '%']))
        })
    }

    /// Whether it calls a function that takes input.
    pub fn reads(&self) -> bool {
        self.0.reads()
    }

    /// Runs `@main`.
    pub fn run(&self, setup: &Setup, out: &mut dyn Write) -> Exit {
        emulator::run(&self.0, setup, out)
    }
}
