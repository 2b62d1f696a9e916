//! Decides whether a translation means what the reference says.

use crate::Error;
use crate::language::{Faults, Observed, Options};
use crate::outcome::{Capped, Ending, Kind, Outcome};
use crate::subject::{Sample, Subject};
use crate::translator::{Request, Session, Translator, Trouble};
use faithful_reference::Settings;

/// The reference's step budget for a generated program.
pub(crate) const STEPS: u64 = 1_000_000;
const MAX_OUTPUT: usize = 32 << 20;
/// How much of an endless output is kept, past the expected length.
const SHOWN_EXCESS: usize = 16;

/// A language, a translator, and the terms on which they are compared.
#[derive(Clone)]
pub struct Harness<'a> {
    pub(crate) subject: Subject,
    pub(crate) translator: &'a dyn Translator,
    pub(crate) options: Options,
    pub(crate) observed: Observed,
}

/// The oracle's answer for one case.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    /// The translation does what it must.
    Agreed,
    /// Nothing can be asked of it, for this reason.
    Inconclusive(String),
    /// It does not.
    Failed(Box<Disagreement>),
}

/// How the two sides differ.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disagreement {
    /// In what way.
    pub kind: Kind,
    /// The reference's side.
    pub expected: Outcome,
    /// The translator's side.
    pub actual: Outcome,
}

/// What the reference says of a case.
#[derive(Debug, Clone)]
pub(crate) struct Expectation {
    pub outcome: Outcome,
    pub legal: bool,
    pub steps: u64,
}

impl<'a> Harness<'a> {
    /// Checks that the options make sense for the language.
    pub fn new(
        subject: Subject,
        translator: &'a dyn Translator,
        options: Options,
    ) -> Result<Self, Error> {
        subject.check_options(&options)?;
        Ok(Harness { subject, translator, options, observed: subject.profile().observed })
    }

    /// Compares the two sides on one case. An error means that the translator cannot be run.
    pub fn judge(&self, sample: &Sample) -> Result<Verdict, Error> {
        self.compare(&mut *self.translator.session(), sample, &self.expect(sample, STEPS))
    }

    pub(crate) fn settings(&self, steps: u64) -> Settings {
        Settings { steps: Some(steps), word_bits: self.options.word_bits, strict: true }
    }

    pub(crate) fn takes_ill_formed(&self) -> bool {
        self.options.ill_formed || self.observed == Observed::Legality
    }

    /// The program must be well formed, unless the harness takes ill-formed ones.
    pub(crate) fn expect(&self, sample: &Sample, steps: u64) -> Expectation {
        self.expect_with(sample, &self.settings(steps))
    }

    pub(crate) fn expect_with(&self, sample: &Sample, settings: &Settings) -> Expectation {
        let errors = if self.takes_ill_formed() { sample.check() } else { Vec::new() };
        if let Some(error) = errors.first() {
            let outcome = Outcome::new([], Ending::Fault, format!("rejected: {}", error.message));
            return Expectation { outcome, legal: false, steps: 0 };
        } else if self.observed == Observed::Legality {
            return Expectation { outcome: accepted(), legal: true, steps: 0 };
        }
        let mut output = Capped::new(MAX_OUTPUT);
        match sample.run(settings, &mut output) {
            Ok(run) => Expectation {
                outcome: Outcome::of_reference(output.bytes, run.ending),
                legal: true,
                steps: run.steps,
            },
            Err(error) => Expectation {
                outcome: Outcome::new([], Ending::Limit, error.message),
                legal: true,
                steps: 0,
            },
        }
    }

    pub(crate) fn is_conclusive(&self, expected: &Expectation) -> bool {
        match expected.outcome.ending {
            Ending::Halt => true,
            Ending::Fault => !expected.legal || self.options.faults == Faults::Same,
            Ending::Limit => false,
        }
    }

    pub(crate) fn compare(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Verdict, Error> {
        if !self.is_conclusive(expected) {
            return Ok(Verdict::Inconclusive(expected.outcome.detail.clone()));
        }
        match session.translate(sample.text()) {
            Ok(()) => self.compare_runs(session, sample, expected),
            Err(trouble) => self.weigh(Err(trouble), expected),
        }
    }

    /// The same, when the session has already translated the program.
    pub(crate) fn compare_runs(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Verdict, Error> {
        let only_legality = !expected.legal || self.observed == Observed::Legality;
        let actual = match only_legality {
            true => session.accepts().map(|()| accepted()),
            false => session.run(&self.request(sample, expected)),
        };
        self.weigh(actual, expected)
    }

    pub(crate) fn request<'s>(&self, sample: &'s Sample, expected: &'s Expectation) -> Request<'s> {
        Request {
            input: sample.input(),
            steps: expected.steps.saturating_mul(100).saturating_add(10_000),
            max_output: 2 * expected.outcome.output.len() + (64 << 10),
            word_bits: self.options.word_bits,
            observed: self.observed,
            source: sample.text(),
            expected: &expected.outcome,
        }
    }

    pub(crate) fn weigh(
        &self,
        actual: Result<Outcome, Trouble>,
        expectation: &Expectation,
    ) -> Result<Verdict, Error> {
        let expected = &expectation.outcome;
        let same_output = |actual: &Outcome| {
            actual.output == expected.output
                || (self.observed != Observed::Process && words(actual).eq(words(expected)))
        };
        let (kind, mut actual) = match actual {
            Err(Trouble::Abort(error)) => return Err(error),
            Err(Trouble::Failed(Kind::Rejected, _)) if !expectation.legal => {
                return Ok(Verdict::Agreed);
            }
            Err(Trouble::Failed(kind, actual)) => (kind, actual),
            Err(Trouble::Killed(actual))
                if expected.ending == Ending::Fault && same_output(&actual) =>
            {
                return Ok(Verdict::Agreed);
            }
            Err(Trouble::Killed(actual)) => (Kind::Crash, actual),
            Err(Trouble::TooLarge(actual)) if expected.output.starts_with(&actual.output) => {
                return Ok(Verdict::Inconclusive(actual.detail));
            }
            Err(Trouble::TooLarge(actual)) => (Kind::WrongOutput, actual),
            Ok(actual) if !expectation.legal => (Kind::Accepted, actual),
            Ok(actual) if actual.ending == Ending::Limit => (Kind::Hang, actual),
            Ok(actual) if actual.ending != expected.ending => (Kind::WrongEnding, actual),
            Ok(actual) if same_output(&actual) && actual.returned == expected.returned => {
                return Ok(Verdict::Agreed);
            }
            Ok(actual) => (Kind::WrongOutput, actual),
        };
        if actual.ending == Ending::Limit {
            actual.output.truncate(expected.output.len() + SHOWN_EXCESS);
        }
        Ok(Verdict::Failed(Box::new(Disagreement { kind, expected: expected.clone(), actual })))
    }
}

impl Subject {
    /// Checks that options make sense for this language.
    pub fn check_options(self, options: &Options) -> Result<(), Error> {
        let profile = self.profile();
        if let Some(unknown) =
            options.without.iter().find(|feature| !profile.features.contains(&feature.as_str()))
        {
            return Err(Error::unknown(
                &format!("{} feature", profile.name),
                unknown,
                profile.features,
            ));
        }
        let complaint = match options.word_bits {
            Some(bits) if ![16, 32, 64].contains(&bits) => "a word has 16, 32 or 64 bits",
            Some(16 | 64) if profile.observed == Observed::Process => {
                "this language's words always have 32 bits"
            }
            _ if !(options.scale > 0.0 && options.scale <= 100.0) => {
                "the scale must be above 0 and at most 100"
            }
            _ => return Ok(()),
        };
        Err(Error::Usage(complaint.into()))
    }
}

fn accepted() -> Outcome {
    Outcome::new([], Ending::Halt, "accepted")
}

/// Line by line, so that line ends and spacing within a line do not count.
fn words(outcome: &Outcome) -> impl Iterator<Item = Vec<&[u8]>> {
    let lines = outcome.output.trim_ascii_end().split(|&byte| byte == b'\n');
    lines.map(|line| line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect())
}
