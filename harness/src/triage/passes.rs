//! Finds the fewest of a compiler's options with which a case still fails.

use super::failure::Failure;
use super::lab::Lab;
use crate::model::Error;

/// Up to this many subsets are all tried. Of more, none is left that could go by itself.
const MAX_SUBSETS: usize = 64;

/// `None` if the translator has no passes, or time has run out.
pub fn blame(lab: &Lab, case: &Failure) -> Result<Option<Vec<String>>, Error> {
    let all = lab.harness.translator.passes();
    if all.is_empty() {
        return Ok(None);
    }
    let fails = |chosen: &[usize]| -> Result<bool, Error> {
        let passes: Vec<String> = chosen.iter().map(|&own| all[own].clone()).collect();
        lab.workers.with_session(0, |session| {
            session.set_passes(Some(&passes));
            let again = lab.retry(session, case, &case.sample, &case.expected);
            session.set_passes(None);
            Ok(again?.is_some_and(|again| again.symptom.matches(&case.symptom)))
        })
    };
    let mut needed: Vec<usize> = (0..all.len()).collect();
    while let Some(fewer) = without_one(&needed, &fails)? {
        needed = fewer;
    }
    // A pass may undo what another does, so a smaller set need not be a part of this one.
    let (mut smaller, mut tried) = (vec![Vec::new()], 0);
    'sizes: while smaller[0].len() < needed.len() && tried + smaller.len() <= MAX_SUBSETS {
        for subset in &smaller {
            if fails(subset)? {
                needed.clone_from(subset);
                break 'sizes;
            }
        }
        tried += smaller.len();
        let grown = |subset: &Vec<usize>| {
            let (subset, next) = (subset.clone(), subset.last().map_or(0, |last| last + 1));
            (next..all.len()).map(move |more| [&subset[..], &[more]].concat())
        };
        smaller = smaller.iter().flat_map(grown).collect();
    }
    Ok((!lab.is_closed()).then(|| needed.into_iter().map(|own| all[own].clone()).collect()))
}

fn without_one(
    needed: &[usize],
    fails: &impl Fn(&[usize]) -> Result<bool, Error>,
) -> Result<Option<Vec<usize>>, Error> {
    let halves = [&needed[..needed.len() / 2], &needed[needed.len() / 2..]].map(<[usize]>::to_vec);
    let singly = (0..needed.len()).map(|gone| [&needed[..gone], &needed[gone + 1..]].concat());
    for fewer in halves.into_iter().filter(|_| needed.len() > 2).chain(singly) {
        if fails(&fewer)? {
            return Ok(Some(fewer));
        }
    }
    Ok(None)
}
