//! The languages: for each, a generator, a shrinker, and the reference behind them.

mod defined;
mod eva;
mod grammars;
mod imperative;
mod names;
mod reductions;
mod sysy;

pub use sysy::{SYSY_DECLARATIONS, SYSY_HEADER};

use crate::model::{Error, Subject, files};
use defined::Defined;
use faithful_compiler::Grammar;
use faithful_reference::imperative::Dialect;
use imperative::Imperative;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

const ALL: &[Subject] = &[
    Subject::new(&Imperative(Dialect::Wren)),
    Subject::new(&Imperative(Dialect::WrenPlus)),
    Subject::new(&Imperative(Dialect::Pam)),
    Subject::new(&Imperative(Dialect::Imp)),
    Subject::new(&eva::Eva),
    Subject::new(&sysy::SysY),
];

/// The languages that are built in as definitions. Each name is also its files' extension.
const DEFINED: &[&str] = &["lox", "jack", "c"];

impl Subject {
    /// The built-in languages that have a reference and a generator of their own, in Rust.
    pub fn all() -> &'static [Subject] {
        ALL
    }

    /// The names of the other built-in languages, which are definitions and take a moment to load.
    pub fn built_in_definitions() -> &'static [&'static str] {
        DEFINED
    }

    /// The language that a grammar file, or a built-in grammar, defines. It is loaded once.
    pub fn defined(grammar: &str) -> Result<Subject, Error> {
        static LOADED: Mutex<Vec<Subject>> = Mutex::new(Vec::new());
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = loaded.iter().find(|own| own.profile().definition == Some(grammar)) {
            return Ok(*known);
        }
        let hints = DEFINED.contains(&grammar).then(|| format!("{grammar}-hints"));
        let language = Defined::load(grammar, hints.as_deref().unwrap_or(grammar))?;
        let subject = Subject::new(Box::leak(Box::new(language)));
        loaded.push(subject);
        Ok(subject)
    }

    /// The language of a grammar that is no file's, such as a mutant. It is never freed.
    pub(crate) fn of_grammar(name: &str, grammar: Grammar) -> Result<Subject, Error> {
        Ok(Subject::new(Box::leak(Box::new(Defined::new(name, grammar)?))))
    }

    /// The built-in language with this name, or the one that this `.ag` file defines.
    pub fn named(name: &str) -> Result<Subject, Error> {
        if name.ends_with(".ag") || DEFINED.contains(&name) {
            return Subject::defined(name);
        }
        let names: Vec<&str> =
            Subject::all().iter().map(|subject| subject.profile().name).collect();
        let found = names.iter().position(|known| *known == name);
        found
            .map(|index| Subject::all()[index])
            .ok_or_else(|| Error::unknown("language", name, &[&names, DEFINED].concat()))
    }

    /// The built-in language that a file's extension stands for, or that of a folder's files.
    pub fn of_file(path: &Path) -> Option<Subject> {
        if path.is_dir() {
            let name = DEFINED
                .iter()
                .find(|own| files::in_folder(path, own).is_ok_and(|found| !found.is_empty()))?;
            return Subject::defined(name).ok().filter(|own| own.profile().is_program(path));
        }
        let extension = path.extension()?;
        if let Some(name) = DEFINED.iter().find(|own| extension.eq_ignore_ascii_case(own)) {
            return Subject::defined(name).ok();
        }
        Subject::all()
            .iter()
            .copied()
            .find(|subject| extension.eq_ignore_ascii_case(subject.profile().extension))
    }
}
