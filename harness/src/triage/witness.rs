//! A minimal case with its pattern. A finding keeps these, so that `merge` needs no translator.

use super::pattern::{Needs, Pattern, Stored, Syntax};
use super::symptom::Symptom;
use crate::model::Finding;
use serde::{Deserialize, Serialize};

/// Two first cases are of one bug if each has this share of what the other's failure needs.
const LEAST_SHARED: f64 = 0.7;
/// A bug's later cases have more of what only shows a value, such as an assignment, which any two may share.
const LEAST_SHARED_WITH_LATER: f64 = 0.75;
/// Less will do where something else speaks for it, such as one complaint.
const LEAST_SHARED_IF_HINTED: f64 = 0.55;
/// Among many cases of two bugs, some pair is alike by chance. So it must be closer, and so must the first two be.
const LEAST_SHARED_AMONG_MANY: f64 = 0.9;
const LEAST_SHARED_BY_FIRSTS: f64 = 0.5;
/// A case may be a form of a bug only if it has this share of what that bug needs.
pub const LEAST_NEEDS_MET: f64 = 0.8;

pub struct Witness {
    pub pattern: Pattern,
    pub is_too_wide: bool,
    pub needs: Needs,
    pub syntax: Syntax,
    pub symptom: Symptom,
}

#[derive(Serialize, Deserialize)]
struct Record {
    pattern: Pattern,
    is_too_wide: bool,
    #[serde(default)]
    needs: Needs,
    syntax: Stored,
    symptom: Symptom,
}

impl Witness {
    /// Those that this version cannot read are left out, which only makes for fewer joins.
    pub fn all_of(finding: &Finding) -> Vec<Witness> {
        let records = finding.witnesses.iter().filter_map(|text| serde_json::from_str(text).ok());
        let restore = |Record { pattern, is_too_wide, needs, syntax, symptom }| {
            let syntax = Syntax::restore(syntax);
            (!syntax.nodes.is_empty()).then_some(Witness {
                pattern,
                is_too_wide,
                needs,
                syntax,
                symptom,
            })
        };
        records.filter_map(restore).collect()
    }

    pub fn store(&self) -> String {
        serde_json::to_string(&Record {
            pattern: self.pattern.clone(),
            is_too_wide: self.is_too_wide,
            needs: self.needs.clone(),
            syntax: self.syntax.store(),
            symptom: self.symptom.clone(),
        })
        .expect("a record has only plain fields")
    }

    /// Whether the other's case has this pattern, and fails in the same way.
    fn covers(&self, other: &Witness) -> bool {
        let has_layout = |feature: &str| other.pattern.layout.iter().any(|own| own == feature);
        self.symptom.is_of_a_kind(&other.symptom) && self.pattern.matches(&other.syntax, has_layout)
    }

    /// The share of their needs that the two have in common, if that or a pattern makes them one bug.
    fn link(&self, other: &Witness, least: f64) -> Option<f64> {
        let covering = [(self, other), (other, self)].into_iter().filter(|(a, b)| a.covers(b));
        let [a, b] = [self, other].map(|own| own.pattern.root.special_names());
        let is_spelt_alike =
            a.iter().all(|own| b.contains(own)) && b.iter().all(|own| a.contains(own));
        let least = match covering.map(|own| own.0.is_too_wide).min() {
            Some(false) => 0.0,
            Some(true) => LEAST_SHARED_IF_HINTED,
            None if a.is_empty() != b.is_empty() || !self.symptom.matches(&other.symptom) => {
                return None;
            }
            // Two bugs seldom stumble over the very same names.
            None if !a.is_empty() && is_spelt_alike => 0.0,
            None if self.symptom.is_telling() => LEAST_SHARED_IF_HINTED,
            None => least,
        };
        Some(self.needs.shared_with(&other.needs)).filter(|&shared| shared >= least)
    }
}

/// How close two findings' witnesses are, if they are of one bug.
pub fn closeness(a: &[Witness], b: &[Witness]) -> Option<f64> {
    let shared =
        closest_link(a, b, |nth| if nth == 0 { LEAST_SHARED } else { LEAST_SHARED_WITH_LATER })?;
    let is_sure = a.len().min(b.len()) == 1
        || a[0].link(&b[0], LEAST_SHARED).is_some()
        || shared >= LEAST_SHARED_AMONG_MANY
            && a[0].needs.shared_with(&b[0].needs) >= LEAST_SHARED_BY_FIRSTS;
    is_sure.then_some(shared)
}

/// How much a rare finding's case has of what a common one needs, if that is enough to be a form of it.
/// If it has very few hits, it may also be a form of a later case, whose needs it meets wholly.
pub fn closeness_of_rare(rare: &[Witness], common: &[Witness], has_few_hits: bool) -> Option<f64> {
    let rare = rare.first()?;
    let links = common.iter().enumerate().filter_map(|(nth, common)| {
        let met = common.needs.met_by(&rare.needs);
        let is_enough = if nth == 0 { met >= LEAST_NEEDS_MET } else { has_few_hits && met >= 1.0 };
        (is_enough && rare.symptom.matches(&common.symptom)).then_some(met)
    });
    links.max_by(f64::total_cmp)
}

/// One of the two must be a bug's first witness. Those found later are ever more contorted, and a
/// chain of them could lead anywhere.
fn closest_link(a: &[Witness], b: &[Witness], least: fn(usize) -> f64) -> Option<f64> {
    let links = [(a, b), (b, a)].into_iter().flat_map(|(a, b)| {
        b.iter().enumerate().filter_map(move |(nth, b)| a.first()?.link(b, least(nth)))
    });
    links.max_by(f64::total_cmp)
}
