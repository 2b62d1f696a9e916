//! The terms of a test.

use std::sync::Arc;

/// What is asked of a translation when the reference faults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Faults {
    /// It must fault too, after the same output.
    Same,
    /// Nothing: the case is inconclusive, and the generator avoids it.
    Ignore,
}

/// What programs are generated, and what they mean.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Features that are not generated.
    pub without: Vec<String>,
    /// Features that are generated although they are off by default.
    pub with: Vec<String>,
    /// The edition of the language; without one, its first.
    pub edition: Option<String>,
    /// The stage of a course; without one, all of the language.
    pub stage: Option<String>,
    /// Outputs are compared as words, whatever lies between them.
    pub ignore_layout: bool,
    /// The width at which integers wrap on both sides; exact without one.
    pub word_bits: Option<u32>,
    /// What is asked when the reference faults.
    pub faults: Faults,
    /// Programs that break one context condition are generated too, and must be rejected.
    pub ill_formed: bool,
    /// So are programs with one lexical or syntactic error.
    pub syntax_errors: bool,
    /// The size of programs, where 1 is the usual one.
    pub scale: f32,
    /// The texts of programs whose phrases the generator of a definition may use.
    pub seeds: Arc<[String]>,
}

/// Definitions had a name of their own for one feature, which still works.
pub(super) fn present_name(feature: &str) -> &str {
    if feature == "tight" { "tight-spacing" } else { feature }
}

impl Default for Options {
    fn default() -> Self {
        Options {
            without: Vec::new(),
            with: Vec::new(),
            edition: None,
            stage: None,
            ignore_layout: false,
            word_bits: None,
            faults: Faults::Same,
            ill_formed: false,
            syntax_errors: false,
            scale: 1.0,
            seeds: Arc::default(),
        }
    }
}

impl Options {
    /// Whether a feature may be generated. [`Profile::allows`](crate::Profile::allows) also knows
    /// editions, stages, and what is off by default.
    pub fn allows(&self, feature: &str) -> bool {
        !self.without.iter().any(|banned| banned == feature || present_name(banned) == feature)
            && (feature != "faults" || self.faults == Faults::Same)
    }
}
