//! Generated cases as a `proptest` strategy.

use crate::model::{Conventions, Options, Sample, Subject};
use crate::oracle::{Expectation, Harness, Proposal, STEPS, Shrinker};
use crate::translators::{Back, Front, Pipeline};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use std::fmt;

/// A strategy for well-formed cases, which shrink by the harness's own passes.
#[derive(Clone)]
pub struct Programs {
    subject: Subject,
    options: Options,
}

impl Subject {
    /// A `proptest` strategy for cases of this language.
    pub fn strategy(self, options: Options) -> Programs {
        Programs { subject: self, options }
    }
}

impl fmt::Debug for Programs {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "programs of {}", self.subject.profile().name)
    }
}

/// One case on its way to a smaller one.
pub struct Shrinking {
    programs: Programs,
    shrinker: Shrinker,
    expected: Expectation,
    /// The proposal that is being tested.
    offered: Option<Proposal<Expectation>>,
}

impl Programs {
    /// Shrinking asks only the reference, so the translator can be none.
    fn with_harness<T>(&self, work: impl FnOnce(&Harness) -> T) -> T {
        let (translator, observed) =
            (&Pipeline::new(Front::Nothing, Back::Nothing), self.subject.profile().observed);
        work(&Harness {
            subject: self.subject,
            translator,
            reference: None,
            options: self.options.clone(),
            observed,
            conventions: Conventions::new(&self.subject.profile(), &self.options),
        })
    }
}

impl Strategy for Programs {
    type Tree = Shrinking;
    type Value = Sample;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.subject.prepare(&self.options, &|_| true).map_err(|error| error.to_string())?;
        let sample = self.subject.case(runner.rng().next_u64(), u64::MAX, &self.options);
        let (expected, bans) =
            self.with_harness(|harness| (harness.expect(&sample, STEPS), harness.bans(&sample)));
        Ok(Shrinking {
            programs: self.clone(),
            shrinker: Shrinker::new(sample, bans),
            expected,
            offered: None,
        })
    }
}

impl ValueTree for Shrinking {
    type Value = Sample;

    fn current(&self) -> Sample {
        self.offered.as_ref().map_or(&self.shrinker.best, |offered| &offered.sample).clone()
    }

    /// The current case fails.
    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.offered.take() {
            self.expected = self.shrinker.accept(failing);
        }
        self.offer()
    }

    /// The current case passes.
    fn complicate(&mut self) -> bool {
        // With nothing left to offer, going back to the best case is the last change.
        let had_offer = self.offered.is_some();
        if had_offer {
            self.offer();
        }
        had_offer
    }
}

impl Shrinking {
    fn offer(&mut self) -> bool {
        let Shrinking { programs, shrinker, expected, .. } = self;
        self.offered = programs.with_harness(|harness| {
            shrinker.propose(false, |sample| harness.admit(sample, expected)).pop()
        });
        self.offered.is_some()
    }
}
