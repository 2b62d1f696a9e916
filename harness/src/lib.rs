//! Differential testing and fuzzing for translational semantics.
//!
//! A [`Harness`] joins a language (a [`Subject`]) and a [`Translator`]. It can judge one
//! [`Sample`], or run a [`Campaign`] and give a [`Report`] with each finding minimised.
//!
//! # Your grammar under a property test
//!
//! ```
//! use faithful::{Harness, Options, Pipeline, Subject, Verdict};
//! use proptest::prelude::*;
//!
//! let wren = Subject::named("wren")?;
//! let grammar = Pipeline::load("wren")?; // or the path of your own .ag file
//! let harness = Harness::new(wren, &grammar, Options::default())?;
//! proptest!(|(case in wren.strategy(Options::default()))| {
//!     let verdict = harness.judge(&case).unwrap();
//!     prop_assert!(!matches!(verdict, Verdict::Failed(_)), "{:?}", verdict);
//! });
//! # Ok::<(), faithful::Error>(())
//! ```
//!
//! # A language of your own
//!
//! Implement [`Language`], and [`Translator`] if no [`Pipeline`] fits. `examples/sums.rs` does
//! both.

mod campaign;
mod languages;
mod model;
mod oracle;
mod report;
mod translators;
mod triage;

pub use {arbitrary, faithful_compiler as compiler, faithful_reference as reference};

pub use campaign::{Campaign, Cases, Cover, Fuzzer, Mutant, Mutants, Programs, Shrinking, Survey};
pub use languages::{SYSY_DECLARATIONS, SYSY_HEADER};
pub use model::{
    Avoided, Case, Checked, Conclusion, Coverage, Doubt, Ending, Enumeration, Error, Faults,
    Finding, Kind, Language, Line, Observed, Observer, Options, Outcome, Profile, Progress, Proof,
    Rate, Reduction, Remedy, Report, Rule, Sample, Similar, Stated, Subject, Subset, Unexplained,
    Use, WrongStep, files, show_remark,
};
pub use oracle::{Disagreement, Harness, Verdict};
pub use report::{Folder, Gradebook, Row, StageResult, harmless};
pub use translators::{
    Back, Costs, Front, Link, Native, Panel, Pipeline, Request, Session, Shell, Solver, Target,
    Toolchain, Translator, Trouble,
};
