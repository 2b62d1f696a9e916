//! Finding power and shrinking quality, on the planted bugs. The benchmark tries more seeds.

use faithful::reference::imperative::Dialect;
use faithful::{Campaign, Cases, Harness, Kind, Options, Report, Subject};
use faithful_bench::hunt::{hunt, median, witness_tokens};
use faithful_bench::mixes::{headed, shows};
use faithful_bench::planted::{Bug, catalogue, pipeline};

#[test]
fn the_translator_is_right_until_a_bug_is_on() {
    for (name, dialect) in [("wren", Dialect::Wren), ("pam", Dialect::Pam)] {
        let translator = pipeline(dialect, &[]);
        let harness =
            Harness::new(Subject::named(name).unwrap(), &translator, Options::default()).unwrap();
        assert_eq!(
            harness
                .run(&Campaign::new(Cases::Random { seed: 1, count: 2000 }), &())
                .unwrap()
                .agreed,
            2000
        );
    }
    catalogue().iter().for_each(|bug| assert!(shows(bug, &bug.witness, bug.input), "{}", bug.name));
}

#[test]
fn the_baseline_computes_what_the_reference_does() {
    let mut baseline = faithful_bench::baseline::Baseline::default();
    for case in
        (0..300).map(|index| Subject::named("wren").unwrap().case(1, index, &Options::default()))
    {
        let mut output = Vec::new();
        case.run(&Default::default(), &mut output).unwrap();
        let expected: Vec<i64> =
            String::from_utf8(output).unwrap().lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(baseline.run_both(case.text(), case.input()), (&expected[..], &expected[..]));
    }
}

#[test]
fn every_bug_is_found_and_shrunk_near_to_its_witness() {
    let (mut sizes, mut runs) = (Vec::new(), Vec::new());
    for bug in catalogue() {
        let finding = hunt(&[&bug], 1, false).findings.pop().expect(bug.name);
        let size = finding.tokens as f64 / witness_tokens(&bug) as f64;
        assert!(size <= 2.5, "{}: {}", bug.name, finding.program);
        sizes.push(size);
        runs.push(finding.shrink_runs as f64);
    }
    assert!(median(sizes) <= 1.15 && median(runs) <= 65.0);
}

fn named<'a, const N: usize>(all: &'a [Bug], names: [&str; N]) -> [&'a Bug; N] {
    names.map(|name| all.iter().find(|bug| bug.name == name).expect(name))
}

fn keep_going(bugs: &[&Bug], seed: u64, shard: (u64, u64)) -> Report {
    let translator = pipeline(Dialect::Wren, &bugs.iter().map(|bug| bug.name).collect::<Vec<_>>());
    let mut campaign = Campaign::new(Cases::Random { seed, count: 300 });
    (campaign.shard, campaign.keep_going) = (shard, true);
    Harness::new(bugs[0].subject(), &translator, Options::default())
        .unwrap()
        .run(&campaign, &())
        .unwrap()
}

const REAL: [&str; 4] =
    ["skip-crashes", "negation-dropped", "temporary-overwritten", "name-like-temporary"];

#[test]
fn four_bugs_at_once_come_apart() {
    let mixes = [
        (REAL, 1),
        (REAL, 2),
        (REAL, 3),
        (REAL, 13),
        (REAL, 59),
        (["skip-crashes", "name-like-mnemonic", "keyword-prefix", "one-loop-label"], 1),
        (
            [
                "minus-associates-right",
                "zero-minus-x",
                "constant-survives-read",
                "literal-at-16-bits",
            ],
            1,
        ),
    ];
    let all = catalogue();
    for (names, seed) in mixes {
        let bugs = named(&all, names);
        let report = keep_going(&bugs, seed, (0, 1));
        let counts = headed(&bugs, &report);
        assert_eq!(counts, [1; 4], "on seed {seed}: {report}");
        // A refusal is plain to see, so its hits can be bounded without triage.
        if let Some(refusal) = report.findings.iter().find(|own| own.pattern == "skip") {
            let shown = |index| {
                let case = bugs[0].subject().case(seed, index, &Options::default());
                bugs.map(|bug| shows(bug, case.text(), case.input()))
            };
            let refused: Vec<_> = (0..report.cases).map(shown).filter(|own| own[0]).collect();
            let alone = refused.iter().filter(|own| !own[1..].contains(&true)).count();
            assert!(
                (alone * 9 / 10..=refused.len()).contains(&(refusal.hits as usize)),
                "{alone}: {report}"
            );
        } else {
            assert_ne!(names[0], "skip-crashes", "{report}");
        }
        assert!(report.unexplained * 20 <= report.failed, "{report}");
    }
}

#[test]
fn one_bug_with_many_minimal_cases_gives_few_findings_and_keeps_the_cases() {
    let all = catalogue();
    for bug in
        named(&all, ["temporary-overwritten", "load-dropped-across-label", "constant-enters-loop"])
    {
        let findings = keep_going(&[bug], 1, (0, 1)).findings;
        let similar: Vec<_> = findings.iter().flat_map(|finding| &finding.similar).collect();
        assert!(findings.len() <= 3 && !similar.is_empty(), "{}: {}", bug.name, findings.len());
        assert!(similar.iter().all(|case| shows(bug, &case.program, &case.input)), "{}", bug.name);
    }
}

#[test]
fn merged_shards_find_the_bugs_of_one_run() {
    let all = catalogue();
    let bugs = named(&all, ["skip-crashes", "zero-minus-x", "constant-survives-read"]);
    let (merged, _) =
        Report::merge((0..3).map(|index| keep_going(&bugs, 1, (index, 3))).collect()).unwrap();
    let whole = keep_going(&bugs, 1, (0, 1));
    assert_eq!(merged.failed, whole.failed);
    for report in [merged, whole] {
        assert_eq!(headed(&bugs, &report), [1, 1, 1], "{report}");
        let refusals = report.findings.iter().filter(|finding| finding.kind == Kind::Rejected);
        assert_eq!(refusals.count(), 1);
    }
}
