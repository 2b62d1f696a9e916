//! The habits of one program, drawn before it is made.

use super::kinds::{Arithmetic, CommandKind, ConditionKind, IntegerKind};
use crate::languages::names::Naming;
use crate::model::Dice;
use crate::model::Options;
use enum_map::{EnumMap, enum_map};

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
    pub commands: EnumMap<CommandKind, u32>,
    pub arithmetic: EnumMap<Arithmetic, u32>,
    pub integers: EnumMap<IntegerKind, u32>,
    pub conditions: EnumMap<ConditionKind, u32>,
    /// The chances, in percent, that a leaf is a numeral, that a numeral is large, and that a
    /// value is shown before it is overwritten.
    pub numerals: u32,
    pub large_numerals: u32,
    pub shown_in_time: u32,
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
        let commands = enum_map! {
            CommandKind::Assignment => 4 + weight(true, 6),
            CommandKind::Write => 1 + weight(true, 3),
            CommandKind::Read => weight(reads, 1),
            CommandKind::Skip => weight(allows("skip"), 1),
            CommandKind::Branch => weight(branches, 5),
            CommandKind::While => weight(allows("while"), 3),
            CommandKind::Repeat => weight(allows("repeat"), 2),
            CommandKind::Counted => weight(allows("to"), 3),
            CommandKind::Flag => weight(booleans, 2),
            CommandKind::Repetition => weight(true, 5),
            CommandKind::Idiom => weight(true, 3),
            _ => 0,
        };
        let arithmetic = enum_map! {
            Arithmetic::Sum => 1 + weight(true, 3),
            Arithmetic::Difference => weight(true, 4),
            Arithmetic::Product => weight(allows("multiplication"), 3),
            Arithmetic::Quotient => weight(allows("division"), 3),
        };
        let integers = enum_map! {
            IntegerKind::Operation => 12,
            IntegerKind::Negation => weight(negation, 2),
            IntegerKind::Identity => weight(true, 2),
            IntegerKind::Repeated => weight(true, 4),
            IntegerKind::Grouped => weight(allows("parentheses"), 1) / 2,
            IntegerKind::Conditional => weight(allows("conditional"), 2),
            IntegerKind::SideEffect => weight(allows("side-effects"), 2),
            IntegerKind::Coincidence => weight(true, 1),
        };
        let conditions = enum_map! {
            ConditionKind::Comparison => 8,
            ConditionKind::Connective => weight(booleans, 5),
            ConditionKind::Not => weight(booleans, 2),
            ConditionKind::Variable => weight(booleans, 4),
            ConditionKind::Truth => weight(booleans, 3),
            ConditionKind::Repeated => weight(true, 2),
            ConditionKind::Coincidence => weight(true, 1),
        };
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
            shown_in_time: dice.pick(&[10, 50, 90]),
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
        self.arithmetic = enum_map! {
            Arithmetic::Sum => 1,
            Arithmetic::Difference => 1,
            Arithmetic::Product => allows("multiplication").into(),
            Arithmetic::Quotient => allows("division").into(),
        };
        self.negation = allows("negation");
    }

    /// Many short patterns of arithmetic, each shown at once.
    fn dwell_on_algebra(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.allow_all_arithmetic(allows);
        self.commands = enum_map! {
            CommandKind::Assignment => 2,
            CommandKind::Write => 10,
            CommandKind::Read => self.reads.into(),
            _ => 0,
        };
        self.integers = enum_map! {
            IntegerKind::Operation => 1,
            IntegerKind::Negation => self.negation.into(),
            IntegerKind::Identity => 4,
            IntegerKind::Coincidence => 10,
            _ => 0,
        };
        (self.fewest_operators, self.operators, self.size) = (1, 2, self.size * 2);
    }

    /// Many short conditions, each shown at once.
    fn dwell_on_logic(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.allow_all_arithmetic(allows);
        self.booleans = allows("booleans");
        let boolean = u32::from(self.booleans);
        self.commands = enum_map! {
            CommandKind::Assignment => 1,
            CommandKind::Read => self.reads.into(),
            CommandKind::Flag => boolean,
            CommandKind::Probe => 14,
            _ => 0,
        };
        self.conditions = enum_map! {
            ConditionKind::Comparison => 1,
            ConditionKind::Not => boolean,
            ConditionKind::Coincidence => 14,
            _ => 0,
        };
        (self.operators, self.size) = (1, self.size * 2);
    }

    /// Branches and loops over a few variables and a few tiny expressions, so that what is known
    /// in one place keeps mattering in another.
    fn dwell_on_flow(&mut self, allows: &dyn Fn(&str) -> bool) {
        let [skip, branch, repeat] =
            ["skip", "if", "while"].map(|feature| u32::from(allows(feature)));
        self.commands = enum_map! {
            CommandKind::Assignment => 10,
            CommandKind::Write => 2,
            CommandKind::Read => self.reads.into(),
            CommandKind::Skip => skip,
            CommandKind::Branch => 5 * branch,
            CommandKind::While => 4 * repeat,
            CommandKind::Repetition => 12,
            CommandKind::Idiom => 4,
            other => self.commands[other],
        };
        self.integers = enum_map! {
            IntegerKind::Operation => 4,
            IntegerKind::Negation | IntegerKind::Identity => 0,
            IntegerKind::Repeated => 8,
            other => self.integers[other],
        };
        self.conditions = enum_map! {
            ConditionKind::Comparison => 4,
            ConditionKind::Variable => self.conditions[ConditionKind::Variable].min(2),
            ConditionKind::Repeated => 5,
            _ => 0,
        };
        (self.operators, self.remembered, self.variables) = (1, 2, self.variables.clamp(3, 4));
        (self.numerals, self.size) = (35, self.size * 2);
        self.reticent = self.shown_in_time < 90;
    }

    /// Little else than values that go out of date.
    fn dwell_on_stale_facts(&mut self, allows: &dyn Fn(&str) -> bool) {
        self.dwell_on_flow(allows);
        self.commands[CommandKind::StaleFact] = 200;
    }
}
