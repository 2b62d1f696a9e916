//! Breaks one context condition in a well-formed program.
//!
//! Many SysY compilers are checked against C's, so each mistake is one in C and in C++ too.

use super::uses;
use faithful_reference::sysy::{self, Program};

/// The share of programs, in per cent, that get a mistake.
pub const SHARE: u32 = 40;
const TRIES: u64 = 12;

/// Statements with one mistake each. `@` stands for a name that the program lacks.
const MISTAKES: [&str; 14] = [
    "return @;",
    "@ = 1;",
    "int @; int @;",
    "int @ = 1, @ = 2;",
    "const int @ = 1; @ = 2;",
    "const int @[2] = {1, 2}; @[0] = 2;",
    "{ int @ = 1; } @ = 2;",
    "@ = 1; int @;",
    "int @ = 1; @[0] = 2;",
    "int @ = putch(10);",
    "putint();",
    "putint(1, 2);",
    "break;",
    "continue;",
];

/// `choices` are random bits. `None` if no mistake fits the features that are allowed.
pub fn spoil(
    program: &Program,
    choices: u64,
    is_allowed: &dyn Fn(&str) -> bool,
) -> Option<Program> {
    let mut text = String::new();
    program.print(&mut text);
    let name =
        (0..).map(crate::languages::names::plain).find(|own| !program.names.contains(own))?;
    let blocks: Vec<usize> = text.match_indices("{\n").map(|(at, _)| at + 2).collect();
    (0..TRIES).find_map(|nth| {
        let choice = |shift: u64| (choices >> shift).wrapping_add(nth) as usize;
        let at = *blocks.get(choice(0) % blocks.len().max(1))?;
        let mistake = MISTAKES[choice(32) % MISTAKES.len()].replace('@', &name);
        let spoilt = sysy::parse(&[&text[..at], &mistake, &text[at..]].concat()).ok()?;
        let is_fair = spoilt.check().len() == 1
            && uses::of(&spoilt).iter().all(|own| is_allowed(own.feature));
        is_fair.then_some(spoilt)
    })
}
