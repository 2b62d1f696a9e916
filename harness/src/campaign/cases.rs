//! Where a campaign's cases come from.

use super::plan::{Campaign, Cases};
use crate::model::{Enumeration, Error, Report, Sample};
use crate::oracle::{Harness, STEPS};
use crate::triage::FEATURE_PROGRAMS;
use faithful_reference::Settings;
use std::sync::OnceLock;

/// The reference's step budget for a user's own program.
const GIVEN_STEPS: u64 = 300_000_000;
/// For one that carries its expected result, which is used if the reference needs more.
const STATED_STEPS: u64 = 20_000_000;
/// And for an enumerated one, of which many never end.
const ENUMERATED_STEPS: u64 = 500;
/// The most cases that one shard will enumerate: a few hours' work for one core.
const MAX_ENUMERATED: u128 = 1_000_000_000;
const MAX_ENUMERATED_OUTSIDE: u128 = 1_000_000;

/// A shard's cases, by their position in it.
pub struct Supply<'a> {
    harness: &'a Harness<'a>,
    campaign: &'a Campaign<'a>,
    enumeration: Option<Enumeration<Sample>>,
    /// The first cases, which coverage looks at again, where they are slow to generate.
    kept: Vec<OnceLock<Sample>>,
    pub count: u64,
    pub settings: Settings,
    pub extra_inputs: usize,
}

impl<'a> Supply<'a> {
    pub fn new(harness: &'a Harness, campaign: &'a Campaign) -> Result<Self, Error> {
        let (shard, shards) = campaign.shard;
        if shard >= shards {
            return Err(Error::Usage(format!(
                "there is no shard {shard}/{shards}: I counts from 0, and is below N"
            )));
        }
        let costs = harness.translator.costs();
        let is_kept = campaign.coverage && harness.subject.profile().definition.is_some();
        let mut supply = Supply {
            harness,
            campaign,
            enumeration: None,
            kept: vec![OnceLock::new(); if is_kept { FEATURE_PROGRAMS as usize } else { 0 }],
            count: 0,
            settings: harness.settings(STEPS),
            extra_inputs: 0,
        };
        let total = match &campaign.cases {
            Cases::Random { count, .. } => {
                supply.extra_inputs = costs.extra_inputs;
                *count
            }
            Cases::Given(samples) => {
                supply.settings = Settings { strict: false, ..harness.settings(GIVEN_STEPS) };
                samples.len() as u64
            }
            Cases::Exhaustive(nodes) => {
                let all = harness.subject.enumerate(*nodes, &harness.options)?;
                let most = if costs.is_slow { MAX_ENUMERATED_OUTSIDE } else { MAX_ENUMERATED };
                let cases = all.programs.saturating_mul(all.inputs.len() as u128);
                let total = u64::try_from(cases).ok().filter(|_| cases / u128::from(shards) <= most).ok_or_else(|| {
                    let count = if all.programs == u128::MAX { format!("more than {}", u128::MAX) } else { all.programs.to_string() };
                    Error::Usage(format!("there are {count} programs of up to {nodes} nodes, which is too many to finish; a shard takes at most {most} cases"))
                })?;
                (supply.enumeration, supply.settings) =
                    (Some(all), harness.settings(ENUMERATED_STEPS));
                total
            }
        };
        supply.count = total.saturating_sub(shard).div_ceil(shards);
        Ok(supply)
    }

    pub fn settings_for(&self, sample: &Sample) -> Settings {
        let steps = if sample.stated.is_some() { Some(STATED_STEPS) } else { self.settings.steps };
        Settings { steps, ..self.settings }
    }

    pub fn is_given(&self) -> bool {
        matches!(self.campaign.cases, Cases::Given(_))
    }

    pub fn name(&self, index: u64) -> Option<String> {
        if let Cases::Given(samples) = &self.campaign.cases {
            Some(samples[index as usize].0.clone())
        } else {
            None
        }
    }

    /// A case's index over all shards, and the case.
    pub fn case(&self, position: u64) -> (u64, Sample) {
        let index = self.campaign.shard.0 + position * self.campaign.shard.1;
        let sample = match (&self.campaign.cases, &self.enumeration) {
            (Cases::Random { seed, .. }, _) => {
                let generate = || self.harness.subject.case(*seed, index, &self.harness.options);
                self.kept
                    .get(position as usize)
                    .map_or_else(generate, |own| own.get_or_init(generate).clone())
            }
            (Cases::Given(samples), _) => samples[index as usize].1.clone(),
            (_, Some(Enumeration { inputs, program, .. })) => {
                let (number, input) = (index / inputs.len() as u64, index % inputs.len() as u64);
                program(number.into()).with_input(inputs[input as usize].clone())
            }
            (_, None) => unreachable!("an exhaustive supply has its enumeration"),
        };
        (index, sample)
    }

    /// In words, for a report to record.
    pub fn describe(&self) -> String {
        match &self.campaign.cases {
            Cases::Random { count: u64::MAX, .. } => "random".into(),
            Cases::Random { count, .. } => format!("{count} random"),
            Cases::Given(samples) => format!("{} given", samples.len()),
            Cases::Exhaustive(nodes) => format!("all of up to {nodes} nodes"),
        }
    }

    /// What a complete and clean exhaustive run shows.
    pub fn claim(&self, report: &Report) -> Option<String> {
        let (Cases::Exhaustive(nodes), Some(all)) = (&self.campaign.cases, &self.enumeration)
        else {
            return None;
        };
        let Enumeration { programs, inputs, alphabet, .. } = all;
        (report.cases == self.count && report.failed == 0).then(|| {
            format!(
                "No disagreement on any of the {programs} programs of up to {nodes} nodes, up to renaming, over {alphabet}, \
                 each with the inputs {inputs:?}. A case that the reference does not end in {ENUMERATED_STEPS} steps is inconclusive."
            )
        })
    }
}
