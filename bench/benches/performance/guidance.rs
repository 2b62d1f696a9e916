//! Whether libFuzzer's guidance finds the rare planted bugs sooner than blind generation does.

use crate::table;
use faithful::{Campaign, Cases, Harness, Options};
use faithful_bench::hunt::median;
use faithful_bench::planted::{Bug, catalogue, pipeline};
use std::process::Command;
use std::time::Duration;

const RAREST: usize = 12;
const SEEDS: u64 = 5;
const MOST_PROGRAMS: u64 = 5_000;

/// The programs and seconds to the first failure, if there is one.
type Effort = Option<[f64; 2]>;

fn blind(bug: &Bug, seed: u64) -> Effort {
    let pipeline = pipeline(bug.dialect, &[bug.name]);
    let harness = Harness::new(bug.subject(), &pipeline, Options::default())
        .expect("the options are the defaults");
    let mut campaign = Campaign::new(Cases::Random { seed, count: MOST_PROGRAMS });
    (campaign.threads, campaign.shrink_time) = (1, Some(Duration::ZERO));
    let report = harness.run(&campaign, &()).expect("nothing outside this process is needed");
    (report.failed > 0).then_some([report.cases as f64, report.seconds])
}

fn guided(bug: &Bug, seed: u64, has_own_mutations: bool) -> Effort {
    let mut command = Command::new("cargo");
    let corpus = tempfile::tempdir().expect("there is a place for temporary files");
    command.current_dir(env!("CARGO_MANIFEST_DIR")).env("BUG", bug.name);
    command.args("fuzz run -O -s none --no-trace-compares --fuzz-dir fuzz planted".split(' '));
    command.arg(corpus.path()).args(["--", "-entropic=0"]);
    command.arg(format!("-artifact_prefix={}/", corpus.path().display()));
    command.args([format!("-seed={seed}"), format!("-runs={MOST_PROGRAMS}")]);
    if has_own_mutations {
        // A custom mutator switches off the slow growth of inputs that is libFuzzer's default.
        command.env("OWN_MUTATIONS", "").arg("-len_control=100");
    }
    let output = command.output().expect("cargo is installed");
    let printed = String::from_utf8_lossy(&output.stdout);
    // The target exits at its first failure, which libFuzzer takes for a crash.
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.success(), printed.is_empty(), "{complaint}");
    let (programs, seconds) = printed.trim().split_once(' ')?;
    Some([programs, seconds].map(|number| number.parse().expect("the target prints two numbers")))
}

pub fn guidance() {
    let method = format!(
        "The {RAREST} planted bugs that blind generation takes longest to find on three other seeds, each on {SEEDS} seeds, in up to \
        {MOST_PROGRAMS} programs. A miss counts as endless. Shrinking is not timed."
    );
    table("Guided and blind", &method, &["search", "found", "programs, median", "seconds, median"]);
    let mut bugs = catalogue();
    let programs =
        |bug: &Bug, seed| blind(bug, seed).map_or(MOST_PROGRAMS, |effort| effort[0] as u64);
    bugs.sort_by_cached_key(|bug| (101..104).map(|seed| programs(bug, seed)).sum::<u64>());

    let row = |name: &str, search: &dyn Fn(&Bug, u64) -> Effort| {
        let tries = bugs
            .iter()
            .rev()
            .take(RAREST)
            .flat_map(|bug| (1..=SEEDS).map(|seed| search(bug, seed)));
        let efforts: Vec<Effort> = tries.collect();
        let [programs, seconds] = [0, 1].map(|at| {
            median(efforts.iter().map(|effort| effort.map_or(f64::INFINITY, |own| own[at])))
        });
        println!(
            "| {name} | {} of {} | {programs} | {seconds:.3} |",
            efforts.iter().flatten().count(),
            efforts.len()
        );
    };
    row("blind, as `test` is", &blind);
    row("libFuzzer, with our mutations", &|bug, seed| guided(bug, seed, false));
    row("libFuzzer, with its own", &|bug, seed| guided(bug, seed, true));
}
