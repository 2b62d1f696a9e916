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
mod diagnosis;
mod error;
pub mod files;
mod fuzz;
mod grouping;
mod language;
mod languages;
mod mutate;
mod oracle;
mod outcome;
mod property;
mod report;
mod shrink;
mod subject;
mod translator;

pub use {arbitrary, faithful_compiler as compiler, faithful_reference as reference};

pub use campaign::{Campaign, Cases, Observer};
pub use error::{Error, show_remark};
pub use fuzz::Fuzzer;
pub use language::{Case, Enumeration, Faults, Language, Observed, Options, Profile, Reduction};
pub use languages::SYSY_HEADER;
pub use mutate::{Mutant, Mutants};
pub use oracle::{Disagreement, Harness, Verdict};
pub use outcome::{Ending, Kind, Outcome};
pub use property::{Programs, Shrinking};
pub use report::{Coverage, Finding, Folder, Line, Report, Rule, Similar, WrongStep};
pub use subject::{Sample, Subject};
pub use translator::{Back, Front, Pipeline, Request, Session, Shell, Translator, Trouble};
