//! Runs VM commands in the book's memory layout, and stops at what the course's emulator stops at.

use super::loader::{ARG, Command, LCL, Place, Program, TEMP, THAT, THIS};
use super::system::{HEAP, REACHABLE, System, fault};
use crate::machine::overseer::{Overseer, Repeat};
use crate::machine::{Datum, Exit, Setup, Step};
use std::io::Write;

const STACK: usize = 256;
/// A call saves the place to return to, and four registers.
const SAVED: usize = 5;

/// What the operating system leaves in `temp 0`: no address, and no likely value.
const SPOILT: i16 = -21_555;

/// What the code cannot touch of one call.
#[derive(Clone, Copy)]
struct Frame {
    resume: usize,
    arguments: usize,
    locals: usize,
    /// Where its working stack begins.
    floor: usize,
}

struct Processor<'a> {
    system: System<'a>,
    top: usize,
    frame: Frame,
    callers: Vec<Frame>,
    next: usize,
}

impl Program {
    pub fn run(&self, setup: &Setup, out: &mut dyn Write, by: &mut impl Overseer) -> Exit {
        let frame = Frame { resume: 0, arguments: STACK, locals: STACK, floor: STACK };
        let system = System::new(setup.input, out);
        let mut processor = Processor { system, top: STACK, frame, callers: Vec::new(), next: 0 };
        let mut result = processor.call(&self.commands, self.entry, 0);
        for _ in 0..setup.steps.unwrap_or(u64::MAX) {
            if let Err(exit) = result {
                return exit;
            }
            let instruction = processor.next;
            result = processor.step(&self.commands, by);
            if instruction < self.commands.len() {
                let Processor { system, top, frame, .. } = &processor;
                let value = (*top > frame.floor).then(|| Datum::Int(system.ram[top - 1].into()));
                by.step(Step { instruction, stored: None, value }, system.input.len());
            }
        }
        result.err().unwrap_or_else(Exit::out_of_steps)
    }
}

/// The course's emulator lets a segment begin only at `null` or in its own range.
fn check_pointer(place: Place, value: i16) -> Result<(), Exit> {
    let address = usize::try_from(value);
    match place {
        Place::Fixed(THIS) if address.is_ok_and(|own| own > 0 && !HEAP.contains(&own)) => {
            fault(format!("`this` cannot point at {value}, which is outside the heap"))
        }
        Place::Fixed(THAT) if !address.is_ok_and(|own| own == 0 || REACHABLE.contains(&own)) => {
            fault(format!(
                "`that` cannot point at {value}, which is outside the heap and the screen"
            ))
        }
        _ => Ok(()),
    }
}

impl Processor<'_> {
    fn step(&mut self, commands: &[Command], by: &mut impl Overseer) -> Result<(), Exit> {
        let (here, command) = (self.next, commands.get(self.next));
        self.next += 1;
        match command.copied() {
            None | Some(Command::Function(_)) => return fault("a function ends without `return`"),
            Some(Command::Nothing) => {}
            Some(Command::Constant(value)) => self.push(value)?,
            Some(Command::Push(place)) => self.push(self.system.ram[self.address(place)?])?,
            Some(Command::Pop(place)) => {
                let address = self.address(place)?;
                let value = self.pop()?;
                check_pointer(place, value)?;
                self.system.ram[address] = value;
            }
            Some(Command::Unary(operate)) => self.pop().and_then(|a| self.push(operate(a)))?,
            Some(Command::Binary(operate)) => {
                let (b, a) = (self.pop()?, self.pop()?);
                self.push(operate(a, b))?;
            }
            Some(Command::IfGoto(_)) if self.pop()? == 0 => {}
            Some(Command::Goto(target) | Command::IfGoto(target)) => {
                if target <= here && !by.allows(Repeat::Turn(target)) {
                    return Err(Exit::out_of_steps());
                }
                self.next = target;
            }
            Some(Command::Call(..)) if !by.allows(Repeat::Call(here)) => {
                return Err(Exit::out_of_steps());
            }
            Some(Command::Call(entry, count)) => self.call(commands, entry, count.into())?,
            Some(Command::Serve(service)) => {
                let mut arguments = [0; 3];
                for at in (0..service.arguments.into()).rev() {
                    arguments[at] = self.pop()?;
                }
                let result = (service.serve)(&mut self.system, arguments)?;
                if service.spoils_temp() {
                    self.system.ram[usize::from(TEMP)] = SPOILT;
                }
                self.push(result)?;
            }
            Some(Command::Return) => self.leave()?,
        }
        Ok(())
    }

    fn push(&mut self, value: i16) -> Result<(), Exit> {
        if self.top == HEAP.start {
            return fault("the stack overflowed");
        }
        self.system.ram[self.top] = value;
        self.top += 1;
        Ok(())
    }

    fn pop(&mut self) -> Result<i16, Exit> {
        if self.top == self.frame.floor {
            return fault("the stack is empty");
        }
        self.top -= 1;
        Ok(self.system.ram[self.top])
    }

    fn address(&self, place: Place) -> Result<usize, Exit> {
        let Frame { arguments, locals, floor, .. } = self.frame;
        let within =
            |start: usize, end: usize, index: u16, what: &str| match start + usize::from(index) {
                address if address < end => Ok(address),
                _ => fault(format!("there is no {what} {index}: the function has {}", end - start)),
            };
        match place {
            Place::Fixed(address) => Ok(address.into()),
            Place::Based(LCL, index) => within(locals, floor, index, "local"),
            Place::Based(ARG, index) => within(arguments, locals - SAVED, index, "argument"),
            Place::Based(register, index) => {
                match self.system.address(self.system.ram[usize::from(register)], index as i16)? {
                    address if register == THIS && !HEAP.contains(&address) => {
                        fault(format!("`this {index}` is outside the heap"))
                    }
                    address => Ok(address),
                }
            }
        }
    }

    fn call(&mut self, commands: &[Command], entry: usize, count: usize) -> Result<(), Exit> {
        let Some(arguments) = self.top.checked_sub(count).filter(|&own| own >= self.frame.floor)
        else {
            return fault("the stack has too few arguments for a call");
        };
        (0..SAVED).try_for_each(|register| self.push(self.system.ram[register]))?;
        let locals = self.top;
        if let Command::Function(count) = commands[entry] {
            (0..count).try_for_each(|_| self.push(0))?;
        }
        self.callers.push(self.frame);
        self.frame = Frame { resume: self.next, arguments, locals, floor: self.top };
        self.next = entry + 1;
        Ok(())
    }

    fn leave(&mut self) -> Result<(), Exit> {
        let (result, Frame { resume, arguments, locals, .. }) = (self.pop()?, self.frame);
        self.system.ram.copy_within(locals - SAVED..=locals - SAVED + usize::from(THAT), 0);
        self.frame =
            self.callers.pop().filter(|_| !self.callers.is_empty()).ok_or(Exit::Halt(Some(0)))?;
        (self.top, self.next) = (arguments, resume);
        self.push(result)
    }
}
