//! The accumulator machine, and the stack machine that shares its instruction set.

mod emulator;
mod loader;
pub mod opcodes;

use crate::words::{Word, Words};
use opcodes::Opcode;

/// Marks a location that has not been written. No arithmetic may give this value.
const UNSET: i128 = i128::MIN;
/// In place of an operand: the instruction works on the stack.
const STACK: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
struct Instruction {
    opcode: Opcode,
    /// A cell, or the instruction that a jump leads to.
    operand: u32,
}

/// Instructions keep their places in the listing; a label is a no-op.
pub struct Program<'a> {
    listing: super::Listing<'a>,
    code: Vec<Instruction>,
    /// The first contents of memory. Constants have cells too.
    cells: Vec<i128>,
    names: Vec<Word>,
    has_stack: bool,
    /// With a line-feed instruction in the code, `PUT` does not end its line.
    feeds_lines: bool,
}

impl Program<'_> {
    fn words(&self) -> &Words {
        self.listing.words()
    }

    fn has(&self, opcode: Opcode) -> bool {
        self.code.iter().any(|instruction| instruction.opcode == opcode)
    }

    pub fn reads(&self) -> bool {
        self.has(Opcode::Get)
    }

    pub fn works_on_store(&self) -> bool {
        ![Opcode::Get, Opcode::Put, Opcode::Halt].iter().any(|&opcode| self.has(opcode))
    }
}
