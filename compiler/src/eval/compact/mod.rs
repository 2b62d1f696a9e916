//! The plan and its rules as one flat code, for the translations in which all goes well.
//!
//! It notes only which branches it takes. When a condition is false or a rule cannot be
//! evaluated it gives up, and the tree is walked by the plan, which says why.

mod compile;
mod execute;
mod memo;

use crate::model::{Op, Place, Value};
use crate::notation::ast::Arithmetic;
use crate::words::Word;

/// A cell of the tree: an attribute, or one of the registers that lie before the first node.
/// Both are found by the same sum, so no instruction has to ask which it has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Address {
    occurrence: u32,
    /// What is kept of the occurrence's node: all of it, or nothing.
    mask: u32,
    offset: u32,
}

impl Address {
    fn attribute(Place { occurrence, slot }: Place) -> Self {
        Address { occurrence, mask: u32::MAX, offset: 1 + slot }
    }

    fn register(index: usize) -> Self {
        Address { occurrence: 0, mask: 0, offset: index as u32 }
    }
}

/// The first address is that of the result.
#[derive(Debug)]
#[repr(u8)]
enum Instruction {
    Copy(Address, Address),
    Add(Address, [Address; 2]),
    Int(Address, Arithmetic, [Address; 2]),
    Same(Address, [Address; 2]),
    /// Also a record's tag.
    Length(Address, Address),
    /// A stem that ends in no digit, and after it a number plus a constant.
    Numbered(Address, Word, Address, i64),
    /// The word at an index of the first instruction of some code.
    Word(Address, [Address; 2]),
    Append(Address, [Address; 2]),
    /// Code of one instruction of two words, which most code is.
    Pair(Address, [Address; 2]),
    /// Some code, and then such an instruction.
    AppendPair(Address, Address, [Address; 2]),
    Code(Address, Box<[Box<[Address]>]>),
    Record(Address, u32, Box<[Address]>),
    /// A field, by its position under each tag that has it.
    Field(Address, Address, Box<[Option<u32>]>),
    /// The text of the token at this occurrence.
    Token(Address, u32),
    /// A call with one argument, which is made once for each value.
    Recall(Address, Box<Detour>),
    Interpret(Address, Box<Detour>),
    Jump(u32),
    /// `branch` is that of the `then` arm, if the test is an `if`.
    JumpUnlessSame {
        compared: [Address; 2],
        target: u32,
        branch: Option<u32>,
    },
    Require(Address),
    /// In place of a visit: the constant that the production at an occurrence gives, from a table.
    Look {
        to: Address,
        occurrence: u32,
        by_production: Box<[Value]>,
    },
    Visit {
        occurrence: u32,
        visit: u32,
    },
    Leave,
}

/// An expression that is left to the interpreter, and where the values of its variables are.
#[derive(Debug)]
struct Detour {
    op: Op,
    variables: Vec<Address>,
}

#[derive(Debug, Default)]
pub struct Compact {
    instructions: Vec<Instruction>,
    /// Where each visit to each production begins, a production after another for each visit.
    entries: Vec<u32>,
    /// The first values of the registers. Those of constants stay.
    pub registers: Vec<Value>,
}
