//! Finding power and shrinking quality, on the planted bugs. The benchmark tries more seeds.

use faithful::reference::imperative::Dialect;
use faithful::{Campaign, Cases, Harness, Kind, Options, Report, Subject, Verdict};
use faithful_bench::hunt::{hunt, median, witness_tokens};
use faithful_bench::planted::{Bug, catalogue, pipeline};

fn shows(bug: &Bug, program: &str, input: &str) -> bool {
    let translator = pipeline(bug.dialect, &[bug.name]);
    let harness = Harness::new(bug.subject(), &translator, Options::default()).unwrap();
    matches!(
        harness.judge(&bug.subject().parse(program, input).unwrap()).unwrap(),
        Verdict::Failed(_)
    )
}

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
    for case in
        (0..300).map(|index| Subject::named("wren").unwrap().case(1, index, &Options::default()))
    {
        let mut output = Vec::new();
        case.run(&Default::default(), &mut output).unwrap();
        let expected: Vec<i64> =
            String::from_utf8(output).unwrap().lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(
            faithful_bench::baseline::run_both(case.text(), case.input()),
            (expected.clone(), expected)
        );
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
    assert!(median(sizes) <= 1.15 && median(runs) <= 400.0);
}

fn named<'a, const N: usize>(all: &'a [Bug], names: [&str; N]) -> [&'a Bug; N] {
    names.map(|name| all.iter().find(|bug| bug.name == name).expect(name))
}

#[test]
fn four_bugs_at_once_come_apart() {
    let real = ["skip-crashes", "negation-dropped", "temporary-overwritten", "name-like-temporary"];
    let mixes = [
        (real, 1),
        (real, 2),
        (real, 3),
        (real, 13),
        (real, 59),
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
        let Report { findings, failed, .. } = hunt(&bugs, seed, true);
        for bug in bugs {
            let is_shown = findings.iter().any(|found| shows(bug, &found.program, &found.input));
            assert!(is_shown, "{} on seed {seed}", bug.name);
        }
        assert!(findings.len() >= 4);
        assert_eq!(findings.iter().map(|finding| finding.hits).sum::<u64>(), failed);
    }
}

#[test]
fn one_bug_with_many_minimal_cases_gives_few_findings_and_keeps_the_cases() {
    let all = catalogue();
    for bug in named(&all, ["temporary-overwritten", "load-dropped-across-label", "16-temporaries"])
    {
        let findings = hunt(&[bug], 1, true).findings;
        let similar: Vec<_> = findings.iter().flat_map(|finding| &finding.similar).collect();
        assert!(findings.len() <= 3 && !similar.is_empty(), "{}", bug.name);
        assert!(similar.iter().all(|case| shows(bug, &case.program, &case.input)), "{}", bug.name);
    }
}

#[test]
fn merging_groups_what_the_shards_found_apart() {
    let translator = pipeline(Dialect::Wren, &["temporary-overwritten", "skip-crashes"]);
    let harness =
        Harness::new(Subject::named("wren").unwrap(), &translator, Options::default()).unwrap();
    let shard = |index| {
        let mut campaign = Campaign::new(Cases::Random { seed: 1, count: 1200 });
        (campaign.shard, campaign.keep_going) = ((index, 6), true);
        harness.run(&campaign, &()).unwrap()
    };
    let (whole, _) = Report::merge((0..6).map(shard).collect()).unwrap();
    let count = |kind| whole.findings.iter().filter(|finding| finding.kind == kind).count();
    assert_eq!(count(Kind::Rejected), 1);
    assert!((2..=4).contains(&whole.findings.len()), "{whole}");
    assert_eq!(whole.findings.iter().map(|finding| finding.hits).sum::<u64>(), whole.failed);
}
