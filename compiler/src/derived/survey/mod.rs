//! What is read off a grammar, once, before any program is made.

pub mod lore;
pub mod needs;
pub mod patterns;
pub mod routes;
pub mod shapes;
pub mod vocabulary;
pub mod wishes;
