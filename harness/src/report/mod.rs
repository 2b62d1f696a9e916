//! The result of a campaign, and its forms: JSON, text, JUnit, HTML and a folder.

mod folder;
mod html;
mod junit;
mod merge;
mod text;

pub use folder::Folder;

use crate::campaign::{Campaign, Cases, Failure};
use crate::outcome::{Kind, Outcome};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const FORMAT: u32 = 1;
const MAX_SIMILAR: usize = 8;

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
    /// How long it all took.
    pub seconds: f64,
    /// The failures, grouped by cause.
    pub findings: Vec<Finding>,
    /// `[i, n]`, when only one shard was run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<(u64, u64)>,
    /// Whether it was stopped from outside.
    #[serde(default)]
    pub interrupted: bool,
    /// Why the first inconclusive case was so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inconclusive_because: Option<String>,
    /// What an exhaustive run has shown, once all its shards are clean.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    /// What the first cases reached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
}

/// One cause of failure, with its minimal case.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// How the translation is wrong.
    pub kind: Kind,
    /// The index of the first case that showed it.
    pub first_case: u64,
    /// How many failures are put down to it.
    pub hits: u64,
    /// The minimal program.
    pub program: String,
    /// Its input.
    pub input: String,
    /// What the reference gives.
    pub expected: Outcome,
    /// What the translation gives.
    pub actual: Outcome,
    /// How many times the translator ran, to replay and shrink it.
    pub shrink_runs: u64,
    /// Its folder, once it is on disk.
    pub path: String,
    /// Productions and functions, most suspect first.
    pub suspects: Vec<Rule>,
    /// The size of the minimal program.
    #[serde(default)]
    pub tokens: usize,
    /// The program before shrinking.
    #[serde(default)]
    pub original_program: String,
    /// Its input.
    #[serde(default)]
    pub original_input: String,
    /// The file that it came from, if it was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The translation of the minimal program.
    #[serde(default)]
    pub listing: Vec<Line>,
    /// Where the two runs part.
    #[serde(default)]
    pub first_wrong_step: Option<WrongStep>,
    /// What every failing case on the way to the minimal one had.
    #[serde(default)]
    pub shared_features: Vec<String>,
    /// The translator's standard error.
    #[serde(default)]
    pub stderr: String,
    /// The command that shows it again.
    #[serde(default)]
    pub reproduce: String,
    /// Other minimal cases that are put down to it.
    #[serde(default)]
    pub similar: Vec<Similar>,
}

/// A minimal case that seems to have the same cause as a finding's.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Similar {
    /// The program.
    pub program: String,
    /// Its input.
    pub input: String,
}

/// A production, function or branch of a grammar.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    /// For example `relation ::= "<"`, or `function label`.
    pub production: String,
    /// The grammar file.
    pub file: String,
    /// The line in it.
    pub line: usize,
}

/// One line of a translation.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    /// Its text.
    pub instruction: String,
    /// The production that made it, if a grammar did.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub production: String,
    /// The beginning of the source text that it was made for.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub source: String,
}

/// The first instruction whose effect the reference does not have.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WrongStep {
    /// Its line in the listing, from 1.
    pub line: usize,
    /// What is wrong.
    pub note: String,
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
}

impl From<&faithful_compiler::Point> for Rule {
    fn from(point: &faithful_compiler::Point) -> Self {
        Rule { production: point.name.clone(), file: point.file.clone(), line: point.line }
    }
}

impl Report {
    pub(crate) fn new(language: &str, campaign: &Campaign) -> Self {
        let seed = if let Cases::Random { seed, .. } = campaign.cases { seed } else { 0 };
        let shard = Some(campaign.shard).filter(|shard| shard.1 > 1);
        Report { format: FORMAT, language: language.to_owned(), seed, shard, ..Report::default() }
    }

    /// Whether there is no finding, and something was compared.
    pub fn passed(&self) -> bool {
        let is_empty_shard = self.shard.is_some() && self.cases == 0;
        self.failed == 0 && (self.agreed > 0 || is_empty_shard)
    }

    /// One JSON object.
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only plain fields") + "\n"
    }
}

impl Finding {
    pub(crate) fn new(minimal: &Failure, original: &Failure, file: Option<String>) -> Self {
        Finding {
            kind: minimal.kind(),
            first_case: original.index,
            hits: 1,
            program: minimal.sample.text().to_owned(),
            input: minimal.sample.input().to_owned(),
            expected: minimal.disagreement.expected.clone(),
            actual: minimal.disagreement.actual.clone(),
            shrink_runs: 0,
            path: String::new(),
            suspects: Vec::new(),
            tokens: minimal.sample.tokens(),
            original_program: original.sample.text().to_owned(),
            original_input: original.sample.input().to_owned(),
            file,
            listing: Vec::new(),
            first_wrong_step: None,
            shared_features: Vec::new(),
            stderr: minimal.messages.clone(),
            reproduce: String::new(),
            similar: Vec::new(),
        }
    }

    pub(crate) fn has_same_cause(&self, other: &Finding) -> bool {
        let same_suspect =
            self.suspects.first().is_some_and(|first| other.suspects.first() == Some(first));
        same_suspect
            || (self.kind == other.kind
                && (self.kind == Kind::Flaky || self.program == other.program))
    }

    /// Takes over the hits of a finding with the same cause, and its case if that is smaller.
    pub(crate) fn absorb(&mut self, mut other: Finding) {
        if other.tokens < self.tokens {
            std::mem::swap(self, &mut other);
            (self.path, self.reproduce) = (other.path, other.reproduce);
        }
        self.hits = self.hits.saturating_add(other.hits);
        self.first_case = self.first_case.min(other.first_case);
        self.shared_features.retain(|name| other.shared_features.contains(name));
        // Grouping without a suspect is a guess, so the case that loses is kept.
        if self.suspects.is_empty() && self.kind != Kind::Flaky {
            self.remember(&other.program, &other.input);
        }
        other.similar.iter().for_each(|case| self.remember(&case.program, &case.input));
    }

    pub(crate) fn remember(&mut self, program: &str, input: &str) {
        let is_new =
            self.program != program && self.similar.iter().all(|case| case.program != program);
        if is_new && self.similar.len() < MAX_SIMILAR {
            self.similar.push(Similar { program: program.to_owned(), input: input.to_owned() });
        }
    }
}
