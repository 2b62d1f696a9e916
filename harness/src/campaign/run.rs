//! Tries many cases in parallel, and reports as if they had been tried in order.

use super::cases::Supply;
use super::plan::{Campaign, Cases};
use crate::model::{Ending, Error, FORMAT, Kind, Observer, Report, Sample};
use crate::oracle::{Harness, Verdict};
use crate::translators::Session;
use crate::triage::{Failure, Lab, Limits, Triage, coverage};
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

const CLASH: &str = "programs that pass alone fail when two run at once, as happens when a command \
    writes a file of a fixed name; this run started again on one thread, and `-j 1` is the cure";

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

struct Run<'a, 'l> {
    lab: &'a Lab<'l>,
    campaign: &'a Campaign<'a>,
    observer: &'a dyn Observer,
    supply: Supply<'a>,
}

impl Harness<'_> {
    /// Runs a campaign. Each finding is replayed, shrunk and diagnosed.
    pub fn run(&self, campaign: &Campaign, observer: &dyn Observer) -> Result<Report, Error> {
        let started = Instant::now();
        let deadline = campaign.time.and_then(|time| started.checked_add(time));
        let limits = Limits {
            interrupted: campaign.interrupted,
            deadline,
            shrink_time: campaign.shrink_time,
        };
        if let Cases::Random { .. } = campaign.cases {
            // If it is stopped, so is the campaign, before its first case.
            self.subject.prepare(&self.options, &|trials| {
                observer.studying(trials);
                !limits.is_over(Duration::ZERO)
            })?;
        }
        let on = |threads| {
            let lab = &Lab::new(self, threads, limits)?;
            Run { lab, campaign, observer, supply: Supply::new(self, campaign)? }.all()
        };
        let (mut report, has_clashed) = on(campaign.threads)?;
        if has_clashed {
            report.findings.iter().for_each(|finding| observer.withdrawn(finding));
            report = on(1)?.0;
            report.advice.push(CLASH.into());
        }
        report.seconds = started.elapsed().as_secs_f64();
        Ok(report)
    }
}

impl Run<'_, '_> {
    /// Also tells whether it gave up because runs get in each other's way.
    fn all(&self) -> Result<(Report, bool), Error> {
        let (mut report, mut triage) = (self.empty_report(), Triage::new(self.lab, self.observer));
        self.observer.begin(Some(self.supply.count).filter(|_| self.campaign.time.is_none()));
        // An interrupt kills the translator, which is no error of its own.
        let is_interrupted = || self.lab.limits.is_interrupted();
        let has_clashed = self
            .rounds(&mut triage, &mut report)
            .or_else(|error| is_interrupted().then_some(false).ok_or(error))?;
        if has_clashed {
            return Ok((report, true));
        }
        triage.finish(&mut report);
        report.interrupted = is_interrupted();
        report.claim = self.supply.claim(&report);
        if self.campaign.coverage && !report.interrupted {
            let steps = self.supply.settings.steps.unwrap_or(u64::MAX);
            let sample = |position| self.supply.case(position).1;
            report.coverage = Some(coverage(self.lab.harness, &report, steps, &sample));
        }
        Ok((report, false))
    }

    fn empty_report(&self) -> Report {
        let Harness { subject, translator, reference, options, .. } = self.lab.harness;
        let sorted = |features: &[String]| {
            let mut features = features.to_vec();
            features.sort();
            features.join(",")
        };
        let flag = |is_set: bool| if is_set { "yes" } else { "" }.to_owned();
        let setup = [
            ("translator", translator.describe()),
            ("reference", reference.map(|reference| reference.describe()).unwrap_or_default()),
            ("cases", self.supply.describe()),
            ("keep-going", flag(self.campaign.keep_going)),
            ("without", sorted(&options.without)),
            ("with", sorted(&options.with)),
            ("edition", options.edition.clone().unwrap_or_default()),
            ("stage", options.stage.clone().unwrap_or_default()),
            ("word", options.word_bits.map(|bits| bits.to_string()).unwrap_or_default()),
            ("faults", format!("{:?}", options.faults).to_lowercase()),
            ("ill-formed", flag(options.ill_formed)),
            ("ignore-layout", flag(options.ignore_layout)),
            ("scale", options.scale.to_string()),
            (
                "seeds",
                if options.seeds.is_empty() {
                    String::new()
                } else {
                    format!("{:x}", FxBuildHasher.hash_one(&options.seeds))
                },
            ),
        ];
        let set = setup.into_iter().filter(|(_, value)| !value.is_empty());
        Report {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            language: subject.profile().name.into(),
            extension: subject.profile().extension.into(),
            seed: if let Cases::Random { seed, .. } = self.campaign.cases { seed } else { 0 },
            shard: Some(self.campaign.shard).filter(|shard| shard.1 > 1),
            setup: BTreeMap::from_iter(set.map(|(key, value)| (key.to_owned(), value))),
            // A report that is written on the way, and then left by a kill, must not look whole.
            interrupted: true,
            ..Report::default()
        }
    }

    /// Tells whether runs have clashed.
    fn rounds(&self, triage: &mut Triage, report: &mut Report) -> Result<bool, Error> {
        let (total, threads) = (self.supply.count, self.lab.workers.count() as u64);
        let most = threads * if self.lab.costs.is_slow { 16 } else { 256 };
        let is_over = |report: &Report, triage: &Triage| {
            triage.is_hopeless || (report.failed > 0 && !self.campaign.keep_going)
        };
        // Rounds start small, since many campaigns end early.
        let (mut next, mut chunks, mut may_clash) = (0, threads, true);
        while next < total && !self.is_out_of_time() && !is_over(report, triage) {
            let (end, mut failures) =
                (total.min(next.saturating_add(chunks * self.chunk_size())), Vec::new());
            for tally in self.round(next, end) {
                if is_over(report, triage) {
                    break;
                }
                let error = count(tally, report, &mut failures);
                // The first failure may show that there is no point in going on.
                if report.findings.is_empty() || error.is_some() {
                    triage.file(&std::mem::take(&mut failures), report)?;
                }
                error.map_or(Ok(()), Err)?;
            }
            triage.file(&failures, report)?;
            let is_flaky = report.findings.iter().any(|finding| finding.kind == Kind::Flaky);
            if is_flaky && std::mem::take(&mut may_clash) && self.lab.runs_clash()? {
                return Ok(true);
            }
            (next, chunks) = (end, most.min(chunks * 2));
        }
        triage.catch_up(report.cases.saturating_mul(self.campaign.shard.1), report).map(|()| false)
    }

    fn is_out_of_time(&self) -> bool {
        self.lab.limits.is_over(Duration::ZERO)
    }

    fn chunk_size(&self) -> u64 {
        if self.lab.costs.is_slow || self.supply.is_given() { 1 } else { 16 }
    }

    /// Tries the cases from `start` to `end`, and gives the tallies in order.
    fn round(&self, start: u64, end: u64) -> impl Iterator<Item = Tally> {
        let (next, end, size) = (AtomicU64::new(start), AtomicU64::new(end), self.chunk_size());
        let mut tallies = self.lab.workers.on_each(|session| {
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
        let harness = self.lab.harness;
        let mut expected =
            harness.expect_until(&sample, &self.supply.settings, &|| self.is_out_of_time());
        if expected.outcome.ending == Ending::Limit {
            sample.defect(&expected.outcome.detail).map_or(Ok(()), Err)?;
        }
        let mut verdict = harness.compare(session, &sample, &expected)?;
        if verdict == Verdict::Agreed
            && let Some(failed) =
                harness.vary(session, &sample, &expected, self.supply.extra_inputs)?
        {
            (sample, expected, verdict) = failed;
        }
        let file = self.supply.name(index);
        let excuse = file.as_ref().and_then(|_| harness.excuse(&sample, &expected, &verdict));
        Ok(match (excuse, verdict) {
            (Some(reason), _) | (_, Verdict::Inconclusive(reason)) => Attempt::Inconclusive(
                file.map_or(reason.clone(), |file| format!("{file}: {reason}")),
            ),
            (_, Verdict::Agreed) => Attempt::Agreed,
            (_, Verdict::Failed(how)) => Attempt::Failed(Box::new(Failure {
                index,
                file,
                ..Failure::new(harness, session, sample, expected, *how)
            })),
        })
    }
}

/// Adds a tally to the report, and its failures to the others. Gives its error.
fn count(tally: Tally, report: &mut Report, failures: &mut Vec<Failure>) -> Option<Error> {
    report.cases += tally.agreed + tally.inconclusive + tally.failures.len() as u64;
    report.agreed += tally.agreed;
    report.inconclusive += tally.inconclusive;
    report.failed += tally.failures.len() as u64;
    report.inconclusive_because = report.inconclusive_because.take().or(tally.reason);
    failures.extend(tally.failures);
    tally.error
}
