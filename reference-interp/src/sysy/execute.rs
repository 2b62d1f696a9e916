//! The definition of what declarations and statements mean.

use super::ast::*;
use super::order::Effects;
use super::state::{State, Stop, View};
use super::values::Value;
use crate::{Ending, Error, Run, Settings, with_stack};
use std::io::Write;

/// How a statement ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Flow {
    /// The next one follows.
    Onward,
    /// By `break`.
    Break,
    /// By `continue`.
    Continue,
    /// By `return`.
    Return(Value),
}

type Watcher<'a> = &'a mut dyn FnMut(&Expr, Value);

/// Runs the parts of a well-formed program.
pub struct Interpreter<'a> {
    pub(super) functions: Vec<Option<&'a Function>>,
    pub(super) state: &'a mut State,
    pub(super) input: &'a [u8],
    pub(super) out: &'a mut dyn Write,
    pub(super) strict: bool,
    /// Whether a strict run lets through what C defines and some compiler gets wrong.
    pub(super) trusts_compilers: bool,
    /// The last name that was looked at, which is where a fault is shown.
    pub(super) near: Name,
    /// What is to be added to the cause of a fault.
    pub(super) particulars: String,
    pub(super) effects: Effects,
    pub(super) calls: usize,
    steps_left: u64,
    /// Is told the value of each expression, each time.
    pub watcher: Option<Watcher<'a>>,
}

impl Program {
    /// Runs a well-formed program from `main`.
    pub fn run(&self, input: &str, settings: &Settings, out: &mut dyn Write) -> Run {
        Interpreter::new(&self.items, &mut State::default(), input, settings, out).run(self)
    }

    /// The first thing in a run that C leaves undefined or unspecified, and about where it is.
    pub fn left_open(&self, input: &str, steps: u64) -> Option<Error> {
        let settings = Settings { steps: Some(steps), word_bits: None, strict: true };
        let (mut state, mut sink) = (State::default(), std::io::sink());
        let mut interpreter =
            Interpreter::new(&self.items, &mut state, input, &settings, &mut sink);
        interpreter.trusts_compilers = true;
        let Ending::Fault(message) = interpreter.run(self).ending else { return None };
        let near = interpreter.near;
        Some(Error { message, ..Error::about(&self.names[near.index()], near.at, "") })
    }
}

impl<'a> Interpreter<'a> {
    /// The functions among `items` can be called.
    pub fn new(
        items: &'a [Item],
        state: &'a mut State,
        input: &'a str,
        settings: &Settings,
        out: &'a mut dyn Write,
    ) -> Self {
        let mut functions = Vec::new();
        for item in items {
            if let Item::Function(function) = item {
                functions.resize(functions.len().max(function.name.index() + 1), None);
                functions[function.name.index()] = Some(function);
            }
        }
        let (input, strict, steps_left) =
            (input.as_bytes(), settings.strict, settings.steps.unwrap_or(u64::MAX));
        Interpreter {
            functions,
            state,
            input,
            out,
            strict,
            trusts_compilers: false,
            near: Name::new(0),
            particulars: String::new(),
            effects: Effects::default(),
            calls: 0,
            steps_left,
            watcher: None,
        }
    }

    /// Declares a program's globals, and calls its `main`.
    pub fn run(&mut self, program: &Program) -> Run {
        let budget = self.steps_left;
        let mut declarations = program.items.iter().filter_map(|item| {
            if let Item::Declaration(global) = item { Some(global) } else { None }
        });
        let main = Name::new(
            program.names.iter().position(|name| name == "main").unwrap_or(usize::MAX >> 32),
        );
        let ending = match declarations
            .try_for_each(|global| self.declare(global, true))
            .and_then(|()| self.call(main, &[]))
        {
            Ok(value) => Ending::Halt(Some(value.to_int(false).unwrap_or(0))),
            Err(Stop::Fault(cause)) => Ending::Fault(format!("{cause}{}", self.particulars)),
            Err(Stop::Limit(cause)) => Ending::Limit(cause.into()),
        };
        Run { ending, steps: budget - self.steps_left }
    }

    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Stop> {
        self.steps_left =
            self.steps_left.checked_sub(1).ok_or(Stop::Limit("the step budget ran out"))?;
        Ok(())
    }

    /// Makes variables, in the innermost scope or outside all functions.
    pub fn declare(&mut self, declaration: &Declaration, global: bool) -> Result<(), Stop> {
        for Definition { name, dimensions, initial } in &declaration.definitions {
            let dimensions =
                dimensions.iter().map(|length| Ok(self.evaluate(length)?.to_int(false)? as usize));
            let dimensions = dimensions.collect::<Result<Vec<_>, Stop>>()?;
            let view = self.state.allocate(
                declaration.ty,
                &dimensions,
                global || matches!(initial, Some(Initial::List(_))),
            )?;
            self.state.bind(*name, view, global);
            self.near = *name;
            let Some(initial) = initial else { continue };
            let elements = initial
                .elements(&self.state.sizes[view.sizes..=view.sizes + view.rank])
                .unwrap_or_default();
            self.unsequenced(&elements, |interpreter, &(offset, value)| {
                let value = interpreter.evaluate(value)?;
                interpreter.store(View { address: view.address + offset, ..view }, value)
            })?;
        }
        Ok(())
    }

    pub(super) fn block(&mut self, statements: &[Statement]) -> Result<Flow, Stop> {
        let scope = self.state.mark();
        let mut flows = statements.iter().map(|statement| self.execute(statement));
        let flow = flows.find(|flow| *flow != Ok(Flow::Onward)).unwrap_or(Ok(Flow::Onward));
        self.state.release(scope);
        flow
    }

    /// Executes one statement.
    pub fn execute(&mut self, statement: &Statement) -> Result<Flow, Stop> {
        self.step()?;
        match statement {
            Statement::Declare(declaration) => self.declare(declaration, false)?,
            Statement::Assign(place, value) => {
                let (target, value) = self.either_order(
                    |interpreter| interpreter.locate(place),
                    |interpreter| interpreter.evaluate(value),
                )?;
                self.store(target, value)?;
            }
            Statement::Evaluate(None) => {}
            Statement::Evaluate(Some(value)) => _ = self.evaluate(value)?,
            Statement::Block(statements) => return with_stack(|| self.block(statements)),
            Statement::If(test, yes, no) => {
                let chosen = if self.evaluate(test)?.is_true()? { Some(yes) } else { no.as_ref() };
                return chosen
                    .map_or(Ok(Flow::Onward), |chosen| with_stack(|| self.execute(chosen)));
            }
            Statement::While(test, body) => {
                while self.evaluate(test)?.is_true()? {
                    match with_stack(|| self.execute(body))? {
                        Flow::Break => break,
                        Flow::Onward | Flow::Continue => {}
                        returned => return Ok(returned),
                    }
                }
            }
            Statement::Break(_) => return Ok(Flow::Break),
            Statement::Continue(_) => return Ok(Flow::Continue),
            Statement::Return(value, at) => {
                self.near.at = *at;
                return value
                    .as_ref()
                    .map_or(Ok(Value::Void), |value| self.evaluate(value))
                    .map(Flow::Return);
            }
        }
        Ok(Flow::Onward)
    }
}
