//! The definition of what declarations and statements mean.

use super::ast::*;
use super::order::Effects;
use super::state::{State, Stop, View};
use super::values::Value;
use crate::{Ending, Run, Settings, with_stack};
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
            Err(Stop::Fault(cause)) => Ending::Fault(cause.into()),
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
            Statement::Return(value, _) => {
                return value
                    .as_ref()
                    .map_or(Ok(Value::Void), |value| self.evaluate(value))
                    .map(Flow::Return);
            }
        }
        Ok(Flow::Onward)
    }
}

impl Initial {
    /// Each value with the offset of its element, or `None` if there are too many. `sizes` are
    /// the element counts of the whole, and of its parts down to 1.
    pub(super) fn elements(&self, sizes: &[usize]) -> Option<Vec<(usize, &Expr)>> {
        let mut elements = Vec::new();
        self.lay_out(sizes, 0, &mut elements).map(|_| elements)
    }

    /// Returns the offset after it.
    fn lay_out<'a>(
        &'a self,
        sizes: &[usize],
        start: usize,
        elements: &mut Vec<(usize, &'a Expr)>,
    ) -> Option<usize> {
        let items = match self {
            Initial::List(items) => items,
            Initial::Value(value) => {
                elements.push((start, value));
                return Some(start + 1);
            }
        };
        let mut next = start;
        for item in items.iter() {
            // Inner braces fill the largest part that begins here.
            let part = (1..sizes.len()).find(|&part| next.is_multiple_of(sizes[part])).unwrap_or(0);
            next = with_stack(|| item.lay_out(&sizes[part..], next, elements))?;
        }
        Some(start + sizes[0]).filter(|&end| next <= end)
    }
}
