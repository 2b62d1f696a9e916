//! Generators and shrinkers that are derived from grammars, beside those written by hand.

use crate::{best_of, table};
use faithful::reference::Settings;
use faithful::reference::imperative::Dialect;
use faithful::{Options, Report, Subject};
use faithful_bench::hunt::{hunt_among, median, programs_of, witness_tokens};
use faithful_bench::mixes::Planted;
use faithful_bench::planted::catalogue;

const PROGRAMS: u64 = 1_000;

fn defined(grammar: &str) -> Subject {
    Subject::defined(grammar).expect("it is built in")
}

pub fn finding() {
    let method = "The planted bugs, looked for as above but on seed 1, in the language that a grammar defines.";
    table("Derived: planted bugs", method, &["bug", "programs", "size", "the case"]);
    for (dialect, grammar) in [
        (Dialect::Wren, "wren-checked"),
        (Dialect::Wren, "examples/wren-hints"),
        (Dialect::Pam, "pam"),
    ] {
        let (mut sought, mut sizes, programs) = (0, Vec::new(), programs_of(defined(grammar)));
        for bug in catalogue().iter().filter(|bug| bug.dialect == dialect) {
            let report = hunt_among(defined(grammar), &[bug], programs.clone(), false);
            let size =
                report.findings.first().map(|own| own.tokens as f64 / witness_tokens(bug) as f64);
            println!(
                "| {} | {} | {:.2} | `{}` |",
                bug.name,
                report.cases,
                size.unwrap_or(f64::NAN),
                case(&report)
            );
            sizes.extend(size);
            sought += 1;
        }
        let found = sizes.len();
        println!("| **{grammar}: {found} of {sought} found; median** | | {:.2} | |", median(sizes));
    }
}

/// The beginning of the first finding, for a table's cell.
fn case(report: &Report) -> String {
    let words = report.findings.iter().take(1).flat_map(|own| own.program.split_whitespace());
    words.take(120).collect::<Vec<_>>().join(" ").replace('|', "\\|")
}

/// Seconds and tokens, for one program.
fn cost(subject: Subject, scale: f32, programs: u64) -> (f64, f64) {
    let mut options = Options::default();
    options.scale = scale;
    let cases = || (100..100 + programs).map(|index| subject.case(1, index, &options));
    let tokens: usize = cases().map(|case| case.tokens()).sum();
    (best_of(3, || cases().count()) / programs as f64, tokens as f64 / programs as f64)
}

pub fn speed() {
    let method = "Generation alone, on one thread. The last column is the time for a token at `--scale 10`, against that at 1.";
    let columns = [
        "grammar",
        "tokens a program",
        "programs a second",
        "tokens a second, against by hand",
        "at ten times the size",
    ];
    table("Derived: speed", method, &columns);
    for (grammar, language) in
        [("wren-checked", "wren"), ("pam", "pam"), ("imp", "imp"), ("eva", "eva"), ("sysy", "sysy")]
    {
        let (subject, by_hand) =
            (defined(grammar), Subject::named(language).expect("it is built in"));
        // SysY's grammar does not say what is legal, so most of what is grown from it is thrown away.
        let programs = if grammar == "sysy" { PROGRAMS / 20 } else { PROGRAMS };
        let ((seconds, tokens), large, theirs) = (
            cost(subject, 1.0, programs),
            cost(subject, 10.0, programs / 10),
            cost(by_hand, 1.0, PROGRAMS),
        );
        println!(
            "| {grammar} | {tokens:.0} | {:.0} | {:.2} | {:.2} |",
            1.0 / seconds,
            tokens / seconds / (theirs.1 / theirs.0),
            large.0 / large.1 / (seconds / tokens),
        );
    }
}

pub fn run_rules() {
    let method = "Reading and running programs by run rules, against a tree walker in Rust: `examples/pam-rules` \
        against Pam's reference, and for calls, `examples/classes` against SysY's.";
    table("Derived: run rules", method, &["programs", "times as long"]);
    let (by_rules, by_hand) =
        (defined("examples/pam-rules"), Subject::named("pam").expect("it is built in"));
    let generated = (100..100 + PROGRAMS).map(|index| by_hand.case(1, index, &Options::default()));
    let long_loop = by_hand.parse("s := 0; to 100000 do s := s + 2 * 3 - 5 end; write s", "");
    for (name, cases) in [
        ("generated", generated.collect()),
        ("a loop of 100,000 turns", vec![long_loop.expect("it is Pam")]),
    ] {
        let seconds = |subject: Subject| {
            let run = |case: &faithful::Sample| {
                subject
                    .parse(case.text(), case.input())
                    .and_then(|own| own.run(&Settings::default(), &mut std::io::sink()))
                    .is_ok()
            };
            best_of(5, || cases.iter().filter(|case| run(case)).count())
        };
        println!("| {name} | {:.1} |", seconds(by_rules) / seconds(by_hand));
    }
    let seconds = |subject: Subject, text: &str| {
        let program = subject.parse(text, "").expect("it is a program");
        best_of(5, || program.run(&Settings::default(), &mut std::io::sink()).expect("it runs"))
    };
    let methods = "class A { def f(n: int): int { if n < 2 { exit n; } else {} \
        return this.f(n - 1) + this.f(n - 2); } } main { print new A.f(22); }";
    let functions = "int f(int n) { if (n < 2) return n; return f(n - 1) + f(n - 2); } \
        int main() { putint(f(22)); return 0; }";
    let sysy = Subject::named("sysy").expect("it is built in");
    let ratio = seconds(defined("examples/classes"), methods) / seconds(sysy, functions);
    println!("| the 22nd Fibonacci number | {ratio:.1} |");
}

/// `generator` is the definition that gives the programs.
pub fn slips(language: &str, generator: &str) {
    let method = "Bugs that are planted in our own definition, each looked for in at most 2,000 programs of seed 1.";
    table(
        &format!(
            "Planted bugs: {language}{}",
            if generator == language { "" } else { ", with no hints" }
        ),
        method,
        &["bug", "fresh", "programs", "size", "the case"],
    );
    let cases = programs_of(defined(generator));
    for is_fresh in [false, true] {
        let (mut programs, mut sizes, mut sought) = (Vec::new(), Vec::new(), 0);
        for slip in faithful_bench::slips::slips()
            .iter()
            .filter(|own| own.language == language && own.is_fresh == is_fresh)
        {
            let report = slip.tested_with(defined(generator), cases.clone());
            let size = report
                .findings
                .first()
                .map(|own| own.tokens as f64 / slip.witness().tokens() as f64);
            let case = case(&report);
            println!(
                "| {} | {is_fresh} | {} | {:.2} | `{case}` |",
                slip.name(),
                report.cases,
                size.unwrap_or(f64::NAN)
            );
            programs.extend(size.map(|_| report.cases as f64));
            sizes.extend(size);
            sought += 1;
        }
        if sought == 0 {
            continue;
        }
        let found = sizes.len();
        println!(
            "| **{found} of {sought} found; medians** | {is_fresh} | {} | {:.2} | |",
            median(programs),
            median(sizes)
        );
    }
}
