//! One failure on its way to a finding.

use super::bug::Bug;
use super::diagnosis::diagnose;
use super::explain::{Explanation, explain};
use super::failure::Failure;
use super::lab::Lab;
use super::passes;
use super::pattern::{Facts, Pattern, Phrases, Tested, matches_any};
use super::search::Search;
use super::witness::{LEAST_NEEDS_MET, Witness};
use crate::model::{Error, Finding, Kind};

/// What a minimal case has to do with a bug that is known.
#[derive(Clone, Copy)]
pub enum Kinship {
    /// It has that bug's pattern, and passes without it.
    Instance(usize),
    /// It gains the pattern if it is let shrink on, and keeps its complaint, its outcomes or what the bug needs.
    Form(usize),
}

pub fn kinship(
    lab: &Lab,
    phrases: &Phrases,
    bugs: &[Bug],
    search: &Search,
) -> Result<Option<Kinship>, Error> {
    let (case, reader) = (&search.best, phrases.reader());
    let has_nothing_to_match = bugs.iter().all(|bug| bug.witnesses.is_empty());
    let is_comparable = !search.is_cut_short && case.kind() != Kind::Flaky && !has_nothing_to_match;
    let Some(syntax) = is_comparable.then(|| reader.read(case.sample.text())).flatten() else {
        return Ok(None);
    };
    let facts = Facts::of(reader, &syntax);
    let is_met = |own: &Witness| own.needs.needed.share_in(&facts) >= LEAST_NEEDS_MET;
    let covering = |case: &Failure, is_wanted: &dyn Fn(&Witness) -> bool| {
        bugs.iter().position(|bug| {
            let fitting = bug.usable().filter(|own| own.symptom.is_of_a_kind(&case.symptom));
            let patterns: Vec<_> =
                fitting.filter(|own| is_wanted(own)).map(|own| &own.pattern).collect();
            matches_any(reader, &patterns, &case.sample)
        })
    };
    // A wide pattern covers many a case of another bug.
    if covering(case, &|own| !own.is_too_wide || own.needs.has(&facts)).is_some() {
        let result =
            lab.workers.with_session(0, |session| explain(lab, phrases, session, bugs, case))?;
        if let Explanation::Bug(bug) = result {
            return Ok(Some(Kinship::Instance(bug)));
        }
    }
    let slide = |keeps_outcomes| -> Result<Failure, Error> {
        let mut free = Search::new(lab, case.clone());
        (free.is_impatient, free.keeps_outcomes) = (search.is_impatient, keeps_outcomes);
        free.shrink((reader, &[]), &|| true).map(|_| free.best)
    };
    let end = slide(false)?;
    if end.sample.text() == case.sample.text() {
        return Ok(None);
    }
    let mut bug = covering(&end, &|own| case.symptom.is_telling() || is_met(own));
    if bug.is_none() && case.kind() == Kind::WrongOutput && covering(&end, &|_| true).is_some() {
        bug = covering(&slide(true)?, &|own| !own.is_too_wide);
    }
    Ok(bug.map(Kinship::Form))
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
    let Some(((Tested { pattern, instances, is_too_wide }, needs), syntax)) =
        found.zip(phrases.reader().read(case.sample.text()))
    else {
        return Ok(None);
    };
    finding.pattern = pattern.to_string();
    finding.instances = Some(instances);
    log::info!("case {} has the pattern `{pattern}`, which fails in {instances}", case.index);
    let witness = Witness { pattern, is_too_wide, needs, syntax, symptom: case.symptom.clone() };
    finding.witnesses.push(witness.store());
    Ok(Some(witness))
}
