//! The union of Wren's, Pam's and IMP's instructions.

/// The signs of a value for which a test or jump holds: negative, zero and positive.
pub type Signs = [bool; 3];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Opcode {
    Load,
    Store,
    Push,
    Pop,
    Get,
    Put,
    LineFeed,
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Not,
    Test(Signs),
    Jump,
    JumpIf(Signs),
    Label,
    Nothing,
    Halt,
}

macro_rules! mnemonics {
    ($($($name:literal)|+ => $opcode:expr,)+) => {
        pub const MNEMONICS: &[&str] = &[$($($name),+),+];

        #[inline]
        pub fn opcode(mnemonic: &str) -> Option<Opcode> {
            use Opcode::*;
            match mnemonic {
                $($($name)|+ => Some($opcode),)+
                _ => None,
            }
        }
    };
}

mnemonics! {
    "LOAD" => Load,
    "STO" => Store,
    "PUSH" => Push,
    "POP" => Pop,
    "GET" => Get,
    "PUT" => Put,
    "LF" => LineFeed,
    "ADD" => Add,
    "SUB" => Subtract,
    "MULT" | "MUL" => Multiply,
    "DIV" => Divide,
    "AND" => And,
    "OR" => Or,
    "NOT" => Not,
    "TSTLT" => Test([true, false, false]),
    "TSTLE" => Test([true, true, false]),
    "TSTEQ" => Test([false, true, false]),
    "TSTNE" => Test([true, false, true]),
    "TSTGE" => Test([false, true, true]),
    "TSTGT" => Test([false, false, true]),
    "J" | "BR" => Jump,
    "JN" => JumpIf([true, false, false]),
    "JNZ" => JumpIf([true, true, false]),
    "JF" | "JZ" | "BZ" => JumpIf([false, true, false]),
    "JNP" => JumpIf([true, false, true]),
    "JPZ" => JumpIf([false, true, true]),
    "JP" => JumpIf([false, false, true]),
    "LABEL" | "LAB" => Label,
    "NO-OP" | "NOP" => Nothing,
    "HALT" => Halt,
}
