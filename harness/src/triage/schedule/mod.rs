//! Decides which failure is looked at next, and whether it is explained or shrunk.

mod filing;

use super::bug::Bug;
use super::explain::{Explanation, explain};
use super::failure::Failure;
use super::investigation::{Kinship, conclude, kinship};
use super::known::recall;
use super::lab::Lab;
use super::minimise::{Stage, advance, confirm};
use super::pattern::{Pattern, Phrases, absent};
use super::queue::{CAPACITY, Waiting};
use super::search::Search;
use crate::model::{Error, Finding, Observer, Report};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::time::Duration;

const MAX_FINDINGS: usize = 200;
/// Once so many failures in a row have shrunk to bugs that are known, the rest are left unexplained.
const PATIENCE: u32 = 2_000;
const SLOW_PATIENCE: u32 = 200;
/// After so many, the smallest failures no longer come first, since some bugs need large programs.
const SMALL_FIRST: u32 = 10;
/// And after so many, a failure may shrink to a known pattern, which is quicker than finding its own.
const THOROUGH: u32 = 60;
/// How many failures are explained side by side. No result may depend on the number of threads.
const BATCH: usize = 32;
const SLOW_BATCH: usize = 8;
/// Some failure nearly always remains to be shrunk. Explaining gets one of so many slow runs all the same.
const RUNS_AN_EXPLAINING_RUN: u64 = 4;
/// A run that may wait for a time limit counts as so many.
const RUNS_A_TIMEOUT: u64 = 10;
/// A fault that so many failures share is likely to be one bug's, so shrinking keeps to it.
const COMMON_FAULT: usize = 8;
/// One failure is shrunk at most so often, each time apart from what it has shrunk to before.
const MAX_SHRINKS: u32 = 2;
/// A bug with this many patterns gets more only from cases that had to be generalised to be recognised,
/// and none once it has twice as many.
const MAX_FORMS: usize = 25;
const MAX_SLOW_FORMS: usize = 10;
/// After so many runs, a search gives way to that of a failure with another symptom.
const SLICE: u64 = 300;
const HOPELESS: &str =
    "the translator fails on every program, even the smallest, so it is probably set up wrongly";

/// How far triage goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// A minimal case and its suspects.
    Case,
    /// Its pattern too.
    Pattern,
    /// And every other bug that a failure holds.
    Everything,
}

struct Open<'a, 'l> {
    bug: usize,
    search: Search<'a, 'l>,
    waiting: Waiting,
}

/// The bugs are the report's known findings and then its own, in their order.
pub struct Triage<'a, 'l> {
    lab: &'a Lab<'l>,
    phrases: &'a Phrases<'l>,
    observer: &'a dyn Observer,
    depth: Depth,
    bugs: Vec<Bug>,
    open: Vec<Open<'a, 'l>>,
    queue: Vec<Waiting>,
    /// How many investigations in a row have found nothing new.
    fruitless: u32,
    /// How many of the lab's runs have gone to explaining.
    explaining_runs: u64,
    /// The fault, if any, of each failure that has been shrunk.
    faults: Vec<Option<String>>,
}

fn finding_of(report: &mut Report, bug: usize) -> &mut Finding {
    match bug.checked_sub(report.known_findings.len()) {
        Some(own) => &mut report.findings[own],
        None => &mut report.known_findings[bug],
    }
}

impl<'a, 'l> Triage<'a, 'l> {
    pub fn new(
        lab: &'a Lab<'l>,
        phrases: &'a Phrases<'l>,
        observer: &'a dyn Observer,
        depth: Depth,
    ) -> Self {
        let (bugs, open, queue, faults) = Default::default();
        Triage {
            lab,
            phrases,
            observer,
            depth,
            bugs,
            open,
            queue,
            fruitless: 0,
            explaining_runs: 0,
            faults,
        }
    }

    /// Takes those of some stored findings as known that still fail.
    pub fn remember(&mut self, known: &[Finding], report: &mut Report) -> Result<(), Error> {
        for stored in known {
            match recall(self.lab, self.phrases, stored)? {
                Some((finding, bug)) => {
                    report.known_findings.push(finding);
                    self.bugs.push(bug);
                }
                None => report.known_fixed.push(stored.path.clone()),
            }
        }
        Ok(())
    }

    pub fn patterns(&self) -> Vec<&Pattern> {
        self.bugs.iter().flat_map(Bug::patterns).collect()
    }

    /// Whether a bug that was not known has been shrunk.
    pub fn has_finding(&self, report: &Report) -> bool {
        report.findings.len() > self.open.len()
    }

    pub fn is_full(&self) -> bool {
        self.queue.len() >= CAPACITY
    }

    pub fn add(&mut self, failures: Vec<Failure>) {
        self.queue.extend(failures.into_iter().map(|failure| Waiting::new(failure, 1)));
    }

    /// Works until there is nothing left to do, or it may not go on.
    pub fn work(&mut self, report: &mut Report, may_go_on: &dyn Fn() -> bool) -> Result<(), Error> {
        while may_go_on()
            && !report.fails_on_everything
            && !self.lab.is_closed()
            && self.step(report, may_go_on)?
        {
            if self.depth != Depth::Everything && self.has_finding(report) {
                self.queue.retain(|own| {
                    own.hits == 0
                        && !self.bugs.iter().any(|bug| bug.shows_as(&own.original.symptom))
                });
            }
        }
        self.sort();
        self.queue.truncate(CAPACITY);
        Ok(())
    }

    /// The least familiar failures come first, and of those the smallest. A slow translator cannot have
    /// them all shrunk, so its faults take turns, the commonest first.
    fn sort(&mut self) {
        let (bugs, is_by_size) = (&self.bugs, self.fruitless < SMALL_FIRST);
        let mut counts: FxHashMap<Option<String>, u32> = FxHashMap::default();
        for own in self.queue.iter().filter(|_| self.lab.costs.is_slow) {
            *counts.entry(own.failure().fault.clone()).or_default() += 1;
        }
        self.queue.sort_by_cached_key(|own| {
            let failure = own.failure();
            let is_familiar = bugs.iter().any(|bug| bug.shows_as(&failure.symptom));
            let size = if is_by_size { failure.sample.text().len() } else { 0 };
            let turn = counts.get(&failure.fault).map(|count| {
                let shrunk = self.faults.iter().filter(|own| **own == failure.fault).count();
                (shrunk, Reverse(count.ilog2()))
            });
            (own.is_audit, is_familiar, turn, size, failure.index.reverse_bits())
        });
    }

    /// Tells whether there was anything to do.
    fn step(&mut self, report: &mut Report, may_go_on: &dyn Fn() -> bool) -> Result<bool, Error> {
        self.sort();
        let (patterns, may_shrink) = (self.patterns().len(), self.may_shrink(report));
        // A timeout that has had its share does not hold up the rest.
        let is_free = self.open.iter().all(|Open { search, .. }| {
            search.is_impatient && search.runs * self.weight(search) > self.lab.runs()
        });
        let is_due = |own: &Waiting| {
            let symptom = &own.failure().symptom;
            let is_new = !self.bugs.iter().any(|bug| bug.shows_as(symptom));
            let is_new = is_new && report.findings.len() < MAX_FINDINGS;
            is_new
                || !self.bugs.iter().any(|bug| bug.is_named_by(own.failure()))
                    && is_free
                    && (may_shrink || !own.has_seen(patterns))
        };
        let is_behind = self.lab.costs.is_slow
            && is_free
            && self.explaining_runs * RUNS_AN_EXPLAINING_RUN < self.lab.runs();
        let must_explain = (is_behind || self.lab.limits.is_closing())
            && self.queue.iter().any(|own| !own.has_seen(patterns));
        match self.queue.iter().position(is_due) {
            _ if must_explain => self.explain_some(report)?,
            Some(next) if self.queue[next].has_seen(patterns) => {
                let waiting = self.queue.remove(next);
                self.begin(waiting, report)?
            }
            Some(_) => self.explain_some(report)?,
            None if self.open.is_empty() => return Ok(false),
            None => self.shrink_some(report, may_go_on)?,
        }
        Ok(true)
    }

    fn may_shrink(&self, report: &Report) -> bool {
        self.lab.limits.shrink_time != Some(Duration::ZERO)
            && report.findings.len() < MAX_FINDINGS
            && self.fruitless < if self.lab.costs.is_slow { SLOW_PATIENCE } else { PATIENCE }
    }

    /// How many ordinary runs one of a search's is worth.
    fn weight(&self, search: &Search) -> u64 {
        if search.is_impatient && self.lab.costs.is_slow { RUNS_A_TIMEOUT } else { 1 }
    }

    fn most_forms(&self) -> usize {
        if self.lab.costs.is_slow { MAX_SLOW_FORMS } else { MAX_FORMS }
    }

    fn explain_some(&mut self, report: &mut Report) -> Result<(), Error> {
        let (lab, phrases, patterns) = (self.lab, self.phrases, self.patterns().len());
        let size = if lab.costs.is_slow { SLOW_BATCH } else { BATCH };
        let stale = (0..self.queue.len()).filter(|&own| !self.queue[own].has_seen(patterns));
        let batch: Vec<usize> = stale.take(size).collect();
        let (queue, bugs, before) = (&self.queue, &self.bugs, lab.runs());
        let results = lab.workers.map(&batch, |session, &own| {
            explain(lab, phrases, session, bugs, queue[own].failure())
        });
        self.explaining_runs += lab.runs() - before;
        for (position, result) in batch.into_iter().zip(results).rev() {
            let case = self.queue[position].original.index;
            match result? {
                Explanation::Bug(bug) => {
                    log::debug!("case {case} passes without `{}`", finding_of(report, bug).pattern);
                    let (waiting, finding) = (self.queue.remove(position), finding_of(report, bug));
                    finding.hits += waiting.hits;
                    if waiting.hits > 0 && self.is_due_for_audit(&waiting.original, finding.hits) {
                        self.queue
                            .push(Waiting { is_audit: true, ..Waiting::new(waiting.original, 0) });
                    }
                }
                Explanation::Remains(_) if lab.is_closed() => {}
                Explanation::Remains(rest) => {
                    log::debug!("case {case} still fails without the known patterns");
                    self.queue[position].rest = Some((*rest, patterns));
                }
            }
        }
        Ok(())
    }

    /// Fewer and fewer of a bug's hits are shrunk, and any that fails in a way that is new.
    fn is_due_for_audit(&self, failure: &Failure, hits: u64) -> bool {
        let is_its_turn = match self.lab.costs.is_slow {
            true => hits > 2 && hits.is_power_of_two(),
            false => hits.isqrt().pow(2) == hits,
        };
        let is_audited =
            |own: &Waiting| own.is_audit && own.original.symptom.matches(&failure.symptom);
        let is_new = || {
            !self.bugs.iter().any(|own| own.shows_as(&failure.symptom))
                && !self.queue.iter().any(is_audited)
        };
        self.depth == Depth::Everything && (is_its_turn || is_new())
    }

    fn begin(&mut self, waiting: Waiting, report: &mut Report) -> Result<(), Error> {
        let failure = waiting.failure();
        log::info!("shrinking case {}: {}", failure.index, failure.disagreement);
        let (bug, mut search) = (self.bugs.len(), Search::new(self.lab, failure.clone()));
        let alike = self.queue.iter().filter(|own| own.failure().fault == failure.fault).count();
        search.keeps_fault =
            self.lab.costs.is_slow && failure.fault.is_some() && alike >= COMMON_FAULT;
        self.faults.push(failure.fault.clone());
        self.announce(&waiting, report);
        let stage = confirm(self.lab, &mut search, bug == 0);
        self.open.push(Open { bug, search, waiting });
        self.reach(self.open.len() - 1, stage?, report)
    }

    /// A failure is on disk before it is shrunk.
    fn announce(&mut self, waiting: &Waiting, report: &mut Report) {
        let failure = waiting.failure();
        self.bugs.push(Bug::new(failure.symptom.clone()));
        report.findings.push(Finding { hits: waiting.hits, ..failure.finding(failure) });
        self.observer.found(report, report.findings.len() - 1);
    }

    fn shrink_some(
        &mut self,
        report: &mut Report,
        may_go_on: &dyn Fn() -> bool,
    ) -> Result<(), Error> {
        let turn = |Open { search, .. }: &Open| {
            // A slow translator's quick runs come first.
            let is_dear = self.lab.costs.is_slow && !search.best.is_of_translation;
            search.runs * self.weight(search) / SLICE + u64::from(is_dear)
        };
        let next = (0..self.open.len()).min_by_key(|&own| turn(&self.open[own])).unwrap_or(0);
        let end = self.lab.runs() + SLICE / self.weight(&self.open[next].search);
        let (lab, search) = (self.lab, &mut self.open[next].search);
        let avoided = self.bugs.iter().filter(|_| self.fruitless < THOROUGH);
        let known: Vec<&Pattern> = avoided.flat_map(Bug::patterns).collect();
        let stage = advance(lab, search, (self.phrases.reader(), &known), &|| {
            may_go_on() && lab.runs() < end
        })?;
        self.reach(next, stage, report)
    }

    fn reach(&mut self, open: usize, stage: Stage, report: &mut Report) -> Result<(), Error> {
        if stage == Stage::Shrinking {
            return Ok(());
        }
        let Open { bug, search, waiting } = self.open.remove(open);
        let finding = record(&search, finding_of(report, bug));
        let kin = kinship(self.lab, self.phrases, &self.bugs, &search)?;
        let same = match kin {
            Some(Kinship::Form(known)) if self.bugs[known].witnesses.len() < self.most_forms() => {
                Some(known)
            }
            Some(Kinship::Form(known) | Kinship::Instance(known)) => {
                log::info!("case {} has shrunk to a bug that is known", search.best.index);
                finding_of(report, known).hits += waiting.hits;
                self.remove(bug, report);
                self.fruitless += u32::from(!waiting.is_audit);
                return Ok(());
            }
            None => None,
        };
        let phrases = (self.depth != Depth::Case && stage == Stage::Done).then_some(self.phrases);
        let avoided = absent(self.phrases.reader(), self.patterns(), &search.best.sample);
        self.bugs[bug] = conclude(self.lab, phrases, &search, &avoided, finding)?;
        if stage == Stage::Hopeless {
            report.advice.push(format!("{HOPELESS}: {}", search.best.disagreement));
            report.fails_on_everything = true;
        } else if !self.bugs[bug].witnesses.is_empty() && same.is_none() {
            self.follow_up(waiting, bug, report)?;
        }
        self.queue.extend(search.others.into_iter().map(|other| Waiting::new(other, 0)));
        self.file(bug, same, report);
        Ok(())
    }

    /// Shrinking may have slid from one bug to another, so the failure is tried without the new pattern.
    fn follow_up(
        &mut self,
        waiting: Waiting,
        bug: usize,
        report: &mut Report,
    ) -> Result<(), Error> {
        if self.depth != Depth::Everything {
            let result = self.lab.workers.with_session(0, |session| {
                explain(self.lab, self.phrases, session, &self.bugs, waiting.failure())
            })?;
            finding_of(report, bug).original_holds_more =
                matches!(result, Explanation::Remains(_)) && !self.lab.is_closed();
        } else if waiting.shrunk + 1 < MAX_SHRINKS {
            self.queue.push(Waiting {
                hits: 0,
                shrunk: waiting.shrunk + 1,
                is_audit: false,
                ..waiting
            });
        }
        Ok(())
    }
}

/// Puts a search's best case in its finding.
fn record<'f>(search: &Search, finding: &'f mut Finding) -> &'f mut Finding {
    *finding =
        Finding { hits: finding.hits, path: std::mem::take(&mut finding.path), ..search.finding() };
    finding
}
