//! How a failure shows, whatever its case.

use crate::outcome::{Kind, Outcome};

/// A failure's kind, and what was said of it.
#[derive(Clone, PartialEq)]
pub struct Symptom {
    /// One bug makes a run go astray in several ways, so those count as wrong output.
    kind: Kind,
    /// Without the numbers, which differ from case to case.
    words: Vec<String>,
}

impl Symptom {
    pub fn new(kind: Kind, actual: &Outcome, messages: &str) -> Self {
        let (kind, text) = match kind {
            Kind::MalformedCode | Kind::Timeout => (kind, actual.detail.as_str()),
            Kind::Rejected | Kind::Crash => (kind, messages),
            Kind::WrongEnding | Kind::Hang => (Kind::WrongOutput, ""),
            _ => (kind, ""),
        };
        // A stack trace is as deep as the case, but its ends say what happened.
        let lines: Vec<&str> = text.trim().lines().collect();
        let ends = lines.iter().take(2).chain(lines.iter().skip(2).last());
        let words = ends.flat_map(|line| line.split_whitespace());
        Symptom { kind, words: words.map(|word| word.replace(char::is_numeric, "")).collect() }
    }

    pub fn has_kind_of(&self, other: &Symptom) -> bool {
        self.kind == other.kind
    }

    /// Whether the words alone show the two to have one cause.
    pub fn names(&self, other: &Symptom) -> bool {
        self == other && !self.words.is_empty()
    }

    /// Whether the two can have one cause. A translator's message may quote the program, so only
    /// the loader's words can rule that out.
    pub fn allows(&self, other: &Symptom) -> bool {
        self.has_kind_of(other) && (self.kind != Kind::MalformedCode || self == other)
    }

    /// Whether they differ in no more than a quoted name would explain.
    pub fn resembles(&self, other: &Symptom) -> bool {
        let differences = self.words.iter().zip(&other.words).filter(|(a, b)| a != b);
        self.allows(other) && self.words.len() == other.words.len() && differences.count() <= 1
    }
}
