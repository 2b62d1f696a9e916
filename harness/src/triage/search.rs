//! Shrinks one failure, spending translator runs with care.

use super::diagnosis::NEIGHBOURS;
use super::failure::Failure;
use super::lab::Lab;
use super::marks::Marks;
use super::peel::Work;
use crate::model::{Error, Finding, Kind, Sample};
use crate::oracle::{Expectation, Shrinker};
use crate::translators::Session;
use std::time::Instant;

/// How many other inputs a candidate may get, once it is this small.
const VARIANTS: usize = 24;
const MAX_REFITTED_TOKENS: usize = 80;
/// Of failures with other complaints, so many are kept.
const MAX_OTHERS: usize = 3;

type Trial = (Sample, Expectation);

#[derive(Clone)]
pub struct Search<'a, 'l> {
    lab: &'a Lab<'l>,
    /// When shrinking began.
    started: Option<Instant>,
    pub original: Failure,
    pub best: Failure,
    /// The traits and the marks that every failing case on the way has had.
    pub shared: Vec<&'static str>,
    pub trigger: Marks,
    /// The last candidates that did not fail.
    pub passing: Vec<Sample>,
    /// Candidates that failed with another complaint.
    pub others: Vec<Failure>,
    pub work: Work,
    pub is_cut_short: bool,
    /// Whether a candidate counts as a timeout long before the limit.
    pub is_impatient: bool,
}

impl<'a, 'l> Search<'a, 'l> {
    pub fn new(lab: &'a Lab<'l>, original: Failure) -> Self {
        Search {
            lab,
            started: None,
            best: original.clone(),
            shared: original.sample.traits(),
            trigger: Marks::of(&original.sample),
            original,
            passing: Vec::new(),
            others: Vec::new(),
            work: Work::default(),
            is_cut_short: true,
            is_impatient: false,
        }
    }

    pub fn finding(&self) -> Finding {
        Finding {
            shared_features: self.shared.iter().map(|&name| name.to_owned()).collect(),
            shrink_runs: self.work.runs,
            cut_short: self.is_cut_short,
            ..self.best.finding(&self.original)
        }
    }

    /// Goes back to the original.
    pub fn start_again(&mut self) {
        *self = Search { work: self.work, ..Search::new(self.lab, self.original.clone()) };
    }

    fn is_out_of_time(&self) -> bool {
        self.lab.is_closed()
            || self
                .lab
                .limits
                .shrink_time
                .is_some_and(|time| self.started.is_some_and(|started| started.elapsed() >= time))
    }

    /// Shrinks as far as it can without coming to hold one of `avoided`.
    pub fn shrink(&mut self, avoided: &[&Marks]) -> Result<(), Error> {
        let Lab { harness, workers, costs, .. } = self.lab;
        let mut shrinker = Shrinker::new(self.best.sample.clone(), harness.bans(&self.best.sample));
        self.is_cut_short = true;
        self.started.get_or_insert_with(Instant::now);
        while !self.is_out_of_time() {
            let batch = shrinker.propose(costs.is_slow, |candidate| {
                let marks =
                    if avoided.is_empty() { Marks::default() } else { Marks::of(candidate) };
                let is_apart = !avoided.iter().any(|trigger| trigger.is_within(&marks));
                is_apart.then(|| self.trials(candidate)).filter(|trials| !trials.is_empty())
            });
            if batch.is_empty() {
                self.is_cut_short = false;
                break;
            }
            self.work.runs += batch.len() as u64;
            let results = workers.map(&batch, |session, next| {
                session.set_impatient(self.is_impatient);
                let result =
                    (!self.is_out_of_time()).then(|| self.first_failure(session, &next.checked));
                session.set_impatient(false);
                result
            });
            for (mut proposal, result) in batch.into_iter().zip(results) {
                match result.transpose()? {
                    None => break,
                    Some(None) => self.passing.push(proposal.checked.swap_remove(0).0),
                    Some(Some(failure)) if !self.holds_as_text(&failure) => {}
                    Some(Some(failure)) if !self.may_follow(&failure) => self.note_other(failure),
                    Some(Some(failure)) => {
                        proposal.sample = failure.sample.clone();
                        shrinker.accept(proposal);
                        self.take(failure);
                        break;
                    }
                }
            }
            self.passing.drain(..self.passing.len().saturating_sub(NEIGHBOURS));
        }
        self.work.bytes += shrinker.work as u64;
        Ok(())
    }

    /// A candidate with each input that is worth trying. A cut often keeps the bug but needs
    /// another input to show it, and on a built-in machine one translation serves them all.
    fn trials(&self, candidate: &Sample) -> Vec<Trial> {
        let harness = self.lab.harness;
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
        let samples = inputs.into_iter().skip(1).map(|input| candidate.with_input(input));
        std::iter::once(candidate.clone())
            .chain(samples)
            .filter_map(|sample| {
                harness.admit(&sample, &self.best.expected).map(|expected| (sample, expected))
            })
            .take(if self.lab.costs.reruns_freely { VARIANTS } else { 1 })
            .collect()
    }

    /// A failure that may follow the best one, or else any.
    fn first_failure(
        &self,
        session: &mut dyn Session,
        trials: &[Trial],
    ) -> Result<Option<Failure>, Error> {
        let (harness, (sample, expected)) = (self.lab.harness, &trials[0]);
        let mut found = self.best.retry(harness, session, sample, expected)?;
        for (sample, expected) in &trials[1..] {
            if found.as_ref().is_some_and(|found| self.may_follow(found) || !found.has_run()) {
                break;
            }
            let verdict = harness.compare_runs(session, sample, expected)?;
            found = self.best.derive(harness, session, (sample, expected), verdict).or(found);
        }
        Ok(found)
    }

    /// A failure keeps its kind and its complaint. But wrong output is plainer evidence than a hang
    /// or a fault, and shrinks further, so a generated case may turn to that.
    fn may_follow(&self, failure: &Failure) -> bool {
        let may_turn = failure.kind() == Kind::WrongOutput && self.best.file.is_none();
        (failure.kind() == self.best.kind() || may_turn)
            && failure.symptom.matches(&self.best.symptom)
    }

    /// The reference ran the edited tree, but the translator and the user get its text.
    fn holds_as_text(&self, Failure { sample, expected, .. }: &Failure) -> bool {
        let harness = self.lab.harness;
        let read = harness.subject.parse(sample.text(), sample.input());
        let again = read.ok().and_then(|read| harness.admit(&read, expected));
        again.is_some_and(|again| !expected.legal || again.outcome == expected.outcome)
    }

    fn note_other(&mut self, failure: Failure) {
        let is_new = [&self.best]
            .into_iter()
            .chain(&self.others)
            .all(|other| !other.symptom.matches(&failure.symptom));
        if is_new && failure.symptom.is_telling() && self.others.len() < MAX_OTHERS {
            self.others.push(failure);
        }
    }

    fn take(&mut self, failure: Failure) {
        let traits = failure.sample.traits();
        self.shared.retain(|name| traits.contains(name));
        self.trigger.keep_those_of(&Marks::of(&failure.sample));
        if failure.kind() != self.best.kind() {
            self.original = failure.clone();
        }
        self.best = failure;
    }
}
