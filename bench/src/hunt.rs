//! Sets the harness on planted bugs.

use crate::planted::{self, Bug};
use faithful::{Campaign, Cases, Harness, Options, Report, Subject};

/// Each bug must be found within this many programs.
pub const PROGRAMS: u64 = 2_000;

/// A campaign on one thread against some bugs of one language, all switched on at once.
pub fn hunt(bugs: &[&Bug], seed: u64, keep_going: bool) -> Report {
    hunt_in(bugs[0].subject(), bugs, seed, keep_going)
}

/// The same, with the programs of another generator.
pub fn hunt_in(subject: Subject, bugs: &[&Bug], seed: u64, keep_going: bool) -> Report {
    hunt_among(subject, bugs, Cases::Random { seed, count: PROGRAMS }, keep_going)
}

/// The programs of seed 1, made once for all bugs, where they take longer to generate than to try.
pub fn programs_of(subject: Subject) -> Cases {
    let case = |index| (format!("case {index}"), subject.case(1, index, &Options::default()));
    Cases::Given((0..PROGRAMS).map(case).collect())
}

/// The same as [`hunt`], on these cases.
pub fn hunt_among(subject: Subject, bugs: &[&Bug], cases: Cases, keep_going: bool) -> Report {
    let pipeline =
        planted::pipeline(bugs[0].dialect, &bugs.iter().map(|bug| bug.name).collect::<Vec<_>>());
    let harness =
        Harness::new(subject, &pipeline, Options::default()).expect("the options are the defaults");
    let mut campaign = Campaign::new(cases);
    (campaign.threads, campaign.keep_going) = (1, keep_going);
    harness.run(&campaign, &()).expect("nothing outside this process is needed")
}

/// The size of a bug's smallest known witness.
pub fn witness_tokens(bug: &Bug) -> usize {
    bug.dialect.count_tokens(&bug.witness).expect("a witness is a program")
}

/// The middle one of some numbers.
pub fn median(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let mut numbers: Vec<f64> = numbers.into_iter().collect();
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len() / 2).copied().unwrap_or(f64::NAN)
}
