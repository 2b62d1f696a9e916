//! The languages: for each, a generator, a shrinker, and the reference behind them.

mod defined;
mod eva;
mod imperative;
mod names;
mod reductions;
mod sysy;

pub use sysy::{SYSY_DECLARATIONS, SYSY_HEADER};

use crate::model::{Error, Subject};
use defined::Defined;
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

impl Subject {
    /// The built-in languages.
    pub fn all() -> &'static [Subject] {
        ALL
    }

    /// The language that a grammar file, or a built-in grammar, defines. It is loaded once.
    pub fn defined(grammar: &str) -> Result<Subject, Error> {
        static LOADED: Mutex<Vec<Subject>> = Mutex::new(Vec::new());
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = loaded.iter().find(|own| own.profile().definition == Some(grammar)) {
            return Ok(*known);
        }
        let subject = Subject::new(Box::leak(Box::new(Defined::load(grammar)?)));
        loaded.push(subject);
        Ok(subject)
    }

    /// The built-in language with this name, or the one that this `.ag` file defines.
    pub fn named(name: &str) -> Result<Subject, Error> {
        if name.ends_with(".ag") {
            return Subject::defined(name);
        }
        let names: Vec<&str> =
            Subject::all().iter().map(|subject| subject.profile().name).collect();
        let found = names.iter().position(|known| *known == name);
        found
            .map(|index| Subject::all()[index])
            .ok_or_else(|| Error::unknown("language", name, &names))
    }

    /// The built-in language that a file's extension stands for.
    pub fn of_file(path: &Path) -> Option<Subject> {
        let extension = path.extension()?;
        Subject::all()
            .iter()
            .copied()
            .find(|subject| extension.eq_ignore_ascii_case(subject.profile().extension))
    }
}
