//! Makes one finding of those that show one bug.

use super::symptom::Symptom;
use super::witness::{Witness, closeness};
use crate::model::{Finding, Kind, Similar};

/// Joins the findings of several reports by their stored patterns. Their order makes no difference.
pub fn join_all(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_cached_key(|found| (rank(found), found.program.clone(), found.first_case));
    let mut heads: Vec<(Finding, Vec<Witness>)> = Vec::new();
    for finding in findings {
        let mut new = (Witness::all_of(&finding), finding);
        let is_same = |(old, witnesses): &mut (Finding, Vec<Witness>)| {
            are_plainly_one(old, &new.1) || closeness(witnesses, &new.0).is_some()
        };
        for (old, witnesses) in heads.extract_if(.., is_same).collect::<Vec<_>>() {
            new = (witnesses.into_iter().chain(new.0).collect(), join(old, new.1));
        }
        heads.push((new.1, new.0));
    }
    let mut heads: Vec<Finding> = heads.into_iter().map(|(head, _)| head).collect();
    heads.sort_by_key(|head| (head.first_case, head.hits == 0));
    heads
}

/// Whether two findings, perhaps of two translators, seem to be of one bug.
pub fn show_one_bug(a: &Finding, b: &Finding) -> bool {
    (a.kind == b.kind
        && (a.program == b.program || !a.pattern.is_empty() && a.pattern == b.pattern))
        || closeness(&Witness::all_of(a), &Witness::all_of(b)).is_some()
}

/// What needs no pattern: one program, or one rule to blame. Where one of the two has no pattern,
/// as it was not shrunk, the same complaint is all that there is to go by.
pub fn are_plainly_one(a: &Finding, b: &Finding) -> bool {
    if a.kind == Kind::Flaky || b.kind == Kind::Flaky {
        return a.kind == b.kind;
    }
    let (symptom, lacks_pattern) =
        (Symptom::of(a), a.witnesses.is_empty() || b.witnesses.is_empty());
    (a.kind == b.kind && a.program == b.program && a.actual.commands == b.actual.commands)
        || a.suspects.first().is_some_and(|first| b.suspects.first() == Some(first))
        || (lacks_pattern && symptom.is_telling() && symptom.matches(&Symptom::of(b)))
}

fn rank(finding: &Finding) -> (bool, usize) {
    (finding.cut_short, finding.tokens)
}

/// The one with the smaller case leads, in the first's folder. No case is lost, so that each can be
/// tried after a fix.
pub fn join(mut first: Finding, second: Finding) -> Finding {
    let (path, reproduce) = (std::mem::take(&mut first.path), std::mem::take(&mut first.reproduce));
    let (mut head, other) =
        if rank(&second) < rank(&first) { (second, first) } else { (first, second) };
    (head.path, head.reproduce) = (path, reproduce);
    head.hits = head.hits.saturating_add(other.hits);
    head.first_case = head.first_case.min(other.first_case);
    head.shared_features.retain(|name| other.shared_features.contains(name));
    head.witnesses.extend(other.witnesses);
    let own = Similar { program: other.program, input: other.input, pattern: other.pattern };
    for case in (head.kind != Kind::Flaky).then_some(own).into_iter().chain(other.similar) {
        if case.program != head.program
            && head.similar.iter().all(|kept| kept.program != case.program)
        {
            head.similar.push(case);
        }
    }
    head
}
