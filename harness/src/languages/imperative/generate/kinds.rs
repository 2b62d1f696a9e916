//! The kinds of phrase that a program has weights for. Each first kind is the simplest.

use enum_map::Enum;

#[derive(Clone, Copy, Enum)]
pub enum CommandKind {
    Assignment,
    Write,
    Read,
    Skip,
    Branch,
    While,
    Repeat,
    Counted,
    Flag,
    Repetition,
    Idiom,
    Probe,
    StaleFact,
}

impl CommandKind {
    pub fn holds_others(self) -> bool {
        matches!(self, Self::Branch | Self::While | Self::Repeat | Self::Counted)
    }
}

#[derive(Clone, Copy, Enum)]
pub enum Arithmetic {
    Sum,
    Difference,
    Product,
    Quotient,
}

#[derive(Clone, Copy, Enum)]
pub enum IntegerKind {
    Operation,
    Negation,
    Identity,
    Repeated,
    Grouped,
    Conditional,
    SideEffect,
    Coincidence,
}

#[derive(Clone, Copy, Enum)]
pub enum ConditionKind {
    Comparison,
    Connective,
    Not,
    Variable,
    Truth,
    Repeated,
    Coincidence,
}
