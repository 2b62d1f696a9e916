//! Recognises known findings in new failures, and steers around them.
//!
//! The cases themselves never change, so shards still add up to one run. It is a failing case
//! that is steered: what triggers the known findings is cut out, and the rest is tried again.

use super::Failure;
use crate::language::Options;
use crate::oracle::{Expectation, Harness};
use crate::outcome::Kind;
use crate::subject::Sample;
use std::collections::BTreeMap;

/// Cutting costs the square of a case's size.
const MAX_STEERED_TOKENS: usize = 400;

/// What the failures of one finding have in common.
pub struct Signature {
    kind: Kind,
    /// The traits that every case on the way to the minimal one had.
    pub shared: Vec<&'static str>,
    /// The traits of each minimal case that has been put down to this finding.
    triggers: Vec<Vec<&'static str>>,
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
            shared: failure.sample.traits(),
            triggers: Vec::new(),
            complaint: complaint(failure),
        }
    }

    /// Whether a smaller case fails in the same way. Only the loader's words can be relied on.
    pub fn allows(&self, failure: &Failure) -> bool {
        self.kind != Kind::MalformedCode || complaint(failure) == self.complaint
    }

    pub fn narrow(&mut self, failing: &Sample) {
        let traits = failing.traits();
        self.shared.retain(|name| traits.contains(name));
    }

    pub fn settle(&mut self, minimal: &Failure) {
        (self.kind, self.complaint) = (minimal.kind(), complaint(minimal));
        self.triggers.push(if self.kind == Kind::Flaky {
            Vec::new()
        } else {
            minimal.sample.traits()
        });
    }

    pub fn is_triggered(&self, kind: Kind, traits: &[&str]) -> bool {
        family(kind) == family(self.kind)
            && self.triggers.iter().any(|trigger| is_subset(trigger, traits))
    }

    pub fn explains(&self, failure: &Failure, traits: &[&str]) -> bool {
        match family(failure.kind()) == family(self.kind) {
            true if !self.complaint.is_empty() && complaint(failure) == self.complaint => true,
            true => self.kind != Kind::MalformedCode && self.is_triggered(failure.kind(), traits),
            false => false,
        }
    }

    /// From 0 for unrelated findings to 1 for ones that cannot be told apart.
    pub fn likeness(&self, new: &Signature, rarity: &Rarity) -> f64 {
        let pairs =
            self.triggers.iter().flat_map(|own| new.triggers.iter().map(move |other| (own, other)));
        let by_traits = pairs.map(|(own, other)| rarity.overlap(own, other)).fold(0.0, f64::max);
        match family(self.kind) == family(new.kind) {
            true if self.complaint == new.complaint => {
                if self.complaint.is_empty() {
                    by_traits
                } else {
                    1.0
                }
            }
            // A message may quote the program, so other words need not mean another cause.
            true if self.kind != Kind::MalformedCode => by_traits / 2.0,
            _ => 0.0,
        }
    }

    pub fn widen(&mut self, other: Signature) {
        self.shared.retain(|name| other.shared.contains(name));
        self.triggers.extend(other.triggers);
    }
}

/// How seldom each trait turns up in small programs. A rare one says more about a cause.
pub struct Rarity(BTreeMap<&'static str, f64>);

impl Rarity {
    const PROGRAMS: u64 = 200;

    pub fn of(harness: &Harness) -> Self {
        let (small, mut counts) = (Options { scale: 0.3, ..Options::default() }, BTreeMap::new());
        for name in (0..Self::PROGRAMS)
            .flat_map(|seed| harness.subject.case(seed, u64::MAX, &small).traits())
        {
            *counts.entry(name).or_default() += 1.0;
        }
        Rarity(counts)
    }

    /// The weight of the traits that both have, over that of those that either has.
    fn overlap(&self, a: &[&str], b: &[&str]) -> f64 {
        let weight = |name: &&str| {
            ((Self::PROGRAMS + 10) as f64 / self.0.get(name).copied().unwrap_or(1.0)).ln()
        };
        let both: f64 = a.iter().filter(|name| b.contains(name)).map(weight).sum();
        if a == b { 1.0 } else { both / (a.iter().chain(b).map(weight).sum::<f64>() - both) }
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
            .flat_map(|known| &known.triggers)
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
