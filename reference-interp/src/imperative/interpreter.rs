//! The definition of what commands and expressions mean. False is 0 and true is 1.

use super::ast::{Command, Expr, Operator, Variable};
use crate::with_stack;

/// Why a run stops early.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// A fault.
    DivisionByZero,
    /// A fault: the variable has no value.
    Unset(Variable),
    /// A fault.
    InputUsedUp,
    /// A limit.
    OutOfSteps,
    /// A limit: an exact value needs more than 64 bits.
    TooLarge,
    /// A limit: the listener takes no more.
    Refused,
}

/// Something that a program does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// By assignment or by `read`.
    Set(Variable, i64),
    /// One value of a `write`.
    Wrote(i64),
    /// The end of a `write`.
    ListEnded,
}

/// A state, and the means to change it.
#[derive(Debug, Clone)]
pub struct Interpreter<L> {
    /// Each variable's value.
    pub store: Vec<Option<i64>>,
    /// All the input.
    pub input: Vec<i128>,
    /// How much of it has been read.
    pub consumed: usize,
    /// How many more commands and operations may be evaluated.
    pub steps_left: u64,
    /// The width at which integers wrap, if any.
    pub word_bits: Option<u32>,
    /// Is told of each event.
    pub listener: L,
}

impl<L: FnMut(Event) -> Result<(), Stop>> Interpreter<L> {
    /// Executes commands in order.
    pub fn execute(&mut self, commands: &[Command]) -> Result<(), Stop> {
        with_stack(|| commands.iter().try_for_each(|command| self.command(command)))
    }

    fn command(&mut self, command: &Command) -> Result<(), Stop> {
        self.step()?;
        match command {
            Command::Skip => {}
            Command::Assign(target, value) => {
                let value = self.evaluate(value)?;
                self.set(*target, value)?;
            }
            Command::Read(targets) => {
                for &target in targets {
                    let value = *self.input.get(self.consumed).ok_or(Stop::InputUsedUp)?;
                    self.consumed += 1;
                    self.set(target, self.fit(value)?)?;
                }
            }
            Command::Write(values) => {
                for value in values {
                    let value = self.evaluate(value)?;
                    (self.listener)(Event::Wrote(value))?;
                }
                (self.listener)(Event::ListEnded)?;
            }
            Command::If(test, yes, no) => {
                if self.evaluate(test)? != 0 {
                    self.execute(yes)?;
                } else if let Some(no) = no {
                    self.execute(no)?;
                }
            }
            Command::While(test, body) => {
                while self.evaluate(test)? != 0 {
                    self.execute(body)?;
                }
            }
            Command::Repeat(body, test) => {
                self.execute(body)?;
                while self.evaluate(test)? == 0 {
                    self.execute(body)?;
                }
            }
            Command::Times(count, body) => {
                for _ in 0..self.evaluate(count)? {
                    self.execute(body)?;
                }
            }
        }
        Ok(())
    }

    /// Evaluates an expression, from left to right.
    #[inline(always)]
    pub fn evaluate(&mut self, expr: &Expr) -> Result<i64, Stop> {
        self.step()?;
        match expr {
            Expr::Number(value) => self.fit((*value).into()),
            Expr::Variable(variable) => self.store[variable.index()].ok_or(Stop::Unset(*variable)),
            _ => with_stack(|| self.compound(expr)),
        }
    }

    fn compound(&mut self, expr: &Expr) -> Result<i64, Stop> {
        match expr {
            Expr::Number(_) | Expr::Variable(_) => unreachable!("`evaluate` takes these"),
            Expr::Digits(digits) => self.fit(digits.parse().map_err(|_| Stop::TooLarge)?),
            Expr::Truth(truth) => Ok((*truth).into()),
            Expr::Group(inner) => self.evaluate(inner),
            Expr::Not(inner) => Ok(1 - self.evaluate(inner)?),
            Expr::Negate(inner) => {
                let value = self.evaluate(inner)?;
                self.apply(Operator::Subtract, 0, value)
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
                self.apply(*operator, left, right)
            }
            Expr::Conditional(test, yes, no) => {
                let chosen = if self.evaluate(test)? != 0 { yes } else { no };
                self.evaluate(chosen)
            }
            Expr::Effect(commands, value) => {
                self.execute(commands)?;
                self.evaluate(value)
            }
        }
    }

    /// Applies an operator to two values.
    #[inline]
    pub fn apply(&self, operator: Operator, left: i64, right: i64) -> Result<i64, Stop> {
        let (a, b) = (i128::from(left), i128::from(right));
        self.fit(match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a.checked_div(b).ok_or(Stop::DivisionByZero)?,
            Operator::Less => (a < b).into(),
            Operator::AtMost => (a <= b).into(),
            Operator::Equal => (a == b).into(),
            Operator::Unequal => (a != b).into(),
            Operator::AtLeast => (a >= b).into(),
            Operator::Greater => (a > b).into(),
            Operator::And => a & b,
            Operator::Or => a | b,
        })
    }

    pub(super) fn fit(&self, value: i128) -> Result<i64, Stop> {
        match self.word_bits {
            None => value.try_into().map_err(|_| Stop::TooLarge),
            Some(bits) => Ok((value as i64) << (64 - bits) >> (64 - bits)),
        }
    }

    fn set(&mut self, variable: Variable, value: i64) -> Result<(), Stop> {
        self.store[variable.index()] = Some(value);
        (self.listener)(Event::Set(variable, value))
    }

    fn step(&mut self) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::OutOfSteps)?;
        Ok(())
    }
}
