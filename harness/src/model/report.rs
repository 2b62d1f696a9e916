//! The result of a campaign.

use super::avoided::Avoided;
use super::finding::{Finding, Rule, Unexplained};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const FORMAT: u32 = 1;
/// So many unexplained failures are kept whole. The others are only counted.
const MAX_UNEXPLAINED: usize = 200;

/// What a campaign did and found.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub format: u32,
    /// The language's name.
    pub language: String,
    /// The seed; 0 when the cases were not random.
    pub seed: u64,
    /// How many cases were tried: the sum of the next three.
    pub cases: u64,
    /// The translation did what it must.
    pub agreed: u64,
    /// Nothing could be asked of it.
    pub inconclusive: u64,
    /// It did not do what it must.
    pub failed: u64,
    /// How many of those ran out of time.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub timeouts: u64,
    /// How long it all took.
    pub seconds: f64,
    /// The failures, grouped by cause.
    pub findings: Vec<Finding>,
    /// `[i, n]`, when only one shard was run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<(u64, u64)>,
    /// Whether it was stopped from outside, or has not ended yet.
    #[serde(default)]
    pub interrupted: bool,
    /// Whether it was ended because even the smallest programs fail.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fails_on_everything: bool,
    /// Why the first inconclusive case was so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inconclusive_because: Option<String>,
    /// What an exhaustive run has shown, once all its shards are clean.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    /// What the first cases reached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
    /// The version of faithful that ran it.
    #[serde(default)]
    pub version: String,
    /// The translator, and the options that decide what is tried and how it is judged.
    #[serde(default)]
    pub setup: BTreeMap<String, String>,
    /// Of the language's files.
    #[serde(default)]
    pub extension: String,
    /// How many failures no finding explains.
    #[serde(default)]
    pub unexplained: u64,
    /// How many of those were not looked at, since time ran out.
    #[serde(default)]
    pub not_examined: u64,
    /// How many of `failed` are hits of the known findings.
    #[serde(default)]
    pub known: u64,
    /// The findings that were known before the run and still fail, with their hits in this one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub known_findings: Vec<Finding>,
    /// The folders of those that fail no more.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub known_fixed: Vec<String>,
    /// What was not tried, if programs were steered away from the findings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub avoided: Option<Avoided>,
    /// The first of the unexplained failures.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unexplained_cases: Vec<Unexplained>,
    /// In a merged report, the shards that it lacks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing_shards: Vec<String>,
    /// In a merged report, the ways in which its shards were not run alike.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mismatches: Vec<String>,
    /// What is wrong with the way that the translator is run, or with a suite.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub advice: Vec<String>,
    /// In a shard's report of an earlier release, the findings before they were joined.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) ungrouped: Vec<Finding>,
}

/// What the first cases of a campaign reached.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// How many programs were looked at for their features.
    pub programs: u64,
    /// How many of those have each feature.
    pub features: BTreeMap<String, u64>,
    /// How many programs were traced through the grammar.
    pub traced: u64,
    /// How many productions, functions and branches the grammar has; 0 if none was traced.
    pub rules: usize,
    /// Those that never fired.
    pub never_translated: Vec<Rule>,
    /// Those that fired only for code that never ran.
    pub never_executed: Vec<Rule>,
    /// How many branches the language's run rules have; 0 without any.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub branches: usize,
    /// Those on which the outcome of none of the first `programs` depends.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub untested: Vec<Rule>,
}

fn is_zero<T: Default + PartialEq>(count: &T) -> bool {
    *count == T::default()
}

/// Is told how a campaign is getting on.
pub trait Observer: Sync {
    /// The number of cases, if it is known.
    fn begin(&self, _cases: Option<u64>) {}

    /// A definition is being studied, and so many programs have been tried.
    fn studying(&self, _trials: u64) {}

    /// This many more cases are done.
    fn advance(&self, _cases: u64) {}

    /// The report has all the cases so far.
    fn counted(&self, _report: &Report) {}

    /// The finding with this index is new, and not yet shrunk; or it has changed.
    fn found(&self, _report: &mut Report, _index: usize) {}

    /// A new finding has been shrunk, and has its pattern.
    fn shrunk(&self, _finding: &Finding) {}

    /// A finding that was announced has turned out to be one that is already known.
    fn withdrawn(&self, _finding: &Finding) {}
}

impl Observer for () {}

impl Report {
    pub(crate) fn keep_unexplained(&mut self, case: Unexplained) {
        self.unexplained_cases
            .extend((self.unexplained_cases.len() < MAX_UNEXPLAINED).then_some(case));
    }

    /// Whether every case that was asked for, in every shard, had its turn.
    pub fn is_complete(&self) -> bool {
        !self.interrupted && self.missing_shards.is_empty() && self.mismatches.is_empty()
    }

    /// Whether nothing fails but what was known, and something was compared.
    pub fn passed(&self) -> bool {
        let is_empty_shard = self.shard.is_some() && self.cases == 0;
        self.failed <= self.known
            && self.findings.is_empty()
            && (self.agreed > 0 || self.known > 0 || is_empty_shard)
    }

    /// One JSON object.
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only plain fields") + "\n"
    }
}
