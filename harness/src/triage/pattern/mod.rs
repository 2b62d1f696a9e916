//! Patterns: what a program must have for a bug to show. They are found by experiment.

mod cases;
mod experiment;
mod fresh;
mod generalise;
mod matching;
mod needs;
mod part;
mod rewrite;
mod sizes;
mod spellings;
mod syntax;

pub use cases::{absent, matches_any};
pub use needs::{Facts, Needs};
pub use part::Pattern;
pub use syntax::{Reader, Stored, Syntax};

use super::failure::Failure;
use super::lab::Lab;
use crate::model::{Error, Kind, Rate, Sample};
use crate::oracle::{Expectation, Harness};
use cases::layout_of;
use experiment::{Evidence, Experiments};
use fresh::FreshPhrases;
use generalise::{Caution, Generaliser};
use needs::Tally;
use part::Part;
use rewrite::Rewriter;
use std::sync::OnceLock;

/// What patterns need of a language. Most campaigns have no failure, so it is made when first used.
pub struct Phrases<'a> {
    harness: &'a Harness<'a>,
    reader: OnceLock<Reader>,
    fresh: OnceLock<FreshPhrases>,
}

impl<'a> Phrases<'a> {
    pub fn new(harness: &'a Harness) -> Self {
        Phrases { harness, reader: OnceLock::new(), fresh: OnceLock::new() }
    }

    pub fn reader(&self) -> &Reader {
        self.reader.get_or_init(|| Reader::new(self.harness.subject))
    }

    pub fn rewriter<'s>(&'s self, case: (&Sample, &'s Expectation)) -> Rewriter<'s> {
        Rewriter::new(self.harness, (self.reader(), self.fresh()), case)
    }

    fn fresh(&self) -> &FreshPhrases {
        self.fresh.get_or_init(|| FreshPhrases::new(self.harness, self.reader()))
    }

    /// The pattern of a minimal case, how its instances fare and what it needs, apart from the `avoided` patterns.
    pub fn generalise(
        &self,
        lab: &Lab,
        case: &Failure,
        avoided: &[&Pattern],
    ) -> Result<Option<(Tested, Needs)>, Error> {
        let Some(syntax) = self.reader().read(case.sample.text()) else { return Ok(None) };
        let pattern = |root| Pattern { root, layout: layout_of(&case.sample) };
        if let Some(many) = sizes::many(&syntax, self.fresh()) {
            let (needs, instances) = (Tally::new(Facts::default()).needs(&many), Rate(1, 1));
            let pattern = pattern(Part::within([many]));
            return Ok(Some((Tested { pattern, instances, is_too_wide: false }, needs)));
        }
        let mut experiments =
            Experiments::new(lab, (self.reader(), self.fresh()), (case, &syntax), avoided);
        let mut test = |caution| -> Result<Tested, Error> {
            let (root, Evidence { failed, tried }) = Generaliser::run(&mut experiments, caution)?;
            // The case itself is an instance.
            let (pattern, instances) = (pattern(root), Rate(failed as u32 + 1, tried as u32 + 1));
            Ok(Tested { is_too_wide: experiments.is_too_wide(&pattern)?, pattern, instances })
        };
        let mut tested = test(Caution::Usual)?;
        if tested.is_too_wide {
            tested = test(Caution::Strict)?;
        }
        if tested.is_too_wide {
            tested =
                Some(test(Caution::KeepItems)?).filter(|own| !own.is_too_wide).unwrap_or(tested);
        }
        let is_empty = tested.pattern.root.matches_anything() && tested.pattern.layout.is_empty();
        let mut needs = experiments.tally.needs(&tested.pattern.root);
        if case.kind() == Kind::WrongOutput {
            needs.forget_printing(&Facts::of_statements(self.reader(), &syntax));
        }
        Ok((!is_empty && !lab.is_closed()).then_some((tested, needs)))
    }
}

pub struct Tested {
    pub pattern: Pattern,
    pub instances: Rate,
    /// Many programs that pass have it too.
    pub is_too_wide: bool,
}
