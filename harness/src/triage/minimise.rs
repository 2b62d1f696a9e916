//! Confirms one failure and shrinks it, in slices between which the search goes on.

use super::failure::Failure;
use super::lab::Lab;
use super::pattern::{Pattern, Reader};
use super::search::Search;
use crate::model::{Error, Kind};
use std::time::{Duration, Instant};

/// How often a case is replayed before it is shrunk, and after.
const FIRST_REPLAYS: u32 = 2;
const LAST_REPLAYS: u32 = 5;

/// How far a failure has got. The search holds its best case.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Shrinking,
    Done,
    /// The translator fails on every program.
    Hopeless,
}

/// `is_first` says that no other failure has been looked at.
pub fn confirm(lab: &Lab, search: &mut Search, is_first: bool) -> Result<Stage, Error> {
    let started = Instant::now();
    // Shrinking by a slow translator's whims would waste minutes.
    if lab.costs.is_slow && !is_steady(lab, search, FIRST_REPLAYS)? && search.fails_in.is_none() {
        if let Some(hidden) = behind_timeout(lab, &search.best)? {
            log::info!("case {} was only slow, and then {}", hidden.index, hidden.disagreement);
            search.original = hidden;
            search.start_again();
            return confirm(lab, search, is_first);
        }
        search.best.disagreement.kind = Kind::Flaky;
        return Ok(Stage::Done);
    }
    search.best.took = lab.costs.is_slow.then(|| started.elapsed() / FIRST_REPLAYS);
    let is_only_replayed =
        search.best.file.is_some() && lab.limits.shrink_time == Some(Duration::ZERO);
    if is_first
        && !is_only_replayed
        && search.best.kind() != Kind::BrokenAbi
        && search.fails_in.is_none()
        && let Some(smallest) = lab.total_failure(&search.best)?
    {
        (search.shared, search.is_cut_short) = (smallest.sample.traits(), false);
        search.best = smallest;
        return Ok(Stage::Hopeless);
    }
    // Linking and running take many times as long as a compiler does to stumble.
    if lab.costs.is_slow && matches!(search.best.kind(), Kind::Rejected | Kind::Crash) {
        let only_translated = Failure { is_of_translation: true, ..search.best.clone() };
        search.best.is_of_translation = lab.fails_again(&only_translated)?;
    }
    // Waiting out the whole limit for each candidate would take hours.
    search.is_impatient = search.best.kind() == Kind::Timeout;
    Ok(Stage::Shrinking)
}

/// A run that was slow once may have been stopped before it could go wrong in another way.
fn behind_timeout(lab: &Lab, failure: &Failure) -> Result<Option<Failure>, Error> {
    let again = (failure.kind() == Kind::Timeout).then(|| lab.replay(failure)).transpose()?;
    Ok(again.flatten().filter(|own| own.kind() != Kind::Timeout))
}

/// Shrinks while it `may_go_on`, apart from the `known` patterns.
pub fn advance(
    lab: &Lab,
    search: &mut Search,
    known: (&Reader, &[&Pattern]),
    may_go_on: &dyn Fn() -> bool,
) -> Result<Stage, Error> {
    if !search.shrink(known, may_go_on)? {
        return Ok(Stage::Shrinking);
    }
    let was_steady = search.fails_in.is_none();
    let is_steady = is_steady(lab, search, LAST_REPLAYS)?;
    if search.is_impatient && (!is_steady || lab.is_closed()) {
        // What it has shrunk to may only be slow.
        search.start_again();
    } else if !is_steady && search.fails_in.is_none() {
        search.start_again();
        search.best.disagreement.kind = Kind::Flaky;
    } else if !is_steady && was_steady {
        // The candidates that passed may only have been lucky.
        search.forget_candidates();
        return Ok(Stage::Shrinking);
    }
    Ok(Stage::Done)
}

/// Replays the best case alone. If it does not always fail, the search learns how often it does.
fn is_steady(lab: &Lab, search: &mut Search, replays: u32) -> Result<bool, Error> {
    let (before, is_timeout) = (lab.runs(), search.best.kind() == Kind::Timeout);
    let is_steady = search.fails_in.is_none()
        && lab.repeats(&search.best, if is_timeout { 1 } else { replays })?;
    if !is_steady && !is_timeout {
        let rate = lab.failure_rate(&search.best)?;
        search.fails_in = rate.or(search.fails_in);
        search.best.tries = search.fails_in.map_or(1, |rate| rate.tries_to_miss(MISSED_STEP));
        log::info!("case {} fails only sometimes: {rate:?}", search.best.index);
    }
    search.runs += lab.runs() - before;
    Ok(is_steady)
}

/// The chance that we take of passing over a smaller case that does fail.
const MISSED_STEP: f64 = 0.02;
