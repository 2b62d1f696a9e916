//! A report's forms: text, JUnit, HTML and a folder; and the merging of several.

mod folder;
mod html;
mod junit;
mod merge;
mod text;

pub use folder::Folder;
