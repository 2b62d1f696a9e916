//! Judges a user's own program, which may carry its expected result and may be undefined.

use super::harness::{Disagreement, Expectation, Harness, Verdict};
use crate::model::{Ending, Error, Kind, Sample, Stated};
use crate::translators::Session;

/// What a program that the reference cannot finish is taken to need. It sets the translation's limits.
const STEPS_OF_A_LONG_RUN: u64 = 300_000_000;

/// The verdict on a given program.
pub struct Judged {
    pub expected: Expectation,
    pub verdict: Verdict,
    /// How the reference and the program's own expected result differ.
    pub contradiction: Option<String>,
}

impl Harness<'_> {
    pub(crate) fn judge_given(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: Expectation,
    ) -> Result<Judged, Error> {
        let stated = sample.stated.as_deref().filter(|_| self.reference.is_none());
        if let Some(stated) = stated.filter(|_| !self.is_conclusive(&expected)) {
            return self.judge_by(session, sample, stated);
        }
        let mut verdict = self.compare(session, sample, &expected)?;
        let contradicted =
            stated.filter(|own| own.is_legal != expected.legal || !own.allows(&expected.outcome));
        let open = self.excuse(sample, &expected, &verdict);
        if let (Some(stated), Verdict::Failed(_)) = (contradicted, &verdict)
            && self.judge_by(session, sample, stated)?.verdict == Verdict::Agreed
        {
            verdict = Verdict::Inconclusive(format!(
                "the result stated in {} is the translator's, but not the reference's",
                stated.source
            ));
        } else if let Some(reason) = open.clone() {
            // A suite's own result settles what the language leaves open, but only for the better.
            let is_confirmed =
                verdict == Verdict::Agreed && stated.is_some() && contradicted.is_none();
            verdict = if is_confirmed { verdict } else { Verdict::Inconclusive(reason) };
        }
        let contradiction = contradicted.filter(|_| open.is_none()).map(|stated| {
            let (theirs, ours) = (stated.outcome.brief(), expected.outcome.brief());
            format!(
                "the reference contradicts {}: it gives {ours}, in place of {theirs}",
                stated.source
            )
        });
        Ok(Judged { expected, verdict, contradiction })
    }

    fn judge_by(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        stated: &Stated,
    ) -> Result<Judged, Error> {
        let mut expected = Expectation {
            outcome: stated.outcome.clone(),
            legal: stated.is_legal,
            steps: STEPS_OF_A_LONG_RUN,
        };
        if expected.outcome.ending == Ending::Fault {
            expected.outcome.returned =
                if stated.is_legal { self.conventions.fault } else { self.conventions.rejected };
        }
        let verdict = match self.compare(session, sample, &expected)? {
            Verdict::Failed(how) if how.kind == Kind::WrongOutput && stated.allows(&how.actual) => {
                Verdict::Agreed
            }
            // A suite may hold files for a part of the course, such as the scanner, that are no programs.
            Verdict::Failed(how) if sample.case.unread().is_some() && is_rejection(&how) => {
                Verdict::Inconclusive(format!(
                    "the translator and the reference both refuse it, although {} states a result",
                    stated.source
                ))
            }
            verdict => verdict,
        };
        // No smaller program may take longer than the reference can judge.
        expected.steps = 0;
        Ok(Judged { expected, verdict, contradiction: None })
    }
}

/// An interpreter rejects a program by failing before it prints anything.
fn is_rejection(Disagreement { kind, actual, .. }: &Disagreement) -> bool {
    *kind == Kind::Rejected
        || *kind == Kind::WrongEnding && actual.ending == Ending::Fault && actual.output.is_empty()
}
