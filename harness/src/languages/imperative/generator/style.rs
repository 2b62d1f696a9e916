//! The habits of one program, drawn before it is made.

use crate::language::Options;
use crate::languages::dice::Dice;
use crate::languages::names::Naming;

pub struct Style {
    /// Roughly how many nodes.
    pub size: i32,
    /// The fewest and the most operators in an ordinary expression.
    pub fewest_operators: usize,
    pub operators: usize,
    /// How many variables, besides loop counters.
    pub variables: usize,
    /// How many expressions of each type are kept to be repeated.
    pub remembered: usize,
    pub naming: Naming,
    /// The weights of the kinds of command, in the order of `commands::KINDS`.
    pub commands: [u32; 13],
    /// The weights of `+`, `-`, `*` and `/`.
    pub arithmetic: [u32; 4],
    /// The weights of a binary operator, a negation, an identity, a repeat, parentheses, a
    /// conditional, a side effect and a coincidence.
    pub integers: [u32; 8],
    /// The weights of a comparison, `and` or `or`, `not`, a variable, a constant, a repeat and
    /// a coincidence.
    pub conditions: [u32; 7],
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
    pub ladder: bool,
    pub skips: bool,
    /// Some variables are not shown at the end.
    pub reticent: bool,
    pub fault: Option<Fault>,
}

/// Where a program faults on purpose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Anywhere,
    AtTheEnd,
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
            weight(true, 3),
            0,
            0,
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
            weight(true, 1),
        ];
        let conditions = [
            8,
            weight(booleans, 5),
            weight(booleans, 2),
            weight(booleans, 4),
            weight(booleans, 3),
            weight(true, 2),
            weight(true, 1),
        ];
        let large = allows("large-numerals")
            && dice.percent(if options.word_bits.is_some() { 50 } else { 25 });
        let word = options.word_bits.unwrap_or(64).min(if large { 64 } else { 32 });
        let mut style = Style {
            fewest_operators: 0,
            remembered: 4,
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
            ladder: large && options.scale >= 1.0 && dice.percent(25),
            skips: allows("skip"),
            reticent: dice.percent(20),
            fault: (allows("faults") && dice.percent(8))
                .then(|| dice.pick(&[Fault::Anywhere, Fault::AtTheEnd, Fault::AtTheEnd])),
        };
        match dice.below(16) {
            9 | 10 => style.dwell_on_algebra(allows),
            11 | 12 if branches => style.dwell_on_logic(allows),
            7 | 8 => style.dwell_on_stale_facts(allows),
            13.. => style.dwell_on_flow(allows),
            _ => {}
        }
        style
    }

    fn allow_all_arithmetic(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.arithmetic = [1, 1, allows("multiplication").into(), allows("division").into()];
        self.negation = allows("negation");
    }

    /// Many short patterns of arithmetic, each shown at once.
    fn dwell_on_algebra(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.allow_all_arithmetic(allows);
        self.commands = [2, 10, self.reads.into(), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        self.integers = [1, self.negation.into(), 4, 0, 0, 0, 0, 10];
        (self.fewest_operators, self.operators, self.size) = (1, 2, self.size * 2);
    }

    /// Many short conditions, each shown at once.
    fn dwell_on_logic(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.allow_all_arithmetic(allows);
        self.booleans = allows("booleans");
        let boolean = u32::from(self.booleans);
        self.commands = [1, 0, self.reads.into(), 0, 0, 0, 0, 0, boolean, 0, 0, 14, 0];
        self.conditions = [1, 0, boolean, 0, 0, 0, 14];
        (self.operators, self.size) = (1, self.size * 2);
    }

    /// Branches and loops over a few variables and a few tiny expressions, so that what is known
    /// in one place keeps mattering in another.
    fn dwell_on_flow(&mut self, allows: &dyn Fn(&str) -> bool) {
        let [skip, branch, repeat] =
            ["skip", "if", "while"].map(|feature| u32::from(allows(feature)));
        self.commands[..6].copy_from_slice(&[
            10,
            2,
            self.reads.into(),
            skip,
            5 * branch,
            4 * repeat,
        ]);
        self.commands[9..11].copy_from_slice(&[12, 4]);
        self.integers[..4].copy_from_slice(&[4, 0, 0, 8]);
        self.conditions = [4, 0, 0, self.conditions[3].min(2), 0, 5, 0];
        (self.operators, self.remembered, self.variables) = (1, 2, self.variables.clamp(3, 4));
        (self.numerals, self.size) = (35, self.size * 2);
        self.reticent = self.watchful < 90;
    }

    /// Little else than values that go out of date.
    fn dwell_on_stale_facts(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.dwell_on_flow(allows);
        self.commands[12] = 200;
    }
}
