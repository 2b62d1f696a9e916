//! Turns failures into findings, and decides which are worth the translator's time.

use super::search::Search;
use super::{Attempt, Failure, Run};
use crate::grouping::{Groups, Marks, Signature};
use crate::report::{Finding, Report};
use crate::subject::Sample;
use crate::{Error, diagnosis};

/// Past this many findings, a failure is counted with the first one of its kind.
const MAX_FINDINGS: usize = 50;
/// Stand-ins are tried this many at a time, whatever the number of threads.
const STAND_INS: usize = 8;
/// Runs that even a short campaign may spend on failures that look known.
const FREE_RUNS: u64 = 100;

pub(super) struct Triage<'a, 'r> {
    run: &'a Run<'r>,
    groups: Groups,
    /// Cases that await a stand-in.
    spoilt: Vec<u64>,
    stand_ins: u64,
    /// Runs spent on failures that turned out to be known: those without a known trigger, and
    /// those with one. Each sort has its own budget, so that a common bug cannot starve a rare one.
    wasted: [u64; 2],
}

impl<'a, 'r> Triage<'a, 'r> {
    pub fn new(run: &'a Run<'r>) -> Self {
        let groups = Groups::new(Some(run.harness.subject));
        Triage { run, groups, spoilt: Vec::new(), stand_ins: 0, wasted: [0; 2] }
    }

    pub fn file(&mut self, failure: Failure, report: &mut Report) -> Result<(), Error> {
        let index = failure.index;
        if self.identify(failure, report)? && self.stand_ins < allowance(report) {
            self.stand_ins += 1;
            self.spoilt.push(index);
        }
        if self.spoilt.len() == STAND_INS { self.try_stand_ins(report) } else { Ok(()) }
    }

    /// Counts a failure with a finding, and tells whether that was known.
    fn identify(&mut self, failure: Failure, report: &mut Report) -> Result<bool, Error> {
        let (symptom, sample) = (failure.symptom(), &failure.sample);
        let (marks, traits) = (Marks::of(sample), sample.traits());
        let find = |fits: &dyn Fn(&Signature) -> bool| {
            self.groups.known.iter().position(|known| known.symptom.allows(&symptom) && fits(known))
        };
        let triggered = find(&|known| known.is_triggered(&marks));
        let budget = usize::from(triggered.is_some());
        let is_late = report.findings.len() >= MAX_FINDINGS || self.run.is_out_of_time();
        let is_spent = self.wasted[budget] > allowance(report) / 2 + FREE_RUNS;
        let guess =
            triggered.or_else(|| find(&|known| failure.has_run() && known.may_be_in(&traits)));
        let known = find(&|known| known.symptom.names(&symptom))
            .or(guess.filter(|_| is_spent || is_late))
            .or(find(&|_| is_late));
        match known {
            Some(known) => {
                report.findings[known].hits += 1;
                Ok(true)
            }
            None => self.investigate(failure, report, budget),
        }
    }

    /// Steers round the known findings. The cases themselves never change, so shards still add up
    /// to one run.
    pub fn try_stand_ins(&mut self, report: &mut Report) -> Result<(), Error> {
        let (Run { supply, workers, .. }, spoilt) = (self.run, std::mem::take(&mut self.spoilt));
        if self.run.is_out_of_time() {
            return Ok(());
        }
        let is_clear = |sample: &Sample| {
            let marks = Marks::of(sample);
            !self.groups.known.iter().any(|known| known.is_triggered(&marks))
        };
        let results = workers.map(&spoilt, |session, &index| {
            let stand_in = supply.stand_in(index, is_clear);
            stand_in.map(|sample| self.run.attempt(session, index, sample)).transpose()
        });
        for result in results {
            if let Some(Attempt::Failed(hidden)) = result? {
                let identified = self.identify(*hidden, report);
                // The case is counted already, most likely with the commonest finding.
                if let Some(commonest) = report.findings.iter_mut().max_by_key(|found| found.hits) {
                    commonest.hits -= 1;
                }
                identified?;
            }
        }
        Ok(())
    }

    /// Shrinks a failure, and tells whether it turned out to be known.
    fn investigate(
        &mut self,
        failure: Failure,
        report: &mut Report,
        budget: usize,
    ) -> Result<bool, Error> {
        let Run { harness, observer, supply, workers, .. } = self.run;
        let (index, file) = (report.findings.len(), supply.name(failure.index));
        report.findings.push(Finding::new(&failure, &failure, file.clone()));
        observer.found(report, index);
        let mut search = Search::new(self.run, &self.groups.known, failure);
        // Whatever stops the search, the best case so far is reported.
        let result = search.minimise();
        let Search { original, best, shared, passing, runs, twin, is_new_form, .. } = search;
        let signature = Signature::new(best.symptom(), [&best.sample]);
        if let Some(known) = twin {
            observer.withdrawn(&report.findings.remove(index));
            report.findings[known].hits += 1;
            if is_new_form {
                self.groups.widen(known, signature);
                report.findings[known].remember(best.sample.text(), best.sample.input());
                observer.found(report, known);
            }
        } else {
            let finding = &mut report.findings[index];
            let path = std::mem::take(&mut finding.path);
            *finding = Finding { shrink_runs: runs, path, ..Finding::new(&best, &original, file) };
            finding.shared_features = shared.into_iter().map(str::to_owned).collect();
            if result.is_ok() {
                workers.with_session(0, |session| {
                    diagnosis::diagnose(harness, session, &best, &passing, finding)
                });
            }
            self.groups.known.push(signature);
            observer.found(report, index);
            while let Some((kept, twin)) = self.groups.join_twins(&mut report.findings) {
                observer.found(report, kept);
                observer.withdrawn(&twin);
            }
        }
        let is_known = report.findings.len() <= index;
        self.wasted[budget] += if is_known { runs } else { 0 };
        result.map(|()| is_known)
    }
}

/// Runs that may go to looking behind known findings: at first one a case, and later far fewer.
fn allowance(report: &Report) -> u64 {
    report.cases.min(60 * report.cases.isqrt())
}
