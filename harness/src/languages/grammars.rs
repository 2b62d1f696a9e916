//! The built-in grammars, as the syntax of the languages that are written in Rust.

use crate::model::files;
use faithful_compiler::Grammar;
use std::sync::{Mutex, PoisonError};

/// It is loaded once, and never freed.
pub fn built_in(name: &'static str) -> &'static Grammar {
    static LOADED: Mutex<Vec<(&str, &Grammar)>> = Mutex::new(Vec::new());
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, grammar)) = loaded.iter().find(|(own, _)| *own == name) {
        return grammar;
    }
    let grammar = Box::leak(Box::new(files::load_grammar(name).expect("it is built in")));
    loaded.push((name, grammar));
    grammar
}
