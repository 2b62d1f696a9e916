//! Runs Koopa IR.

use super::code::{Code, Edge, Function, GARBAGE, Instruction, MAX_CELLS, Operand, Routine, Runs};
use crate::machine::{Exit, Setup, input};
use std::io::Write;

const MAX_CALLS: usize = 1 << 22;

/// A call that is under way.
#[derive(Clone, Copy)]
struct Frame<'a> {
    function: &'a Function,
    ahead: &'a [Instruction],
    /// The address of its first cell, and the one that its result goes to.
    base: usize,
    result: usize,
}

struct Machine<'a> {
    code: &'a Code,
    memory: Vec<i32>,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    /// Values on their way, so that all are read before any is written.
    moving: Vec<i32>,
    input: &'a [u8],
    out: &'a mut dyn Write,
}

pub fn run(code: &Code, setup: &Setup, out: &mut dyn Write) -> Exit {
    let frame = Frame { function: &code.functions[code.main], ahead: &[], base: 0, result: 0 };
    let input = setup.input.as_bytes();
    let mut machine = Machine {
        code,
        memory: Vec::new(),
        frame,
        callers: Vec::new(),
        moving: Vec::new(),
        input,
        out,
    };
    machine.gather(&code.globals);
    machine.memory = std::mem::take(&mut machine.moving);
    let mut steps = 0..setup.steps.unwrap_or(u64::MAX);
    let ran = machine.call(0, code.main).and_then(|()| steps.try_for_each(|_| machine.step()));
    ran.err().unwrap_or_else(Exit::out_of_steps)
}

fn fault(cause: &str) -> Exit {
    Exit::Fault(cause.into())
}

impl<'a> Machine<'a> {
    fn get(&self, operand: Operand) -> i32 {
        match operand {
            Operand::Constant(value) => value,
            Operand::Cell(cell) => self.memory[self.frame.base + cell],
            Operand::Address(cell) => (self.frame.base + cell) as i32,
        }
    }

    fn set(&mut self, cell: usize, value: i32) {
        self.memory[self.frame.base + cell] = value;
    }

    fn gather(&mut self, runs: &Runs) {
        self.moving.clear();
        for &(operand, count) in runs {
            let value = self.get(operand);
            self.moving.extend(std::iter::repeat_n(value, count));
        }
    }

    fn deliver(&mut self, address: usize) {
        self.memory[address..][..self.moving.len()].copy_from_slice(&self.moving);
    }

    /// The address of so many cells that all exist.
    fn checked(&self, address: i32, cells: usize) -> Result<usize, Exit> {
        let exists = address > 0 && address as usize + cells <= self.memory.len();
        exists
            .then_some(address as usize)
            .ok_or_else(|| fault("an address is outside all variables"))
    }

    /// The arguments have been gathered.
    fn call(&mut self, result: usize, function: usize) -> Result<(), Exit> {
        let (function, base) = (&self.code.functions[function], self.memory.len());
        if base + function.frame > MAX_CELLS || self.callers.len() == MAX_CALLS {
            return Err(Exit::TooLarge("the calls have outgrown the machine's memory".into()));
        }
        self.memory.resize(base + function.frame, GARBAGE);
        self.deliver(base);
        let (ahead, result) = (&function.blocks[0].instructions, self.frame.base + result);
        self.callers
            .push(std::mem::replace(&mut self.frame, Frame { function, ahead, base, result }));
        Ok(())
    }

    fn follow(&mut self, edge: &Edge) {
        let block = &self.frame.function.blocks[edge.block];
        self.gather(&edge.arguments);
        self.deliver(self.frame.base + block.parameters);
        self.frame.ahead = &block.instructions;
    }

    fn step(&mut self) -> Result<(), Exit> {
        match self.frame.ahead.split_off_first().expect("a block ends by leaving") {
            &Instruction::Binary(cell, operator, a, b) => self.set(
                cell,
                operator.0(self.get(a), self.get(b)).ok_or_else(|| fault("division by zero"))?,
            ),
            &Instruction::Offset(cell, address, index, stride) => self.set(
                cell,
                self.get(address).wrapping_add(self.get(index).wrapping_mul(stride as i32)),
            ),
            &Instruction::Load(cell, address, cells) => {
                let first = self.checked(self.get(address), cells.min(MAX_CELLS))?;
                self.memory.copy_within(first..first + cells, self.frame.base + cell);
            }
            Instruction::Store { value, address } => {
                let cells = value.iter().fold(0usize, |sum, run| sum.saturating_add(run.1));
                let first = self.checked(self.get(*address), cells.min(MAX_CELLS))?;
                self.gather(value);
                self.deliver(first);
            }
            Instruction::Call(cell, function, arguments) => {
                self.gather(arguments);
                self.call(*cell, *function)?;
            }
            Instruction::Library(cell, routine, arguments) => {
                self.gather(arguments);
                self.library(*routine)?.into_iter().for_each(|value| self.set(*cell, value));
            }
            Instruction::Branch(test, yes, no) => {
                self.follow(if self.get(*test) != 0 { yes } else { no })
            }
            Instruction::Jump(edge) => self.follow(edge),
            Instruction::Return(value) => {
                self.gather(value);
                let caller = self.callers.pop().filter(|_| !self.callers.is_empty());
                let caller = caller.ok_or_else(|| Exit::Halt(Some(self.moving[0])))?;
                self.deliver(self.frame.result);
                self.memory.truncate(self.frame.base);
                self.frame = caller;
            }
        }
        Ok(())
    }

    fn read(&mut self) -> Result<i32, Exit> {
        input::int(&mut self.input).ok_or_else(|| fault(input::USED_UP))
    }

    fn library(&mut self, routine: Routine) -> Result<Option<i32>, Exit> {
        let text = match (routine, &self.moving[..]) {
            (Routine::GetInt, _) => return self.read().map(Some),
            (Routine::GetCh, _) => {
                return Ok(Some(self.input.split_off_first().map_or(-1, |&byte| byte.into())));
            }
            (Routine::GetArray, &[array]) => {
                let count = self.read()?;
                let first = self.checked(array, count.max(0) as usize)?;
                for cell in first..first + count.max(0) as usize {
                    self.memory[cell] = self.read()?;
                }
                return Ok(Some(count));
            }
            (Routine::PutInt, [number]) => number.to_string().into_bytes(),
            (Routine::PutCh, &[code]) => vec![code as u8],
            (Routine::PutArray, &[count, array]) => {
                let first = self.checked(array, count.max(0) as usize)?;
                let elements = self.memory[first..][..count.max(0) as usize].iter();
                format!(
                    "{count}:{}\n",
                    elements.map(|element| format!(" {element}")).collect::<String>()
                )
                .into_bytes()
            }
            _ => Vec::new(),
        };
        self.out.write_all(&text).map(|()| None).map_err(Exit::refused)
    }
}
