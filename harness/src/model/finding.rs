//! A failure as it is reported.

use super::outcome::{Kind, Outcome};
use super::rate::Rate;
use faithful_compiler::Mutation;
use serde::{Deserialize, Serialize};

/// One cause of failure, with its minimal case.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// How the translation is wrong.
    pub kind: Kind,
    /// What a program must have to show it, for people to read; empty if it was not shrunk to the end.
    #[serde(default)]
    pub pattern: String,
    /// How many of the pattern's instances failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub instances: Option<Rate>,
    /// How often the minimal case fails, if it does not always.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fails_in: Option<Rate>,
    /// The fewest of the translator's passes with which it fails, if the translator has any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub passes: Option<Vec<String>>,
    /// Whether the original program still fails without the pattern, in a run that stopped here.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub original_holds_more: bool,
    /// The index of the first case that showed it.
    pub first_case: u64,
    /// How many failures it explains; 0 if it was only met while another was shrunk.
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
    /// An edit to the first suspect after which the case passes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub remedy: Option<Remedy>,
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
    /// Whether shrinking was skipped or stopped early.
    #[serde(default)]
    pub cut_short: bool,
    /// How it shows, as far as that is the same for every case. Only joining needs it.
    #[serde(default)]
    pub(crate) symptom: String,
    /// Its patterns and their cases, each as one text, for `merge` and `--known`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) witnesses: Vec<String>,
    /// Only earlier releases fill this in.
    #[serde(default)]
    pub(crate) marks: Vec<u32>,
}

/// A failure that no finding was shown to explain, and that was not shrunk.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unexplained {
    /// The index of its case.
    pub case: u64,
    /// The file that it came from, if it was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// How the translation is wrong.
    pub kind: Kind,
    /// The program.
    pub program: String,
    /// Its input.
    pub input: String,
}

/// Another minimal case of a finding's bug.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Similar {
    /// The program.
    pub program: String,
    /// Its input.
    pub input: String,
    /// Its own pattern.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub pattern: String,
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

/// An edit to a grammar.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remedy {
    /// The grammar file.
    pub file: String,
    /// The line in it.
    pub line: usize,
    /// The text that is there.
    pub before: String,
    /// What to put in its place.
    pub after: String,
}

impl From<Mutation> for Remedy {
    fn from(Mutation { file, line, before, after, .. }: Mutation) -> Self {
        Remedy { file, line, before, after }
    }
}

impl std::fmt::Display for Remedy {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Remedy { file, line, before, after } = self;
        match (&**before, &**after) {
            ("", _) => write!(out, "{file}:{line}  add `{after}`"),
            (_, "") => write!(out, "{file}:{line}  delete `{before}`"),
            _ => write!(out, "{file}:{line}  change `{before}` to `{after}`"),
        }
    }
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

impl From<&faithful_compiler::Point> for Rule {
    fn from(point: &faithful_compiler::Point) -> Self {
        Rule { production: point.name.clone(), file: point.file.clone(), line: point.line }
    }
}
