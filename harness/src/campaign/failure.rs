//! A case that fails.

use crate::Error;
use crate::grouping::Symptom;
use crate::oracle::{Disagreement, Expectation, Harness, Verdict};
use crate::outcome::Kind;
use crate::subject::Sample;
use crate::translator::Session;

/// A case on which the two sides disagree.
#[derive(Clone)]
pub(crate) struct Failure {
    pub index: u64,
    pub sample: Sample,
    pub expected: Expectation,
    pub disagreement: Disagreement,
    pub messages: String,
}

impl Failure {
    pub fn new(
        index: u64,
        sample: Sample,
        expected: Expectation,
        disagreement: Disagreement,
        session: &dyn Session,
    ) -> Self {
        Failure { index, sample, expected, disagreement, messages: session.messages() }
    }

    /// Tries a case that is derived from this one.
    pub fn retry(
        &self,
        harness: &Harness,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Option<Failure>, Error> {
        Ok(match harness.compare(session, sample, expected)? {
            Verdict::Failed(how) => {
                Some(Failure::new(self.index, sample.clone(), expected.clone(), *how, session))
            }
            _ => None,
        })
    }

    /// Whether there was a translation, and it ran.
    pub fn has_run(&self) -> bool {
        matches!(self.kind(), Kind::WrongOutput | Kind::WrongEnding | Kind::Hang)
    }

    pub fn symptom(&self) -> Symptom {
        Symptom::new(self.kind(), &self.disagreement.actual, &self.messages)
    }

    pub fn kind(&self) -> Kind {
        self.disagreement.kind
    }
}
