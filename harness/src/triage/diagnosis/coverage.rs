//! Says how much of a grammar, and of a language, the first cases of a campaign reach.

use super::probe::{Prober, ones};
use crate::model::Sample;
use crate::model::{Coverage, Report, Rule};
use crate::oracle::{Harness, STEPS};
use faithful_compiler::Remark;

pub const FEATURE_PROGRAMS: u64 = 500;
/// Tracing is several times slower than testing, so it stops after this much text.
const TRACED_BYTES: usize = 1 << 20;

pub fn coverage(
    harness: &Harness,
    report: &Report,
    steps: u64,
    case: &dyn Fn(u64) -> Sample,
) -> Coverage {
    let is_defined = harness.subject.profile().definition.is_some() && report.failed == 0;
    let (mut coverage, mut kept, mut bytes) = (Coverage::default(), Vec::new(), 0);
    while coverage.programs < report.cases.min(FEATURE_PROGRAMS) && bytes < TRACED_BYTES {
        let sample = case(coverage.programs);
        coverage.programs += 1;
        bytes += if is_defined { sample.text().len() } else { 0 };
        sample
            .traits()
            .into_iter()
            .for_each(|name| *coverage.features.entry(name.to_owned()).or_default() += 1);
        kept.extend(is_defined.then_some(sample));
    }
    if let Some((branches, untested)) =
        is_defined.then(|| harness.subject.untested(&harness.options, &kept)).flatten()
    {
        let rule = |own: Remark| Rule {
            file: own.file.name.clone(),
            line: own.line(),
            production: own.problem.message,
        };
        (coverage.branches, coverage.untested) =
            (branches, untested.into_iter().map(rule).collect());
    }
    let Some(mut prober) = Prober::new(harness) else {
        return coverage;
    };
    let points = prober.grammar.points();
    let (mut translated, mut executed, mut bytes) =
        (vec![false; points.len()], prober.grammar.points_apart(), 0);
    let rules = executed.iter().filter(|is_apart| !**is_apart).count();
    while coverage.traced < report.cases && bytes < TRACED_BYTES && executed.contains(&false) {
        let sample = case(coverage.traced);
        if sample.text().len() > TRACED_BYTES {
            break;
        }
        (coverage.traced, bytes) = (coverage.traced + 1, bytes + sample.text().len());
        let probe = prober.probe(&sample, &harness.expect(&sample, steps.min(STEPS)));
        probe.mark(&mut translated, |_| true);
        // Where no built-in machine runs the code, there is no more to know.
        let ran = probe.nodes_behind(ones(&probe.run.executed));
        let is_unknown = probe.failed.is_none() || prober.grammar.machine().is_none();
        probe.mark(&mut executed, |node| ran[node] || is_unknown);
    }
    if coverage.traced == 0 {
        return coverage;
    }
    coverage.rules = rules;
    for (index, point) in points.iter().enumerate().filter(|(index, _)| !executed[*index]) {
        let list = if translated[index] {
            &mut coverage.never_executed
        } else {
            &mut coverage.never_translated
        };
        list.push(point.into());
    }
    coverage
}
