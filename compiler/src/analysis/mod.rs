//! How the attributes of a grammar depend on each other.

pub mod circularity;
pub mod dependencies;
