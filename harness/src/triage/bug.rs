//! What triage knows of one bug.

use super::failure::Failure;
use super::pattern::Pattern;
use super::symptom::Symptom;
use super::witness::Witness;

pub struct Bug {
    /// How it first showed.
    pub symptom: Symptom,
    /// Empty until a case has been shrunk to the end.
    pub witnesses: Vec<Witness>,
    /// How often a case must pass to be believed.
    pub tries: u32,
}

impl Bug {
    pub fn new(symptom: Symptom) -> Self {
        Bug { symptom, witnesses: Vec::new(), tries: 1 }
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.usable().map(|witness| &witness.pattern)
    }

    /// A pattern that takes in too much would hide other bugs, but a bug needs one.
    pub fn usable(&self) -> impl Iterator<Item = &Witness> {
        self.witnesses
            .iter()
            .enumerate()
            .filter(|(nth, own)| *nth == 0 || !own.is_too_wide)
            .map(|own| own.1)
    }

    /// Whether a failure's complaint is the only evidence that is worth having, and names this bug. That
    /// is so if the bug has no pattern, or needs a program as large as this, which takes long to shrink.
    pub fn is_named_by(&self, failure: &Failure) -> bool {
        let is_as_large = |own: &Witness| {
            own.pattern.root.is_size() && failure.sample.text().len() >= own.syntax.text.len()
        };
        failure.symptom.is_telling()
            && self.shows_as(&failure.symptom)
            && self.witnesses.first().is_none_or(is_as_large)
    }

    pub fn shows_as(&self, symptom: &Symptom) -> bool {
        self.symptom.matches(symptom)
            || self.witnesses.iter().any(|own| own.symptom.matches(symptom))
    }
}
