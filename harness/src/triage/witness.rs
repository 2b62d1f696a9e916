//! A minimal case with its pattern. A finding keeps these, so that `merge` needs no translator.

use super::pattern::{Pattern, Stored, Syntax, overlap, share_in};
use super::symptom::Symptom;
use crate::model::Finding;
use serde::{Deserialize, Serialize};

/// How much two patterns must have in common to be of one bug; or how much of one the other's case must have.
const LEAST_OVERLAP: f64 = 0.65;
const LEAST_SHARE: f64 = 0.9;
/// A bug's later patterns have more of what only shows a value, such as an assignment, which any two may share.
const LEAST_OVERLAP_WITH_LATER: f64 = 0.75;
const LEAST_OVERLAP_IF_RARE: f64 = 0.55;
/// A wide pattern covers many a case of another bug, so the two must have this much in common too.
const LEAST_OVERLAP_IF_COVERED: f64 = 0.4;
/// A large case has most of any small pattern, if only by chance.
const LEAST_OVERLAP_IF_SHARED: f64 = 0.55;

pub struct Witness {
    pub pattern: Pattern,
    pub is_too_wide: bool,
    pub syntax: Syntax,
    pub symptom: Symptom,
}

#[derive(Serialize, Deserialize)]
struct Record {
    pattern: Pattern,
    is_too_wide: bool,
    syntax: Stored,
    symptom: Symptom,
}

impl Witness {
    /// Those that this version cannot read are left out, which only makes for fewer joins.
    pub fn all_of(finding: &Finding) -> Vec<Witness> {
        let records = finding.witnesses.iter().filter_map(|text| serde_json::from_str(text).ok());
        let restore = |Record { pattern, is_too_wide, syntax, symptom }| {
            let syntax = Syntax::restore(syntax);
            (!syntax.nodes.is_empty()).then_some(Witness { pattern, is_too_wide, syntax, symptom })
        };
        records.filter_map(restore).collect()
    }

    pub fn store(&self) -> String {
        let (pattern, is_too_wide, symptom) =
            (self.pattern.clone(), self.is_too_wide, self.symptom.clone());
        serde_json::to_string(&Record {
            pattern,
            is_too_wide,
            syntax: self.syntax.store(),
            symptom,
        })
        .expect("a record has only plain fields")
    }

    /// Whether the other's case has this pattern, and fails in the same way.
    fn covers(&self, other: &Witness) -> bool {
        let has_layout = |feature: &str| other.pattern.layout.iter().any(|own| own == feature);
        self.symptom.is_of_a_kind(&other.symptom) && self.pattern.matches(&other.syntax, has_layout)
    }

    fn is_one_bug_with(&self, other: &Witness, least_overlap: f64) -> bool {
        let common = overlap(&self.pattern.root, &other.pattern.root);
        let draws = |a: &Witness, b: &Witness| {
            a.covers(b) && (!a.is_too_wide || common >= LEAST_OVERLAP_IF_COVERED)
                || a.symptom.matches(&b.symptom)
                    && share_in(&a.pattern.root, &b.syntax) >= LEAST_SHARE
                    && common >= LEAST_OVERLAP_IF_SHARED
        };
        draws(self, other)
            || draws(other, self)
            || self.symptom.matches(&other.symptom) && common >= least_overlap
    }
}

/// One of the two must be a bug's first witness. Those found later are ever more contorted, and a
/// chain of them could lead anywhere.
pub fn are_of_one_bug(a: &[Witness], b: &[Witness]) -> bool {
    are_within(a, b, |nth| if nth == 0 { LEAST_OVERLAP } else { LEAST_OVERLAP_WITH_LATER })
}

/// The same where one of them explains next to nothing, as a contorted form of the other would.
pub fn may_be_of_one_bug(a: &[Witness], b: &[Witness]) -> bool {
    are_within(a, b, |_| LEAST_OVERLAP_IF_RARE)
}

fn are_within(a: &[Witness], b: &[Witness], least_overlap: fn(usize) -> f64) -> bool {
    let draws = |a: &[Witness], b: &[Witness]| {
        a.first().is_some_and(|a| {
            b.iter().enumerate().any(|(nth, b)| a.is_one_bug_with(b, least_overlap(nth)))
        })
    };
    draws(a, b) || draws(b, a)
}
