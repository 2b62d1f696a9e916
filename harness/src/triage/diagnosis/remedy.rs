//! Looks for one small edit to a grammar after which all goes well.
//!
//! Rules that always fire together are equally suspect, however many runs are counted. An edit tells them apart.

use super::Neighbour;
use crate::oracle::{Harness, Verdict};
use crate::translators::{Pipeline, Translator};
use crate::triage::{Failure, Lab};
use faithful_compiler::Mutation;
use std::time::Instant;

/// Each costs a load of the grammar, so this is a second or two.
const MAX_EDITS: usize = 500;

/// The edit in the most suspect of the `ranked` rules that cures the failure and all its neighbours.
/// It may take as long as shrinking may.
pub fn find(
    lab: &Lab,
    ranked: &[usize],
    failure: &Failure,
    neighbours: &[Neighbour],
) -> Option<Mutation> {
    let (harness, started) = (lab.harness, Instant::now());
    let has_time =
        || !lab.is_closed() && lab.limits.shrink_time.is_none_or(|most| started.elapsed() < most);
    let pipeline = harness.translator.pipeline().filter(|own| !own.is_outside())?;
    let grammar = pipeline.grammar()?;
    let is_cure = |edit: &&Mutation| {
        let Ok(edited) = grammar.mutated(edit) else { return false };
        let edited = Pipeline { aliases: pipeline.aliases.clone(), ..Pipeline::from(edited) };
        let (harness, mut session) =
            (Harness { translator: &edited, ..harness.clone() }, edited.session());
        let others = neighbours.iter().map(|own| (&own.sample, &own.expected));
        std::iter::once((&failure.sample, &failure.expected)).chain(others).all(
            |(sample, expected)| {
                matches!(harness.compare(&mut *session, sample, expected), Ok(Verdict::Agreed))
            },
        )
    };
    let edits = grammar.remedies();
    let in_order =
        ranked.iter().flat_map(|&point| edits.iter().filter(move |edit| edit.point == point));
    in_order.take(MAX_EDITS).take_while(|_| has_time()).find(is_cure).cloned()
}
