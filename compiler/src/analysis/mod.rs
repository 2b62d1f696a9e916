//! What can be said of a grammar without a program.

pub mod circularity;
pub mod dependencies;
mod lints;
mod scheme;

pub use scheme::Class;
