//! Replays one failure and shrinks it, spending translator runs with care.

use super::steering::Signature;
use super::{Failure, Run};
use crate::outcome::Kind;
use crate::shrink::Shrinker;
use crate::subject::Sample;
use crate::{Error, diagnosis};

const REPLAYS: usize = 2;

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
        let Run { harness, workers, campaign, .. } = self.run;
        let mut shrinker = Shrinker::new(self.best.sample.clone());
        loop {
            let best = &self.best;
            // A case must not slide into a known finding.
            let is_new = |sample: &Sample| {
                known.is_empty() || {
                    let traits = sample.traits();
                    known.iter().all(|known| !known.is_triggered(best.kind(), &traits))
                }
            };
            let batch = shrinker.propose(workers.are_slow, |sample| {
                harness.admit(sample, &best.expected).filter(|_| is_new(sample))
            });
            if batch.is_empty() || campaign.is_interrupted() {
                return Ok(());
            }
            self.runs += batch.len() as u64;
            let results = workers.map(&batch, |session, next| {
                best.retry(harness, session, &next.sample, &next.checked)
            });
            for (proposal, result) in batch.into_iter().zip(results) {
                let Some(failure) = result? else {
                    self.passing.push(proposal.sample);
                    continue;
                };
                if self.take(failure) {
                    shrinker.accept(proposal);
                    break;
                }
            }
            self.passing.drain(..self.passing.len().saturating_sub(diagnosis::NEIGHBOURS));
        }
    }

    /// A failure keeps its kind. But wrong output is plainer evidence than a hang or a fault, and
    /// shrinks further, so a generated case that shows it becomes the original.
    fn take(&mut self, failure: Failure) -> bool {
        let is_plainer = failure.kind() == Kind::WrongOutput
            && matches!(self.best.kind(), Kind::Hang | Kind::WrongEnding);
        if is_plainer && !self.run.supply.is_given() {
            self.original = failure.clone();
        } else if failure.kind() != self.best.kind() || !self.signature.allows(&failure) {
            return false;
        }
        self.signature.narrow(&failure.sample);
        self.best = failure;
        true
    }
}
