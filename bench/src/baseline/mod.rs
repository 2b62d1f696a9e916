//! Wren by hand, written for speed: the yardstick for the grammar-driven loop.
//!
//! Names become numbers as they are read, no text passes between the translator and the machine,
//! and every buffer is used again.

mod interpreter;
mod machine;
mod parser;

/// A parser, a translator, an emulator and an interpreter.
#[derive(Default)]
pub struct Baseline {
    tree: parser::Tree,
    machine: machine::Machine,
    interpreter: interpreter::Interpreter,
    input: Vec<i64>,
}

impl Baseline {
    /// Gives what the machine and the interpreter print for a well-formed program.
    pub fn run_both(&mut self, source: &str, input: &str) -> (&[i64], &[i64]) {
        self.tree.read(source);
        self.input.clear();
        self.input
            .extend(input.split_ascii_whitespace().filter_map(|item| item.parse::<i64>().ok()));
        self.machine.translate(&self.tree);
        (self.machine.run(&self.input), self.interpreter.run(&self.tree, &self.input))
    }
}
