//! Turns failures into findings: replays them, tells new from known, and shrinks the new.

use super::Run;
use super::steering::{Signature, without_triggers};
use crate::oracle::{Disagreement, Expectation, Verdict};
use crate::outcome::Kind;
use crate::report::{Finding, Report};
use crate::shrink::Shrinker;
use crate::subject::Sample;
use crate::translator::Session;
use crate::{Error, diagnosis};

const REPLAYS: usize = 2;
/// After this many hits of a finding, only each power of two is searched for a hidden one.
const ALWAYS_STEERED: u64 = 12;
/// Past this many findings, a failure is counted with the last one of its kind.
const MAX_FINDINGS: usize = 50;

/// A case on which the two sides disagree.
#[derive(Clone)]
pub(crate) struct Failure {
    pub index: u64,
    pub sample: Sample,
    pub expected: Expectation,
    pub disagreement: Disagreement,
    pub messages: String,
}

impl Failure {
    pub fn new(
        index: u64,
        sample: Sample,
        expected: Expectation,
        disagreement: Disagreement,
        session: &dyn Session,
    ) -> Self {
        Failure { index, sample, expected, disagreement, messages: session.messages() }
    }

    pub fn kind(&self) -> Kind {
        self.disagreement.kind
    }
}

pub(super) struct Triage<'a, 'r> {
    run: &'a Run<'r>,
    /// One for each finding of the report.
    known: Vec<Signature>,
}

impl<'a, 'r> Triage<'a, 'r> {
    pub fn new(run: &'a Run<'r>) -> Self {
        Triage { run, known: Vec::new() }
    }

    pub fn file(&mut self, failure: Failure, report: &mut Report) -> Result<(), Error> {
        let traits = failure.sample.traits();
        let explaining = self.known.iter().position(|known| known.explains(&failure, &traits));
        let last_alike =
            || report.findings.iter().rposition(|finding| finding.kind == failure.kind());
        let is_late = report.findings.len() >= MAX_FINDINGS || self.run.is_out_of_time();
        let Some(known) = explaining.or_else(|| last_alike().filter(|_| is_late)) else {
            return self.investigate(failure, report);
        };
        let hits = report.findings[known].hits;
        if !is_late
            && (hits <= ALWAYS_STEERED || hits.is_power_of_two())
            && let Some(hidden) = self.look_behind(&failure)?
        {
            return self.investigate(hidden, report);
        }
        report.findings[known].hits += 1;
        Ok(())
    }

    fn attempt(
        &self,
        session: &mut dyn Session,
        index: u64,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Option<Failure>, Error> {
        Ok(match self.run.harness.compare(session, sample, expected)? {
            Verdict::Failed(how) => {
                Some(Failure::new(index, sample.clone(), expected.clone(), *how, session))
            }
            _ => None,
        })
    }

    /// A failure that remains when the triggers of the known findings are cut out of a case.
    fn look_behind(&self, failure: &Failure) -> Result<Option<Failure>, Error> {
        let Some((sample, expected)) = without_triggers(self.run.harness, failure, &self.known)
        else {
            return Ok(None);
        };
        let hidden = self
            .run
            .workers
            .with_session(0, |session| self.attempt(session, failure.index, &sample, &expected))?;
        Ok(hidden.filter(|hidden| {
            !self.known.iter().any(|known| known.explains(hidden, &sample.traits()))
        }))
    }

    /// Whether it fails each time. Nothing in this process is ever flaky.
    fn repeats(&self, failure: &Failure, runs: &mut u64) -> Result<bool, Error> {
        let replays = vec![failure; if self.run.workers.are_slow { REPLAYS } else { 0 }];
        *runs += replays.len() as u64;
        let again = self.run.workers.map(&replays, |session, old| {
            self.attempt(session, old.index, &old.sample, &old.expected)
        });
        again.into_iter().try_fold(true, |all, again| {
            Ok(again?.is_some_and(|again| again.kind() == failure.kind()) && all)
        })
    }

    fn investigate(&mut self, original: Failure, report: &mut Report) -> Result<(), Error> {
        let index = report.findings.len();
        report.findings.push(Finding::new(
            &original,
            &original,
            self.run.supply.name(original.index),
        ));
        self.run.observer.found(report, index);
        let (mut best, mut signature, mut runs) = (original.clone(), Signature::of(&original), 0);
        let mut passing = Vec::new();
        let mut minimise = || {
            if !(self.repeats(&best, &mut runs)? && {
                self.shrink(&mut best, &mut signature, &mut passing, &mut runs)?;
                self.repeats(&best, &mut runs)?
            }) {
                best = original.clone();
                best.disagreement.kind = Kind::Flaky;
            }
            Ok(())
        };
        // Whatever stops the search, the best case so far is reported.
        let result: Result<(), Error> = minimise();
        signature.settle(&best);
        let mut finding = Finding {
            shrink_runs: runs,
            ..Finding::new(&best, &original, self.run.supply.name(original.index))
        };
        finding.shared_features = signature.traits.iter().map(|&name| name.to_owned()).collect();
        if result.is_ok() {
            self.run.workers.with_session(0, |session| {
                diagnosis::diagnose(self.run.harness, session, &best, &passing, &mut finding)
            });
        }
        finding.path = std::mem::take(&mut report.findings[index].path);
        report.findings[index] = finding;
        self.known.push(signature);
        self.group(report);
        result
    }

    /// Folds the last finding into an earlier one with the same cause.
    fn group(&mut self, report: &mut Report) {
        let new = report.findings.len() - 1;
        let same = |old: &usize| {
            report.findings[*old].has_same_cause(&report.findings[new])
                || self.known[*old].is_like(&self.known[new])
        };
        let Some(old) = (0..new).find(same) else { return self.run.observer.found(report, new) };
        let (duplicate, signature) = (report.findings.remove(new), self.known.remove(new));
        self.run.observer.withdrawn(&duplicate);
        self.known[old].widen(signature);
        report.findings[old].absorb(duplicate);
        self.run.observer.found(report, old);
    }

    fn shrink(
        &self,
        best: &mut Failure,
        signature: &mut Signature,
        passing: &mut Vec<Sample>,
        runs: &mut u64,
    ) -> Result<(), Error> {
        let Run { harness, workers, campaign, .. } = self.run;
        let (mut shrinker, kind) = (Shrinker::new(best.sample.clone()), best.kind());
        // A case must not slide into a known finding.
        let is_new = |sample: &Sample| {
            self.known.iter().all(|known| !known.is_triggered(kind, &sample.traits()))
        };
        loop {
            let batch = shrinker.propose(workers.are_slow, |sample| {
                harness.admit(sample, &best.expected).filter(|_| is_new(sample))
            });
            if batch.is_empty() || campaign.is_interrupted() {
                return Ok(());
            }
            *runs += batch.len() as u64;
            let results = workers.map(&batch, |session, next| {
                self.attempt(session, best.index, &next.sample, &next.checked)
            });
            for (proposal, result) in batch.into_iter().zip(results) {
                match result? {
                    Some(failure) if failure.kind() == kind && signature.allows(&failure) => {
                        signature.narrow(&failure.sample);
                        shrinker.accept(proposal);
                        *best = failure;
                        break;
                    }
                    Some(_) => {}
                    None => passing.push(proposal.sample),
                }
            }
            passing.drain(..passing.len().saturating_sub(diagnosis::NEIGHBOURS));
        }
    }
}
