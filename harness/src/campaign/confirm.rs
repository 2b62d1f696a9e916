//! Turns a solver's models into a program on which the two sides really differ.

use super::plan::Campaign;
use crate::model::{Options, Sample};
use crate::oracle::{Harness, STEPS, Verdict};
use faithful_compiler::Grammar;
use faithful_compiler::proof::{Counterexample, Variation};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rayon::prelude::*;
use std::sync::atomic::Ordering;

/// Each model is tried in so many generated programs, or in so much text.
const HOSTS: u64 = 4000;
const MAX_BYTES: usize = 24 << 20;
const HOST_SCALE: f32 = 0.5;

impl Harness<'_> {
    pub(super) fn confirm(
        &self,
        grammar: &Grammar,
        models: &[Counterexample],
        campaign: &Campaign,
    ) -> Option<Sample> {
        let is_interrupted = || campaign.interrupted.is_some_and(|own| own.load(Ordering::Relaxed));
        let options = Options { scale: HOST_SCALE, ..self.options.clone() };
        models.par_iter().with_max_len(1).find_map_first(|model| {
            let (mut variation, mut session) = (Variation::new(grammar), self.translator.session());
            let (mut generator, mut bytes) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
            let random = &mut |bound: usize| generator.next_u32() as usize % bound;
            for index in 0..HOSTS {
                if bytes > MAX_BYTES || is_interrupted() {
                    break;
                }
                let host = self.subject.case(0, index, &options).reprinted();
                let Some(text) = variation.of(host.text(), model, random) else { continue };
                bytes += text.len();
                let parsed =
                    self.subject.parse(&text, &with_values(host.input(), &model.data(), random));
                let Some(sample) = parsed.ok().filter(|own| own.check().is_empty()) else {
                    continue;
                };
                if let Ok(Verdict::Failed(_)) =
                    self.compare(&mut *session, &sample, &self.expect(&sample, STEPS))
                {
                    return Some(sample);
                }
            }
            None
        })
    }
}

/// An input in which some numbers are replaced. An item may begin with a name, as in `x=1`.
fn with_values(input: &str, values: &[i128], random: &mut dyn FnMut(usize) -> usize) -> String {
    let item = |old: &str| match values.get(random(2 * values.len() + 1)) {
        Some(value) => format!("{}{value}", &old[..old.find('=').map_or(0, |at| at + 1)]),
        None => old.to_owned(),
    };
    input.split_whitespace().map(item).collect::<Vec<_>>().join(" ")
}
