//! Runs a campaign: rounds of cases, and between them triage.

use super::cases::Supply;
use super::plan::{Campaign, Cases};
use super::rounds::Round;
use crate::model::{Avoided, Error, FORMAT, Kind, Observer, Report};
use crate::oracle::Harness;
use crate::triage::{Depth, Lab, Limits, Phrases, Triage, coverage};
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::time::{Duration, Instant};

/// The most chunks in a round: until the first failure, and after it. No result may depend on the
/// number of threads, so nor do these.
const LONGEST_ROUND: u64 = 4_096;
const LONGEST_ROUND_WITH_FAILURES: u64 = 64;
const SHORTEST_ROUND: u64 = 4;
/// Triage may be so far ahead of the search, so that the first finding does not wait: a share of the
/// user's time, or else a number of runs.
const HEAD_START: f64 = 0.125;
const HEAD_START_RUNS: u64 = 400;
/// The share of that time, at its end, in which no failure is left waiting for the search's sake.
const CLOSING: f64 = 0.1;
const CLASH: &str = "programs that pass alone fail when two run at once, as happens when a command \
    writes a file of a fixed name; this run started again on one thread, and `-j 1` is the cure";

struct Run<'a, 'l> {
    lab: &'a Lab<'l>,
    phrases: &'a Phrases<'l>,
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
            closing: campaign.time.zip(deadline).map(|(time, end)| end - time.mul_f64(CLOSING)),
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
            Run {
                lab,
                phrases: &Phrases::new(self),
                campaign,
                observer,
                supply: Supply::new(self, campaign)?,
            }
            .all()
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
        let depth = match (self.campaign.generalises, self.campaign.keep_going) {
            (false, _) => Depth::Case,
            (true, false) => Depth::Pattern,
            (true, true) => Depth::Everything,
        };
        let mut triage = Triage::new(self.lab, self.phrases, self.observer, depth);
        let mut report = self.empty_report();
        self.observer.counted(&report);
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
            ("avoid-known", flag(self.avoids_known())),
            ("without", sorted(&options.without)),
            ("with", sorted(&options.with)),
            ("edition", options.edition.clone().unwrap_or_default()),
            ("stage", options.stage.clone().unwrap_or_default()),
            ("word", options.word_bits.map(|bits| bits.to_string()).unwrap_or_default()),
            ("faults", format!("{:?}", options.faults).to_lowercase()),
            ("ill-formed", flag(options.ill_formed)),
            ("syntax-errors", flag(options.syntax_errors)),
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
            avoided: self.avoids_known().then(Avoided::default),
            ..Report::default()
        }
    }

    fn avoids_known(&self) -> bool {
        self.campaign.avoid_known && matches!(self.campaign.cases, Cases::Random { .. })
    }

    /// Tells whether runs have clashed.
    fn rounds(&self, triage: &mut Triage, report: &mut Report) -> Result<bool, Error> {
        let Run { lab, phrases, campaign, observer, supply } = self;
        let is_over = |report: &Report| {
            report.fails_on_everything
                || report.timeouts >= campaign.max_timeouts
                || (!report.findings.is_empty() && !campaign.keep_going)
        };
        triage.remember(campaign.known, report)?;
        let (chunk, started) = (Round::chunk_size(lab, supply), Instant::now());
        let (mut searching, mut may_clash) = (Duration::ZERO, true);
        while report.cases < supply.count && !lab.limits.is_over(Duration::ZERO) && !is_over(report)
        {
            let ends_at_failure = report.failed == 0 || !campaign.keep_going;
            let chunks = match ends_at_failure {
                true => LONGEST_ROUND,
                false if lab.limits.is_closing() => SHORTEST_ROUND,
                false => {
                    (report.cases / chunk / 2).clamp(SHORTEST_ROUND, LONGEST_ROUND_WITH_FAILURES)
                }
            };
            let avoided = if self.avoids_known() { triage.patterns() } else { Vec::new() };
            let round = Round {
                lab,
                phrases,
                supply,
                observer: *observer,
                avoided: &avoided,
                ends_at_failure,
                ends_at_closing: !ends_at_failure && !lab.limits.is_closing(),
            };
            let begun = Instant::now();
            let tallies = round
                .run(report.cases..supply.count.min(report.cases.saturating_add(chunks * chunk)));
            searching += begun.elapsed();

            let mut error = None;
            for mut tally in tallies {
                tally.count(report);
                triage.add(tally.failures);
                error = error.or(tally.error);
            }
            observer.counted(report);
            let (cases, is_pressing) = (report.cases, !campaign.keep_going || error.is_some());
            let is_full = triage.is_full();
            triage.work(report, &|| match campaign.time {
                _ if is_pressing || lab.limits.is_closing() => true,
                Some(time) => is_triage_due(time, started.elapsed(), searching),
                None => !lab.costs.is_slow || is_full || lab.runs() < cases + HEAD_START_RUNS,
            })?;
            error.map_or(Ok(()), Err)?;
            let is_flaky = report.findings.iter().any(|finding| finding.kind == Kind::Flaky);
            if is_flaky && std::mem::take(&mut may_clash) && lab.runs_clash()? {
                return Ok(true);
            }
        }
        triage.work(report, &|| true).map(|()| false)
    }
}

/// Triage starts ahead of the search and falls behind, so that the search has had half of the time when the closing begins.
fn is_triage_due(time: Duration, elapsed: Duration, searching: Duration) -> bool {
    let [elapsed, searching] = [elapsed, searching].map(|own| own.div_duration_f64(time));
    let lead = HEAD_START - (HEAD_START + CLOSING) * elapsed / (1.0 - CLOSING);
    elapsed - searching < searching + lead
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triage_comes_first_and_the_search_gets_half() {
        let is_due = |elapsed, searching| {
            is_triage_due(
                Duration::from_secs(100),
                Duration::from_secs(elapsed),
                Duration::from_secs(searching),
            )
        };
        assert!(is_due(9, 0) && !is_due(11, 0));
        assert!(is_due(90, 51) && !is_due(90, 49));
    }
}
