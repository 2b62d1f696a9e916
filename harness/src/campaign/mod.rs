//! Tries many cases in parallel, and reports as if they had been tried in order.

mod cases;
mod failure;
mod search;
mod triage;
mod workers;

pub use cases::Cases;
pub(crate) use failure::Failure;
pub(crate) use workers::thread_pool;

use crate::oracle::{Harness, Verdict};
use crate::report::{Finding, Report};
use crate::{Error, Sample, Session, diagnosis};
use cases::Supply;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};
use triage::Triage;
use workers::Workers;

/// What to try, and for how long.
#[derive(Clone)]
#[non_exhaustive]
pub struct Campaign<'a> {
    /// Where the cases come from.
    pub cases: Cases,
    /// No new case is begun after this long.
    pub time: Option<Duration>,
    /// The number of threads; 0 for one a core.
    pub threads: usize,
    /// Whether to go on after a finding.
    pub keep_going: bool,
    /// `(i, n)`: only the cases whose index is `i` modulo `n`.
    pub shard: (u64, u64),
    /// When this is set, the campaign ends with what it has.
    pub interrupted: Option<&'a AtomicBool>,
    /// Whether the report says which features and rules the first cases reached.
    pub coverage: bool,
}

/// Is told how a campaign is getting on.
pub trait Observer: Sync {
    /// The number of cases, if it is known.
    fn begin(&self, _cases: Option<u64>) {}

    /// This many more cases are done.
    fn advance(&self, _cases: u64) {}

    /// The finding with this index is new, and not yet shrunk; or it has changed.
    fn found(&self, _report: &mut Report, _index: usize) {}

    /// A finding that was announced has turned out to be one that is already known.
    fn withdrawn(&self, _finding: &Finding) {}
}

impl Observer for () {}

impl Campaign<'_> {
    /// On every core, until the first finding.
    pub fn new(cases: Cases) -> Self {
        Campaign {
            cases,
            time: None,
            threads: 0,
            keep_going: false,
            shard: (0, 1),
            interrupted: None,
            coverage: false,
        }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

/// The result of one case.
enum Attempt {
    Agreed,
    Inconclusive(String),
    Failed(Box<Failure>),
}

/// The results of some consecutive cases.
#[derive(Default)]
struct Tally {
    agreed: u64,
    inconclusive: u64,
    reason: Option<String>,
    failures: Vec<Failure>,
    error: Option<Error>,
}

struct Run<'a> {
    harness: &'a Harness<'a>,
    campaign: &'a Campaign<'a>,
    observer: &'a dyn Observer,
    supply: Supply<'a>,
    workers: Workers<'a>,
    started: Instant,
}

impl Harness<'_> {
    /// Runs a campaign. Each finding is replayed, shrunk and diagnosed.
    pub fn run(&self, campaign: &Campaign, observer: &dyn Observer) -> Result<Report, Error> {
        let (supply, workers) =
            (Supply::new(self, campaign)?, Workers::new(self.translator, campaign.threads)?);
        Run { harness: self, campaign, observer, supply, workers, started: Instant::now() }.all()
    }
}

impl Run<'_> {
    fn all(&self) -> Result<Report, Error> {
        let mut report = Report::new(self.harness.subject.profile().name, self.campaign);
        let mut triage = Triage::new(self);
        let total = self.supply.count;
        self.observer.begin(Some(total).filter(|_| self.campaign.time.is_none()));
        // Rounds start small, since many campaigns end early.
        let (mut next, mut chunks) = (0, self.workers.count() as u64);
        let is_over = |report: &Report| report.failed > 0 && !self.campaign.keep_going;
        while next < total && !self.is_out_of_time() && !is_over(&report) {
            let end = total.min(next.saturating_add(chunks * self.chunk_size()));
            for tally in self.round(next, end) {
                if is_over(&report) {
                    break;
                }
                self.count(tally, &mut report, &mut triage)?;
            }
            let most = self.workers.count() as u64 * if self.workers.are_slow { 16 } else { 256 };
            (next, chunks) = (end, if report.failed > 0 { chunks } else { most.min(chunks * 2) });
        }
        self.unless_interrupted(triage.try_stand_ins(&mut report))?;
        report.interrupted = self.campaign.is_interrupted();
        report.claim = self.supply.claim(&report);
        if self.campaign.coverage && !report.interrupted {
            let steps = self.supply.settings.steps.unwrap_or(u64::MAX);
            let sample = |position| self.supply.case(position).1;
            report.coverage = Some(diagnosis::coverage(self.harness, &report, steps, &sample));
        }
        report.seconds = self.started.elapsed().as_secs_f64();
        Ok(report)
    }

    fn count(&self, tally: Tally, report: &mut Report, triage: &mut Triage) -> Result<(), Error> {
        report.cases += tally.agreed + tally.inconclusive + tally.failures.len() as u64;
        report.agreed += tally.agreed;
        report.inconclusive += tally.inconclusive;
        report.failed += tally.failures.len() as u64;
        report.inconclusive_because = report.inconclusive_because.take().or(tally.reason);
        let result =
            tally.failures.into_iter().try_for_each(|failure| triage.file(failure, report));
        self.unless_interrupted(result.and(tally.error.map_or(Ok(()), Err)))
    }

    /// An interrupt kills the translator, which is no error of its own.
    fn unless_interrupted(&self, result: Result<(), Error>) -> Result<(), Error> {
        result.or_else(|error| self.campaign.is_interrupted().then_some(()).ok_or(error))
    }

    fn is_out_of_time(&self) -> bool {
        self.campaign.is_interrupted()
            || self.campaign.time.is_some_and(|time| self.started.elapsed() >= time)
    }

    fn chunk_size(&self) -> u64 {
        if self.workers.are_slow || self.supply.is_given() { 1 } else { 16 }
    }

    /// Tries the cases from `start` to `end`, and gives the tallies in order.
    fn round(&self, start: u64, end: u64) -> impl Iterator<Item = Tally> {
        let (next, end, size) = (AtomicU64::new(start), AtomicU64::new(end), self.chunk_size());
        let mut tallies = self.workers.on_each(|session| {
            let mut tallies = Vec::new();
            while !self.is_out_of_time() {
                let first = next.fetch_add(size, Ordering::Relaxed);
                let positions = first..end.load(Ordering::Relaxed).min(first + size);
                if positions.is_empty() {
                    break;
                }
                let tally = self.chunk(session, positions.clone());
                if tally.error.is_some()
                    || (!tally.failures.is_empty() && !self.campaign.keep_going)
                {
                    end.fetch_min(positions.end, Ordering::Relaxed);
                }
                self.observer.advance(positions.end - first);
                tallies.push((first, tally));
            }
            tallies
        });
        tallies.sort_by_key(|(first, _)| *first);
        tallies.into_iter().map(|(_, tally)| tally)
    }

    fn chunk(&self, session: &mut dyn Session, positions: std::ops::Range<u64>) -> Tally {
        let mut tally = Tally::default();
        for (index, sample) in positions.map(|position| self.supply.case(position)) {
            match self.attempt(session, index, sample) {
                Ok(Attempt::Agreed) => tally.agreed += 1,
                Ok(Attempt::Inconclusive(reason)) => {
                    tally.inconclusive += 1;
                    tally.reason.get_or_insert(reason);
                }
                Ok(Attempt::Failed(failure)) => tally.failures.push(*failure),
                Err(error) => return Tally { error: Some(error), ..tally },
            }
            if !tally.failures.is_empty() && !self.campaign.keep_going {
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
    ) -> Result<Attempt, Error> {
        let harness = self.harness;
        let mut expected = harness.expect_with(&sample, &self.supply.settings);
        let mut verdict = harness.compare(session, &sample, &expected)?;
        if verdict == Verdict::Agreed && expected.legal {
            for variant in 0..self.supply.extra_inputs {
                let Some(input) = sample.case.vary_input(variant) else { continue };
                let other = sample.with_input(input);
                if let Some(other_expected) = harness.admit(&other, &expected)
                    && let failed @ Verdict::Failed(_) =
                        harness.compare_runs(session, &other, &other_expected)?
                {
                    (sample, expected, verdict) = (other, other_expected, failed);
                    break;
                }
            }
        }
        Ok(match verdict {
            Verdict::Agreed => Attempt::Agreed,
            Verdict::Inconclusive(reason) => Attempt::Inconclusive(reason),
            Verdict::Failed(how) => {
                Attempt::Failed(Box::new(Failure::new(index, sample, expected, *how, session)))
            }
        })
    }
}
