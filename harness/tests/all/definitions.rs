//! Languages that one file defines.

use crate::Sandbox;
use faithful::compiler::builtin;
use faithful::reference::{Ending, Settings};
use faithful::{Cases, Options, Sample, Subject};
use faithful_bench::hunt::{hunt_in, witness_tokens};
use faithful_bench::mixes::{Planted, shows};
use faithful_bench::planted::catalogue;
use faithful_bench::slips::slips;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

const DEFINITIONS: [&str; 8] = [
    "wren-checked",
    "pam",
    "imp",
    "eva",
    "lox",
    "jack",
    "examples/lambdas",
    "examples/stack-words",
];

fn cases(subject: Subject, count: u64, options: &Options) -> Vec<Sample> {
    (50..50 + count).map(|index| subject.case(1, index, options)).collect()
}

#[test]
fn programs_read_back_are_legal_and_end() {
    for name in DEFINITIONS {
        let subject = Subject::defined(name).unwrap();
        for case in cases(subject, 30, &Options::default()) {
            let again = subject.parse(case.text(), case.input()).unwrap();
            assert!(again.check().is_empty(), "{name}: {case:?}");
            let settings = Settings { steps: Some(1_000_000), strict: true, word_bits: None };
            let ending = again.run(&settings, &mut std::io::sink()).unwrap().ending;
            assert!(!matches!(ending, Ending::Limit(_)), "{name}: {ending:?} {case:?}");
        }
    }
}

#[test]
fn the_reference_by_hand_takes_what_is_derived() {
    for (grammar, language) in [("wren-checked", "wren"), ("pam", "pam"), ("eva", "eva")] {
        for case in cases(Subject::defined(grammar).unwrap(), 60, &Options::default()) {
            let theirs = Subject::named(language).unwrap().parse(case.text(), "");
            assert!(theirs.is_ok_and(|own| own.check().is_empty()), "{case:?}");
        }
    }
}

#[test]
fn run_rules_agree_with_the_translation_beside_them() {
    Sandbox::new().check(
        "faithful list examples/pam-rules > rules.ag; faithful test rules.ag -n 200 --seed 1",
        0,
        " 0 failed",
    );
}

#[test]
fn an_ill_formed_program_breaks_one_condition() {
    let mut options = Options::default();
    options.ill_formed = true;
    for name in ["wren-checked", "lox", "examples/lambdas"] {
        let broken: Vec<usize> = cases(Subject::defined(name).unwrap(), 60, &options)
            .iter()
            .map(|own| own.check().len())
            .collect();
        assert_eq!(broken.iter().max(), Some(&1), "{name}");
    }
}

#[test]
fn the_names_of_symbols_and_attributes_do_not_matter() {
    let (sandbox, text) = (Sandbox::new(), builtin::find("examples/lambdas").unwrap().text);
    let renamed = text
        .replace("expr", "exqr")
        .replace("Scope", "Sight")
        .replace("Arrow", "Bolt")
        .replace("number", "numeral");
    sandbox.write("renamed.ag", renamed);
    let texts = |name: &str| -> Vec<String> {
        cases(Subject::defined(name).unwrap(), 20, &Options::default())
            .iter()
            .map(|own| own.tokens().to_string())
            .collect()
    };
    assert_eq!(texts(&sandbox.path("renamed.ag").to_string_lossy()), texts("examples/lambdas"));
}

#[test]
fn planted_wren_bugs_are_found_with_no_hint() {
    let subject = Subject::defined("wren-checked").unwrap();
    for bug in catalogue().iter().take(4) {
        let report = hunt_in(subject, &[bug], 1, false);
        assert!(report.findings[0].tokens <= 2 * witness_tokens(bug), "{}", bug.name);
    }
}

#[test]
fn each_bug_in_a_definition_shows_on_its_witness() {
    for slip in slips() {
        let witness = slip.witness().with_input("1 2".into());
        assert!(shows(&slip, witness.text(), witness.input()), "{}", slip.name());
    }
}

#[test]
fn bugs_in_definitions_are_found_and_shrunk() {
    let some = [
        "method-hides-field",
        "closure-sees-only-globals",
        "else-falls-in",
        "locals-by-declaration",
        "nan-is-false",
        "call-by-the-static-type",
    ];
    for slip in slips().iter().filter(|own| some.contains(&own.name())) {
        let report = slip.tested_on(Cases::Random { seed: 1, count: 300 });
        assert!(
            report.findings[0].tokens <= 2 * slip.witness().tokens(),
            "{}: {report}",
            slip.name()
        );
    }
}

#[test]
fn the_strategy_shrinks_a_program_of_a_definition() {
    let config = Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 2000,
        ..Config::default()
    };
    let strategy = Subject::defined("examples/lambdas").unwrap().strategy(Options::default());
    let has_no_cons = |case: Sample| {
        if case.text().contains("cons ") { Err(TestCaseError::fail("cons")) } else { Ok(()) }
    };
    let Err(TestError::Fail(_, smallest)) = TestRunner::new(config).run(&strategy, has_no_cons)
    else {
        panic!("no program has `cons`")
    };
    assert_eq!(smallest.tokens(), 5, "{smallest:?}");
}

#[test]
fn a_bad_definition_gets_an_error_at_its_place() {
    let (sandbox, head) = (Sandbox::new(), "token n = /[0-9]+/\nskip / +/\n");
    let table = [
        ("a ::= \"(\" b:a \")\"", "bad.ag:3"),
        (
            "a ::= n\n    condition int(n) < 0 else \"never\"",
            "no program was found that meets this condition",
        ),
        ("action go on a\na ::= n\n    run print(int(n))", "expected string, found int"),
        ("action go on a\na ::= n\n    run leave(out)", "must name an `escape`"),
        ("a ::= n\n    run print(n)", "`a` has no such action"),
        ("a ::= n\n    items 3 to 2", "a number from 3 to 10000"),
        ("a ::= n\n    file n", "`skip` them"),
        ("a ::= n\n    feature x\nstage one = y", "there is no feature `y`"),
        ("a ::= n\n    feature x\nprobe y \"1\"", "there is no feature `y`"),
        ("a ::= n\n    feature x\nskip /\\n/\nprobe x \"1 2\"", "this probe does not parse"),
        (
            "a ::= n\n    | \"-\"\n        feature x\nskip /\\n/\nprobe x \"1\"",
            "does not have the feature `x`",
        ),
        (
            "inherited I : int on b\nsynthesized S : int on b\na ::= n\nidiom a ::= b\n    b.I = b.S\nidiom b ::= n\n    S = I",
            "circular",
        ),
        ("a ::= n\nidiom a ::= (1 + 1)", "a string, or a sequence, set or map of strings"),
    ];
    for (text, says) in table {
        sandbox.write("bad.ag", format!("{head}{text}\n"));
        sandbox.check("faithful generate bad.ag -n 1 --out cases", 2, says);
    }
}

#[test]
fn generation_that_goes_badly_says_why() {
    let sandbox = Sandbox::new();
    sandbox.write("rare.ag", "token n = /[0-9]+/\nskip / +/\na ::= n\n    | \"odd\" n\n        condition int(n) * 7 = 864192 else \"no\"\n");
    sandbox.check("faithful check rare.ag --generation", 0, "no program has `a ::= \"odd\" n`");
}

#[test]
fn a_translation_is_the_meaning_unless_a_reference_is_given() {
    let sandbox = Sandbox::new();
    sandbox.check(
        "faithful list pam > mine.ag; faithful test mine.ag -n 5",
        0,
        "both the reference and under test",
    );
    let compiler = "--compiler 'faithful compile --lang pam {src} | sed s/MULT/ADD/'";
    sandbox.check(&format!("faithful test mine.ag {compiler} --seed 1"), 1, "wrong-output");
    sandbox.check(&format!("faithful replay --lang mine.ag {compiler}"), 1, "");
    sandbox.check(
        "faithful replay --lang mine.ag --compiler 'faithful compile --lang pam {src}'",
        0,
        "fixed",
    );
    let reference = "--reference 'faithful run --lang pam {src}; echo 1'";
    sandbox.check(
        &format!("faithful test mine.ag {reference} -n 5 --seed 1 --no-shrink"),
        1,
        "wrong-output",
    );
}
