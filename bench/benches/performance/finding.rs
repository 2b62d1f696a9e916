//! How soon planted faults are found, and how well they are shrunk and blamed.

use crate::table;
use faithful::{Campaign, Cases, Harness, Options, Pipeline, Subject};
use faithful_bench::hunt::{hunt, median, witness_tokens};
use faithful_bench::planted::catalogue;

pub fn mutants() {
    let method = "`faithful mutate` with its defaults: up to 3,000 programs a mutant, on seed 1. Its cost is in programs of a clean \
        run. The survivors of the first four are all equivalent, for the reasons in `harness/tests/all/mutants.rs`.";
    table(
        "Mutants and blame",
        method,
        &["grammar", "caught", "survived", "true rule first", "in the first three", "cost"],
    );
    for language in ["wren", "wren-plus", "pam", "imp", "eva", "sysy"] {
        let (subject, grammar) = (
            Subject::named(language).expect("it is built in"),
            Pipeline::load(language).expect("it is built in"),
        );
        let harness = Harness::new(subject, &grammar, Options::default())
            .expect("the options are the defaults");
        let all = harness
            .mutate(1, 3_000, 0, &())
            .ok()
            .and_then(Result::ok)
            .expect("the grammar is right");
        let clean = harness
            .run(&Campaign::new(Cases::Random { seed: 1, count: 20_000 }), &())
            .expect("it runs in this process");
        let [first, three] = [all.blamed_first, all.blamed_in_three]
            .map(|count| 100.0 * count as f64 / all.caught as f64);
        let cost = all.seconds / clean.seconds * clean.cases as f64;
        println!(
            "| {language} | {} | {} | {first:.0}% | {three:.0}% | {:.0},000 |",
            all.caught,
            all.survived,
            cost / 1e3
        );
    }
}

pub fn planted() {
    let method = "Each bug of `bench/src/planted` is looked for alone, on seeds 1 to 10, in up to 2,000 programs, with the translator \
        in process. Seconds include shrinking. Size is in tokens, as a multiple of the smallest witness that we could write. \
       ";
    let columns = [
        "bug",
        "seeds",
        "programs, median",
        "most",
        "seconds, median",
        "size, median",
        "most",
        "shrink runs, median",
    ];
    table("Planted bugs", method, &columns);
    let (mut all_sizes, mut all_runs, most) =
        (Vec::new(), Vec::new(), |numbers: &[f64]| numbers.iter().copied().fold(0.0, f64::max));
    for bug in catalogue() {
        let reports: Vec<_> = (1..=10).map(|seed| hunt(&[&bug], seed, false)).collect();
        let findings = || reports.iter().flat_map(|report| &report.findings);
        let programs: Vec<f64> = reports.iter().map(|report| report.cases as f64).collect();
        let sizes: Vec<f64> =
            findings().map(|finding| finding.tokens as f64 / witness_tokens(&bug) as f64).collect();
        let runs: Vec<f64> = findings().map(|finding| finding.shrink_runs as f64).collect();
        println!(
            "| {} | {} | {} | {} | {:.3} | {:.2} | {:.2} | {} |",
            bug.name,
            findings().count(),
            median(programs.clone()),
            most(&programs),
            median(reports.iter().map(|report| report.seconds)),
            median(sizes.clone()),
            most(&sizes),
            median(runs.clone()),
        );
        all_sizes.extend(sizes);
        all_runs.extend(runs);
    }
    let worst = most(&all_sizes);
    println!(
        "\nOver all: the median size is {:.2}, the largest {worst:.2}, and the median takes {} runs.",
        median(all_sizes),
        median(all_runs)
    );
}
