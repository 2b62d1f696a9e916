//! What triage knows of one bug.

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

    pub fn shows_as(&self, symptom: &Symptom) -> bool {
        self.symptom.matches(symptom)
            || self.witnesses.iter().any(|own| own.symptom.matches(symptom))
    }
}
