//! The translator's runs, and the time in which they may be spent.

use super::failure::Failure;
use super::workers::Workers;
use crate::model::{Error, Kind, Options, Rate, Sample};
use crate::oracle::{Expectation, Harness, STEPS, Verdict};
use crate::translators::{Costs, Session};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// How many tries show how often a case fails that does not always.
const RATE_TRIES: u32 = 20;
/// Runs of a translator in this process are so short that they may go on for this long past the end.
const OVERTIME: Duration = Duration::from_secs(1);
/// How many runs it takes to believe that every program fails, and to catch a clash of two runs.
const SETUP_PROGRAMS: u64 = 6;
const CLASH_PROGRAMS: u64 = 24;

/// A case that may be tried, and what the reference says of it.
pub type Trial = (Sample, Expectation);

#[derive(Clone, Copy, Default)]
pub struct Limits<'a> {
    pub interrupted: Option<&'a AtomicBool>,
    pub deadline: Option<Instant>,
    /// From then on, explaining the failures that wait comes before all else.
    pub closing: Option<Instant>,
    /// For each failure.
    pub shrink_time: Option<Duration>,
}

impl Limits<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn is_closing(&self) -> bool {
        self.closing.is_some_and(|closing| Instant::now() >= closing)
    }

    pub fn is_over(&self, overtime: Duration) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|deadline| deadline.elapsed() > overtime)
    }
}

pub struct Lab<'a> {
    pub harness: &'a Harness<'a>,
    pub workers: Workers<'a>,
    pub costs: Costs,
    pub limits: Limits<'a>,
    runs: AtomicU64,
}

impl<'a> Lab<'a> {
    pub fn new(
        harness: &'a Harness<'a>,
        threads: usize,
        limits: Limits<'a>,
    ) -> Result<Self, Error> {
        let workers = Workers::new(harness.translator, threads)?;
        Ok(Lab {
            harness,
            workers,
            costs: harness.translator.costs(),
            limits,
            runs: AtomicU64::new(0),
        })
    }

    pub fn is_closed(&self) -> bool {
        self.limits.is_over(if self.costs.is_slow { Duration::ZERO } else { OVERTIME })
    }

    /// How often triage has run the translator.
    pub fn runs(&self) -> u64 {
        self.runs.load(Ordering::Relaxed)
    }

    /// Tries a case that is derived from a failure, as often as that needs to show.
    pub fn retry(
        &self,
        session: &mut dyn Session,
        from: &Failure,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Option<Failure>, Error> {
        for _ in 0..from.tries {
            self.runs.fetch_add(1, Ordering::Relaxed);
            let started = Instant::now();
            let verdict = match from.is_of_translation {
                true => self.harness.compare_translation(session, sample, expected)?,
                false => self.harness.compare(session, sample, expected)?,
            };
            let failure = from.derive(self.harness, session, (sample, expected), verdict);
            // A compiler may break the ABI in every program, and its other bugs must still come apart.
            if let Some(failure) = failure
                .filter(|own| own.kind() != Kind::BrokenAbi || from.kind() == Kind::BrokenAbi)
            {
                return Ok(Some(Failure { took: Some(started.elapsed()), ..failure }));
            }
        }
        Ok(None)
    }

    /// A program that is derived from a failure, with its own input and up to so many others. Several
    /// are given only where one translation serves them all, as on a built-in machine.
    pub fn trials(&self, from: &Failure, candidate: &Sample, others: usize) -> Vec<Trial> {
        let mut inputs = vec![candidate.input().to_owned()];
        for other in (0..others).filter_map(|variant| candidate.case.vary_input(variant)) {
            if !inputs.contains(&other) {
                inputs.push(other);
            }
        }
        let samples = inputs.into_iter().skip(1).map(|input| candidate.with_input(input));
        std::iter::once(candidate.clone())
            .chain(samples)
            .filter_map(|sample| {
                self.harness.admit(&sample, &from.expected).map(|expected| (sample, expected))
            })
            .take(if self.costs.reruns_freely { others.max(1) } else { 1 })
            .collect()
    }

    /// Of one program's trials, a failure that `is_wanted`, or else any.
    pub fn first_failure(
        &self,
        session: &mut dyn Session,
        from: &Failure,
        trials: &[Trial],
        is_wanted: impl Fn(&Failure) -> bool,
    ) -> Result<Option<Failure>, Error> {
        let (sample, expected) = &trials[0];
        session.set_time_limit(from.time_limit());
        let found = self.retry(session, from, sample, expected);
        session.set_time_limit(None);
        let mut found = found?;
        for (sample, expected) in &trials[1..] {
            if found.as_ref().is_some_and(|found| is_wanted(found) || !found.has_run()) {
                break;
            }
            let verdict = self.harness.compare_runs(session, sample, expected)?;
            found = from.derive(self.harness, session, (sample, expected), verdict).or(found);
        }
        Ok(found)
    }

    /// One more try, with nothing else running.
    pub fn replay(&self, failure: &Failure) -> Result<Option<Failure>, Error> {
        let once = Failure { tries: 1, ..failure.clone() };
        self.workers
            .with_session(0, |session| self.retry(session, &once, &once.sample, &once.expected))
    }

    /// Whether a replay fails in the same way.
    pub fn fails_again(&self, failure: &Failure) -> Result<bool, Error> {
        Ok(self.replay(failure)?.is_some_and(|again| again.symptom.is_of_a_kind(&failure.symptom)))
    }

    /// Whether a case fails in each of so many tries.
    pub fn repeats(&self, failure: &Failure, replays: u32) -> Result<bool, Error> {
        for _ in (0..replays).take_while(|_| !self.costs.is_steady && !self.is_closed()) {
            if !self.fails_again(failure)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How often a case fails that has been seen to pass; `None` if it does not fail again.
    pub fn failure_rate(&self, failure: &Failure) -> Result<Option<Rate>, Error> {
        let mut rate = Rate(0, 0);
        while rate.1 < RATE_TRIES && !self.is_closed() {
            rate = Rate(rate.0 + u32::from(self.fails_again(failure)?), rate.1 + 1);
        }
        // The pass that was seen counts, if none has come since.
        Ok((rate.0 > 0).then(|| Rate(rate.0, rate.1 + u32::from(rate.0 == rate.1))))
    }

    /// The smallest program, and then other tiny ones.
    fn tiny_programs(&self, count: u64) -> impl Iterator<Item = Sample> {
        let (subject, options) = (
            self.harness.subject,
            Options {
                scale: 0.1,
                ill_formed: false,
                syntax_errors: false,
                ..self.harness.options.clone()
            },
        );
        (0..count).map(move |index| {
            if index == 0 {
                subject.generate(&[], &options)
            } else {
                subject.case(0, index + 100, &options)
            }
        })
    }

    /// If even tiny programs all fail, the failure of the smallest.
    pub fn total_failure(&self, first: &Failure) -> Result<Option<Failure>, Error> {
        let mut smallest = None;
        for sample in self.tiny_programs(SETUP_PROGRAMS) {
            let expected = self.harness.expect(&sample, STEPS);
            if self.is_closed() {
                return Ok(None);
            } else if expected.legal && self.harness.is_conclusive(&expected) {
                let attempt =
                    |session: &mut dyn Session| self.retry(session, first, &sample, &expected);
                let Some(failure) = self.workers.with_session(0, attempt)? else { return Ok(None) };
                smallest.get_or_insert(failure);
            }
        }
        Ok(smallest)
    }

    /// Whether programs fail beside each other that pass alone, as when runs share a file.
    pub fn runs_clash(&self) -> Result<bool, Error> {
        if self.workers.count() == 1 {
            return Ok(false);
        }
        let fails = |session: &mut dyn Session, sample: &Sample| -> Result<bool, Error> {
            let expected = self.harness.expect(sample, STEPS);
            Ok(!self.is_closed()
                && matches!(self.harness.compare(session, sample, &expected)?, Verdict::Failed(_)))
        };
        let samples: Vec<Sample> = self.tiny_programs(CLASH_PROGRAMS).collect();
        let together: Vec<bool> =
            self.workers.map(&samples, fails).into_iter().collect::<Result<_, _>>()?;
        let mut clashes = false;
        for (sample, failed_together) in
            samples.iter().zip(&together).filter(|_| together.contains(&true))
        {
            match self.workers.with_session(0, |session| fails(session, sample))? {
                // It fails at random, in company or not.
                true if !failed_together => return Ok(false),
                fails_alone => clashes |= *failed_together && !fails_alone,
            }
        }
        Ok(clashes && !self.is_closed())
    }
}
