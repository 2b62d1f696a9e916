//! The translator's runs, and the time in which they may be spent.

use super::failure::Failure;
use super::workers::Workers;
use crate::model::{Error, Kind, Options, Sample};
use crate::oracle::{Harness, STEPS, Verdict};
use crate::translators::{Costs, Session};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const REPLAYS: usize = 2;
/// Runs of a translator in this process are so short that they may go on for this long past the end.
const OVERTIME: Duration = Duration::from_secs(1);
/// How many runs it takes to believe that every program fails, and to catch a clash of two runs.
const SETUP_PROGRAMS: u64 = 6;
const CLASH_PROGRAMS: u64 = 24;

#[derive(Clone, Copy, Default)]
pub struct Limits<'a> {
    pub interrupted: Option<&'a AtomicBool>,
    pub deadline: Option<Instant>,
    /// For each failure.
    pub shrink_time: Option<Duration>,
}

impl Limits<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed))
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
}

impl<'a> Lab<'a> {
    pub fn new(
        harness: &'a Harness<'a>,
        threads: usize,
        limits: Limits<'a>,
    ) -> Result<Self, Error> {
        let workers = Workers::new(harness.translator, threads)?;
        Ok(Lab { harness, workers, costs: harness.translator.costs(), limits })
    }

    pub fn is_closed(&self) -> bool {
        self.limits.is_over(if self.costs.is_slow { Duration::ZERO } else { OVERTIME })
    }

    /// Whether a case fails in the same way each time, with nothing else running. Adds to `runs`.
    pub fn repeats(&self, failure: &Failure, runs: &mut u64) -> Result<bool, Error> {
        let replays = if failure.kind() == Kind::Timeout { 1 } else { REPLAYS };
        for _ in (0..replays).take_while(|_| !self.costs.is_steady && !self.is_closed()) {
            *runs += 1;
            let replay = |session: &mut dyn Session| {
                failure.retry(self.harness, session, &failure.sample, &failure.expected)
            };
            if self
                .workers
                .with_session(0, replay)?
                .is_none_or(|again| again.kind() != failure.kind())
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The smallest program, and then other tiny ones.
    fn tiny_programs(&self, count: u64) -> impl Iterator<Item = Sample> {
        let (subject, options) = (
            self.harness.subject,
            Options { scale: 0.1, ill_formed: false, ..self.harness.options.clone() },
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
                let attempt = |session: &mut dyn Session| {
                    first.retry(self.harness, session, &sample, &expected)
                };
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
