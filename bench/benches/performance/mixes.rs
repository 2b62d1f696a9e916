//! Whether several bugs at once come apart.

use crate::table;
use faithful::Report;
use faithful_bench::mixes::{Planted, Score, headed, hunt_all, mix, shows};
use faithful_bench::planted::{Bug, catalogue};
use faithful_bench::slips::{Slip, slips};
use std::ops::Range;

fn of_wren() -> Vec<Bug> {
    catalogue().into_iter().filter(|bug| bug.dialect.is_wren()).collect()
}

fn of_lox() -> Vec<Slip> {
    slips().into_iter().filter(|slip| slip.language == "lox").collect()
}

pub fn four() {
    many_bugs("Four Wren bugs at once", &of_wren(), 4, 100..180, false);
}

pub fn twelve() {
    many_bugs("Twelve Wren bugs at once", &of_wren(), 12, 200..220, true);
}

pub fn twelve_of_lox() {
    many_bugs("Twelve Lox bugs at once", &of_lox(), 12, 0..4, true);
}

/// `MIXES=A..B` in the environment picks other mixes, and `PATTERNS=1` lists the findings.
fn many_bugs<B: Planted>(
    title: &str,
    all: &[B],
    size: usize,
    numbers: Range<u64>,
    avoids_known: bool,
) {
    let method = format!(
        "Each mix gets {} programs under `--keep-going`{}. A bug heads a finding if it alone makes the finding's \
        case fail. Some bugs hide others wholly, and such mixes count too.",
        B::PROGRAMS,
        if avoids_known { " and `--avoid-known`" } else { "" }
    );
    let columns =
        ["bugs", "findings that each heads", "findings", "failures", "unexplained", "seconds"];
    table(title, &method, &columns);
    let chosen = std::env::var("MIXES").ok().and_then(|text| {
        let (first, end) = text.split_once("..")?;
        Some(first.parse().ok()?..end.parse().ok()?)
    });
    let mut score = Score::default();
    for number in chosen.unwrap_or(numbers) {
        let bugs = mix(all, number, size);
        let report = hunt_all(&bugs, number, avoids_known);
        let counts = headed(&bugs, &report);
        let names = bugs.iter().map(|bug| bug.name()).collect::<Vec<_>>().join(", ");
        let Report { findings, failed, unexplained, seconds, .. } = &report;
        println!(
            "| {names} | {counts:?} | {} | {failed} | {unexplained} | {seconds:.0} |",
            findings.len()
        );
        if std::env::var_os("PATTERNS").is_some() {
            list(&bugs, &report);
        }
        score.add(&counts, &report);
    }
    println!("\n{score}");
}

/// Each finding and its similar cases, with the bugs that they show.
fn list<B: Planted>(bugs: &[&B], report: &Report) {
    let shown = |program: &str, input: &str| -> Vec<&str> {
        bugs.iter().filter(|&&bug| shows(bug, program, input)).map(|bug| bug.name()).collect()
    };
    for finding in &report.findings {
        let names = shown(&finding.program, &finding.input);
        println!("    {names:?} {} hit(s): {}", finding.hits, finding.headline());
        for case in &finding.similar {
            println!("        {:?} {}", shown(&case.program, &case.input), case.pattern);
        }
    }
}
