//! The three-address machine. Values carry their types, so a missing conversion is a fault.

mod emulator;
mod formatted;
mod library;
mod loader;
mod memory;
mod quadruple;
pub mod records;

use crate::words::Word;
use library::Routine;
use memory::Value;
use quadruple::Operation;

/// A slot: of the running call's frame, or, with [`Slot::STATIC`] set, of the globals and constants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Slot(u32);

impl Slot {
    const STATIC: u32 = 1 << 31;
    const NONE: Slot = Slot(u32::MAX);
}

#[derive(Debug, Clone, Copy)]
struct Instruction {
    operation: Operation,
    first: Slot,
    second: Slot,
    result: Slot,
    /// The instruction that a jump leads to, or an index into [`Program::callees`].
    target: u32,
}

#[derive(Debug, Clone, Copy)]
enum Callee {
    Function { entry: usize, formals: usize, frame: usize },
    Library(Routine),
}

/// Instructions keep their places in the listing. Those outside any function run first.
pub struct Program<'a> {
    listing: super::Listing<'a>,
    code: Vec<Instruction>,
    statics: Vec<Value>,
    callees: Vec<Callee>,
    main: Option<Callee>,
    /// The string constants.
    texts: Vec<Word>,
}

impl Program<'_> {
    pub fn reads(&self) -> bool {
        self.callees
            .iter()
            .any(|callee| matches!(callee, Callee::Library(routine) if routine.reads()))
    }
}

/// Whether a line can only be three-address code.
pub fn is_typical(line: &str) -> bool {
    line.contains('=')
        || matches!(line.split_whitespace().next(), Some("function" | "param" | "goto"))
}

/// The words of a line, which need no spaces between them.
pub fn split(mut line: &str) -> Vec<&str> {
    let mut words: Vec<&str> = Vec::new();
    loop {
        line = line.trim_start();
        if line.is_empty() || ["#", ";", "--", "//"].iter().any(|comment| line.starts_with(comment))
        {
            return words;
        }
        if line.starts_with('%') && !is_remainder(&words, line) {
            return words;
        }
        let after_operand = words.last().is_some_and(|last| quadruple::ends_operand(last));
        let word;
        (word, line) = line.split_at(word_length(line, after_operand));
        words.push(word);
    }
}

/// A `%` begins a comment, unless it stands as in `x = y % z`.
fn is_remainder(before: &[&str], line: &str) -> bool {
    let operand = line[1..].trim_start();
    let after = operand.get(word_length(operand, false)..).unwrap_or_default().trim_start();
    matches!(before, [.., "=", _])
        && !operand.is_empty()
        && (after.is_empty()
            || after.starts_with(['%', '#', ';'])
            || after.starts_with("--")
            || after.starts_with("//"))
}

fn word_length(line: &str, after_operand: bool) -> usize {
    let long_signs = ["(float)", "(int)", "<=", ">=", "==", "!="];
    if let Some(sign) = long_signs.iter().find(|sign| line.starts_with(**sign)) {
        return sign.len();
    }
    let mut chars = line.char_indices();
    let first = chars.next().map_or(' ', |(_, c)| c);
    let signed = first == '-'
        && !after_operand
        && (line[1..].starts_with(|c: char| c.is_ascii_digit()) || line.starts_with("-inf"));
    let is_number = signed || first.is_ascii_digit();
    let exponent =
        if line.trim_start_matches('-').starts_with("0x") { ['p', 'P'] } else { ['e', 'E'] };
    let mut previous = first;
    let end = chars.find(|&(_, c)| {
        let before = previous;
        previous = if before == '\\' { ' ' } else { c };
        let in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$');
        match first {
            '"' => c == '"' && before != '\\',
            _ if is_number && matches!(c, '+' | '-') => !exponent.contains(&before),
            _ => !(in_word(c) && (signed || in_word(first))),
        }
    });
    end.map_or(line.len(), |(at, _)| at + usize::from(first == '"'))
}
