//! Explains each failure by a known cause, or shrinks it to a new one.

use super::diagnosis::diagnose;
use super::failure::Failure;
use super::grouping::group;
use super::lab::Lab;
use super::marks::{AKIN, Marks};
use super::peel::{Cause, Peeled, Work, peel};
use super::search::Search;
use crate::model::{Error, Finding, Kind, Observer, Report};
use std::time::Duration;

/// What triage may spend, times the square root of the cases so far. A short campaign looks into
/// every failure, and a long one is not held up by a common bug.
const ALLOWANCE: Work = Work { bytes: 2 << 20, runs: 40 };
const MAX_CAUSES: usize = 64;
const MAX_WAITING: usize = 2_000;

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

    /// A new symptom is always worth a look. A known timeout never is, since each look waits it out.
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

        let mut search = Search::new(self.lab, failure);
        // Whatever stops the search, the best case so far is reported.
        let result = self.minimise(&mut search, report);
        self.pay(search.work);
        if let Ok(Some(known)) = result {
            self.causes[known].trigger.keep_those_of(&search.trigger);
            report.findings[known].hits += hits;
            self.observer.withdrawn(&report.findings.remove(index));
            return Ok(search.others);
        }

        let Search { original, best, shared, trigger, passing, others, work, is_cut_short, .. } =
            search;
        let finding = &mut report.findings[index];
        let (path, shared_features) =
            (std::mem::take(&mut finding.path), shared.into_iter().map(str::to_owned).collect());
        *finding = Finding {
            hits,
            path,
            shared_features,
            shrink_runs: work.runs,
            cut_short: is_cut_short,
            ..best.finding(&original)
        };
        if result.is_ok() {
            self.lab.workers.with_session(0, |session| {
                diagnose(self.lab.harness, session, &best, &passing, finding)
            });
        }
        self.causes.push(Cause { marks: Marks::of(&best.sample), trigger, symptom: best.symptom });
        self.observer.found(report, index);
        result.map(|_| others)
    }

    /// Gives the known cause that the failure has shrunk to, if any.
    fn minimise(
        &mut self,
        search: &mut Search,
        report: &mut Report,
    ) -> Result<Option<usize>, Error> {
        let lab = self.lab;
        // Shrinking by a slow translator's whims would waste minutes.
        let mut is_steady =
            !lab.costs.is_slow || lab.repeats(&search.best, &mut search.work.runs)?;
        let is_first = self.causes.is_empty()
            && (search.best.file.is_none() || lab.limits.shrink_time != Some(Duration::ZERO));
        if is_steady
            && is_first
            && let Some(smallest) = lab.total_failure(&search.best)?
        {
            report.advice.push(hopeless(&smallest));
            search.shared = smallest.sample.traits();
            (search.best, search.is_cut_short, self.is_hopeless) = (smallest, false, true);
            return Ok(None);
        }
        if is_steady {
            // Waiting out the whole limit for each candidate would take hours.
            search.is_impatient = search.best.kind() == Kind::Timeout;
            if let Some(known) = self.shrink_apart(search)? {
                return Ok(Some(known));
            }
            is_steady = lab.repeats(&search.best, &mut search.work.runs)?;
        }
        if search.is_impatient && (!is_steady || lab.is_closed()) {
            // What it has shrunk to may only be slow.
            search.start_again();
            return Ok(None);
        }
        if !is_steady {
            search.start_again();
            search.best.disagreement.kind = Kind::Flaky;
        }
        Ok(None)
    }

    /// A case must not slide into a known bug that it did not hold. Only once it is minimal may it,
    /// which shows it to be that bug if the two were akin already.
    fn shrink_apart(&self, search: &mut Search) -> Result<Option<usize>, Error> {
        let (marks, symptom) = (Marks::of(&search.best.sample), search.best.symptom.clone());
        let rivals =
            || self.causes.iter().enumerate().filter(|(_, cause)| cause.symptom.matches(&symptom));
        let absent: Vec<&Marks> = rivals()
            .map(|(_, cause)| &cause.trigger)
            .filter(|trigger| !trigger.is_within(&marks))
            .collect();
        search.shrink(&absent)?;

        let mut free = search.clone();
        let result = if absent.is_empty() { Ok(()) } else { free.shrink(&[]) };
        let (apart, minimal) = (Marks::of(&search.best.sample), Marks::of(&free.best.sample));
        match rivals().find(|(_, cause)| cause.marks.is_within(&minimal) && !free.is_cut_short) {
            Some((_, cause)) if !absent.is_empty() && cause.marks.likeness(&apart) < AKIN => {
                search.work = free.work;
                result.map(|()| None)
            }
            known => {
                *search = free;
                result.map(|()| known.map(|(index, _)| index))
            }
        }
    }
}

fn hopeless(smallest: &Failure) -> String {
    format!(
        "the translator fails on every program, even the smallest, so it is probably set up wrongly: {}",
        smallest.disagreement
    )
}
