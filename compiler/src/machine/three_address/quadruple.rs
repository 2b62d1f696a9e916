//! Recognises an instruction: its operation, its two arguments and its result.

use crate::machine::Listing;
use crate::words::{Word, Words};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Binary(Binary),
    Minus,
    Not,
    ToFloat,
    ToInt,
    Copy,
    LoadIndexed,
    StoreIndexed,
    AddressOf,
    Load,
    Store,
    Goto,
    /// Jumps when the comparison, or without one the first argument, has this truth.
    Branch(bool, Option<Binary>),
    Label,
    Param,
    Call,
    Return,
    Function,
    Formal,
    End,
    Global,
    Local,
    Fill,
}

#[derive(Debug, Clone, Copy)]
pub struct Quadruple {
    pub operation: Operation,
    pub first: Option<Word>,
    pub second: Option<Word>,
    pub result: Option<Word>,
}

pub const BINARY: [(&str, Binary); 11] = [
    ("+", Binary::Add),
    ("-", Binary::Subtract),
    ("*", Binary::Multiply),
    ("/", Binary::Divide),
    ("%", Binary::Remainder),
    ("<", Binary::Less),
    ("<=", Binary::AtMost),
    (">", Binary::Greater),
    (">=", Binary::AtLeast),
    ("==", Binary::Equal),
    ("!=", Binary::Unequal),
];

fn binary(sign: &str) -> Option<Binary> {
    BINARY.iter().find(|(known, _)| *known == sign).map(|&(_, binary)| binary)
}

/// Whether a minus sign after this word subtracts.
pub fn ends_operand(word: &str) -> bool {
    let keyword = matches!(word, "if" | "ifFalse" | "param" | "return" | "minus" | "not");
    !keyword && word.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | ']'))
}

/// A keyword or sign, or the empty string for anything that ends in a number.
#[inline]
fn spelling(words: &Words, word: u64) -> &str {
    if Word(word).number().is_some() { "" } else { words.stem(Word(word)) }
}

pub fn recognise(listing: Listing, index: usize) -> Option<Quadruple> {
    use Operation::*;
    const LONGEST: usize = 6;
    let row = listing.row(index);
    let mut spelt = [""; LONGEST];
    let spelt = spelt.get_mut(..row.len())?;
    spelt.iter_mut().zip(row).for_each(|(spelt, &word)| *spelt = spelling(listing.words(), word));
    // The positions of the first argument, the second and the result; past the end for none.
    const NO: usize = LONGEST;
    let (operation, positions) = match *spelt {
        [_, "=", _] => (Copy, [2, NO, 0]),
        [_, "=", "minus" | "-", _] => (Minus, [3, NO, 0]),
        [_, "=", "not" | "!", _] => (Not, [3, NO, 0]),
        [_, "=", "(float)", _] => (ToFloat, [3, NO, 0]),
        [_, "=", "(int)", _] => (ToInt, [3, NO, 0]),
        [_, "=", "&", _] => (AddressOf, [3, NO, 0]),
        [_, "=", "*", _] => (Load, [3, NO, 0]),
        [_, "=", _, sign, _] => (Binary(binary(sign)?), [2, 4, 0]),
        [_, "=", _, "[", _, "]"] => (LoadIndexed, [2, 4, 0]),
        [_, "=", "call", _, ",", _] => (Call, [3, 5, 0]),
        [_, ":"] => (Label, [NO, NO, 0]),
        [_, "[", _, "]", "=", _] => (StoreIndexed, [2, 5, 0]),
        ["*", _, "=", _] => (Store, [3, NO, 1]),
        ["goto", _] => (Goto, [NO, NO, 1]),
        [word @ ("if" | "ifFalse"), _, "goto", _] => (Branch(word == "if", None), [1, NO, 3]),
        [word @ ("if" | "ifFalse"), _, sign, _, "goto", _] => {
            (Branch(word == "if", Some(binary(sign)?)), [1, 3, 5])
        }
        ["param", _] => (Param, [1, NO, NO]),
        ["call", _, ",", _] => (Call, [1, 3, NO]),
        ["return"] | ["return", _] => (Return, [1, NO, NO]),
        ["function", _] => (Function, [1, NO, NO]),
        ["formal", _] => (Formal, [1, NO, NO]),
        ["end"] => (End, [NO, NO, NO]),
        ["global", _] | ["global", _, ",", _] => (Global, [1, 3, NO]),
        ["local", _, ",", _] => (Local, [1, 3, NO]),
        ["fill", _, ",", _] => (Fill, [1, 3, NO]),
        _ => return None,
    };
    let [first, second, result] = positions.map(|at| row.get(at).copied().map(Word));
    Some(Quadruple { operation, first, second, result })
}
