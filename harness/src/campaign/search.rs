//! Replays one failure and shrinks it, spending translator runs with care.

use super::steering::Signature;
use super::{Failure, Run};
use crate::oracle::{Expectation, Verdict};
use crate::outcome::Kind;
use crate::shrink::Shrinker;
use crate::subject::Sample;
use crate::translator::{Back, Session};
use crate::{Error, diagnosis};

const REPLAYS: usize = 2;
/// How many other inputs a candidate may get, once it is this small.
const VARIANTS: usize = 24;
const MAX_REFITTED_TOKENS: usize = 80;

type Trial = (Sample, Expectation);

pub(super) struct Search<'a, 'r> {
    run: &'a Run<'r>,
    pub original: Failure,
    pub best: Failure,
    pub signature: Signature,
    /// The last candidates that did not fail.
    pub passing: Vec<Sample>,
    pub runs: u64,
}

impl<'a, 'r> Search<'a, 'r> {
    pub fn new(run: &'a Run<'r>, original: Failure) -> Self {
        Search {
            run,
            best: original.clone(),
            signature: Signature::of(&original),
            original,
            passing: Vec::new(),
            runs: 0,
        }
    }

    pub fn minimise(&mut self, known: &[Signature]) -> Result<(), Error> {
        let is_steady = self.repeats()? && self.shrink(known).and_then(|()| self.repeats())?;
        if !is_steady {
            self.best = self.original.clone();
            self.best.disagreement.kind = Kind::Flaky;
        }
        self.signature.settle(&self.best);
        Ok(())
    }

    /// Whether the best case fails each time. Nothing in this process is ever flaky.
    fn repeats(&mut self) -> Result<bool, Error> {
        let Run { harness, workers, .. } = self.run;
        let replays = vec![&self.best; if workers.are_slow { REPLAYS } else { 0 }];
        self.runs += replays.len() as u64;
        let again = workers.map(&replays, |session, best| {
            best.retry(harness, session, &best.sample, &best.expected)
        });
        again.into_iter().try_fold(true, |all, again| {
            Ok(again?.is_some_and(|again| again.kind() == self.best.kind()) && all)
        })
    }

    fn shrink(&mut self, known: &[Signature]) -> Result<(), Error> {
        let Run { workers, campaign, .. } = self.run;
        let mut shrinker = Shrinker::new(self.best.sample.clone());
        loop {
            let batch = shrinker.propose(workers.are_slow, |candidate| {
                // A case must not slide into a known finding.
                let is_new = known.is_empty() || {
                    let traits = candidate.traits();
                    known.iter().all(|known| !known.is_triggered(self.best.kind(), &traits))
                };
                is_new.then(|| self.trials(candidate)).filter(|trials| !trials.is_empty())
            });
            if batch.is_empty() || campaign.is_interrupted() {
                return Ok(());
            }
            self.runs += batch.len() as u64;
            let results =
                workers.map(&batch, |session, next| self.first_failure(session, &next.checked));
            for (mut proposal, result) in batch.into_iter().zip(results) {
                match result? {
                    None => self.passing.push(proposal.checked.swap_remove(0).0),
                    Some(failure) if self.may_follow(&failure) => {
                        proposal.sample = failure.sample.clone();
                        shrinker.accept(proposal);
                        self.take(failure);
                        break;
                    }
                    Some(_) => {}
                }
            }
            self.passing.drain(..self.passing.len().saturating_sub(diagnosis::NEIGHBOURS));
        }
    }

    /// A candidate with each input that is worth trying. A cut often keeps the bug but needs
    /// another input to show it, and on a built-in machine one translation serves them all.
    fn trials(&self, candidate: &Sample) -> Vec<Trial> {
        let harness = self.run.harness;
        let is_cut = self.best.expected.legal && {
            let tokens = candidate.tokens();
            tokens <= MAX_REFITTED_TOKENS && tokens < self.best.sample.tokens()
        };
        let mut inputs = vec![candidate.input().to_owned()];
        for other in (0..VARIANTS)
            .take_while(|_| is_cut)
            .filter_map(|variant| candidate.case.vary_input(variant))
        {
            if !inputs.contains(&other) {
                inputs.push(other);
            }
        }
        let runs_are_free = harness
            .translator
            .pipeline()
            .is_some_and(|pipeline| matches!(pipeline.back, Back::Machine(_)));
        let samples = inputs.into_iter().skip(1).map(|input| candidate.with_input(input));
        std::iter::once(candidate.clone())
            .chain(samples)
            .filter_map(|sample| {
                harness.admit(&sample, &self.best.expected).map(|expected| (sample, expected))
            })
            .take(if runs_are_free { VARIANTS } else { 1 })
            .collect()
    }

    /// A failure that may follow the best one, or else any.
    fn first_failure(
        &self,
        session: &mut dyn Session,
        trials: &[Trial],
    ) -> Result<Option<Failure>, Error> {
        let (harness, (sample, expected)) = (self.run.harness, &trials[0]);
        let mut found = self.best.retry(harness, session, sample, expected)?;
        for (sample, expected) in &trials[1..] {
            if found.as_ref().is_some_and(|found| self.may_follow(found) || !found.has_run()) {
                break;
            } else if let Verdict::Failed(how) = harness.compare_runs(session, sample, expected)? {
                found = Some(Failure::new(
                    self.best.index,
                    sample.clone(),
                    expected.clone(),
                    *how,
                    session,
                ));
            }
        }
        Ok(found)
    }

    /// A failure keeps its kind. But wrong output is plainer evidence than a hang or a fault, and
    /// shrinks further, so a generated case may turn to that.
    fn may_follow(&self, failure: &Failure) -> bool {
        match (self.best.kind(), failure.kind()) {
            (Kind::Hang | Kind::WrongEnding, Kind::WrongOutput) => !self.run.supply.is_given(),
            (old, new) => old == new && self.signature.allows(failure),
        }
    }

    fn take(&mut self, failure: Failure) {
        if failure.kind() != self.best.kind() {
            self.original = failure.clone();
        }
        self.signature.narrow(&failure.sample);
        self.best = failure;
    }
}
