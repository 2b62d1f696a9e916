//! Confirms one failure and shrinks it, apart from the bugs that are known.

use super::lab::Lab;
use super::marks::{AKIN, Marks};
use super::peel::Cause;
use super::search::Search;
use crate::model::{Error, Kind};
use std::time::Duration;

/// What a failure has turned out to be. The search holds its best case.
#[derive(Clone, Copy)]
pub enum Identity {
    New,
    /// The cause with this index.
    Known(usize),
    /// The translator fails on every program.
    Hopeless,
}

pub fn minimise(lab: &Lab, causes: &[Cause], search: &mut Search) -> Result<Identity, Error> {
    // Shrinking by a slow translator's whims would waste minutes.
    if lab.costs.is_slow && !lab.repeats(&search.best, &mut search.work.runs)? {
        search.best.disagreement.kind = Kind::Flaky;
        return Ok(Identity::New);
    }

    let is_only_replayed =
        search.best.file.is_some() && lab.limits.shrink_time == Some(Duration::ZERO);
    if causes.is_empty()
        && !is_only_replayed
        && let Some(smallest) = lab.total_failure(&search.best)?
    {
        (search.shared, search.is_cut_short) = (smallest.sample.traits(), false);
        search.best = smallest;
        return Ok(Identity::Hopeless);
    }

    // Waiting out the whole limit for each candidate would take hours.
    search.is_impatient = search.best.kind() == Kind::Timeout;
    if let Some(known) = shrink_apart(causes, search)? {
        return Ok(Identity::Known(known));
    }

    let repeats = lab.repeats(&search.best, &mut search.work.runs)?;
    if search.is_impatient && (!repeats || lab.is_closed()) {
        // What it has shrunk to may only be slow.
        search.start_again();
    } else if !repeats {
        search.start_again();
        search.best.disagreement.kind = Kind::Flaky;
    }
    Ok(Identity::New)
}

/// A case must not slide into a known bug that it did not hold. Only once it is minimal may it,
/// which shows it to be that bug if the two were akin already.
fn shrink_apart(causes: &[Cause], search: &mut Search) -> Result<Option<usize>, Error> {
    let (marks, symptom) = (Marks::of(&search.best.sample), search.best.symptom.clone());
    let rivals = || causes.iter().enumerate().filter(|(_, cause)| cause.symptom.matches(&symptom));
    let absent: Vec<&Marks> = rivals()
        .map(|(_, cause)| &cause.trigger)
        .filter(|trigger| !trigger.is_within(&marks))
        .collect();
    search.shrink(&absent)?;

    let mut free = search.clone();
    let result = if absent.is_empty() { Ok(()) } else { free.shrink(&[]) };
    let (apart, minimal) = (Marks::of(&search.best.sample), Marks::of(&free.best.sample));
    match rivals().find(|(_, cause)| cause.marks.is_within(&minimal) && !free.is_cut_short) {
        Some((_, cause)) if !absent.is_empty() && cause.marks.likeness(&apart) < AKIN => {
            search.work = free.work;
            result.map(|()| None)
        }
        known => {
            *search = free;
            result.map(|()| known.map(|(index, _)| index))
        }
    }
}
