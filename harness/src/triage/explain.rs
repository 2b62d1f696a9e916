//! Takes the patterns of known bugs out of a failing case, to see whether they are all that is wrong.

use super::bug::Bug;
use super::failure::Failure;
use super::lab::Lab;
use super::pattern::Phrases;
use crate::model::{Error, Kind};
use crate::translators::Session;

pub enum Explanation {
    /// The case passed once the patterns of the bug with this index were gone.
    Bug(usize),
    /// What still fails when no more can be taken out.
    Remains(Box<Failure>),
}

pub fn explain(
    lab: &Lab,
    phrases: &Phrases,
    session: &mut dyn Session,
    bugs: &[Bug],
    failure: &Failure,
) -> Result<Explanation, Error> {
    let (mut failure, mut untried) = (failure.clone(), Vec::from_iter(0..bugs.len()));
    let mut removed = Vec::new();
    untried.retain(|&bug| !bugs[bug].witnesses.is_empty());
    let mut syntax = phrases.reader().read(failure.sample.text());
    while !untried.is_empty() && !lab.is_closed() {
        // A complaint proves nothing, but says which bug to try first.
        let likeliest = untried.iter().position(|&bug| bugs[bug].shows_as(&failure.symptom));
        let bug = untried.remove(likeliest.unwrap_or(0));
        let rewriter = phrases.rewriter((&failure.sample, &failure.expected));
        let own: Vec<_> = bugs[bug].patterns().collect();
        let is_matched =
            syntax.as_ref().is_some_and(|syntax| own.iter().any(|own| own.find(syntax).is_some()));
        let rewritten = is_matched.then(|| rewriter.remove(&own, &failure.sample)).flatten();
        let Some(trial) = rewritten else {
            removed.extend(own);
            continue;
        };
        // Taking one pattern out may bring back another.
        let (sample, expected) = rewriter.remove(&removed, &trial.0).unwrap_or(trial);
        removed.extend(own);
        failure.tries = failure.tries.max(bugs[bug].tries);
        let is_impatient = failure.kind() == Kind::Timeout;
        session.set_impatient(is_impatient);
        let result = lab.retry(session, &failure, &sample, &expected);
        session.set_impatient(false);
        match result? {
            // It may only have been slow, and would then be reported as flaky.
            Some(rest) if rest.kind() == Kind::Timeout && is_impatient => {}
            Some(rest) => failure = rest,
            None => return Ok(Explanation::Bug(bug)),
        }
        syntax = phrases.reader().read(failure.sample.text());
    }
    Ok(Explanation::Remains(Box::new(Failure { tries: 1, ..failure })))
}
