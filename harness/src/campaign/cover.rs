//! Picks a few small programs that together catch a language's mutants.

use super::mutate::Mutable;
use crate::model::{Error, Sample};
use crate::oracle::{Harness, STEPS, Verdict};
use crate::translators::Translator;
use rayon::prelude::*;

/// Only so many of the smallest programs that catch a mutant are looked for.
const CATCHERS: usize = 24;

/// A small suite.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Cover {
    /// The positions of the programs that are kept, in order.
    pub kept: Vec<usize>,
    /// How many mutants there are.
    pub mutants: usize,
    /// How many of them the programs catch: those that are kept, just as all.
    pub caught: usize,
}

impl Harness<'_> {
    /// The translator must be one that [`Harness::mutate`] takes.
    pub fn cover(&self, samples: &[Sample]) -> Result<Cover, Error> {
        let mutable = Mutable::of(self)?;
        let mut cases: Vec<_> = samples
            .iter()
            .enumerate()
            .map(|(nth, own)| (nth, own, self.expect(own, STEPS)))
            .collect();
        cases.sort_by_cached_key(|(_, sample, _)| sample.tokens());
        let catchers = |mutation| {
            let translator = &mutable.translator(mutation)?;
            let (harness, mut session) =
                (Harness { translator, ..self.clone() }, translator.session());
            let failing = cases.iter().filter(|(_, sample, expected)| {
                matches!(harness.compare(&mut *session, sample, expected), Ok(Verdict::Failed(_)))
            });
            Some(failing.map(|(nth, ..)| *nth).take(CATCHERS).collect::<Vec<_>>())
        };
        let mut left: Vec<Vec<usize>> =
            mutable.mutations.par_iter().with_max_len(1).filter_map(catchers).collect();
        let mutants = left.len();
        left.retain(|catchers| !catchers.is_empty());
        let (caught, mut kept) = (left.len(), Vec::new());
        while !left.is_empty() {
            let mut counts = vec![0; samples.len()];
            left.iter().flatten().for_each(|&nth| counts[nth] += 1);
            // Of two that catch as many, the smaller is kept.
            let best =
                cases.iter().rev().map(|own| own.0).max_by_key(|&nth| counts[nth]).unwrap_or(0);
            left.retain(|catchers| !catchers.contains(&best));
            kept.push(best);
        }
        kept.sort_unstable();
        Ok(Cover { kept, mutants, caught })
    }
}
