//! A report's forms: text, JUnit, HTML and a folder; and the merging of several.

mod folder;
mod gradebook;
mod html;
mod junit;
mod merge;
mod proof;
mod text;

pub use folder::Folder;
pub use gradebook::{Gradebook, Row, StageResult};
pub use text::harmless;
