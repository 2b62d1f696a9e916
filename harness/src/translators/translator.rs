//! What the harness asks of a translator.

use super::costs::Costs;
use super::pipeline::Pipeline;
use crate::model::{Conventions, Ending, Error, Kind, Observed, Outcome};
use faithful_compiler::machine::Setup;
use rustc_hash::FxHashSet;
use std::time::Duration;

/// Something that translates programs and runs the result.
pub trait Translator: Sync {
    /// A place to work in. Each thread has its own, and uses it for one program after another.
    fn session(&self) -> Box<dyn Session + '_>;

    /// What a run takes, which decides how runs are spent.
    fn costs(&self) -> Costs {
        self.pipeline().map_or_else(Costs::default, Pipeline::costs)
    }

    /// What tells it from any other translator, for a report to record.
    fn describe(&self) -> String {
        String::new()
    }

    /// The options that it translates with, of which a finding names those that it needs.
    fn passes(&self) -> Vec<String> {
        self.pipeline().map_or_else(Vec::new, |pipeline| pipeline.passes.clone())
    }

    /// The grammar and machine behind it, if there are any, in which to look for a finding's cause.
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

    /// [`Session::accepts`], as an outcome.
    #[doc(hidden)]
    fn decide(&mut self, _request: &Request) -> Result<Outcome, Trouble> {
        self.accepts().map(|()| Outcome::accepted())
    }

    /// While this is set, a command counts as hung once it has taken far longer than it lately has.
    #[doc(hidden)]
    fn set_impatient(&mut self, _is_impatient: bool) {}

    /// While this is set, a command is stopped after so long, if its own limit is not shorter.
    #[doc(hidden)]
    fn set_time_limit(&mut self, _limit: Option<Duration>) {}

    /// From now on it uses only these of the [translator's passes](Translator::passes); all for `None`.
    fn set_passes(&mut self, _passes: Option<&[String]>) {}

    /// Gives a number for each thing that happened inside the last translation, to guide a fuzzer.
    fn cover(&self, _feature: &mut dyn FnMut(usize)) {}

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
    pub(crate) ignore_layout: bool,
    pub(crate) conventions: Conventions,
    pub(crate) source: &'a str,
    pub(crate) is_legal: bool,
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
        let outcome = Outcome::new([], ending, detail);
        Trouble::Failed(kind, Outcome { complaint: outcome.detail.clone(), ..outcome })
    }
}

impl Request<'_> {
    pub(crate) fn with_setup<T>(&self, run: impl FnOnce(&Setup) -> T) -> T {
        let mut variables = FxHashSet::default();
        if self.observed == Observed::Store {
            let lines = self.expected.output.split(|&byte| byte == b'\n');
            let set: FxHashSet<&[u8]> =
                lines.filter_map(|line| line.split(|&byte| byte == b'=').next()).collect();
            // A name that only the input has is free for the translator's own use.
            let words =
                self.source.as_bytes().split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
            variables.extend(words.filter(|word| set.contains(word)));
        }
        let is_variable = |name: &str| variables.contains(name.as_bytes());
        let store =
            (self.observed == Observed::Store).then_some(&is_variable as &dyn Fn(&str) -> bool);
        run(&Setup { input: self.input, steps: Some(self.steps), word_bits: self.word_bits, store })
    }

    /// How a result differs from what is expected, if it does.
    pub(crate) fn fault_in(&self, result: &Result<Outcome, Trouble>) -> Option<Kind> {
        let (expected, Conventions { is_orderly, may_succeed, .. }) =
            (self.expected, self.conventions);
        match result {
            Err(Trouble::Failed(Kind::Rejected, _)) if !self.is_legal => None,
            Err(Trouble::Failed(kind, _)) => Some(*kind),
            Err(Trouble::Killed(actual))
                if expected.ending == Ending::Fault
                    && self.is_legal
                    && !is_orderly
                    && self.has_output(actual) =>
            {
                None
            }
            Err(Trouble::TooLarge(actual)) if expected.output.starts_with(&actual.output) => None,
            Err(Trouble::TooLarge(_)) => Some(Kind::WrongOutput),
            Err(_) => Some(Kind::Crash),
            Ok(_) if !self.is_legal => Some(Kind::Accepted),
            Ok(actual) if actual.ending == Ending::Limit => Some(Kind::Hang),
            Ok(actual) if expected.ending == Ending::Fault && may_succeed => {
                (!self.has_output(actual)).then_some(Kind::WrongOutput)
            }
            Ok(actual) if actual.ending != expected.ending => Some(Kind::WrongEnding),
            Ok(actual)
                if actual.ending == Ending::Fault
                    && actual.returned.is_some_and(|own| Some(own) != expected.returned) =>
            {
                Some(Kind::WrongEnding)
            }
            Ok(actual) if actual.ending == Ending::Fault && self.has_output(actual) => None,
            Ok(actual) if self.has_output(actual) && actual.returned == expected.returned => None,
            Ok(_) => Some(Kind::WrongOutput),
        }
    }

    /// Except in a process's output, line ends and spacing within a line do not count.
    fn has_output(&self, actual: &Outcome) -> bool {
        fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
            text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
        }
        fn lines(text: &[u8]) -> impl Iterator<Item = Vec<&[u8]>> {
            text.trim_ascii_end().split(|&byte| byte == b'\n').map(|line| words(line).collect())
        }
        let (actual, expected) = (&actual.output, &self.expected.output);
        actual == expected
            || (self.conventions.may_talk
                && self.expected.ending == Ending::Fault
                && actual.starts_with(expected))
            || (self.ignore_layout && words(actual).eq(words(expected)))
            || (self.observed != Observed::Process && lines(actual).eq(lines(expected)))
    }
}
