//! What came of trying to prove a grammar right.

use super::{Finding, Rule};
use serde::Serialize;

/// The result of [`Harness::prove`](crate::Harness::prove).
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// The version of this layout.
    pub format: u32,
    /// The language's name.
    pub language: String,
    /// The grammar's file.
    pub grammar: String,
    /// The answer.
    pub result: Conclusion,
    /// Every production of the grammar.
    pub productions: Vec<Checked>,
    /// How many questions the solver got.
    pub obligations: usize,
    /// What could not be shown.
    pub doubts: Vec<Doubt>,
    /// What the proof takes for granted.
    pub assumptions: Vec<String>,
    /// If the grammar is refuted, the program that shows it.
    pub findings: Vec<Finding>,
    /// How long it all took.
    pub seconds: f64,
}

/// Whether a grammar is right.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Conclusion {
    /// It is right for every program and input.
    Proved,
    /// A program has been run on both sides, and they differ.
    Refuted,
    /// Neither has been shown.
    #[default]
    NotProved,
}

/// One production.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// Which, and where it is.
    #[serde(flatten)]
    pub rule: Rule,
    /// Whether it is right if its children are.
    pub proved: bool,
}

/// Something that could not be shown.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Doubt {
    /// The production, unless it is about the whole grammar.
    #[serde(flatten)]
    pub rule: Option<Rule>,
    /// What may go wrong, or what the prover lacks.
    pub reason: String,
    /// The values with which it would go wrong: each is what has the value, and the value.
    pub model: Vec<(String, String)>,
}
