//! Explains each failure by a known cause, or shrinks it to a new one.

use super::diagnosis::diagnose;
use super::failure::Failure;
use super::grouping::group;
use super::lab::Lab;
use super::marks::Marks;
use super::minimise::{Identity, minimise};
use super::peel::{Cause, Peeled, Work, peel};
use super::search::Search;
use crate::model::{Error, Finding, Kind, Observer, Report};
use std::time::Duration;

/// What triage may spend, times the square root of the cases so far. A short campaign looks into
/// every failure, and a long one is not held up by a common bug.
const ALLOWANCE: Work = Work { bytes: 2 << 20, runs: 40 };
const MAX_CAUSES: usize = 64;
const MAX_WAITING: usize = 2_000;
const HOPELESS: &str =
    "the translator fails on every program, even the smallest, so it is probably set up wrongly";

/// Until it has finished, the report has a finding for each cause, in their order.
pub struct Triage<'a, 'l> {
    lab: &'a Lab<'l>,
    observer: &'a dyn Observer,
    causes: Vec<Cause>,
    spent: u64,
    /// Failures that came when the allowance was spent.
    waiting: Vec<Failure>,
    /// The number of cases that the allowance is for, once they have all been tried.
    cases: u64,
    /// Whether the translator has turned out to fail on every program.
    pub is_hopeless: bool,
}

impl<'a, 'l> Triage<'a, 'l> {
    pub fn new(lab: &'a Lab<'l>, observer: &'a dyn Observer) -> Self {
        Triage {
            lab,
            observer,
            causes: Vec::new(),
            spent: 0,
            waiting: Vec::new(),
            cases: 0,
            is_hopeless: false,
        }
    }

    /// Failures are peeled side by side, and the result is as if they had been taken in turn.
    pub fn file(&mut self, mut failures: &[Failure], report: &mut Report) -> Result<(), Error> {
        let Lab { harness, workers, .. } = self.lab;
        while !failures.is_empty() {
            let ahead = &failures[..failures.len().min(workers.count())];
            let results = workers.map(ahead, |session, failure| {
                self.can_afford(failure).then(|| peel(harness, session, &self.causes, failure))
            });
            for (failure, result) in ahead.iter().zip(results) {
                failures = &failures[1..];
                let Some((peeled, work)) =
                    result.filter(|_| self.can_afford(failure)).transpose()?
                else {
                    self.put_off(failure, report);
                    continue;
                };
                self.pay(work);
                match peeled {
                    Peeled::Cured(cause) => report.findings[cause].hits += 1,
                    Peeled::Remains(rest) => {
                        self.follow_up(*rest, report)?;
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Spends the allowance once more, on the waiting failures that hold the fewest known triggers.
    pub fn catch_up(&mut self, cases: u64, report: &mut Report) -> Result<(), Error> {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_by_cached_key(|failure| {
            let marks = Marks::of(&failure.sample);
            let held = self.causes.iter().filter(|cause| cause.trigger.is_within(&marks));
            (held.count(), failure.sample.text().len())
        });
        (self.cases, self.spent) = (cases, 0);
        self.file(&waiting, report)
    }

    /// Groups the findings, and lists what they do not explain.
    pub fn finish(self, report: &mut Report) {
        let explained: u64 = report.findings.iter().map(|finding| finding.hits).sum();
        report.unexplained = report.failed.saturating_sub(explained);
        self.waiting.iter().for_each(|failure| report.keep_unexplained(failure.unexplained()));
        if report.shard.is_some() {
            report.ungrouped.clone_from(&report.findings);
        }
        let joined;
        (report.findings, joined) = group(std::mem::take(&mut report.findings));
        joined.iter().for_each(|finding| self.observer.withdrawn(finding));
        (0..report.findings.len()).for_each(|index| self.observer.found(report, index));
    }

    fn with_symptom(&self, failure: &Failure) -> Option<usize> {
        self.causes.iter().position(|cause| cause.symptom.matches(&failure.symptom))
    }

    /// A new symptom is always worth a look, and costs nothing. A known timeout never is, since
    /// each look waits it out.
    fn can_afford(&self, failure: &Failure) -> bool {
        let allowance =
            ALLOWANCE.price(self.lab.costs) * (failure.index + 1).max(self.cases).isqrt();
        let may_shrink =
            self.lab.limits.shrink_time != Some(Duration::ZERO) && !self.lab.is_closed();
        let is_open = !self.is_hopeless && self.causes.len() < MAX_CAUSES;
        is_open
            && (self.with_symptom(failure).is_none()
                || (may_shrink && self.spent < allowance && failure.kind() != Kind::Timeout))
    }

    fn pay(&mut self, work: Work) {
        self.spent += work.price(self.lab.costs);
    }

    /// Without a run, the only evidence is a complaint in the same words.
    fn put_off(&mut self, failure: &Failure, report: &mut Report) {
        let named = self.with_symptom(failure).filter(|_| failure.symptom.is_telling());
        match named.or(self.is_hopeless.then_some(0)) {
            Some(cause) => report.findings[cause].hits += 1,
            None => {
                self.waiting.extend((self.waiting.len() < MAX_WAITING).then(|| failure.clone()))
            }
        }
    }

    /// Investigates a failure, and then the other complaints that turned up on the way.
    fn follow_up(&mut self, failure: Failure, report: &mut Report) -> Result<(), Error> {
        for other in self.investigate(failure, 1, report)? {
            if self.with_symptom(&other).is_none() {
                self.investigate(other, 0, report)?;
            }
        }
        Ok(())
    }

    fn investigate(
        &mut self,
        failure: Failure,
        hits: u64,
        report: &mut Report,
    ) -> Result<Vec<Failure>, Error> {
        let index = report.findings.len();
        report.findings.push(Finding { hits, ..failure.finding(&failure) });
        self.observer.found(report, index);

        let is_free = self.with_symptom(&failure).is_none();
        let mut search = Search::new(self.lab, failure);
        // Whatever stops the search, the best case so far is reported.
        let identity = minimise(self.lab, &self.causes, &mut search);
        self.pay(if is_free { Work::default() } else { search.work });

        match identity {
            Ok(Identity::Known(known)) => {
                self.causes[known].trigger.keep_those_of(&search.trigger);
                report.findings[known].hits += hits;
                self.observer.withdrawn(&report.findings.remove(index));
                return Ok(search.others);
            }
            Ok(Identity::Hopeless) => {
                report.advice.push(format!("{HOPELESS}: {}", search.best.disagreement));
                self.is_hopeless = true;
            }
            _ => {}
        }

        let finding = &mut report.findings[index];
        *finding = Finding { hits, path: std::mem::take(&mut finding.path), ..search.finding() };
        let Search { best, trigger, passing, others, .. } = search;
        if identity.is_ok() {
            self.lab
                .workers
                .with_session(0, |session| diagnose(self.lab, session, &best, &passing, finding));
        }
        self.causes.push(Cause { marks: Marks::of(&best.sample), trigger, symptom: best.symptom });
        self.observer.found(report, index);
        identity.map(|_| others)
    }
}
