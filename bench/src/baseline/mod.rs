//! Wren by hand, the plain way: the yardstick for the speed of the grammar-driven loop.

mod machine;
mod parser;

use parser::{Command, Expr, Operator};
use std::collections::HashMap;

/// Parses, translates, emulates and interprets a well-formed program. Gives what the machine and
/// the interpreter print.
pub fn run_both(source: &str, input: &str) -> (Vec<i64>, Vec<i64>) {
    let program = parser::parse(source);
    let input: Vec<i64> = input.split_whitespace().filter_map(|item| item.parse().ok()).collect();
    let mut emulated = Vec::new();
    machine::emulate(&machine::translate(&program), &input, &mut emulated);
    let mut interpreter =
        Interpreter { store: HashMap::new(), input: input.iter(), output: Vec::new() };
    interpreter.execute(&program);
    (emulated, interpreter.output)
}

struct Interpreter<'a> {
    store: HashMap<&'a str, i64>,
    input: std::slice::Iter<'a, i64>,
    output: Vec<i64>,
}

impl<'a> Interpreter<'a> {
    /// `None` is a fault.
    fn execute(&mut self, commands: &'a [Command]) -> Option<()> {
        for command in commands {
            match command {
                Command::Skip => {}
                Command::Assign(name, value) => _ = self.store.insert(name, self.evaluate(value)?),
                Command::Read(name) => _ = self.store.insert(name, *self.input.next()?),
                Command::Write(value) => self.output.push(self.evaluate(value)?),
                Command::If(test, yes, no) => {
                    self.execute(if self.evaluate(test)? != 0 { yes } else { no })?
                }
                Command::While(test, body) => {
                    while self.evaluate(test)? != 0 {
                        self.execute(body)?;
                    }
                }
            }
        }
        Some(())
    }

    fn evaluate(&self, expr: &Expr) -> Option<i64> {
        match expr {
            Expr::Number(value) => Some(*value),
            Expr::Variable(name) => self.store.get(name.as_str()).copied(),
            Expr::Not(inner) => Some(1 - self.evaluate(inner)?),
            Expr::Binary(operator, left, right) => {
                apply(*operator, self.evaluate(left)?.into(), self.evaluate(right)?.into())?
                    .try_into()
                    .ok()
            }
        }
    }
}

fn apply(operator: Operator, a: i128, b: i128) -> Option<i128> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(b),
        Operator::And => Some(a & b),
        Operator::Or => Some(a | b),
        Operator::Compare(signs) => Some(signs[(a.cmp(&b) as i8 + 1) as usize].into()),
    }
}
