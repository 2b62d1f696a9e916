//! Turns failures into findings: tells new from known, and groups those with one cause.

use super::Run;
use super::search::Search;
use super::steering::{Rarity, Signature, without_triggers};
use crate::oracle::{Disagreement, Expectation, Harness, Verdict};
use crate::outcome::Kind;
use crate::report::{Finding, Report};
use crate::subject::Sample;
use crate::translator::Session;
use crate::{Error, diagnosis};

/// After this many hits of a finding, only each power of two is searched for a hidden one.
const ALWAYS_STEERED: u64 = 12;
/// Past this many findings, a failure is counted with the last one of its kind.
const MAX_FINDINGS: usize = 50;
/// One bug has many minimal cases, so the more relatives a new one has, the less like one of them
/// it need be to join it: this alike to one, or this alike to each of two, or of three.
const ALIKE: [f64; 3] = [0.7, 0.35, 0.04];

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

    /// Tries a case that is derived from this one.
    pub fn retry(
        &self,
        harness: &Harness,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Option<Failure>, Error> {
        Ok(match harness.compare(session, sample, expected)? {
            Verdict::Failed(how) => {
                Some(Failure::new(self.index, sample.clone(), expected.clone(), *how, session))
            }
            _ => None,
        })
    }

    /// Whether there was a translation, and it ran.
    pub fn has_run(&self) -> bool {
        matches!(self.kind(), Kind::WrongOutput | Kind::WrongEnding | Kind::Hang)
    }

    pub fn kind(&self) -> Kind {
        self.disagreement.kind
    }
}

pub(super) struct Triage<'a, 'r> {
    run: &'a Run<'r>,
    /// One for each finding of the report.
    known: Vec<Signature>,
    rarity: Option<Rarity>,
}

impl<'a, 'r> Triage<'a, 'r> {
    pub fn new(run: &'a Run<'r>) -> Self {
        Triage { run, known: Vec::new(), rarity: None }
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

    /// A failure that remains when the triggers of the known findings are cut out of a case.
    fn look_behind(&self, failure: &Failure) -> Result<Option<Failure>, Error> {
        let Some((sample, expected)) = without_triggers(self.run.harness, failure, &self.known)
        else {
            return Ok(None);
        };
        let hidden = self.run.workers.with_session(0, |session| {
            failure.retry(self.run.harness, session, &sample, &expected)
        })?;
        Ok(hidden.filter(|hidden| {
            !self.known.iter().any(|known| known.explains(hidden, &sample.traits()))
        }))
    }

    fn investigate(&mut self, failure: Failure, report: &mut Report) -> Result<(), Error> {
        let (index, file) = (report.findings.len(), self.run.supply.name(failure.index));
        report.findings.push(Finding::new(&failure, &failure, file.clone()));
        self.run.observer.found(report, index);
        let mut search = Search::new(self.run, failure);
        // Whatever stops the search, the best case so far is reported.
        let result = search.minimise(&self.known);
        let Search { original, best, signature, passing, runs, .. } = search;
        let mut finding = Finding { shrink_runs: runs, ..Finding::new(&best, &original, file) };
        finding.shared_features = signature.shared.iter().map(|&name| name.to_owned()).collect();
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

    fn twin(&mut self, report: &Report, new: usize) -> Option<usize> {
        let certain =
            (0..new).find(|&old| report.findings[old].has_same_cause(&report.findings[new]));
        // A grammar's findings are told apart by their suspects alone.
        if certain.is_some() || new == 0 || !report.findings[new].suspects.is_empty() {
            return certain;
        }
        let rarity = self.rarity.get_or_insert_with(|| Rarity::of(self.run.harness));
        let mut relatives: Vec<(f64, usize)> =
            (0..new).map(|old| (self.known[old].likeness(&self.known[new], rarity), old)).collect();
        relatives.sort_by(|a, b| b.0.total_cmp(&a.0));
        relatives
            .iter()
            .zip(ALIKE)
            .any(|(relative, enough)| relative.0 >= enough)
            .then_some(relatives[0].1)
    }

    /// Folds the last finding into an earlier one with the same cause.
    fn group(&mut self, report: &mut Report) {
        let new = report.findings.len() - 1;
        let Some(old) = self.twin(report, new) else { return self.run.observer.found(report, new) };
        let (duplicate, signature) = (report.findings.remove(new), self.known.remove(new));
        self.run.observer.withdrawn(&duplicate);
        self.known[old].widen(signature);
        report.findings[old].absorb(duplicate);
        self.run.observer.found(report, old);
    }
}
