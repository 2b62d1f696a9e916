//! The built-in languages: for each, a generator, a shrinker, and the reference behind them.

mod dice;
mod eva;
mod imperative;
mod names;
mod reductions;
mod sysy;

pub use sysy::SYSY_HEADER;

use crate::subject::Subject;
use faithful_reference::imperative::Dialect;
use imperative::Imperative;

pub const ALL: &[Subject] = &[
    Subject::new(&Imperative(Dialect::Wren)),
    Subject::new(&Imperative(Dialect::WrenPlus)),
    Subject::new(&Imperative(Dialect::Pam)),
    Subject::new(&Imperative(Dialect::Imp)),
    Subject::new(&eva::Eva),
    Subject::new(&sysy::SysY),
];
