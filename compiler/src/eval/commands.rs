//! Carries out run rules.

use super::interpreter::{Evaluated, Interpreter, Stop};
use super::operations::MAX_CALL_DEPTH;
use super::running::{Running, Unwinding};
use super::values::with_stack;
use crate::heap;
use crate::machine::{Exit, input};
use crate::model::{Command, Op, Place, Value};
use crate::syntax::tree::Node;
use crate::words::Word;

/// The stack is checked once in so many calls.
const CALLS_A_CHECK: usize = 2;

impl<'a> Interpreter<'a> {
    /// Sets up the states, and does this action of the root. The tree is decorated.
    pub fn run(&mut self, action: usize) -> Evaluated<()> {
        let firsts = &self.model.meaning.states;
        let states = self.heap.reserve(firsts.len());
        self.world().states = states;
        for (cell, first) in (states..).zip(firsts) {
            self.heap.cells[cell] = self.value(first)?;
        }
        self.invoke(self.tree.root, action, &[]).map(drop)
    }

    fn world(&mut self) -> &mut Running<'a> {
        self.running.as_mut().expect("only run rules have commands")
    }

    #[cold]
    fn end(&mut self, exit: Exit) -> Stop {
        self.world().unwinding = Some(Unwinding::Exit(exit));
        Stop
    }

    fn said(&mut self, op: &Op) -> Evaluated<String> {
        let word = Word(self.value(op)?);
        Ok(self.heap.words.text(word).into_owned())
    }

    #[inline(never)]
    pub fn command(&mut self, command: Command, parts: &[Op]) -> Evaluated {
        match command {
            Command::Steps => parts.iter().try_fold(0, |_, step| self.value(step)),
            Command::While => self.repeat(&parts[0], &parts[1]),
            Command::For => self.for_each(&parts[0], &parts[1]),
            Command::NewCell => {
                let contents = self.value(&parts[0])?;
                Ok(heap::pointer(self.heap.sequence([contents])) as Value)
            }
            Command::Contents => self.value(&parts[0]).map(|cell| self.heap.cells[cell as usize]),
            Command::Assign => {
                let cell = self.value(&parts[0])?;
                self.heap.cells[cell as usize] = self.value(&parts[1])?;
                Ok(0)
            }
            Command::State(index) => Ok((self.world().states + index as usize) as Value),
            Command::Phrase(occurrence) => Ok(self.tree.occurrence(self.node, occurrence).into()),
            Command::Slot(slot) => {
                let phrase = self.value(&parts[0])? as Node;
                Ok(self.tree.get(phrase, Place { occurrence: 0, slot }))
            }
            Command::Invoke(action) => {
                let phrase = match parts[0] {
                    Op::Command(Command::Phrase(at), _) => self.tree.occurrence(self.node, at),
                    _ => self.value(&parts[0])? as Node,
                };
                self.invoke(phrase, action as usize, &parts[1..])
            }
            Command::Procedure(index) => {
                self.enter(self.node, &self.model.meaning.procedures[index as usize], parts)
            }
            Command::Leave(escape) => {
                let carried = self.value(&parts[0])?;
                self.world().unwinding = Some(Unwinding::Escape(escape, carried));
                Err(Stop)
            }
            Command::Catch(escape) => self.catch(escape, &parts[0]),
            _ => self.interact(command, parts),
        }
    }

    #[inline(never)]
    fn interact(&mut self, command: Command, parts: &[Op]) -> Evaluated {
        let text = parts.first().map_or(Ok(String::new()), |part| self.said(part))?;
        let (node, world) = (self.node, self.world());
        let exit = match command {
            Command::Print => world.out.write_all(text.as_bytes()).err().map(Exit::refused),
            Command::Read => match input::long(&mut world.input) {
                Some(number) => return Ok(number as Value),
                None => Some(Exit::TooLarge(input::USED_UP.into())),
            },
            Command::Uses(feature) => {
                world.uses[feature as usize].get_or_insert(node);
                None
            }
            Command::Fault => Some(Exit::Fault(text)),
            Command::Unspecified if !world.is_strict => None,
            _ => Some(Exit::TooLarge(text)),
        };
        exit.map_or(Ok(0), |exit| Err(self.end(exit)))
    }

    #[inline]
    fn step(&mut self) -> Evaluated<()> {
        let world = self.world();
        world.steps += 1;
        if world.steps > world.max_steps {
            Err(self.end(Exit::out_of_steps()))
        } else {
            self.spend(0)
        }
    }

    /// A loop that is broken off after more than half of the steps is the one that does not end.
    fn repeat(&mut self, test: &Op, body: &Op) -> Evaluated {
        let (node, start) = (self.node, self.world().steps);
        let mut turn = || {
            Ok(self.value(test)? != 0
                && self.step().and_then(|()| self.value(body)).map(|_| true)?)
        };
        let stop: Stop = loop {
            match turn() {
                Ok(true) => {}
                Ok(false) => return Ok(0),
                Err(stop) => break stop,
            }
        };
        let world = self.world();
        if world.steps > world.max_steps && start < world.max_steps / 2 {
            world.culprit.get_or_insert(node);
        }
        Err(stop)
    }

    fn for_each(&mut self, items: &Op, body: &Op) -> Evaluated {
        let items = self.value(items)?;
        let items = self.heap.flatten(items);
        for cell in (heap::pointer(items)..).take(heap::length(items)) {
            self.step()?;
            self.scratch.variables.push(self.heap.cells[cell]);
            self.value(body)?;
            self.scratch.variables.pop();
        }
        Ok(0)
    }

    fn invoke(&mut self, phrase: Node, action: usize, arguments: &[Op]) -> Evaluated {
        self.world().has_run[phrase as usize] = true;
        // A node may stand in for a parent that has an action which it lacks, and so does nothing.
        let body = self.model.productions[self.tree.production(phrase)].runs[action].as_ref();
        self.enter(phrase, body.unwrap_or(&Op::Constant(0)), arguments)
    }

    /// On a stop, the node stays that at which it came about.
    #[inline]
    fn enter(&mut self, node: Node, body: &Op, arguments: &[Op]) -> Evaluated {
        let base = self.scratch.variables.len();
        for argument in arguments {
            let value = self.value(argument)?;
            self.scratch.variables.push(value);
        }
        let caller = (self.node, self.frame);
        (self.node, self.frame) = (node, base);
        self.depth += 1;
        self.step()?;
        let result = match self.depth {
            MAX_CALL_DEPTH.. => {
                Err(self.end(Exit::TooLarge(format!("actions are nested {MAX_CALL_DEPTH} deep"))))
            }
            depth if depth % CALLS_A_CHECK == 0 => with_stack(|| self.value(body)),
            _ => self.value(body),
        }?;
        self.depth -= 1;
        (self.node, self.frame) = caller;
        self.scratch.variables.truncate(base);
        Ok(result)
    }

    fn catch(&mut self, escape: u32, body: &Op) -> Evaluated {
        let (here, height) = ((self.node, self.frame, self.depth), self.scratch.variables.len());
        self.value(body).or_else(|stop| match self.world().unwinding {
            Some(Unwinding::Escape(own, carried)) if own == escape => {
                self.world().unwinding = None;
                (self.node, self.frame, self.depth) = here;
                self.scratch.variables.truncate(height);
                Ok(carried)
            }
            _ => Err(stop),
        })
    }
}
