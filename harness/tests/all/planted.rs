//! Finding power and shrinking quality, on the planted bugs. The benchmark tries more seeds.

use faithful::reference::imperative::Dialect;
use faithful::{Campaign, Cases, Harness, Options, Subject, Verdict};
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

#[test]
fn the_bugs_of_a_real_compiler_come_apart() {
    let all = catalogue();
    let names =
        ["skip-crashes", "negation-dropped", "temporary-overwritten", "name-like-temporary"];
    let bugs = names.map(|name| all.iter().find(|bug| bug.name == name).unwrap());
    for seed in 1..=3 {
        let findings = hunt(&bugs, seed, true).findings;
        for bug in bugs {
            assert!(
                findings.iter().any(|finding| shows(bug, &finding.program, &finding.input)),
                "{} on seed {seed}",
                bug.name
            );
            assert!(seed > 1 || hunt(&[bug], seed, true).findings.len() <= 3, "{}", bug.name);
        }
        assert!(findings.len() >= 4);
    }
}
