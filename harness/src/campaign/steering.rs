//! Recognises known findings in new failures, and steers around them.
//!
//! The cases themselves never change, so shards still add up to one run. It is a failing case
//! that is steered: what triggers the known findings is cut out, and the rest is tried again.

use super::Failure;
use crate::oracle::{Expectation, Harness};
use crate::outcome::Kind;
use crate::subject::Sample;

/// Cutting costs the square of a case's size.
const MAX_STEERED_TOKENS: usize = 400;

/// What the failures of one finding have in common.
pub struct Signature {
    kind: Kind,
    /// The traits that every case on the way to the minimal one had.
    pub traits: Vec<&'static str>,
    /// Other sets of traits that have led to the same finding.
    variants: Vec<Vec<&'static str>>,
    complaint: String,
}

/// One bug makes a run go astray in any of these ways.
fn family(kind: Kind) -> Kind {
    if matches!(kind, Kind::WrongEnding | Kind::Hang) { Kind::WrongOutput } else { kind }
}

/// What the translator or the loader said, without the numbers that differ from case to case.
fn complaint(failure: &Failure) -> String {
    let text = match failure.kind() {
        Kind::MalformedCode => &failure.disagreement.actual.detail,
        Kind::Rejected | Kind::Crash => &failure.messages,
        _ => "",
    };
    // A stack trace is as deep as the case, but its ends say what happened.
    let lines: Vec<&str> = text.trim().lines().collect();
    let ends = lines.iter().take(2).chain(lines.last());
    ends.flat_map(|line| line.chars()).filter(|c| !c.is_ascii_digit()).collect()
}

fn is_subset(part: &[&str], whole: &[&str]) -> bool {
    part.iter().all(|item| whole.contains(item))
}

impl Signature {
    pub fn of(failure: &Failure) -> Self {
        Signature {
            kind: failure.kind(),
            traits: failure.sample.traits(),
            variants: Vec::new(),
            complaint: complaint(failure),
        }
    }

    /// Whether a smaller case fails in the same way. Only the loader's words can be relied on.
    pub fn allows(&self, failure: &Failure) -> bool {
        self.kind != Kind::MalformedCode || complaint(failure) == self.complaint
    }

    pub fn narrow(&mut self, failing: &Sample) {
        let traits = failing.traits();
        self.traits.retain(|name| traits.contains(name));
    }

    pub fn settle(&mut self, minimal: &Failure) {
        (self.kind, self.complaint) = (minimal.kind(), complaint(minimal));
        if self.kind == Kind::Flaky {
            self.traits.clear();
        }
    }

    fn triggers(&self) -> impl Iterator<Item = &Vec<&'static str>> {
        [&self.traits].into_iter().chain(&self.variants)
    }

    pub fn is_triggered(&self, kind: Kind, traits: &[&str]) -> bool {
        family(kind) == family(self.kind)
            && self.triggers().any(|trigger| is_subset(trigger, traits))
    }

    pub fn explains(&self, failure: &Failure, traits: &[&str]) -> bool {
        match family(failure.kind()) == family(self.kind) {
            true if !self.complaint.is_empty() && complaint(failure) == self.complaint => true,
            true => self.kind != Kind::MalformedCode && self.is_triggered(failure.kind(), traits),
            false => false,
        }
    }

    pub fn is_like(&self, new: &Signature) -> bool {
        let same_words = !self.complaint.is_empty() && self.complaint == new.complaint;
        let same_trigger = self.complaint == new.complaint
            && self.triggers().any(|trigger| *trigger == new.traits);
        family(self.kind) == family(new.kind) && (same_words || same_trigger)
    }

    pub fn widen(&mut self, other: Signature) {
        self.variants.push(other.traits);
    }
}

/// The case with as little cut out as leaves no known finding its trigger.
pub fn without_triggers(
    harness: &Harness,
    failure: &Failure,
    known: &[Signature],
) -> Option<(Sample, Expectation)> {
    // For each trigger, how many occurrences must go for its rarest trait to be gone.
    let distance = |sample: &Sample| -> usize {
        let traits = sample.case.traits();
        let count = |name: &&str| traits.iter().filter(|found| *found == name).count();
        known
            .iter()
            .flat_map(Signature::triggers)
            .map(|trigger| trigger.iter().map(count).min().unwrap_or(0))
            .sum()
    };
    let (mut sample, mut expected) = (failure.sample.clone(), failure.expected.clone());
    let mut left = Some(distance(&sample))
        .filter(|&left| left > 0 && sample.tokens() <= MAX_STEERED_TOKENS)?;
    let passes = (0..).take_while(|&pass| sample.case.reductions(pass).is_some()).count();
    // Later passes and later candidates are the finer ones.
    for pass in (0..passes).rev() {
        let mut end = usize::MAX;
        while left > 0 {
            let helps = |(position, candidate): (usize, &crate::subject::Candidate)| {
                let next = candidate();
                let nearer = Some(distance(&next)).filter(|&nearer| nearer < left)?;
                harness.admit(&next, &expected).map(|expected| (position, next, expected, nearer))
            };
            let Some(step) =
                sample.case.reductions(pass)?.iter().enumerate().take(end).rev().find_map(helps)
            else {
                break;
            };
            (end, sample, expected, left) = step;
        }
    }
    (left == 0).then_some((sample, expected))
}
