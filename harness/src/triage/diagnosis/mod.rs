//! Looks inside a translation: where it first goes wrong, which rule is to blame, what is covered.

mod blame;
mod coverage;
mod divergence;
mod probe;
mod remedy;

pub use coverage::{FEATURE_PROGRAMS, coverage};

use super::failure::Failure;
use super::lab::Lab;
use crate::model::{Finding, Kind, Line, Options, Sample, WrongStep};
use crate::oracle::{Expectation, Harness, STEPS};
use crate::translators::{Back, Session};
use faithful_compiler::line_at;
use faithful_compiler::machine::{Executable, ListingText};
use probe::Prober;

/// How many of the passing cases from shrinking are kept for blame.
pub const NEIGHBOURS: usize = 100;
const MAX_SOURCE: usize = 32;
const SUSPECTS: usize = 5;
/// Small programs that are generated to see which rules also fire where all goes well.
const FRESH_CASES: u64 = 150;

/// A conclusive case to set beside a minimal one.
struct Neighbour {
    sample: Sample,
    expected: Expectation,
    has_passed: bool,
}

fn neighbours(harness: &Harness, passing: &[Sample]) -> Vec<Neighbour> {
    let small = Options { scale: 0.25, ..harness.options.clone() };
    let fresh = (0..FRESH_CASES).map(|index| (harness.subject.case(0, index, &small), false));
    let all = passing.iter().map(|sample| (sample.clone(), true)).chain(fresh);
    all.map(|(sample, has_passed)| Neighbour {
        expected: harness.expect(&sample, STEPS),
        sample,
        has_passed,
    })
    .filter(|own| harness.is_conclusive(&own.expected))
    .collect()
}

/// Adds the listing, the first wrong step, the suspects and a remedy to a finding.
pub fn diagnose(
    lab: &Lab,
    session: &mut dyn Session,
    failure: &Failure,
    passing: &[Sample],
    finding: &mut Finding,
) {
    let harness = lab.harness;
    let line = |text: &str| Line { instruction: text.to_owned(), ..Line::default() };
    if let Some(mut prober) = Prober::new(harness) {
        let probe = prober.probe(&failure.sample, &failure.expected);
        let points = prober.grammar.points();
        for (text, &origin) in prober.lines().iter().zip(&probe.trace.origins) {
            let node = &probe.trace.nodes[origin];
            let source = summary(&failure.sample.text()[node.range.clone()]);
            finding.listing.push(Line {
                production: points[node.production].name.clone(),
                source,
                ..line(text)
            });
        }
        finding.first_wrong_step = probe
            .run
            .wrong
            .clone()
            .map(|(instruction, note)| WrongStep { line: instruction + 1, note });
        let neighbours = neighbours(harness, passing);
        let mut ranked = blame::rank(&mut prober, &probe, &neighbours);
        if let Some(edit) = remedy::find(lab, &ranked, failure, &neighbours) {
            ranked.sort_by_key(|&point| point != edit.point);
            finding.remedy = Some(edit.into());
        }
        finding.suspects =
            ranked.iter().take(SUSPECTS).map(|&point| (&points[point]).into()).collect();
    } else if finding.kind != Kind::Timeout && session.translate(failure.sample.text()).is_ok() {
        // Of several translators, a run picks the one that goes wrong.
        if !finding.actual.commands.is_empty() {
            _ = harness.compare_runs(session, &failure.sample, &failure.expected);
        }
        let text = session.listing();
        finding.shrink_runs += 1;
        finding.listing = text.lines().map(line).collect();
        finding.first_wrong_step = wrong_step_in_text(harness, failure, &text);
    }
}

fn wrong_step_in_text(harness: &Harness, failure: &Failure, text: &str) -> Option<WrongStep> {
    let pipeline = harness
        .translator
        .pipeline()
        .filter(|_| failure.expected.legal && harness.reference.is_none())?;
    let Back::Machine(machine) = pipeline.back else { return None };
    let read = ListingText::read(machine, text).ok()?;
    let (instruction, message) = match Executable::load(machine, read.listing(), &pipeline.aliases)
    {
        Ok(executable) => {
            divergence::follow(
                harness,
                &executable,
                read.listing(),
                &failure.sample,
                &failure.expected,
                false,
            )
            .wrong?
        }
        Err(malformed) => (malformed.instruction, malformed.message),
    };
    let problem = read.locate(faithful_compiler::machine::Malformed { instruction, message });
    Some(WrongStep { line: line_at(text, problem.range.start), note: problem.message })
}

/// The beginning of a phrase, on one line.
fn summary(source: &str) -> String {
    let text = source.split_whitespace().take(MAX_SOURCE).collect::<Vec<_>>().join(" ");
    if text.chars().count() > MAX_SOURCE {
        text.chars().take(MAX_SOURCE - 3).chain("...".chars()).collect()
    } else {
        text
    }
}
