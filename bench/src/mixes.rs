//! Several planted bugs at once: whether each gets a finding of its own.

use crate::hunt::hunt;
use crate::planted::{Bug, pipeline};
use faithful::{Harness, Options, Report, Verdict};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Whether a bug alone makes a program fail.
pub fn shows(bug: &Bug, program: &str, input: &str) -> bool {
    let translator = pipeline(bug.dialect, &[bug.name]);
    let harness = Harness::new(bug.subject(), &translator, Options::default())
        .expect("the options are the defaults");
    let case = bug.subject().parse(program, input).expect("it is a program");
    matches!(harness.judge(&case), Ok(Verdict::Failed(_)))
}

/// Four of the Wren bugs, by a number.
pub fn mix(all: &[Bug], number: u64) -> Vec<&Bug> {
    let mut wren: Vec<&Bug> = all.iter().filter(|bug| bug.dialect.is_wren()).collect();
    wren.sort_by_key(|bug| {
        let mut hasher = DefaultHasher::new();
        (number, bug.name).hash(&mut hasher);
        hasher.finish()
    });
    wren.truncate(4);
    wren
}

/// For each bug, how many findings it heads. A finding that shows several counts for the first that
/// has none yet, and one that shows none alone counts for none.
pub fn headed(bugs: &[&Bug], report: &Report) -> Vec<usize> {
    let shown = |finding: &faithful::Finding| {
        (0..bugs.len()).filter(|&bug| shows(bugs[bug], &finding.program, &finding.input)).collect()
    };
    let mut all: Vec<Vec<usize>> = report.findings.iter().map(shown).collect();
    all.sort_by_key(Vec::len);
    let mut counts = vec![0; bugs.len()];
    for shown in all {
        shown
            .into_iter()
            .min_by_key(|&bug| counts[bug])
            .into_iter()
            .for_each(|bug| counts[bug] += 1);
    }
    counts
}

/// The campaign on a mix, and [`headed`] for it.
pub fn separate(bugs: &[&Bug], seed: u64) -> (Report, Vec<usize>) {
    let report = hunt(bugs, seed, true);
    let counts = headed(bugs, &report);
    (report, counts)
}
