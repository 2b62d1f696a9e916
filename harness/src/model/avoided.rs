//! How much of the language was not tried, because programs were steered away from known bugs.

use super::subject::Sample;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What steering has cost, over the programs that came after the first pattern was known.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Avoided {
    /// How many programs were looked at.
    pub programs: u64,
    /// How many of them were rewritten.
    pub rewritten: u64,
    /// How many tokens they had as they were generated.
    pub tokens: u64,
    /// How many of those were taken out.
    pub hidden_tokens: u64,
    /// The notable things that they had as they were generated.
    pub generated: BTreeSet<String>,
    /// Those that they had as they were tried.
    pub tried: BTreeSet<String>,
}

impl Avoided {
    pub(crate) fn count(&mut self, generated: &Sample, rewritten: Option<&Sample>) {
        let (tokens, tried) = (generated.tokens(), rewritten.unwrap_or(generated));
        self.programs += 1;
        self.rewritten += u64::from(rewritten.is_some());
        self.tokens += tokens as u64;
        // A rewrite that keeps the size has changed at least one token.
        self.hidden_tokens +=
            rewritten.map_or(0, |own| tokens.saturating_sub(own.tokens()).max(1)) as u64;
        self.generated.extend(generated.traits().into_iter().map(String::from));
        self.tried.extend(tried.traits().into_iter().map(String::from));
    }

    pub(crate) fn add(&mut self, other: &Avoided) {
        self.programs = self.programs.saturating_add(other.programs);
        self.rewritten = self.rewritten.saturating_add(other.rewritten);
        self.tokens = self.tokens.saturating_add(other.tokens);
        self.hidden_tokens = self.hidden_tokens.saturating_add(other.hidden_tokens);
        self.generated.extend(other.generated.iter().cloned());
        self.tried.extend(other.tried.iter().cloned());
    }
}
