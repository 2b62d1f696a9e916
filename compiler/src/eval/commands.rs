//! Carries out run rules.

use super::collector::Region;
use super::interpreter::{Evaluated, Interpreter, Stop};
use super::limits::MAX_MEMORY;
use super::observer::Event;
use super::operations::MAX_CALL_DEPTH;
use super::running::Unwinding;
use super::values::with_stack;
use crate::heap;
use crate::machine::{Exit, input};
use crate::model::{Body, Command, Op, Place, Type, Value};
use crate::syntax::tree::Node;
use crate::words::Word;

/// The stack is checked once in so many calls.
const CALLS_A_CHECK: usize = 4;

/// The node, the frame, the depth and the height of the stack of variables.
pub type Standing = (Node, usize, usize, usize);

impl Interpreter<'_> {
    /// Sets up the states, and does this action of the root. The tree is decorated.
    pub fn run(&mut self, action: usize) -> Evaluated {
        self.budget = MAX_MEMORY / size_of::<Value>();
        self.heap.forget_flattenings(0);
        self.tree.spell(self.text, &mut self.heap.words);
        let firsts = &self.model.meaning.states;
        self.world().states = self.heap.cells.len();
        let cells: Vec<usize> = firsts.iter().map(|_| self.heap.new_cell(0)).collect();
        for (cell, first) in cells.into_iter().zip(firsts) {
            self.heap.cells[cell] = self.value(first)?;
        }
        self.invoke(self.tree.root, action, &[], false)
    }

    #[inline(always)]
    pub fn command(&mut self, command: Command, parts: &[Op]) -> Evaluated {
        match command {
            Command::Steps => parts.iter().try_fold(0, |_, step| self.value(step)),
            Command::While => self.repeat(&parts[0], &parts[1]),
            Command::For => self.for_each(&parts[0], &parts[1]),
            Command::NewCell => self.value(&parts[0]).map(|own| self.heap.new_cell(own) as Value),
            Command::Contents => {
                let cell = self.value(&parts[0])? as usize;
                self.notify(Event::Load(cell));
                Ok(self.heap.cells[cell])
            }
            Command::Assign(ty) => self.assign(ty, &parts[0], &parts[1]),
            Command::State(index) => {
                Ok((self.world().states + heap::CELL_SIZE * index as usize) as Value)
            }
            Command::Phrase(occurrence) => Ok(self.tree.occurrence(self.node, occurrence).into()),
            Command::Slot(slot) => {
                let phrase = self.value(&parts[0])? as Node;
                Ok(self.tree.get(phrase, Place { occurrence: 0, slot }))
            }
            Command::Invoke(action) => match parts[0] {
                Op::Command(Command::Phrase(at), _) => {
                    let child = self.tree.occurrence(self.node, at);
                    self.invoke(child, action as usize, &parts[1..], false)
                }
                _ => self.call_phrase(action as usize, parts),
            },
            Command::Procedure(index) => self.call_procedure(index as usize, parts),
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
    fn assign(&mut self, ty: u32, cell: &Op, value: &Op) -> Evaluated {
        let cell = self.value(cell)? as usize;
        let value = self.value(value)?;
        let old = std::mem::replace(&mut self.heap.cells[cell], value);
        self.notify(Event::Store(cell));
        if let Some(world) = &mut self.running {
            world.undone.extend(world.is_muted.then_some((cell, old)));
            world.collector.note_assignment(self.heap, cell, ty);
        }
        Ok(0)
    }

    #[inline(never)]
    fn interact(&mut self, command: Command, parts: &[Op]) -> Evaluated {
        let given = parts.first().map_or(Ok(0), |part| self.value(part))?;
        let (byte, is_byte) = ([given as u8], command == Command::PrintByte);
        // An observer is shown a byte as its numeral.
        let word = if is_byte { Word(self.intern(&byte[0].to_string())?) } else { Word(given) };
        match command {
            Command::Print | Command::PrintByte if word != Word::EMPTY => {
                self.notify(Event::Print(word))
            }
            Command::Read => self.notify(Event::ReadNumber),
            Command::ReadCharacter => self.notify(Event::ReadCharacter),
            _ => true,
        };
        let text = self.heap.words.text(word);
        let world = self.running.as_mut().expect("only run rules have commands");
        let exit = match command {
            Command::Print | Command::PrintByte if world.is_muted => {
                world.has_altered = true;
                None
            }
            Command::Print => world.out.write_all(text.as_bytes()).err().map(Exit::refused),
            Command::PrintByte => world.out.write_all(&byte).err().map(Exit::refused),
            Command::Read => match input::long(&mut world.input) {
                Some(number) => return Ok(number as Value),
                None => Some(Exit::TooLarge(input::USED_UP.into())),
            },
            Command::ReadCharacter => {
                return Ok(world.input.split_off_first().map_or(-1, |&own| i64::from(own)) as Value);
            }
            Command::Uses(feature) => {
                world.uses[feature as usize].get_or_insert(self.node);
                None
            }
            Command::Fault => Some(Exit::Fault(text.into_owned())),
            Command::Unspecified if !world.is_strict => None,
            _ => Some(Exit::TooLarge(text.into_owned())),
        };
        exit.map_or(Ok(0), |exit| Err(self.end(exit)))
    }

    #[inline(never)]
    fn repeat(&mut self, test: &Op, body: &Op) -> Evaluated {
        let (mut region, mut turns) = (Region::begin(self.heap), 0u32);
        while self.value(test)? != 0 {
            turns = turns.saturating_add(1);
            self.turn(turns, body, &mut region)?;
        }
        self.notify(Event::LoopEnd(turns));
        Ok(0)
    }

    #[inline(never)]
    fn for_each(&mut self, items: &Op, body: &Op) -> Evaluated {
        let items = self.value(items)?;
        let items = self.heap.flatten(items);
        let mut region = Region::begin(self.heap);
        for (turn, cell) in (1..).zip(heap::pointer(items)..).take(heap::length(items)) {
            self.scratch.variables.push(self.heap.cells[cell]);
            self.turn(turn, body, &mut region)?;
            self.scratch.variables.pop();
        }
        self.notify(Event::LoopEnd(heap::length(items) as u32));
        Ok(0)
    }

    #[inline(always)]
    fn turn(&mut self, turn: u32, body: &Op, region: &mut Region) -> Evaluated<()> {
        if !self.notify(Event::Turn(turn)) {
            return Err(self.end(Exit::out_of_steps()));
        }
        self.step()?;
        self.value(body)?;
        if region.is_due(self.heap) {
            self.collect(region, (0, &Type::Int));
        }
        Ok(())
    }

    /// An observer knows values by their addresses, so nothing moves while there is one.
    #[cold]
    fn collect(&mut self, region: &mut Region, result: (Value, &Type)) -> Value {
        match &mut self.running {
            Some(world) if self.observer.is_none() && world.perturbed.is_none() => {
                self.scratch.calls.forget();
                world.collector.collect(self.model, self.heap, region, result)
            }
            _ => result.0,
        }
    }

    /// Has a phrase act that is held as a value, such as a routine's body.
    #[inline(never)]
    fn call_phrase(&mut self, action: usize, parts: &[Op]) -> Evaluated {
        let (meaning, mut region) = (&self.model.meaning, Region::begin(self.heap));
        let phrase = self.value(&parts[0])? as Node;
        let result = self.invoke(phrase, action, &parts[1..], true);
        let is_due = region.is_due(self.heap)
            && self.running.as_ref().is_some_and(|world| world.collector.is_due(self.heap));
        if !is_due {
            return result;
        } else if let Ok(value) = result {
            return Ok(self.collect(&mut region, (value, &meaning.actions[action].result)));
        } else if let Some(Unwinding::Escape(escape, carried)) = self.world().unwinding {
            let carried = self.collect(&mut region, (carried, &meaning.escapes[escape as usize]));
            self.world().unwinding = Some(Unwinding::Escape(escape, carried));
        }
        result
    }

    #[inline(never)]
    fn call_procedure(&mut self, index: usize, arguments: &[Op]) -> Evaluated {
        let base = self.push_arguments(arguments)?;
        self.enter(self.node, &self.model.meaning.procedures[index], base)
    }

    #[inline(never)]
    fn invoke(
        &mut self,
        phrase: Node,
        action: usize,
        arguments: &[Op],
        is_call: bool,
    ) -> Evaluated {
        let base = self.push_arguments(arguments)?;
        // A node may stand in for a parent that has an action which it lacks, and so does nothing.
        let Some(body) = &self.model.productions[self.tree.production(phrase)].runs[action] else {
            self.scratch.variables.truncate(base);
            return Ok(0);
        };
        let (parent, world) = (Some(self.node), self.world());
        if world.is_muted && world.spares_parts && world.perturbed == parent && !is_call {
            world.is_muted = false;
            let result = self.enter(phrase, body, base);
            self.world().is_muted = true;
            return result;
        } else if self.observer.is_none() && self.world().perturbed != Some(phrase) {
            return self.enter(phrase, body, base);
        }
        self.enter_observed(phrase, body, base, action, is_call)
    }

    #[inline(never)]
    fn enter_observed(
        &mut self,
        node: Node,
        body: &Body,
        base: usize,
        action: usize,
        is_call: bool,
    ) -> Evaluated {
        let declared = &self.model.meaning.actions[action];
        if self.world().perturbed == Some(node) {
            let result = self.perturb(declared, base, |own| own.enter(node, body, base));
            self.scratch.variables.truncate(base);
            return result;
        } else if !self.notify(Event::Enter { node, action, is_call }) {
            return Err(self.end(Exit::out_of_steps()));
        }
        let result = self.enter(node, body, base);
        let event = match (&result, &self.world().unwinding) {
            (Ok(value), _) => Event::Return(*value, &declared.result),
            (_, Some(Unwinding::Escape(escape, _))) => Event::Escape(*escape),
            _ => Event::Abort,
        };
        self.notify(event);
        result
    }

    pub fn standing(&self) -> Standing {
        (self.node, self.frame, self.depth, self.scratch.variables.len())
    }

    pub fn return_to(&mut self, (node, frame, depth, height): Standing) {
        (self.node, self.frame, self.depth) = (node, frame, depth);
        self.scratch.variables.truncate(height);
    }

    /// The arguments are on the stack from `base`. On a stop, the node stays that at which it came about.
    #[inline(always)]
    fn enter(&mut self, node: Node, body: &Body, base: usize) -> Evaluated {
        let caller = (self.node, self.frame);
        (self.node, self.frame) = (node, base);
        self.depth += 1;
        self.step()?;
        let result = match self.depth {
            MAX_CALL_DEPTH.. => Err(self.too_deep()),
            depth if depth % CALLS_A_CHECK == 0 => with_stack(|| self.value(&body.op)),
            _ => self.value(&body.op),
        };
        let result = result.map_err(|stop| self.blame(body, stop))?;
        self.depth -= 1;
        (self.node, self.frame) = caller;
        self.scratch.variables.truncate(base);
        Ok(result)
    }

    #[cold]
    fn too_deep(&mut self) -> Stop {
        self.end(Exit::TooLarge(format!("actions are nested {MAX_CALL_DEPTH} deep")))
    }

    #[inline]
    fn blame(&mut self, body: &Body, stop: Stop) -> Stop {
        let world = self.world();
        if world.unwinding.is_none() {
            world.broken = world.broken.or(body.span);
        }
        stop
    }

    #[inline(never)]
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
