//! A minimal case with its pattern. A finding keeps these, so that `merge` needs no translator.

use super::pattern::{Needs, Pattern, Stored, Syntax};
use super::symptom::Symptom;
use crate::model::Finding;
use serde::{Deserialize, Serialize};

/// Two cases are of one bug if each has this share of what the other's failure needs.
const LEAST_SHARED: f64 = 0.75;
/// Less will do where something else speaks for it: one complaint, or a wide pattern that covers the other case.
const LEAST_SHARED_IF_HINTED: f64 = 0.55;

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

    fn is_one_bug_with(&self, other: &Witness, is_hinted: bool) -> bool {
        let covering = [(self, other), (other, self)].into_iter().filter(|(a, b)| a.covers(b));
        let is_too_wide = covering.map(|own| own.0.is_too_wide).min();
        let [a, b] = [self, other].map(|own| own.pattern.root.has_special_name());
        let is_alike = self.symptom.matches(&other.symptom) && a == b;
        let is_hinted = is_hinted || is_too_wide.is_some() || self.symptom.is_telling();
        let least = if is_hinted { LEAST_SHARED_IF_HINTED } else { LEAST_SHARED };
        is_too_wide == Some(false)
            || (is_alike || is_too_wide.is_some()) && self.needs.shared_with(&other.needs) >= least
    }
}

/// One of the two must be a bug's first witness. Those found later are ever more contorted, and a
/// chain of them could lead anywhere.
pub fn are_of_one_bug(a: &[Witness], b: &[Witness]) -> bool {
    are_linked(a, b, false)
}

/// The same where one of them explains next to nothing, as a contorted form of the other would.
pub fn may_be_of_one_bug(a: &[Witness], b: &[Witness]) -> bool {
    are_linked(a, b, true)
}

fn are_linked(a: &[Witness], b: &[Witness], is_hinted: bool) -> bool {
    let draws = |a: &[Witness], b: &[Witness]| {
        a.first().is_some_and(|a| b.iter().any(|b| a.is_one_bug_with(b, is_hinted)))
    };
    draws(a, b) || draws(b, a)
}
