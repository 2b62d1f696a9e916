//! A case that fails.

use super::symptom::{Symptom, gist};
use crate::model::{Ending, Finding, Kind, Sample, Unexplained};
use crate::oracle::{Disagreement, Expectation, Harness, Verdict};
use crate::translators::{Session, last_words};
use std::time::Duration;

const TIMES_AS_LONG: u32 = 10;
const LEAST_TIME_LIMIT: Duration = Duration::from_secs(1);

/// A case on which the two sides disagree.
#[derive(Clone)]
pub struct Failure {
    pub index: u64,
    /// The file that it came from, if it was given.
    pub file: Option<String>,
    pub sample: Sample,
    pub expected: Expectation,
    pub disagreement: Disagreement,
    pub symptom: Symptom,
    pub messages: String,
    /// If the translation ran into a fault: its status, and the gist of its last words. One bug may
    /// give many of these, so it only says which failures to look into first.
    pub fault: Option<String>,
    /// How often a case that is derived from it must pass to be believed.
    pub tries: u32,
    /// It is known to go wrong in translation, so a case that is derived from it need not be linked and run.
    pub is_of_translation: bool,
    /// How long its run took, if triage has run it.
    pub took: Option<Duration>,
}

impl Failure {
    /// It is case 0 until it is told otherwise.
    pub fn new(
        harness: &Harness,
        session: &dyn Session,
        sample: Sample,
        expected: Expectation,
        disagreement: Disagreement,
    ) -> Self {
        let keywords = harness.subject.profile().lexicon.keywords;
        let mut said = disagreement.actual.clone();
        if disagreement.kind == Kind::Accepted {
            // Each rule that is not checked is a bug of its own.
            said.complaint.clone_from(&disagreement.expected.detail);
        }
        let symptom = Symptom::new(disagreement.kind, &said, sample.text(), keywords);
        let (messages, actual) = (session.messages(), &disagreement.actual);
        let has_run = matches!(disagreement.kind, Kind::WrongOutput | Kind::WrongEnding);
        let fault = (has_run && actual.ending == Ending::Fault).then(|| {
            let output = String::from_utf8_lossy(&actual.output);
            let said = last_words(&messages, &output);
            format!("{} {}", actual.detail, gist(said, sample.text(), keywords))
        });
        Failure {
            fault,
            index: 0,
            file: None,
            sample,
            expected,
            disagreement,
            symptom,
            messages,
            tries: 1,
            is_of_translation: false,
            took: None,
        }
    }

    /// The failure, if the verdict is one, of a case that is derived from this one.
    pub fn derive(
        &self,
        harness: &Harness,
        session: &dyn Session,
        (sample, expected): (&Sample, &Expectation),
        verdict: Verdict,
    ) -> Option<Failure> {
        let Verdict::Failed(how) = verdict else { return None };
        let failure = Failure::new(harness, session, sample.clone(), expected.clone(), *how);
        let Failure { index, tries, is_of_translation, .. } = *self;
        Some(Failure { index, file: self.file.clone(), tries, is_of_translation, ..failure })
    }

    /// A case that fails as this one does takes about as long. One that takes far longer has met a
    /// hang, which is not worth waiting for.
    pub fn time_limit(&self) -> Option<Duration> {
        let took = self.took.filter(|_| !matches!(self.kind(), Kind::Timeout | Kind::Hang))?;
        Some((took * TIMES_AS_LONG).max(LEAST_TIME_LIMIT))
    }

    /// Whether there was a translation, and it ran.
    pub fn has_run(&self) -> bool {
        matches!(self.kind(), Kind::WrongOutput | Kind::WrongEnding | Kind::Hang)
    }

    pub fn kind(&self) -> Kind {
        self.disagreement.kind
    }

    /// Itself as a finding that was shrunk from `original`.
    pub fn finding(&self, original: &Failure) -> Finding {
        Finding {
            kind: self.kind(),
            pattern: String::new(),
            instances: None,
            fails_in: None,
            passes: None,
            original_holds_more: false,
            first_case: original.index,
            hits: 0,
            program: self.sample.text().to_owned(),
            input: self.sample.input().to_owned(),
            expected: self.disagreement.expected.clone(),
            actual: self.disagreement.actual.clone(),
            shrink_runs: 0,
            path: String::new(),
            suspects: Vec::new(),
            remedy: None,
            tokens: self.sample.tokens(),
            original_program: original.sample.text().to_owned(),
            original_input: original.sample.input().to_owned(),
            file: original.file.clone(),
            listing: Vec::new(),
            first_wrong_step: None,
            shared_features: Vec::new(),
            stderr: self.messages.clone(),
            reproduce: String::new(),
            similar: Vec::new(),
            cut_short: true,
            symptom: self.symptom.to_string(),
            witnesses: Vec::new(),
            marks: Vec::new(),
        }
    }

    pub fn unexplained(&self) -> Unexplained {
        let (program, input) = (self.sample.text().to_owned(), self.sample.input().to_owned());
        Unexplained { case: self.index, file: self.file.clone(), kind: self.kind(), program, input }
    }
}
