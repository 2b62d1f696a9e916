//! Several planted bugs at once: whether each gets a finding of its own.

use crate::hunt::PROGRAMS;
use crate::planted::{Bug, pipeline};
use faithful::{Campaign, Cases, Harness, Options, Report, Verdict};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Whether a bug alone makes a program fail.
pub fn shows(bug: &Bug, program: &str, input: &str) -> bool {
    let translator = pipeline(bug.dialect, &[bug.name]);
    let harness = Harness::new(bug.subject(), &translator, Options::default())
        .expect("the options are the defaults");
    let case = bug.subject().parse(program, input).expect("it is a program");
    matches!(harness.judge(&case), Ok(Verdict::Failed(_)))
}

/// Some of the Wren bugs, by a number.
pub fn mix(all: &[Bug], number: u64, size: usize) -> Vec<&Bug> {
    let mut wren: Vec<&Bug> = all.iter().filter(|bug| bug.dialect.is_wren()).collect();
    wren.sort_by_key(|bug| {
        let mut hasher = DefaultHasher::new();
        (number, bug.name).hash(&mut hasher);
        hasher.finish()
    });
    wren.truncate(size);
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

/// The campaign on a mix, which goes on after a finding.
pub fn hunt_all(bugs: &[&Bug], seed: u64, avoids_known: bool) -> Report {
    let translator =
        pipeline(bugs[0].dialect, &bugs.iter().map(|bug| bug.name).collect::<Vec<_>>());
    let harness = Harness::new(bugs[0].subject(), &translator, Options::default())
        .expect("the options are the defaults");
    let mut campaign = Campaign::new(Cases::Random { seed, count: PROGRAMS });
    (campaign.threads, campaign.keep_going, campaign.avoid_known) = (1, true, avoids_known);
    harness.run(&campaign, &()).expect("nothing outside this process is needed")
}

/// How well some mixes have come apart.
#[derive(Default)]
pub struct Score {
    mixes: usize,
    /// The mixes in which each bug heads a finding.
    whole: usize,
    bugs: usize,
    heading: usize,
    findings: usize,
    failed: u64,
    unexplained: u64,
}

impl Score {
    /// `counts` are those of [`headed`].
    pub fn add(&mut self, counts: &[usize], report: &Report) {
        self.mixes += 1;
        self.whole += usize::from(!counts.contains(&0));
        self.bugs += counts.len();
        self.heading += counts.iter().filter(|&&count| count > 0).count();
        self.findings += report.findings.len();
        self.failed += report.failed;
        self.unexplained += report.unexplained;
    }
}

impl fmt::Display for Score {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Score { mixes, whole, bugs, heading, findings, failed, unexplained } = *self;
        write!(
            out,
            "Each bug heads a finding in {whole} of {mixes} mixes, and {heading} of {bugs} bugs do. There are {findings} findings, \
             {:.2} to a bug that heads one, and {unexplained} of {failed} failures are unexplained.",
            findings as f64 / heading.max(1) as f64
        )
    }
}
