//! Several planted bugs at once: whether each gets a finding of its own.

use faithful::{Campaign, Cases, Finding, Harness, Options, Pipeline, Report, Subject, Verdict};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A bug that can be switched on together with others.
pub trait Planted: Sized {
    /// How many programs a mix of such bugs gets.
    const PROGRAMS: u64;

    /// What it is called.
    fn name(&self) -> &'static str;

    /// Its language.
    fn subject(&self) -> Subject;

    /// The translator that has all of these, unless two of them change the same thing.
    fn translator(bugs: &[&Self]) -> Option<Pipeline>;
}

pub(crate) fn harness(subject: Subject, translator: &Pipeline) -> Harness<'_> {
    Harness::new(subject, translator, Options::default()).expect("the options are the defaults")
}

/// Whether a bug alone makes a program fail.
pub fn shows<B: Planted>(bug: &B, program: &str, input: &str) -> bool {
    let translator = B::translator(&[bug]).expect("one bug can be planted");
    let case = bug.subject().parse(program, input).expect("it is a program");
    matches!(harness(bug.subject(), &translator).judge(&case), Ok(Verdict::Failed(_)))
}

/// Some bugs that go together, by a number.
pub fn mix<B: Planted>(all: &[B], number: u64, size: usize) -> Vec<&B> {
    let mut shuffled: Vec<&B> = all.iter().collect();
    shuffled.sort_by_key(|bug| {
        let mut hasher = DefaultHasher::new();
        (number, bug.name()).hash(&mut hasher);
        hasher.finish()
    });
    let mut chosen = Vec::new();
    for bug in shuffled {
        chosen.push(bug);
        if chosen.len() > size || B::translator(&chosen).is_none() {
            chosen.pop();
        }
    }
    chosen
}

/// For each bug, how many findings it heads. A finding that shows several counts for the first that
/// has none yet, and one that shows none alone counts for none.
pub fn headed<B: Planted>(bugs: &[&B], report: &Report) -> Vec<usize> {
    let shown = |finding: &Finding| {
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
pub fn hunt_all<B: Planted>(bugs: &[&B], seed: u64, avoids_known: bool) -> Report {
    let translator = B::translator(bugs).expect("the bugs of a mix go together");
    let mut campaign = Campaign::new(Cases::Random { seed, count: B::PROGRAMS });
    (campaign.threads, campaign.keep_going, campaign.avoid_known) = (1, true, avoids_known);
    harness(bugs[0].subject(), &translator)
        .run(&campaign, &())
        .expect("nothing outside this process is needed")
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
