//! Tries consecutive cases in parallel, and tallies them as if they had been tried in order.

use super::cases::Supply;
use crate::model::Observer;
use crate::model::{Avoided, Ending, Error, Kind, Report, Sample};
use crate::oracle::{Expectation, Verdict};
use crate::translators::Session;
use crate::triage::{Failure, Lab, Pattern, Phrases};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// So many cases of a fast translator go to a thread at once.
const CHUNK: u64 = 16;

/// The result of one case.
enum Attempt {
    Agreed,
    Inconclusive(String),
    Failed(Box<Failure>),
}

/// The results of some consecutive cases.
#[derive(Default)]
pub struct Tally {
    agreed: u64,
    inconclusive: u64,
    reason: Option<String>,
    avoided: Avoided,
    contradictions: Vec<String>,
    pub failures: Vec<Failure>,
    pub error: Option<Error>,
}

impl Tally {
    pub fn cases(&self) -> u64 {
        self.agreed + self.inconclusive + self.failures.len() as u64
    }

    pub fn count(&mut self, report: &mut Report) {
        report.cases += self.cases();
        report.agreed += self.agreed;
        report.inconclusive += self.inconclusive;
        report.failed += self.failures.len() as u64;
        report.timeouts +=
            self.failures.iter().filter(|own| own.kind() == Kind::Timeout).count() as u64;
        report.inconclusive_because = report.inconclusive_because.take().or(self.reason.take());
        report.advice.append(&mut self.contradictions);
        report.avoided.iter_mut().for_each(|avoided| avoided.add(&self.avoided));
    }
}

pub struct Round<'a, 'l> {
    pub lab: &'a Lab<'l>,
    pub phrases: &'a Phrases<'a>,
    pub supply: &'a Supply<'a>,
    pub observer: &'a dyn Observer,
    /// What is taken out of each program before it is tried.
    pub avoided: &'a [&'a Pattern],
    pub ends_at_failure: bool,
    /// No case is begun once the run is closing.
    pub ends_at_closing: bool,
}

impl Round<'_, '_> {
    pub fn chunk_size(lab: &Lab, supply: &Supply) -> u64 {
        if lab.costs.is_slow || supply.is_given() { 1 } else { CHUNK }
    }

    fn is_out_of_time(&self) -> bool {
        self.lab.limits.is_over(Duration::ZERO)
    }

    /// The tallies, in order.
    pub fn run(&self, positions: Range<u64>) -> Vec<Tally> {
        let (next, end) = (AtomicU64::new(positions.start), AtomicU64::new(positions.end));
        let size = Round::chunk_size(self.lab, self.supply);
        let mut tallies = self.lab.workers.on_each(|session| {
            let mut tallies = Vec::new();
            while !(self.is_out_of_time() || self.ends_at_closing && self.lab.limits.is_closing()) {
                let first = next.fetch_add(size, Ordering::Relaxed);
                let positions = first..end.load(Ordering::Relaxed).min(first + size);
                if positions.is_empty() {
                    break;
                }
                let tally = self.chunk(session, positions.clone());
                if tally.error.is_some() || (!tally.failures.is_empty() && self.ends_at_failure) {
                    end.fetch_min(positions.end, Ordering::Relaxed);
                }
                self.observer.advance(tally.cases());
                tallies.push((first, tally));
            }
            tallies
        });
        tallies.retain(|(first, _)| *first < end.load(Ordering::Relaxed));
        tallies.sort_by_key(|(first, _)| *first);
        tallies.into_iter().map(|(_, tally)| tally).collect()
    }

    fn chunk(&self, session: &mut dyn Session, positions: Range<u64>) -> Tally {
        let mut tally = Tally::default();
        for (index, sample) in positions.map(|position| self.supply.case(position)) {
            match self.attempt(session, index, sample, &mut tally) {
                Ok(Attempt::Agreed) => tally.agreed += 1,
                Ok(Attempt::Inconclusive(reason)) => {
                    tally.inconclusive += 1;
                    tally.reason.get_or_insert(reason);
                }
                Ok(Attempt::Failed(failure)) => tally.failures.push(*failure),
                Err(error) => return Tally { error: Some(error), ..tally },
            }
            if !tally.failures.is_empty() && self.ends_at_failure {
                break;
            }
        }
        tally
    }

    fn attempt(
        &self,
        session: &mut dyn Session,
        index: u64,
        mut sample: Sample,
        tally: &mut Tally,
    ) -> Result<Attempt, Error> {
        let harness = self.lab.harness;
        let mut expected =
            harness.expect_until(&sample, &self.supply.settings_for(&sample), &|| {
                self.is_out_of_time()
            });
        if expected.outcome.ending == Ending::Limit {
            sample.defect(&expected.outcome.detail).map_or(Ok(()), Err)?;
        } else if !self.avoided.is_empty() {
            (sample, expected) = self.steer(sample, expected, &mut tally.avoided);
        }
        let file = self.supply.name(index);
        let mut verdict = if let Some(file) = &file {
            let judged = harness.judge_given(session, &sample, expected)?;
            tally.contradictions.extend(judged.contradiction.map(|own| format!("{file}: {own}")));
            expected = judged.expected;
            judged.verdict
        } else {
            harness.compare(session, &sample, &expected)?
        };
        if verdict == Verdict::Agreed
            && let Some(failed) =
                harness.vary(session, &sample, &expected, self.supply.extra_inputs)?
        {
            (sample, expected, verdict) = failed;
        }
        Ok(match verdict {
            Verdict::Inconclusive(reason) => {
                log::debug!(
                    "{} is inconclusive: {reason}",
                    file.clone().unwrap_or(format!("case {index}"))
                );
                Attempt::Inconclusive(
                    file.map_or(reason.clone(), |file| format!("{file}: {reason}")),
                )
            }
            Verdict::Agreed => Attempt::Agreed,
            Verdict::Failed(how) => {
                log::debug!("case {index} fails: {how}");
                let failure = Failure::new(harness, session, sample, expected, *how);
                Attempt::Failed(Box::new(Failure { index, file, ..failure }))
            }
        })
    }

    fn steer(
        &self,
        sample: Sample,
        expected: Expectation,
        avoided: &mut Avoided,
    ) -> (Sample, Expectation) {
        let rewriter = self.phrases.rewriter((&sample, &expected));
        let steered = rewriter.remove(self.avoided, &sample);
        avoided.count(&sample, steered.as_ref().map(|own| &own.0));
        steered.unwrap_or((sample, expected))
    }
}
