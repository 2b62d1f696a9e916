//! Recognises a known finding in a new failure.

use super::Symptom;
use super::marks::{Marks, Rarity};
use crate::subject::Sample;

/// A case that is this many times the size of a minimal one has no room for a second trigger.
const SNUG: f64 = 1.5;
/// Two forms that share this much of the lighter one's weight are taken to share their trigger.
const CORE: f64 = 0.4;

/// One minimal case that has been put down to a finding.
struct Form {
    traits: Vec<&'static str>,
    marks: Marks,
    /// What it shares with the forms that are most like it.
    core: Marks,
    tokens: usize,
}

/// What the failures of one finding have in common.
pub struct Signature {
    pub symptom: Symptom,
    forms: Vec<Form>,
}

impl Signature {
    pub fn new<'a>(symptom: Symptom, minimal: impl IntoIterator<Item = &'a Sample>) -> Self {
        let form = |sample: &Sample| {
            let marks = Marks::of(sample);
            Form { traits: sample.traits(), core: marks.clone(), marks, tokens: sample.tokens() }
        };
        Signature { symptom, forms: minimal.into_iter().map(form).collect() }
    }

    /// Whether a case has all the traits of a minimal one.
    pub fn may_be_in(&self, traits: &[&str]) -> bool {
        self.forms.iter().any(|form| form.traits.iter().all(|name| traits.contains(name)))
    }

    /// Whether it has them laid out as a minimal one does.
    pub fn is_triggered(&self, marks: &Marks) -> bool {
        self.forms.iter().any(|form| form.core.is_within(marks))
    }

    /// Whether it has anything in common with a minimal one.
    pub fn shares_any(&self, marks: &Marks) -> bool {
        self.forms.iter().any(|form| form.marks.meets(marks))
    }

    /// Whether a case holds a minimal one, and little else.
    pub fn fills(&self, tokens: usize, marks: &Marks) -> bool {
        let fits = |form: &&Form| tokens as f64 <= SNUG * form.tokens as f64;
        self.forms.iter().filter(fits).any(|form| form.marks.is_within(marks))
    }

    fn pairs<'a>(&'a self, other: &'a Signature) -> impl Iterator<Item = (&'a Marks, &'a Marks)> {
        let with_each = |own: &'a Form| other.forms.iter().map(|form| (&own.marks, &form.marks));
        self.forms.iter().flat_map(with_each)
    }

    /// From 0 for unrelated findings to 1 for ones that cannot be told apart.
    pub(super) fn likeness(&self, other: &Signature, rarity: &Rarity) -> f64 {
        let by_marks = self.pairs(other).map(|(a, b)| rarity.overlap(a, b)).fold(0.0, f64::max);
        match (&self.symptom, &other.symptom) {
            (a, b) if a.names(b) => 1.0,
            (a, b) if a.resembles(b) => by_marks,
            (a, b) if a.allows(b) => by_marks / 2.0,
            _ => 0.0,
        }
    }

    /// The weightiest set of marks that a form of each has.
    pub(super) fn shared_with(&self, other: &Signature, rarity: &Rarity) -> Marks {
        let shared = self.pairs(other).map(|(a, b)| a.shared_with(b));
        shared.max_by(|a, b| rarity.weight(a).total_cmp(&rarity.weight(b))).unwrap_or_default()
    }

    pub(super) fn widen(&mut self, other: Signature, rarity: &Rarity) {
        for mut new in other.forms {
            for old in &self.forms {
                let both = new.core.shared_with(&old.core);
                let lighter = rarity.weight(&new.marks).min(rarity.weight(&old.marks));
                if rarity.weight(&both) >= CORE * lighter {
                    new.core = both;
                }
            }
            self.forms.push(new);
        }
    }
}
