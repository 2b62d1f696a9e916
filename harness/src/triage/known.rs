//! Findings of an earlier run, whose failures are to be counted apart.

use super::bug::Bug;
use super::failure::Failure;
use super::investigation::find_pattern;
use super::lab::Lab;
use super::pattern::Phrases;
use super::witness::Witness;
use crate::model::{Error, Finding, Rate};
use crate::oracle::{STEPS, Verdict};

/// `None` if none of its cases fails any more: a bug that has been fixed must not hide a new one.
pub fn recall(
    lab: &Lab,
    phrases: &Phrases,
    stored: &Finding,
) -> Result<Option<(Finding, Bug)>, Error> {
    let tries = stored.fails_in.map_or(1, Rate::tries_to_be_sure);
    let similar = stored.similar.iter().map(|case| (&case.program, &case.input));
    for (program, input) in [(&stored.program, &stored.input)].into_iter().chain(similar) {
        let Some(case) = first_failure(lab, (program, input), tries)? else { continue };
        let mut finding = Finding { hits: 0, ..stored.clone() };
        let mut witnesses = Witness::all_of(stored);
        if witnesses.is_empty() && !stored.cut_short {
            witnesses.extend(find_pattern(lab, phrases, &case, &[], &mut finding)?);
        }
        return Ok(Some((finding, Bug { symptom: case.symptom, witnesses, tries })));
    }
    Ok(None)
}

fn first_failure(
    lab: &Lab,
    (program, input): (&str, &str),
    tries: u32,
) -> Result<Option<Failure>, Error> {
    let harness = lab.harness;
    let sample = harness.subject.parse(program, input).ok();
    let Some(sample) = sample.filter(|own| harness.takes_ill_formed() || own.check().is_empty())
    else {
        return Ok(None);
    };
    let expected = harness.expect(&sample, STEPS);
    lab.workers.with_session(0, |session| {
        for _ in 0..tries {
            if let Verdict::Failed(how) = harness.compare(session, &sample, &expected)? {
                return Ok(Some(Failure {
                    tries,
                    ..Failure::new(harness, session, sample, expected, *how)
                }));
            }
        }
        Ok(None)
    })
}
