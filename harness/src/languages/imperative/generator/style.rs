//! The habits of one program, drawn before it is made.

use crate::language::Options;
use crate::languages::dice::Dice;
use crate::languages::names::Naming;

pub struct Style {
    /// Roughly how many nodes.
    pub size: i32,
    /// The most operators in an ordinary expression.
    pub operators: usize,
    /// How many variables, besides loop counters.
    pub variables: usize,
    pub naming: Naming,
    /// The weights of the kinds of command, in the order of `commands::KINDS`.
    pub commands: [u32; 10],
    /// The weights of `+`, `-`, `*` and `/`.
    pub arithmetic: [u32; 4],
    /// The weights of a binary operator, a negation, an identity, a repeat, parentheses, a
    /// conditional and a side effect.
    pub integers: [u32; 7],
    /// The weights of a comparison, `and` or `or`, `not`, a variable, a constant and a repeat.
    pub conditions: [u32; 6],
    /// The chances, in percent, that a leaf is a numeral, that a numeral is large, and that a
    /// value is shown before it is overwritten.
    pub numerals: u32,
    pub large_numerals: u32,
    pub watchful: u32,
    /// The largest value that a word holds.
    pub largest: i64,
    pub reads: bool,
    pub negation: bool,
    pub booleans: bool,
    pub branches: bool,
    pub write_lists: bool,
    pub large_shape: bool,
    pub faults: bool,
}

impl Style {
    pub fn draw(dice: &mut Dice, allows: &dyn Fn(&str) -> bool, options: &Options) -> Style {
        let size = dice.pick(&[6, 12, 20, 30, 40, 50, 60, 70, 90, 130]) as f32 * options.scale;
        let (booleans, reads) =
            (allows("booleans") && dice.percent(70), allows("read") && dice.percent(75));
        let (negation, branches) = (allows("negation") && dice.percent(65), allows("if"));
        let mut weight = |allowed, weight| dice.swarm(allowed, weight);
        let commands = [
            4 + weight(true, 6),
            1 + weight(true, 3),
            weight(reads, 1),
            weight(allows("skip"), 1),
            weight(branches, 5),
            weight(allows("while"), 3),
            weight(allows("repeat"), 2),
            weight(allows("to"), 3),
            weight(booleans, 2),
            weight(true, 5),
        ];
        let arithmetic = [
            1 + weight(true, 3),
            weight(true, 4),
            weight(allows("multiplication"), 3),
            weight(allows("division"), 3),
        ];
        let integers = [
            12,
            weight(negation, 2),
            weight(true, 2),
            weight(true, 4),
            weight(allows("parentheses"), 1) / 2,
            weight(allows("conditional"), 2),
            weight(allows("side-effects"), 2),
        ];
        let conditions = [
            8,
            weight(booleans, 5),
            weight(booleans, 2),
            weight(booleans, 4),
            weight(booleans, 3),
            weight(true, 2),
        ];
        let large = allows("large-numerals")
            && dice.percent(if options.word_bits.is_some() { 50 } else { 25 });
        let word = options.word_bits.unwrap_or(64).min(if large { 64 } else { 32 });
        Style {
            size: size as i32,
            operators: dice.pick(&[1, 1, 2, 2, 3, 4, 6, 9]),
            variables: dice.pick(&[2, 2, 3, 3, 4, 5, 8]),
            naming: if allows("tricky-names") && dice.percent(30) {
                Naming::tricky(dice)
            } else {
                Naming::Plain
            },
            commands,
            arithmetic,
            integers,
            conditions,
            numerals: dice.pick(&[10, 25, 25, 40, 40, 80]),
            large_numerals: if large { dice.pick(&[15, 40, 70]) } else { 0 },
            watchful: dice.pick(&[10, 50, 90]),
            largest: i64::MAX >> (64 - word),
            reads,
            negation,
            booleans,
            branches,
            write_lists: allows("write-lists"),
            large_shape: allows("large-shapes") && options.scale >= 1.0 && dice.percent(9),
            faults: allows("faults") && dice.percent(6),
        }
    }
}
