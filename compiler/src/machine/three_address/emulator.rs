//! Runs three-address code.

use super::library::Library;
use super::memory::{Arrays, Value, fault};
use super::quadruple::Operation;
use super::{Callee, Instruction, Program, Slot};
use crate::machine::overseer::{Overseer, Repeat};
use crate::machine::{Exit, Setup, Step};
use std::io::Write;

const MAX_SLOTS: usize = 1 << 24;
/// Where `main` returns to.
const FINISHED: usize = usize::MAX;

struct Caller {
    next: usize,
    frame: usize,
    arrays: usize,
    result: Slot,
}

struct State<'a> {
    program: &'a Program<'a>,
    /// The statics, and then one frame for each call.
    slots: Vec<Value>,
    frame: usize,
    next: usize,
    callers: Vec<Caller>,
    arguments: Vec<Value>,
    arrays: Arrays,
    library: Library<'a>,
}

impl Program<'_> {
    pub fn run(&self, setup: &Setup, out: &mut dyn Write, overseer: &mut impl Overseer) -> Exit {
        let mut state = State {
            program: self,
            slots: self.statics.clone(),
            frame: 0,
            next: 0,
            callers: Vec::new(),
            arguments: Vec::new(),
            arrays: Arrays::default(),
            library: Library {
                input: setup.input.as_bytes(),
                out,
                words: self.listing.words(),
                texts: &self.texts,
            },
        };
        let mut steps = setup.steps.unwrap_or(u64::MAX);
        loop {
            let index = state.next;
            let Some(instruction) = self.code.get(index) else {
                state.next = FINISHED;
                match self
                    .main
                    .map_or(Err(Exit::Halt(Some(0))), |main| state.call(main, 0, Slot::NONE))
                {
                    Ok(()) => continue,
                    Err(exit) => return exit,
                }
            };
            let Some(left) = steps.checked_sub(1) else { return Exit::out_of_steps() };
            (steps, state.next) = (left, index + 1);
            let outcome = match instruction.operation {
                Operation::Call if !overseer.allows(Repeat::Call(index)) => {
                    Err(Exit::out_of_steps())
                }
                _ => state.execute(instruction),
            };
            let value = outcome.as_ref().ok().and_then(|value| value.datum());
            let step = Step { instruction: index, stored: value.and(Some(0)), value };
            overseer.step(step, state.library.input.len());
            let jumps = matches!(instruction.operation, Operation::Goto | Operation::Branch(..));
            match outcome {
                Err(exit) => return exit,
                Ok(_)
                    if jumps
                        && state.next <= index
                        && !overseer.allows(Repeat::Turn(state.next)) =>
                {
                    return Exit::out_of_steps();
                }
                Ok(_) => {}
            }
        }
    }
}

impl State<'_> {
    #[inline(always)]
    fn position(&self, Slot(slot): Slot) -> usize {
        if slot & Slot::STATIC == 0 {
            self.frame + slot as usize
        } else {
            (slot ^ Slot::STATIC) as usize
        }
    }

    #[inline(always)]
    fn get(&self, slot: Slot) -> Value {
        self.slots[self.position(slot)]
    }

    #[inline(always)]
    fn defined(&self, slot: Slot) -> Result<Value, Exit> {
        match self.get(slot) {
            Value::Unset => Err(Value::Unset.misused("")),
            value => Ok(value),
        }
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, value: Value) {
        let position = self.position(slot);
        self.slots[position] = value;
    }

    /// Returns what it assigned to a variable, or `Unset`.
    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction) -> Result<Value, Exit> {
        let &Instruction { operation, first, second, result, .. } = instruction;
        let value = match operation {
            Operation::Binary(binary) => binary.apply(self.get(first), self.get(second))?,
            Operation::Minus => match self.get(first) {
                Value::Float(number) => Value::Float(-number),
                other => Value::Int(other.int()?.wrapping_neg()),
            },
            Operation::Not => Value::Int((!self.get(first).is_true()?).into()),
            Operation::ToFloat => Value::Float(self.get(first).int()? as f32),
            Operation::ToInt => Value::Int(self.get(first).float()? as i32),
            Operation::Copy => self.defined(first)?,
            Operation::LoadIndexed => {
                self.arrays.load(self.get(first).plus(self.get(second).int()?)?)?
            }
            Operation::AddressOf => match self.get(first) {
                array @ Value::Element(..) => array,
                _ => Value::Variable(self.position(first) as u32),
            },
            Operation::Load => match self.get(first) {
                Value::Variable(position) => *self.variable(position)?,
                address => self.arrays.load(address)?,
            },
            _ => return self.perform(instruction).map(|()| Value::Unset),
        };
        self.set(result, value);
        Ok(value)
    }

    fn variable(&mut self, position: u32) -> Result<&mut Value, Exit> {
        self.slots.get_mut(position as usize).ok_or_else(|| fault("the variable is gone"))
    }

    #[inline(always)]
    fn perform(
        &mut self,
        &Instruction { operation, first, second, result, target }: &Instruction,
    ) -> Result<(), Exit> {
        match operation {
            Operation::StoreIndexed => self
                .arrays
                .store(self.get(result).plus(self.get(first).int()?)?, self.get(second))?,
            Operation::Store => match self.get(result) {
                Value::Variable(position) => *self.variable(position)? = self.defined(first)?,
                address => self.arrays.store(address, self.get(first))?,
            },
            Operation::Goto | Operation::Function => self.next = target as usize,
            Operation::Branch(when, comparison) => {
                let test = match comparison {
                    Some(binary) => binary.apply(self.get(first), self.get(second))?,
                    None => self.get(first),
                };
                if test.is_true()? == when {
                    self.next = target as usize;
                }
            }
            Operation::Param if self.arguments.len() >= MAX_SLOTS => {
                return Err(fault("too many parameters wait"));
            }
            Operation::Param => self.arguments.push(self.defined(first)?),
            Operation::Call => self.call(
                self.program.callees[target as usize],
                self.get(second).int()? as usize,
                result,
            )?,
            Operation::Return if first != Slot::NONE => self.leave(self.defined(first)?)?,
            Operation::Return | Operation::End => self.leave(Value::Unset)?,
            Operation::Global | Operation::Local if second != Slot::NONE => {
                self.declare(first, self.get(second).int()?)?
            }
            Operation::Fill => self.arrays.fill(self.get(first), self.defined(second)?)?,
            _ => {}
        }
        Ok(())
    }

    /// A declaration that is reached again, in a loop, keeps its storage and loses its contents.
    fn declare(&mut self, name: Slot, bytes: i32) -> Result<(), Exit> {
        match self.get(name) {
            array @ Value::Element(..) => self.arrays.fill(array, Value::Unset),
            _ => self.arrays.allocate(bytes).map(|array| self.set(name, array)),
        }
    }

    fn call(&mut self, callee: Callee, count: usize, result: Slot) -> Result<(), Exit> {
        let first = self
            .arguments
            .len()
            .checked_sub(count)
            .ok_or_else(|| fault("a call lacks a `param`"))?;
        match callee {
            Callee::Library(routine) => {
                let value =
                    self.library.call(routine, &self.arguments[first..], &mut self.arrays)?;
                self.arguments.truncate(first);
                self.deliver(result, value);
            }
            Callee::Function { formals, .. } if formals != count => {
                return Err(fault("a call has the wrong number of arguments"));
            }
            Callee::Function { .. } if self.slots.len() + 4 * self.callers.len() > MAX_SLOTS => {
                return Err(Exit::Runaway("the calls are nested too deep".into()));
            }
            Callee::Function { entry, frame, .. } => {
                self.callers.push(Caller {
                    next: self.next,
                    frame: self.frame,
                    arrays: self.arrays.count(),
                    result,
                });
                (self.next, self.frame) = (entry, self.slots.len());
                self.slots.extend(self.arguments.drain(first..));
                self.slots.resize(self.frame + frame, Value::Unset);
            }
        }
        Ok(())
    }

    fn deliver(&mut self, result: Slot, value: Value) {
        if result != Slot::NONE {
            self.set(result, value);
        }
    }

    fn leave(&mut self, value: Value) -> Result<(), Exit> {
        let Some(caller) = self.callers.pop().filter(|caller| caller.next != FINISHED) else {
            return Err(Exit::Halt(Some(if value == Value::Unset { 0 } else { value.int()? })));
        };
        self.slots.truncate(self.frame);
        self.arrays.keep(caller.arrays);
        (self.next, self.frame) = (caller.next, caller.frame);
        self.deliver(caller.result, value);
        Ok(())
    }
}
