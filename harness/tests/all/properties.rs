//! Seeded properties of every language, and what its generator must reach.

use faithful::reference::imperative::Dialect;
use faithful::reference::{Ending, Settings};
use faithful::{Campaign, Cases, Harness, Observed, Options, Pipeline, Sample, Subject, Verdict};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use std::collections::BTreeSet;

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 5000,
        ..Config::default()
    })
}

fn samples(subject: Subject, count: u64, options: &Options) -> Vec<Sample> {
    (0..count).map(|index| subject.case(7, index, options)).collect()
}

/// Without the layout that a tree does not hold.
fn plain(subject: Subject) -> Options {
    let layout =
        ["comments", "tabs", "crlf", "no-final-newline", "tight-spacing", "number-spellings"];
    let mut options = Options::default();
    options.without = layout
        .into_iter()
        .filter(|name| subject.profile().features.contains(name))
        .map(Into::into)
        .collect();
    options
}

/// With every feature of every edition.
fn rich(subject: Subject) -> Options {
    let mut options = Options::default();
    options.with = subject.profile().features.iter().map(|&name| name.into()).collect();
    options
}

#[test]
fn translation_preserves_meaning() {
    for &subject in Subject::all() {
        let grammar = Pipeline::load(subject.profile().name).unwrap();
        let harness = Harness::new(subject, &grammar, Options::default()).unwrap();
        let agrees = |case| {
            prop_assert_eq!(harness.judge(&case).unwrap(), Verdict::Agreed);
            Ok(())
        };
        runner(200).run(&subject.strategy(rich(subject)), agrees).unwrap();
    }
}

#[test]
fn parsing_a_printed_program_gives_the_same_program() {
    // Variables are numbered as they first appear in the text, so a tree is compared once read.
    for (name, dialect) in [
        ("wren", Dialect::Wren),
        ("wren-plus", Dialect::WrenPlus),
        ("pam", Dialect::Pam),
        ("imp", Dialect::Imp),
    ] {
        let round_trips = |case: Sample| {
            let (tree, mut text) = (dialect.parse(case.text()).unwrap(), String::new());
            tree.print(&mut text);
            prop_assert_eq!(&text, case.text());
            prop_assert_eq!(dialect.parse(&text.replace('\n', " (* *) ")).unwrap(), tree);
            Ok(())
        };
        let subject = Subject::named(name).unwrap();
        runner(200).run(&subject.strategy(plain(subject)), round_trips).unwrap();
    }
    let reprint = |subject: &str, print: fn(&str, &mut String)| {
        let subject = Subject::named(subject).unwrap();
        for case in samples(subject, 200, &plain(subject)) {
            let mut text = String::new();
            print(case.text(), &mut text);
            assert_eq!(text, case.text());
        }
    };
    reprint("eva", |text, out| faithful::reference::eva::parse(text).unwrap().print(out));
    reprint("sysy", |text, out| faithful::reference::sysy::parse(text).unwrap().print(out));
}

#[test]
fn any_bytes_give_a_well_formed_program() {
    for &subject in Subject::all() {
        let allowed = usize::from(subject.profile().observed == Observed::Legality);
        let well_formed = |bytes: Vec<u8>| {
            let case = subject.generate(&bytes, &Options::default());
            prop_assert!(
                subject.parse(case.text(), "").unwrap().check().len() <= allowed,
                "{:?}",
                case
            );
            Ok(())
        };
        let monotonous = (any::<u8>(), 0..3000usize).prop_map(|(byte, count)| vec![byte; count]);
        runner(400)
            .run(
                &prop_oneof![proptest::collection::vec(any::<u8>(), 0..2000), monotonous],
                well_formed,
            )
            .unwrap();
    }
}

#[test]
fn a_shrunk_case_is_well_formed_and_fails_in_the_same_way() {
    for (language, grammar) in
        [("wren", "wren-tstgt"), ("pam", "pam-book"), ("imp", "imp-reversed")]
    {
        let (subject, grammar) =
            (Subject::named(language).unwrap(), Pipeline::load(grammar).unwrap());
        let harness = Harness::new(subject, &grammar, Options::default()).unwrap();
        let kind = |case: &Sample| {
            if let Verdict::Failed(how) = harness.judge(case).unwrap() {
                Some(how.kind)
            } else {
                None
            }
        };
        let keeps_its_kind = |case: Sample| {
            let Some(before) = kind(&case) else { return Ok(()) };
            let report = harness
                .run(&Campaign::new(Cases::Given(vec![(String::new(), case)])), &())
                .unwrap();
            let shrunk =
                subject.parse(&report.findings[0].program, &report.findings[0].input).unwrap();
            prop_assert_eq!((shrunk.check(), kind(&shrunk)), (vec![], Some(before)));
            Ok(())
        };
        runner(15).run(&subject.strategy(Options::default()), keeps_its_kind).unwrap();
    }
}

#[test]
fn a_shrinking_candidate_means_what_its_text_means() {
    let meaning = |case: &Sample| {
        let (mut output, settings) =
            (Vec::new(), Settings { steps: Some(1_000_000), ..Settings::default() });
        let problems = case.check().len();
        let ending = (problems == 0).then(|| case.run(&settings, &mut output).unwrap().ending);
        (problems, matches!(ending, Some(Ending::Halt(_))), output)
    };
    let (mut runner, mut options) = (runner(0), Options::default());
    options.scale = 0.3;
    for subject in Subject::all() {
        for least in (3..23).cycle().take(600) {
            let mut tree = subject.strategy(options.clone()).new_tree(&mut runner).unwrap();
            for _ in 0..400 {
                let case = tree.current();
                let read = subject.parse(case.text(), case.input()).unwrap();
                assert_eq!(meaning(&case), meaning(&read), "{}", case.text());
                // Chance decides what fails, so that every pass meets cases at every stage.
                let fails = case.tokens() >= least && runner.rng().next_u32().is_multiple_of(4);
                if !(if fails { tree.simplify() } else { tree.complicate() }) {
                    break;
                }
            }
        }
    }
}

#[test]
fn the_strategy_shrinks_by_the_harnesss_passes() {
    let no_division = |case: Sample| {
        prop_assert!(!case.text().contains('/'));
        Ok(())
    };
    let result =
        runner(100).run(&Subject::named("wren").unwrap().strategy(Options::default()), no_division);
    assert!(matches!(&result, Err(TestError::Fail(_, case)) if case.tokens() <= 12), "{result:?}");
}

#[test]
fn most_programs_are_sizeable_print_and_halt() {
    for &subject in
        Subject::all().iter().filter(|subject| subject.profile().observed != Observed::Legality)
    {
        let (mut tokens, mut halted, mut printed, mut limited) = (0, 0, 0, 0);
        for case in samples(subject, 1000, &Options::default()) {
            let mut output = Vec::new();
            let ending = case
                .run(
                    &Settings { steps: Some(1_000_000), word_bits: None, strict: true },
                    &mut output,
                )
                .unwrap()
                .ending;
            tokens += case.tokens();
            halted += usize::from(matches!(ending, Ending::Halt(_)));
            limited += usize::from(matches!(ending, Ending::Limit(_)));
            printed += usize::from(!output.is_empty());
        }
        assert!(
            tokens >= 100_000 && halted >= 900 && printed >= 900 && limited <= 20,
            "{tokens} {halted} {printed} {limited}"
        );
    }
}

#[test]
fn the_generators_reach_every_rule_of_their_grammars() {
    for &subject in Subject::all() {
        let grammar = Pipeline::load(subject.profile().name).unwrap();
        let mut campaign = Campaign::new(Cases::Random { seed: 1, count: 1000 });
        campaign.coverage = true;
        let coverage = Harness::new(subject, &grammar, rich(subject))
            .unwrap()
            .run(&campaign, &())
            .unwrap()
            .coverage
            .unwrap();
        let missed: Vec<&str> = coverage
            .never_translated
            .iter()
            .chain(&coverage.never_executed)
            .map(|rule| &*rule.production)
            .collect();
        // Braces around a scalar are read but never generated.
        let expected = if subject.profile().name == "sysy" {
            vec!["then branch in function part"]
        } else {
            vec![]
        };
        assert_eq!(missed, expected);
    }
}

#[test]
fn a_feature_that_is_left_out_never_appears() {
    let table = [
        ("wren", "skip", "skip"),
        ("wren", "negation", "negation"),
        ("wren", "division", "/"),
        ("wren", "booleans", "booleans"),
        ("wren", "booleans", "Boolean variable"),
        ("wren", "while", "while"),
        ("wren", "if", "if"),
        ("wren", "read", "read"),
        ("wren", "tricky-names", "name with a digit"),
        ("wren", "multiplication", "*"),
        ("wren-plus", "side-effects", "side effect"),
        ("wren-plus", "repeat", "repeat"),
        ("pam", "to", "to"),
        ("imp", "booleans", "booleans"),
        ("eva", "procedures", "procedure"),
        ("sysy", "floats", "floats"),
        ("sysy", "arrays", "arrays"),
        ("sysy", "functions", "functions"),
        ("sysy", "output", "output"),
        ("sysy", "if", "if"),
        ("sysy", "division", "%"),
        ("sysy", "short-circuit", "&&"),
    ];
    for (language, feature, name) in table {
        let traits = |without: Vec<String>| -> BTreeSet<&str> {
            let mut options = Options::default();
            options.without = without;
            samples(Subject::named(language).unwrap(), 400, &options)
                .iter()
                .flat_map(Sample::traits)
                .collect()
        };
        assert!(
            traits(vec![]).contains(name) && !traits(vec![feature.into()]).contains(name),
            "{language} {feature}"
        );
    }
}

#[test]
fn each_record_form_means_what_the_plain_code_means() {
    use faithful::compiler::machine::{Executable, Listing, ListingText, RecordForm, Setup};
    use faithful::compiler::{Detail, Engine, Machine};
    let run = |listing: Listing, input: &str| {
        let (code, mut output) =
            (Executable::load(Machine::ThreeAddress, listing, &[]).unwrap(), Vec::new());
        (code.run(&Setup { input, ..Setup::default() }, &mut output, None), output)
    };
    for name in ["sysy", "sysy-pointer"] {
        let grammar = faithful::files::load_grammar(name).unwrap();
        let same = |case: Sample| {
            let mut engine = Engine::new(&grammar);
            engine.translate(case.text(), Detail::Fast).unwrap();
            let forms = [RecordForm::Quadruples, RecordForm::Triples, RecordForm::IndirectTriples]
                .map(|form| engine.listing().records(form).unwrap());
            for text in forms.into_iter().chain([engine.listing().text(Machine::ThreeAddress)]) {
                let read = ListingText::read(Machine::of_listing(&text), &text).unwrap();
                prop_assert_eq!(
                    run(read.listing(), case.input()),
                    run(engine.listing(), case.input())
                );
            }
            Ok(())
        };
        runner(100)
            .run(&Subject::named("sysy").unwrap().strategy(Options::default()), same)
            .unwrap();
    }
}

#[test]
fn a_fast_translation_is_the_traced_one_even_by_a_faulty_grammar() {
    use faithful::compiler::{Detail, Engine, Grammar};
    let translations = |grammar: &Grammar, samples: &[Sample], detail| {
        let (mut engine, machine) = (Engine::new(grammar), grammar.machine().unwrap());
        let translate = |sample: &Sample| {
            engine.translate(sample.text(), detail).map(|()| engine.listing().text(machine))
        };
        samples.iter().map(translate).collect::<Vec<_>>()
    };
    for (language, name) in
        [("wren", "wren-opt"), ("wren", "wren-checked"), ("sysy", "sysy-dag"), ("jack", "jack")]
    {
        let mut options = Options::default();
        options.scale = 0.5;
        let samples = samples(Subject::named(language).unwrap(), 12, &options);
        let grammar = faithful::files::load_grammar(name).unwrap();
        let mutations = grammar.mutations();
        let some = mutations.iter().step_by(mutations.len() / 12 + 1);
        for grammar in some.filter_map(|edit| grammar.mutated(edit).ok()) {
            let [fast, traced] = [Detail::Fast, Detail::Traced]
                .map(|detail| translations(&grammar, &samples, detail));
            assert!(fast == traced, "{name}");
        }
    }
}
