//! Tells which findings have one cause. The thresholds were measured on the planted bugs.

mod marks;
mod signature;
mod symptom;

pub use marks::Marks;
pub use signature::Signature;
pub use symptom::Symptom;

use crate::report::Finding;
use crate::subject::Subject;
use marks::Rarity;

/// Findings that are this alike are one.
const TWINS: f64 = 0.85;
/// Four findings whose common marks weigh this much are a crowd: more than one bug should give.
const CROWD: f64 = 0.3;
/// In a crowd, this likeness is enough.
const AKIN: f64 = 0.02;

/// A signature for each finding of a report, in their order.
pub struct Groups {
    pub known: Vec<Signature>,
    rarity: Rarity,
}

impl Groups {
    /// Without a language, findings are grouped by their suspects, words and program texts alone.
    pub fn new(subject: Option<Subject>) -> Self {
        Groups { known: Vec::new(), rarity: Rarity::new(subject) }
    }

    /// Puts another form down to a known finding.
    pub fn widen(&mut self, known: usize, form: Signature) {
        self.known[known].widen(form, &self.rarity);
    }

    /// Joins two findings that seem to have one cause, if there are any. Gives the index of the
    /// one that stays, and the other.
    pub fn join_twins(&mut self, findings: &mut Vec<Finding>) -> Option<(usize, Finding)> {
        let (old, new) = self.twins(findings)?;
        let (twin, signature) = (findings.remove(new), self.known.remove(new));
        self.widen(old, signature);
        findings[old].absorb(twin.clone());
        Some((old, twin))
    }

    fn twins(&self, findings: &[Finding]) -> Option<(usize, usize)> {
        let pairs = || (0..findings.len()).flat_map(|new| (0..new).map(move |old| (old, new)));
        pairs().find(|&(old, new)| findings[old].has_same_cause(&findings[new])).or_else(|| {
            let crowd = self.crowd();
            let likeness =
                |old: usize, new| self.known[old].likeness(&self.known[new], &self.rarity);
            let enough =
                |old, new| if crowd.contains(&old) && crowd.contains(&new) { AKIN } else { TWINS };
            // A grammar's findings are told apart by their suspects alone.
            let unblamed = pairs().filter(|&(_, new)| findings[new].suspects.is_empty());
            let scored = unblamed.map(|(old, new)| (likeness(old, new), old, new));
            let close = scored.filter(|&(likeness, old, new)| likeness >= enough(old, new));
            close.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, old, new)| (old, new))
        })
    }

    /// The four findings, the newest among them, that have most in common, if they are a crowd.
    fn crowd(&self) -> Vec<usize> {
        let Some((newest, others)) = self.known.split_last() else { return Vec::new() };
        let shared: Vec<Marks> =
            others.iter().map(|other| other.shared_with(newest, &self.rarity)).collect();
        let mut best = (CROWD, Vec::new());
        for c in 0..others.len() {
            for b in 0..c {
                let both = shared[b].shared_with(&shared[c]);
                for (a, third) in shared[..b].iter().enumerate() {
                    let weight = self.rarity.weight(&third.shared_with(&both));
                    if weight >= best.0 {
                        best = (weight, vec![a, b, c, others.len()]);
                    }
                }
            }
        }
        best.1
    }
}
