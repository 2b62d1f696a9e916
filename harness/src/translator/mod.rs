//! The system under test.

mod outside;
mod pipeline;
mod process;

pub use outside::Shell;
pub use pipeline::{Back, Front, Pipeline};

use crate::Error;
use crate::language::Observed;
use crate::outcome::{Ending, Kind, Outcome};

/// Something that translates programs and runs the result.
pub trait Translator: Sync {
    /// A place to work in. Each thread has its own, and uses it for one program after another.
    fn session(&self) -> Box<dyn Session + '_>;

    /// Itself, if it is a [`Pipeline`], whose findings can be diagnosed further.
    fn pipeline(&self) -> Option<&Pipeline> {
        None
    }
}

/// One thread's use of a [`Translator`].
pub trait Session: Send {
    /// Translates a program.
    fn translate(&mut self, source: &str) -> Result<(), Trouble>;

    /// Runs the last translation. It may be asked to again, with another input.
    fn run(&mut self, request: &Request) -> Result<Outcome, Trouble>;

    /// Called in place of [`Session::run`] when only legality is tested. It matters for an
    /// interpreter, which has not yet seen the program.
    fn accepts(&mut self) -> Result<(), Trouble> {
        Ok(())
    }

    /// The text of the last translation.
    fn listing(&self) -> String {
        String::new()
    }

    /// What was said on standard error about the last program.
    fn messages(&self) -> String {
        String::new()
    }
}

/// How a translation is to be run.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The program's input.
    pub input: &'a str,
    /// After this many instructions, it is a hang.
    pub steps: u64,
    /// After this many bytes, too.
    pub max_output: usize,
    /// The width at which integers wrap, if any.
    pub word_bits: Option<u32>,
    pub(crate) observed: Observed,
    /// These two are only to know which locations of a final store are the program's variables.
    pub(crate) source: &'a str,
    pub(crate) expected: &'a Outcome,
}

/// Why a translation or a run gave no ordinary outcome.
#[derive(Debug)]
#[non_exhaustive]
pub enum Trouble {
    /// It failed in a way that needs no comparing.
    Failed(Kind, Outcome),
    /// The run died of a signal, which will do where the reference faults.
    Killed(Outcome),
    /// A value outgrew the machine, which is no fault of the translation.
    TooLarge(Outcome),
    /// Testing cannot go on.
    Abort(Error),
}

impl Trouble {
    /// A failure without output.
    pub fn new(kind: Kind, detail: impl Into<String>) -> Self {
        let ending = if kind == Kind::Timeout { Ending::Limit } else { Ending::Fault };
        Trouble::Failed(kind, Outcome::new([], ending, detail))
    }
}
