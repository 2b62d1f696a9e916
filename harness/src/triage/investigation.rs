//! One failure on its way to a finding.

use super::bug::Bug;
use super::diagnosis::diagnose;
use super::explain::{Explanation, explain};
use super::failure::Failure;
use super::lab::Lab;
use super::passes;
use super::pattern::{Pattern, Phrases, Tested, has_core, matches_any, share_in};
use super::search::Search;
use super::witness::Witness;
use crate::model::{Error, Finding, Kind};

/// How much of a bug's pattern a case must have, if it is to be that bug because it slides to it.
const LEAST_SHARE: f64 = 0.4;
/// The same for its later patterns, which have more of what only serves to show the bug.
const LEAST_SHARE_OF_LATER: f64 = 0.8;

/// What a minimal case has to do with a bug that is known.
#[derive(Clone, Copy)]
pub enum Kinship {
    /// It has that bug's pattern, and passes without it.
    Instance(usize),
    /// It gains the pattern if it is let shrink on, and has most of it, or keeps its complaint or its outcomes.
    Form(usize),
}

pub fn kinship(
    lab: &Lab,
    phrases: &Phrases,
    bugs: &[Bug],
    search: &Search,
) -> Result<Option<Kinship>, Error> {
    let (case, reader) = (&search.best, phrases.reader());
    let covering = |case: &Failure| {
        let covers = |own: &Witness| {
            own.symptom.is_of_a_kind(&case.symptom)
                && matches_any(reader, &[&own.pattern], &case.sample)
        };
        bugs.iter().position(|bug| bug.usable().any(covers))
    };
    if search.is_cut_short
        || case.kind() == Kind::Flaky
        || bugs.iter().all(|bug| bug.witnesses.is_empty())
    {
        return Ok(None);
    } else if covering(case).is_some() {
        let result =
            lab.workers.with_session(0, |session| explain(lab, phrases, session, bugs, case))?;
        if let Explanation::Bug(bug) = result {
            return Ok(Some(Kinship::Instance(bug)));
        }
    }
    let slide = |keeps_outcomes| -> Result<Option<usize>, Error> {
        let mut free = Search::new(lab, case.clone());
        (free.is_impatient, free.keeps_outcomes) = (search.is_impatient, keeps_outcomes);
        free.shrink((reader, &[]), &|| true).map(|_| covering(&free.best))
    };
    let syntax = reader.read(case.sample.text());
    let is_near = |&bug: &usize| {
        let mut patterns = bugs[bug].patterns().enumerate();
        let least = |nth| if nth == 0 { LEAST_SHARE } else { LEAST_SHARE_OF_LATER };
        syntax.as_ref().is_some_and(|syntax| {
            patterns.any(|(nth, own)| {
                share_in(&own.root, syntax) >= least(nth) || nth == 0 && has_core(&own.root, syntax)
            })
        })
    };
    Ok(match slide(false)? {
        Some(bug) if case.symptom.is_telling() || is_near(&bug) => Some(bug),
        Some(_) if case.kind() == Kind::WrongOutput => slide(true)?,
        _ => None,
    }
    .map(Kinship::Form))
}

/// Adds to a finding all that can be learnt of the search's best case, and gives its bug.
pub fn conclude(
    lab: &Lab,
    phrases: Option<&Phrases>,
    search: &Search,
    avoided: &[&Pattern],
    finding: &mut Finding,
) -> Result<Bug, Error> {
    let best = &search.best;
    lab.workers.with_session(0, |session| diagnose(lab, session, best, &search.passing, finding));
    let mut bug = Bug { tries: best.tries, ..Bug::new(best.symptom.clone()) };
    if best.kind() != Kind::Flaky && !lab.is_closed() {
        finding.passes = passes::blame(lab, best)?;
    }
    if let Some(phrases) = phrases.filter(|_| best.kind() != Kind::Flaky && !search.is_cut_short) {
        bug.witnesses.extend(find_pattern(lab, phrases, best, avoided, finding)?);
    }
    Ok(bug)
}

pub fn find_pattern(
    lab: &Lab,
    phrases: &Phrases,
    case: &Failure,
    avoided: &[&Pattern],
    finding: &mut Finding,
) -> Result<Option<Witness>, Error> {
    let found = phrases.generalise(lab, case, avoided)?;
    let Some((Tested { pattern, instances, is_too_wide }, syntax)) =
        found.zip(phrases.reader().read(case.sample.text()))
    else {
        return Ok(None);
    };
    finding.pattern = pattern.to_string();
    finding.instances = Some(instances);
    log::info!("case {} has the pattern `{pattern}`, which fails in {instances}", case.index);
    let witness = Witness { pattern, is_too_wide, syntax, symptom: case.symptom.clone() };
    finding.witnesses.push(witness.store());
    Ok(Some(witness))
}
