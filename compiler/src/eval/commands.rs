//! Carries out run rules.

use super::interpreter::{Evaluated, Interpreter, Stop};
use super::operations::MAX_CALL_DEPTH;
use super::running::{Running, Unwinding};
use super::values::with_stack;
use crate::heap;
use crate::machine::overseer::Mishap;
use crate::machine::{Exit, input};
use crate::model::{Command, Op, Place, Type, Value};
use crate::syntax::tree::Node;
use crate::words::Word;

/// The stack is checked once in so many calls.
const CALLS_A_CHECK: usize = 2;

impl<'a> Interpreter<'a> {
    /// Sets up the states, and does this action of the root. The tree is decorated.
    pub fn run(&mut self, action: usize) -> Evaluated {
        let firsts = &self.model.meaning.states;
        let states = self.heap.reserve(firsts.len());
        self.world().states = states;
        for (cell, first) in (states..).zip(firsts) {
            self.heap.cells[cell] = self.value(first)?;
        }
        self.invoke(self.tree.root, action, &[])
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
                    // A phrase that is held as a value is a routine's body, or the like.
                    _ if !self.may_repeat(false) => return Err(self.end(Exit::out_of_steps())),
                    _ => self.value(&parts[0])? as Node,
                };
                self.invoke(phrase, action as usize, &parts[1..])
            }
            Command::Procedure(index) => {
                self.enter(self.node, &self.model.meaning.procedures[index as usize], parts)
            }
            Command::Leave(escape) => {
                let carried = self.value(&parts[0])?;
                self.note_jump();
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
        match (command, &mut world.notes) {
            (Command::Print, Some(notes)) => notes.printers.push(node),
            (Command::Read, Some(notes)) => notes.readers.push(node),
            _ => {}
        }
        if let (Command::Read | Command::ReadCharacter, Some(notes)) = (command, &mut world.notes) {
            notes.has_read = true;
        }
        let exit = match command {
            Command::Print => world.out.write_all(text.as_bytes()).err().map(Exit::refused),
            Command::Read => match input::long(&mut world.input) {
                Some(number) => return Ok(number as Value),
                None => Some(Exit::TooLarge(input::USED_UP.into())),
            },
            Command::ReadCharacter => {
                return Ok(world.input.split_off_first().map_or(-1, |&own| i64::from(own)) as Value);
            }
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

    fn repeat(&mut self, test: &Op, body: &Op) -> Evaluated {
        self.note_jump();
        while self.value(test)? != 0 && self.may_repeat(true) {
            self.step()?;
            self.value(body)?;
        }
        Ok(0)
    }

    fn note_jump(&mut self) {
        let node = self.node;
        self.world().notes.iter_mut().for_each(|notes| _ = notes.jumpers.insert(node));
    }

    #[inline]
    fn may_repeat(&mut self, is_loop: bool) -> bool {
        let node = self.node;
        self.world().notes.as_mut().is_none_or(|notes| notes.repeats(node, is_loop))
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

    #[inline]
    fn invoke(&mut self, phrase: Node, action: usize, arguments: &[Op]) -> Evaluated {
        // A node may stand in for a parent that has an action which it lacks, and so does nothing.
        let body = self.model.productions[self.tree.production(phrase)].runs[action].as_ref();
        let body = body.unwrap_or(&Op::Constant(0));
        match self.world().notes {
            None => self.enter(phrase, body, arguments),
            Some(_) => self.enter_forgivingly(phrase, body, action, arguments),
        }
    }

    #[inline(never)]
    fn enter_forgivingly(
        &mut self,
        phrase: Node,
        body: &Op,
        action: usize,
        arguments: &[Op],
    ) -> Evaluated {
        let (here, result) = (self.standing(), &self.model.meaning.actions[action].result);
        let outcome = self.enter(phrase, body, arguments);
        let (culprit, world) = (self.node, self.world());
        let Running { notes: Some(notes), unwinding, steps, max_steps, stand_ins, .. } = world
        else {
            return outcome;
        };
        let mishap = match (&outcome, &unwinding) {
            (Ok(value), _) => {
                stand_ins[action] = Some(*value);
                if *result == Type::Int {
                    notes.value(phrase, *value as i64);
                }
                return outcome;
            }
            (_, Some(Unwinding::Escape(..))) => return outcome,
            (_, Some(Unwinding::Exit(Exit::Fault(_)))) => Mishap::Fault,
            _ => Mishap::Undefined,
        };
        notes.mishap(culprit, mishap);
        let stand_in = match result {
            Type::Int => Some(1),
            _ if *result == Type::NOTHING => Some(0),
            _ => stand_ins[action],
        };
        let Some(value) = stand_in.filter(|_| steps <= max_steps) else { return outcome };
        *unwinding = None;
        self.return_to(here);
        Ok(value)
    }

    fn standing(&self) -> (Node, usize, usize, usize) {
        (self.node, self.frame, self.depth, self.scratch.variables.len())
    }

    fn return_to(&mut self, (node, frame, depth, height): (Node, usize, usize, usize)) {
        (self.node, self.frame, self.depth) = (node, frame, depth);
        self.scratch.variables.truncate(height);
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
        let here = self.standing();
        self.value(body).or_else(|stop| match self.world().unwinding {
            Some(Unwinding::Escape(own, carried)) if own == escape => {
                self.world().unwinding = None;
                self.return_to(here);
                Ok(carried)
            }
            _ => Err(stop),
        })
    }
}
