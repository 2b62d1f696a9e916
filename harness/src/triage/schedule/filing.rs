//! Files a failure that has been shrunk under its bug, and closes the report.

use super::{MAX_FINDINGS, Open, Triage, finding_of, record};
use crate::model::{Finding, Report};
use crate::triage::bug::Bug;
use crate::triage::join::{are_plainly_one, join};
use crate::triage::witness::{closeness, closeness_of_rare};

/// A finding may be an odd form of a smaller one that has so many times its hits.
const TIMES_AS_COMMON: u64 = 8;
/// With so few hits, it may be a form of any of that finding's cases.
const FEW_HITS: u64 = 3;

impl Triage<'_, '_> {
    pub(super) fn remove(&mut self, bug: usize, report: &mut Report) -> (Bug, Finding) {
        let finding = report.findings.remove(bug - report.known_findings.len());
        self.observer.withdrawn(&finding);
        self.open.iter_mut().for_each(|open| open.bug -= usize::from(open.bug > bug));
        (self.bugs.remove(bug), finding)
    }

    /// Joins a bug that has been shrunk with those that are the same, of which one may be given.
    pub(super) fn file(&mut self, mut bug: usize, mut same: Option<usize>, report: &mut Report) {
        let (known, mut is_new) = (report.known_findings.len(), true);
        loop {
            let findings: Vec<&Finding> =
                report.known_findings.iter().chain(&report.findings).collect();
            let link = |other: usize| {
                let (a, b) = (&self.bugs[bug].witnesses, &self.bugs[other].witnesses);
                let is_free =
                    bug.max(other) >= known && self.open.iter().all(|open| open.bug != other);
                let is_plain = || are_plainly_one(findings[bug], findings[other]).then_some(1.0);
                is_free.then(|| is_plain().or_else(|| closeness(a, b))).flatten()
            };
            let Some(other) = same.take().or_else(|| self.closest(bug, link)) else { break };
            log::info!("`{}` is one bug with `{}`", findings[bug].pattern, findings[other].pattern);
            let (kept, gone) = (bug.min(other), bug.max(other));
            let (joined, finding) = self.remove(gone, report);
            // One more case is worth keeping only while there is room, but a whole bug always is.
            let is_surplus = joined.witnesses.len() == 1
                && self.bugs[kept].witnesses.len() >= 2 * self.most_forms();
            self.bugs[kept].witnesses.extend(joined.witnesses.into_iter().filter(|_| !is_surplus));
            self.bugs[kept].tries = self.bugs[kept].tries.max(joined.tries);
            let head = finding_of(report, kept);
            match is_surplus && head.tokens <= finding.tokens {
                true => head.hits += finding.hits,
                false => *head = join(head.clone(), finding),
            }
            (bug, is_new) = (kept, false);
        }
        self.fruitless = if is_new { 0 } else { self.fruitless + 1 };
        if let Some(index) = bug.checked_sub(known) {
            self.observer.found(report, index);
            if is_new {
                self.observer.shrunk(&report.findings[index]);
            }
        }
    }

    /// The other bug with the closest link, and of several such the oldest.
    fn closest(&self, bug: usize, link: impl Fn(usize) -> Option<f64>) -> Option<usize> {
        let others = (0..self.bugs.len()).rev().filter(|&other| other != bug);
        let links = others.filter_map(|other| Some((link(other)?, other)));
        links.max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    /// Only at the end is it known which findings are rare.
    fn join_rare(&mut self, report: &mut Report) {
        let mut bug = self.bugs.len();
        while bug > report.known_findings.len() {
            bug -= 1;
            let all: Vec<&Finding> = report.known_findings.iter().chain(&report.findings).collect();
            let link = |other: usize| {
                let (rare, common) = (all[bug], all[other]);
                let is_odd = common.hits >= TIMES_AS_COMMON * rare.hits.max(1)
                    && common.tokens <= rare.tokens;
                let (a, b) = (&self.bugs[bug].witnesses, &self.bugs[other].witnesses);
                is_odd.then(|| closeness_of_rare(a, b, rare.hits <= FEW_HITS))?
            };
            if let Some(other) = self.closest(bug, link) {
                self.file(bug, Some(other), report);
                bug = bug.min(self.bugs.len());
            }
        }
    }

    /// Reports what is still being shrunk as it stands, and counts what no finding explains.
    pub fn finish(mut self, report: &mut Report) {
        while let Some(Open { bug, search, .. }) = self.open.pop() {
            record(&search, finding_of(report, bug));
            self.file(bug, None, report);
        }
        self.join_rare(report);
        let (patterns, is_cut_short) = (self.patterns().len(), self.lab.is_closed());
        let mut examined = 0;
        for waiting in std::mem::take(&mut self.queue).into_iter().filter(|own| own.hits > 0) {
            let symptom = &waiting.failure().symptom;
            let like = self.bugs.iter().position(|bug| bug.shows_as(symptom));
            let named = self.bugs.iter().position(|bug| bug.is_named_by(waiting.failure()));
            match (named.or(report.fails_on_everything.then_some(0)), like) {
                (Some(bug), _) => finding_of(report, bug).hits += 1,
                (None, None) if report.findings.len() < MAX_FINDINGS => {
                    self.announce(&waiting, report)
                }
                _ => {
                    examined +=
                        u64::from(!is_cut_short || patterns > 0 && waiting.has_seen(patterns));
                    report.keep_unexplained(waiting.original.unexplained());
                }
            }
        }
        let hits = |findings: &[Finding]| findings.iter().map(|finding| finding.hits).sum::<u64>();
        report.known = hits(&report.known_findings);
        report.unexplained = report.failed.saturating_sub(hits(&report.findings) + report.known);
        report.not_examined = report.unexplained.saturating_sub(examined);
        report.unexplained_cases.sort_by_key(|failure| failure.case);
        report.findings.sort_by_key(|finding| (finding.first_case, finding.hits == 0));
        (0..report.findings.len()).for_each(|index| self.observer.found(report, index));
    }
}
