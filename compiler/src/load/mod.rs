//! Turns grammar files into a checked [`Model`].

mod builtins;
mod collections;
mod commands;
pub mod contracts;
mod copies;
mod declarations;
mod folds;
mod hints;
mod matching;
pub mod merge;
pub mod repetitions;
mod rules;
mod runs;
mod typing;

use crate::model::Model;
use crate::problem::Flaw;
use crate::words::Words;
use merge::Definition;

/// Checks a merged grammar. `words` gains the strings that its rules mention.
pub fn check(definition: &Definition, words: Words) -> Result<(Model, Words), Vec<Flaw>> {
    let mut model = declarations::declare(definition)?;
    let words = rules::define(definition, &mut model, words)?;
    Ok((model, words))
}
