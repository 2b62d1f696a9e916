//! The nouns that all the other floors share.

mod avoided;
mod conventions;
mod dice;
mod erased;
mod error;
pub mod files;
mod finding;
mod habits;
mod language;
mod options;
mod outcome;
mod pieces;
mod profile;
mod proof;
mod rate;
mod report;
mod stated;
mod subject;
mod syntax_errors;
mod unread;

pub use avoided::Avoided;
pub use conventions::{ABI, CONVENTIONS, Conventions};
pub use dice::{Dice, draw_key, with_dice};
pub use error::{Error, show_remark};
pub use finding::{Finding, Line, Remedy, Rule, Similar, Unexplained, WrongStep};
pub use language::{Case, Enumeration, Language, Progress, Reduction, Use};
pub use options::{Faults, Options};
pub use outcome::{Capped, Ending, Kind, Outcome};
pub use pieces::pieces;
pub use profile::{DOUBTFUL, Lexicon, Observed, Profile, Subset};
pub use proof::{Checked, Conclusion, Doubt, Proof};
pub use rate::Rate;
pub use report::{Coverage, FORMAT, Observer, Report};
pub use stated::Stated;
pub use subject::{Sample, Subject};
