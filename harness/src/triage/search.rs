//! Shrinks one failure, spending translator runs with care.

use super::diagnosis::NEIGHBOURS;
use super::failure::Failure;
use super::lab::{Lab, Trial};
use super::pattern::{Pattern, Reader, absent, matches_any};
use crate::model::{Error, Finding, Kind, Rate, Sample};
use crate::oracle::Shrinker;
use std::time::{Duration, Instant};

/// How many inputs a candidate may get, once it is this small.
const INPUTS: usize = 24;
const MAX_REFITTED_TOKENS: usize = 80;
/// Of failures with other complaints, so many are kept.
const MAX_OTHERS: usize = 3;

pub struct Search<'a, 'l> {
    lab: &'a Lab<'l>,
    shrinker: Shrinker,
    /// How long it has been shrinking.
    spent: Duration,
    pub original: Failure,
    pub best: Failure,
    /// The traits that every failing case on the way has had.
    pub shared: Vec<&'static str>,
    /// The last candidates that did not fail.
    pub passing: Vec<Sample>,
    /// Candidates that failed with another complaint.
    pub others: Vec<Failure>,
    pub runs: u64,
    /// How often the best case fails, if it does not always.
    pub fails_in: Option<Rate>,
    pub is_cut_short: bool,
    /// Whether a candidate counts as a timeout long before the limit.
    pub is_impatient: bool,
    /// Whether a candidate must give the very outcomes that the best case gives.
    pub keeps_outcomes: bool,
    /// Whether it must run into the same fault.
    pub keeps_fault: bool,
}

impl<'a, 'l> Search<'a, 'l> {
    pub fn new(lab: &'a Lab<'l>, original: Failure) -> Self {
        Search {
            lab,
            shrinker: Shrinker::new(original.sample.clone(), lab.harness.bans(&original.sample)),
            spent: Duration::ZERO,
            best: original.clone(),
            shared: original.sample.traits(),
            original,
            passing: Vec::new(),
            others: Vec::new(),
            runs: 0,
            fails_in: None,
            is_cut_short: true,
            is_impatient: false,
            keeps_outcomes: false,
            keeps_fault: false,
        }
    }

    pub fn finding(&self) -> Finding {
        Finding {
            shared_features: self.shared.iter().map(|&name| name.to_owned()).collect(),
            shrink_runs: self.runs,
            fails_in: self.fails_in,
            cut_short: self.is_cut_short,
            ..self.best.finding(&self.original)
        }
    }

    /// Goes back to the original.
    pub fn start_again(&mut self) {
        *self = Search { runs: self.runs, ..Search::new(self.lab, self.original.clone()) };
    }

    /// Lets the candidates that have passed be tried again.
    pub fn forget_candidates(&mut self) {
        let best = &self.best.sample;
        self.shrinker = Shrinker::new(best.clone(), self.lab.harness.bans(best));
        self.is_cut_short = true;
    }

    /// Shrinks without coming to match a `known` pattern that the best case lacks, so that it does
    /// not slide to that bug. Tells whether shrinking is over.
    pub fn shrink(
        &mut self,
        (reader, known): (&Reader, &[&Pattern]),
        may_go_on: &dyn Fn() -> bool,
    ) -> Result<bool, Error> {
        let lab @ Lab { workers, costs, limits, .. } = self.lab;
        let (spent, started) = (self.spent, Instant::now());
        let is_out_of_time = || {
            lab.is_closed()
                || limits.shrink_time.is_some_and(|time| spent + started.elapsed() >= time)
        };
        let mut avoided = absent(reader, known.iter().copied(), &self.best.sample);
        while !is_out_of_time() {
            let best = &self.best;
            let batch = self.shrinker.propose(costs.is_slow, |candidate| {
                let trials = trials(lab, best, candidate);
                // Most candidates pass, which a fast translator shows sooner than matching does.
                let is_in_vain = || costs.is_slow && matches_any(reader, &avoided, candidate);
                (!trials.is_empty() && !is_in_vain()).then_some(trials)
            });
            if batch.is_empty() {
                self.is_cut_short = false;
                break;
            }
            let before = lab.runs();
            let results = workers.map(&batch, |session, next| {
                session.set_impatient(self.is_impatient);
                let may_follow = |failure: &Failure| self.may_follow(failure);
                let result = (!is_out_of_time())
                    .then(|| lab.first_failure(session, &self.best, &next.checked, may_follow));
                session.set_impatient(false);
                result
            });
            self.runs += lab.runs() - before;
            for (mut proposal, result) in batch.into_iter().zip(results) {
                match result.transpose()? {
                    None => break,
                    Some(None) => self.passing.push(proposal.checked.swap_remove(0).0),
                    Some(Some(failure)) if matches_any(reader, &avoided, &failure.sample) => {}
                    Some(Some(failure)) if !self.holds_as_text(&failure) => {}
                    Some(Some(failure)) if !self.may_follow(&failure) => self.note_other(failure),
                    Some(Some(failure)) => {
                        proposal.sample = failure.sample.clone();
                        self.shrinker.accept(proposal);
                        self.take(failure);
                        if avoided.len() < known.len() {
                            avoided = absent(reader, known.iter().copied(), &self.best.sample);
                        }
                        break;
                    }
                }
            }
            self.passing.drain(..self.passing.len().saturating_sub(NEIGHBOURS));
            self.spent = spent + started.elapsed();
            if !may_go_on() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A failure keeps its kind and its complaint. But wrong output is plainer evidence than a hang
    /// or a fault, and shrinks further, so a generated case may turn to that.
    fn may_follow(&self, failure: &Failure) -> bool {
        let may_turn = failure.kind() == Kind::WrongOutput && self.best.file.is_none();
        (failure.kind() == self.best.kind() || may_turn)
            && failure.symptom.matches(&self.best.symptom)
            && (!self.keeps_fault || failure.fault == self.best.fault)
            && (!self.keeps_outcomes || failure.disagreement == self.best.disagreement)
    }

    /// The reference ran the edited tree, but the translator and the user get its text.
    fn holds_as_text(&self, Failure { sample, expected, .. }: &Failure) -> bool {
        let harness = self.lab.harness;
        let read = harness.subject.parse(sample.text(), sample.input());
        if sample.case.unread().is_some() {
            return read.is_err();
        }
        let again = read.ok().and_then(|read| harness.admit(&read, expected));
        again.is_some_and(|again| !expected.legal || again.outcome == expected.outcome)
    }

    fn note_other(&mut self, failure: Failure) {
        let is_new = [&self.best]
            .into_iter()
            .chain(&self.others)
            .all(|other| !other.symptom.matches(&failure.symptom));
        // It may only have been cut short.
        let is_sure = failure.symptom.is_telling() && failure.kind() != Kind::Timeout;
        if is_new && is_sure && self.others.len() < MAX_OTHERS {
            self.others.push(failure);
        }
    }

    fn take(&mut self, failure: Failure) {
        let traits = failure.sample.traits();
        self.shared.retain(|name| traits.contains(name));
        if failure.kind() != self.best.kind() {
            self.original = failure.clone();
        }
        self.best = failure;
    }
}

/// A changed program often keeps the bug but needs another input to show it.
fn trials(lab: &Lab, best: &Failure, candidate: &Sample) -> Vec<Trial> {
    let is_refitted = best.expected.legal
        && candidate.text() != best.sample.text()
        && candidate.tokens() <= MAX_REFITTED_TOKENS;
    lab.trials(best, candidate, if is_refitted { INPUTS } else { 0 })
}
