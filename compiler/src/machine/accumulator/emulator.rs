//! Runs accumulator and stack code.
//!
//! Exact arithmetic has 128 bits, so that a sum or product of two 64-bit values always fits.

use super::loader::is_constant;
use super::opcodes::{Opcode, Signs};
use super::{Instruction, Program, STACK, UNSET};
use crate::machine::overseer::{Overseer, Repeat};
use crate::machine::{Datum, Exit, Setup, Step};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;

const MAX_STACK: usize = 1 << 22;

struct State<'a> {
    program: &'a Program<'a>,
    cells: Vec<i128>,
    /// On the stack machine, what lies beneath the accumulator, with one dummy at the bottom.
    stack: Vec<i128>,
    input: &'a str,
    /// How many high bits a word lacks.
    spare_bits: u32,
    out: &'a mut dyn Write,
    line_is_open: bool,
}

impl Program<'_> {
    pub fn run(&self, setup: &Setup, out: &mut dyn Write, overseer: &mut impl Overseer) -> Exit {
        let (cells, spare_bits) =
            (self.cells.clone(), setup.word_bits.map_or(0, |bits| 128 - bits));
        let mut state = State {
            program: self,
            cells,
            stack: vec![],
            input: setup.input,
            spare_bits,
            out,
            line_is_open: false,
        };
        if spare_bits > 0 {
            state
                .cells
                .iter_mut()
                .filter(|cell| **cell != UNSET)
                .for_each(|cell| *cell = *cell << spare_bits >> spare_bits);
        }
        let steps = setup.steps.unwrap_or(u64::MAX);
        let ended = match setup.store {
            Some(shown) => state.run_on_store(shown, steps, overseer),
            None => state.run(steps, overseer),
        };
        ended.err().unwrap_or(Exit::Halt(None))
    }
}

fn holds(signs: Signs, value: i128) -> bool {
    signs[(value.signum() + 1) as usize]
}

impl<'a> State<'a> {
    fn run<O: Overseer>(&mut self, mut steps: u64, overseer: &mut O) -> Result<(), Exit> {
        let (program, mut next, mut accumulator) = (self.program, 0, 0);
        while let Some(&instruction) = program.code.get(next) {
            steps = steps.checked_sub(1).ok_or_else(Exit::out_of_steps)?;
            let index = next;
            next += 1;
            if let Err(exit) = self.execute(instruction, &mut accumulator, &mut next) {
                overseer
                    .step(Step { instruction: index, stored: None, value: None }, self.input.len());
                return Err(exit);
            }
            if next <= index && !overseer.allows(Repeat::Turn(next)) {
                return Err(Exit::out_of_steps());
            }
            if !O::LOOKS {
                continue;
            }
            let stores = matches!(instruction.opcode, Opcode::Store | Opcode::Pop | Opcode::Get);
            let cell = self.cells.get(instruction.operand as usize).filter(|_| stores);
            let stored = cell.map(|_| program.listing.row(index).len() - 1);
            let value = Some(Datum::Int(*cell.unwrap_or(&accumulator)));
            overseer.step(Step { instruction: index, stored, value }, self.input.len());
        }
        Ok(())
    }

    #[inline(always)]
    fn execute(
        &mut self,
        Instruction { opcode, operand }: Instruction,
        top: &mut i128,
        next: &mut usize,
    ) -> Result<(), Exit> {
        match opcode {
            Opcode::Load => *top = self.read(operand)?,
            Opcode::Store => self.cells[operand as usize] = *top,
            Opcode::Push => self.read(operand).and_then(|value| self.push(top, value))?,
            Opcode::Pop => self.cells[operand as usize] = self.pop(top)?,
            Opcode::Get if operand == STACK => {
                self.get().and_then(|value| self.push(top, value))?
            }
            Opcode::Get => self.cells[operand as usize] = self.get()?,
            Opcode::Put => self.operand(operand, top).and_then(|value| self.put(value))?,
            Opcode::LineFeed => {
                self.line_is_open = false;
                self.out.write_all(b"\n").map_err(Exit::refused)?;
            }
            Opcode::Add => self.combine(operand, top, i128::checked_add)?,
            Opcode::Subtract => self.combine(operand, top, i128::checked_sub)?,
            Opcode::Multiply => self.combine(operand, top, multiply)?,
            Opcode::Divide => match self.operand(operand, top)? {
                0 => return Err(Exit::division_by_zero()),
                divisor => *top = self.fit(Some(divide(*top, divisor)))?,
            },
            Opcode::And => self.combine(operand, top, |a, b| Some((a != 0 && b != 0).into()))?,
            Opcode::Or => self.combine(operand, top, |a, b| Some((a != 0 || b != 0).into()))?,
            Opcode::Not => *top = (*top == 0).into(),
            Opcode::Test(signs) => *top = holds(signs, *top).into(),
            Opcode::Jump => *next = operand as usize,
            Opcode::JumpIf(signs) => {
                if holds(signs, if self.program.has_stack { self.pop(top)? } else { *top }) {
                    *next = operand as usize;
                }
            }
            Opcode::Label | Opcode::Nothing => {}
            Opcode::Halt => *next = usize::MAX,
        }
        Ok(())
    }

    #[inline(always)]
    fn read(&self, cell: u32) -> Result<i128, Exit> {
        match self.cells[cell as usize] {
            UNSET => Err(self.unset(cell)),
            value => Ok(value),
        }
    }

    #[cold]
    fn unset(&self, cell: u32) -> Exit {
        let name = self.program.names[cell as usize];
        if is_constant(self.program, name) {
            return too_large();
        }
        Exit::Fault(format!("`{}` is read before it is written", self.program.words().text(name)))
    }

    #[inline(always)]
    fn operand(&mut self, operand: u32, top: &mut i128) -> Result<i128, Exit> {
        if operand == STACK { self.pop(top) } else { self.read(operand) }
    }

    #[inline(always)]
    fn combine(
        &mut self,
        operand: u32,
        top: &mut i128,
        by: impl Fn(i128, i128) -> Option<i128>,
    ) -> Result<(), Exit> {
        let right = self.operand(operand, top)?;
        if operand == STACK && self.stack.is_empty() {
            return Err(empty_stack());
        }
        *top = self.fit(by(*top, right))?;
        Ok(())
    }

    #[inline(always)]
    fn fit(&self, value: Option<i128>) -> Result<i128, Exit> {
        match value {
            None | Some(UNSET) => Err(too_large()),
            Some(value) if self.spare_bits == 0 => Ok(value),
            Some(value) => Ok(value << self.spare_bits >> self.spare_bits),
        }
    }

    #[inline(always)]
    fn push(&mut self, top: &mut i128, value: i128) -> Result<(), Exit> {
        if self.stack.len() == MAX_STACK {
            return Err(Exit::Fault("the stack overflows".into()));
        }
        self.stack.push(std::mem::replace(top, value));
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self, top: &mut i128) -> Result<i128, Exit> {
        Ok(std::mem::replace(top, self.stack.pop().ok_or_else(empty_stack)?))
    }

    fn next_item(&mut self) -> Option<&'a str> {
        let separates = |c: char| c.is_whitespace() || c == ',' || c == '=';
        let rest = self.input.trim_start_matches(separates);
        let item;
        (item, self.input) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
        Some(item).filter(|item| !item.is_empty())
    }

    fn get(&mut self) -> Result<i128, Exit> {
        let item = self.next_item().ok_or_else(|| Exit::Fault("the input is used up".into()))?;
        let value = item
            .parse()
            .map_err(|_| Exit::Fault(format!("the input `{item}` is not an integer")))?;
        self.fit(Some(value))
    }

    fn put(&mut self, value: i128) -> Result<(), Exit> {
        let mut buffer = itoa::Buffer::new();
        let digits = match i64::try_from(value) {
            Ok(narrow) => buffer.format(narrow),
            Err(_) => buffer.format(value),
        };
        let before = if self.line_is_open { " " } else { "" };
        let after = if self.program.feeds_lines { "" } else { "\n" };
        self.line_is_open = self.program.feeds_lines;
        let mut parts = [before, digits, after].into_iter().filter(|part| !part.is_empty());
        parts.try_for_each(|part| self.out.write_all(part.as_bytes())).map_err(Exit::refused)
    }

    fn run_on_store(
        &mut self,
        shown: &dyn Fn(&str) -> bool,
        steps: u64,
        overseer: &mut impl Overseer,
    ) -> Result<(), Exit> {
        let program = self.program;
        let mut cells = BTreeMap::new();
        for (cell, &name) in
            program.names.iter().enumerate().filter(|(_, name)| !is_constant(program, **name))
        {
            let name = program.words().text(name);
            if let Some(variable) = name.strip_suffix('_') {
                cells.insert(Cow::Owned(variable.to_owned()), cell);
            } else if shown(&name) {
                cells.entry(name).or_insert(cell);
            }
        }
        while let Some(name) = self.next_item() {
            self.cells.push(UNSET);
            let cell = *cells.entry(name.into()).or_insert(self.cells.len() - 1);
            self.cells[cell] = self.get()?;
        }
        self.run(steps, overseer)?;
        for (name, cell) in cells {
            let value = self.cells[cell];
            if value == UNSET {
                continue;
            }
            write!(self.out, "{name}=").map_err(Exit::refused)?;
            self.put(value)?;
        }
        Ok(())
    }
}

/// Most values fit in 64 bits, where these are single instructions.
#[inline(always)]
fn multiply(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

#[inline(always)]
fn divide(a: i128, b: i128) -> i128 {
    let narrow = i64::try_from(a).ok().zip(i64::try_from(b).ok());
    narrow.and_then(|(a, b)| a.checked_div(b)).map_or_else(|| a / b, i128::from)
}

#[cold]
fn too_large() -> Exit {
    Exit::TooLarge("a value outgrew 128 bits".into())
}

#[cold]
fn empty_stack() -> Exit {
    Exit::Fault("the stack is empty".into())
}
