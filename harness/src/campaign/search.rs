//! Replays one failure and shrinks it, spending translator runs with care.

use super::{Failure, Run};
use crate::grouping::{Marks, Signature};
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
    known: &'a [Signature],
    pub original: Failure,
    pub best: Failure,
    /// The traits that every failing case on the way has had.
    pub shared: Vec<&'static str>,
    /// The last candidates that did not fail.
    pub passing: Vec<Sample>,
    pub runs: u64,
    /// The known finding that the case has shrunk into.
    pub twin: Option<usize>,
    /// Whether the best case is then another minimal way to show that finding.
    pub is_new_form: bool,
}

impl<'a, 'r> Search<'a, 'r> {
    pub fn new(run: &'a Run<'r>, known: &'a [Signature], original: Failure) -> Self {
        Search {
            run,
            known,
            best: original.clone(),
            shared: original.sample.traits(),
            original,
            passing: Vec::new(),
            runs: 0,
            twin: None,
            is_new_form: false,
        }
    }

    pub fn minimise(&mut self) -> Result<(), Error> {
        if self.repeats()? {
            self.shrink_apart()?;
            if self.twin.is_some() || self.repeats()? {
                return Ok(());
            }
        }
        self.best = self.original.clone();
        self.best.disagreement.kind = Kind::Flaky;
        Ok(())
    }

    /// A case must not slide into a known finding that it did not hold. Only once it is minimal
    /// may it, which shows it to be another form of that finding, if the two are at all alike.
    fn shrink_apart(&mut self) -> Result<(), Error> {
        let (symptom, traits) = (self.best.symptom(), self.best.sample.traits());
        let is_absent =
            |known: &&Signature| known.symptom.allows(&symptom) && !known.may_be_in(&traits);
        let absent: Vec<&Signature> = self.known.iter().filter(is_absent).collect();
        self.shrink(&absent)?;
        if self.twin.is_none() && !absent.is_empty() {
            let apart = (self.best.clone(), self.original.clone());
            self.shrink(&[])?;
            if self.twin.is_some() {
                let marks = Marks::of(&apart.0.sample);
                self.twin = self.twin.filter(|&twin| self.known[twin].shares_any(&marks));
                ((self.best, self.original), self.is_new_form) = (apart, true);
            }
        }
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

    fn shrink(&mut self, absent: &[&Signature]) -> Result<(), Error> {
        let Run { workers, campaign, .. } = self.run;
        let mut shrinker = Shrinker::new(self.best.sample.clone());
        while self.twin.is_none() {
            let batch = shrinker.propose(workers.are_slow, |candidate| {
                let is_apart = absent.is_empty() || {
                    let traits = candidate.traits();
                    !absent.iter().any(|known| known.may_be_in(&traits))
                };
                is_apart.then(|| self.trials(candidate)).filter(|trials| !trials.is_empty())
            });
            if batch.is_empty() || campaign.is_interrupted() {
                break;
            }
            self.runs += batch.len() as u64;
            let results =
                workers.map(&batch, |session, next| self.first_failure(session, &next.checked));
            for (mut proposal, result) in batch.into_iter().zip(results) {
                match result? {
                    None => self.passing.push(proposal.checked.swap_remove(0).0),
                    Some(failure) if self.may_follow(&failure) && self.holds_as_text(&failure) => {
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
        Ok(())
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
            (old, new) => old == new && self.keeps_its_words(failure),
        }
    }

    /// The reference ran the edited tree, but the translator and the user get its text.
    fn holds_as_text(&self, Failure { sample, expected, .. }: &Failure) -> bool {
        let harness = self.run.harness;
        let read = harness.subject.parse(sample.text(), sample.input());
        let again = read.ok().and_then(|read| harness.admit(&read, expected));
        again.is_some_and(|again| !expected.legal || again.outcome == expected.outcome)
    }

    /// A message may change with the case, but not into another finding's.
    fn keeps_its_words(&self, failure: &Failure) -> bool {
        let (old, new) = (self.best.symptom(), failure.symptom());
        let is_taken = self.known.iter().any(|known| known.symptom.names(&new));
        if is_taken { old.resembles(&new) } else { old.allows(&new) }
    }

    fn take(&mut self, failure: Failure) {
        let (sample, symptom) = (&failure.sample, failure.symptom());
        if !self.known.is_empty() {
            let (tokens, marks) = (sample.tokens(), Marks::of(sample));
            let is_twin = |known: &Signature| {
                known.symptom.resembles(&symptom) && known.fills(tokens, &marks)
            };
            self.twin = self.known.iter().position(is_twin);
        }
        let traits = sample.traits();
        self.shared.retain(|name| traits.contains(name));
        if failure.kind() != self.best.kind() {
            self.original = failure.clone();
        }
        self.best = failure;
    }
}
