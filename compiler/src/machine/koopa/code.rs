//! Koopa IR with its names resolved. Memory is a row of cells, each an `i32` or an address.

use super::syntax::{Signature, Type};

/// Of the globals and all frames together.
pub const MAX_CELLS: usize = 1 << 28;
/// What `undef` is, and memory that was never set. A missing zero must show.
pub const GARBAGE: i32 = 0x5bad_c0de;

#[derive(Debug, Clone, Copy)]
pub enum Operand {
    Constant(i32),
    /// What this cell of the frame holds.
    Cell(usize),
    /// The address of this cell of the frame.
    Address(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct Operator(pub fn(i32, i32) -> Option<i32>);

impl Operator {
    pub fn named(name: &str) -> Option<Operator> {
        Some(Operator(match name {
            "ne" => |a, b| Some((a != b).into()),
            "eq" => |a, b| Some((a == b).into()),
            "gt" => |a, b| Some((a > b).into()),
            "lt" => |a, b| Some((a < b).into()),
            "ge" => |a, b| Some((a >= b).into()),
            "le" => |a, b| Some((a <= b).into()),
            "add" => |a, b| Some(a.wrapping_add(b)),
            "sub" => |a, b| Some(a.wrapping_sub(b)),
            "mul" => |a, b| Some(a.wrapping_mul(b)),
            "div" => |a, b| (b != 0).then(|| a.wrapping_div(b)),
            "mod" => |a, b| (b != 0).then(|| a.wrapping_rem(b)),
            "and" => |a, b| Some(a & b),
            "or" => |a, b| Some(a | b),
            "xor" => |a, b| Some(a ^ b),
            "shl" => |a, b| Some(a.wrapping_shl(b as u32)),
            "shr" => |a, b| Some((a as u32).wrapping_shr(b as u32) as i32),
            "sar" => |a, b| Some(a.wrapping_shr(b as u32)),
            _ => return None,
        }))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Routine {
    GetInt,
    GetCh,
    GetArray,
    PutInt,
    PutCh,
    PutArray,
    Timer,
}

impl Routine {
    pub fn named(name: &str) -> Option<(Routine, Signature)> {
        let (int, array) = (Type::Int, Type::Int.pointer());
        let (routine, parameters, result) = match &name[1..] {
            "getint" => (Routine::GetInt, vec![], Some(int)),
            "getch" => (Routine::GetCh, vec![], Some(int)),
            "getarray" => (Routine::GetArray, vec![array], Some(int)),
            "putint" => (Routine::PutInt, vec![int], None),
            "putch" => (Routine::PutCh, vec![int], None),
            "putarray" => (Routine::PutArray, vec![int, array], None),
            "starttime" | "stoptime" => (Routine::Timer, vec![], None),
            _ => return None,
        };
        Some((routine, Signature { parameters, result }))
    }
}

/// A value of any size, as runs of equal cells: each with its length.
pub type Runs = Vec<(Operand, usize)>;

/// A way into a block.
pub struct Edge {
    pub block: usize,
    pub arguments: Runs,
}

/// A number that an instruction begins with is the cell of its result.
pub enum Instruction {
    Binary(usize, Operator, Operand, Operand),
    /// An address plus an index times a number of cells.
    Offset(usize, Operand, Operand, usize),
    /// So many cells.
    Load(usize, Operand, usize),
    Store {
        value: Runs,
        address: Operand,
    },
    Call(usize, usize, Runs),
    Library(usize, Routine, Runs),
    Branch(Operand, Edge, Edge),
    Jump(Edge),
    Return(Runs),
}

#[derive(Default)]
pub struct Block {
    /// The cell of its first parameter. The others follow.
    pub parameters: usize,
    pub instructions: Vec<Instruction>,
}

/// Its parameters are the first cells of its frame.
#[derive(Default)]
pub struct Function {
    pub blocks: Vec<Block>,
    pub frame: usize,
}

pub struct Code {
    pub globals: Runs,
    pub functions: Vec<Function>,
    pub main: usize,
}

impl Code {
    pub fn reads(&self) -> bool {
        let blocks = self.functions.iter().flat_map(|function| &function.blocks);
        blocks.flat_map(|block| &block.instructions).any(|instruction| {
            matches!(
                instruction,
                Instruction::Library(_, Routine::GetInt | Routine::GetCh | Routine::GetArray, _)
            )
        })
    }
}
