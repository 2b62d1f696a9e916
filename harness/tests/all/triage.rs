//! Which failures become findings, on a translator whose bugs are plain to see.

use faithful::compiler::{Machine, builtin};
use faithful::reference::imperative::Dialect;
use faithful::{
    Back, Campaign, Cases, Front, Harness, Kind, Options, Outcome, Pipeline, Report, Request,
    Session, Subject, Translator, Trouble,
};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// It prints too much whenever a Pam program has `*`, and whenever it has `to`.
fn two_bugs(campaign: &Campaign) -> Report {
    wrong_if(
        |source| source.contains('*') || source.split_whitespace().any(|word| word == "to"),
        campaign,
    )
}

/// A campaign on a translator that prints too much for some Pam programs.
fn wrong_if(is_wrong: fn(&str) -> bool, campaign: &Campaign) -> Report {
    let translate = move |source: &str| {
        let extra = if is_wrong(source) { "LOAD 9\nSTO T9\nPUT T9\n" } else { "" };
        faithful_bench::planted::translate(Dialect::Pam, source, &[])
            .map(|code| format!("{extra}{code}"))
    };
    let (pam, pipeline) = (
        Subject::named("pam").unwrap(),
        Pipeline::new(Front::Function(Box::new(translate)), Back::Machine(Machine::Accumulator)),
    );
    Harness::new(pam, &pipeline, Options::default()).unwrap().run(campaign, &()).unwrap()
}

fn given<'a>(programs: &[&str]) -> Campaign<'a> {
    let case =
        |text: &&str| (String::new(), Subject::named("pam").unwrap().parse(text, "").unwrap());
    let mut campaign = Campaign::new(Cases::Given(programs.iter().map(case).collect()));
    campaign.keep_going = true;
    campaign
}

fn report(programs: &[&str], shrink_time: Option<Duration>) -> Report {
    let mut campaign = given(programs);
    campaign.shrink_time = shrink_time;
    two_bugs(&campaign)
}

/// Whether each finding has `*`, and its hits.
fn findings(programs: &[&str]) -> Vec<(bool, u64)> {
    report(programs, None)
        .findings
        .iter()
        .map(|finding| (finding.program.contains('*'), finding.hits))
        .collect()
}

#[test]
fn a_case_that_passes_without_a_pattern_joins_its_finding() {
    assert_eq!(
        findings(&["x := 2 * 3", "y := 1; x := y + 4 * y; write x", "x := 5 * 5 * 5"]),
        [(true, 3)]
    );
}

#[test]
fn a_case_that_fails_without_it_shows_the_bug_behind() {
    assert_eq!(
        findings(&["x := 2 * 3", "x := 2 * 3; to 2 do y := x end"]),
        [(true, 1), (false, 1)]
    );
}

#[test]
fn without_evidence_a_case_is_kept_as_unexplained() {
    let report = report(&["x := 2 * 3", "x := 2 * 4"], Some(Duration::ZERO));
    assert_eq!((report.findings[0].hits, report.unexplained), (1, 1));
    assert_eq!(report.unexplained_cases[0].program, "x := 2 * 4");
    assert!(report.junit().contains("1 failure(s) are unexplained"));
}

#[test]
fn a_pattern_has_holes_for_what_does_not_matter() {
    let finding = &report(&["y := 1; x := y + 4 * y; write x"], None).findings[0];
    assert_eq!(finding.pattern, "<expression> * <expression>");
    assert!(finding.instances.is_some_and(|rate| rate.0 == rate.1 && rate.1 >= 10));
}

#[test]
fn a_hole_may_ask_for_a_name() {
    let assigns_twice = |source: &str| {
        let commands: Vec<&str> = source.split(';').map(str::trim).collect();
        let is_step = |own: &str| {
            own.split_once(" := ").is_some_and(|(name, value)| {
                value != name && value.split(' ').any(|own| own == name)
            })
        };
        commands.windows(2).any(|pair| pair[0] == pair[1] && is_step(pair[0]))
    };
    let programs = ["x := 1; x := x + 1; x := x + 1", "y := 2; y := 3 * y; y := 3 * y"];
    let findings = wrong_if(assigns_twice, &given(&programs)).findings;
    assert_eq!((findings.len(), findings[0].hits), (1, 2));
    assert!(findings[0].pattern.contains("<expression 1 with a>"), "{}", findings[0].pattern);
}

#[test]
fn cases_that_need_the_same_are_one_bug_although_no_pattern_covers_both() {
    let has_long_sum =
        |source: &str| source.contains("+ 123456789012345") || source.contains("+ 987654321098765");
    let findings =
        wrong_if(has_long_sum, &given(&["x := 1 + 123456789012345", "x := 1 + 987654321098765"]))
            .findings;
    assert_eq!((findings.len(), findings[0].similar.len()), (1, 1));
}

#[test]
fn cases_that_look_alike_are_two_bugs_if_they_need_other_things() {
    let has_either = |source: &str| source.contains("* 1000") || source.contains("/ 7");
    assert_eq!(wrong_if(has_either, &given(&["x := 1 * 1000", "x := 1 / 7"])).findings.len(), 2);
}

#[test]
fn the_failures_of_a_known_bug_are_counted_apart() {
    let known = report(&["x := 2 * 3"], None).findings;
    let with = |programs: &[&str]| {
        let mut campaign = given(programs);
        campaign.known = &known;
        two_bugs(&campaign)
    };
    let old = with(&["x := 1; write x; y := x * x"]);
    assert!(old.passed() && old.known == 1 && old.findings.is_empty(), "{old}");
    let new = with(&["x := 2 * 3; to 2 do y := x end"]);
    assert!(!new.passed() && new.findings[0].program.contains("to "), "{new}");
}

#[test]
fn avoiding_known_bugs_gives_one_result_on_any_number_of_threads() {
    let run = |avoid_known, threads| {
        let mut campaign = Campaign::new(Cases::Random { seed: 1, count: 600 });
        (campaign.keep_going, campaign.avoid_known, campaign.threads) =
            (true, avoid_known, threads);
        let report = two_bugs(&campaign);
        (
            report.failed,
            Vec::from_iter(report.findings.into_iter().map(|own| own.pattern)),
            report.avoided,
        )
    };
    let (plain, avoiding) = (run(false, 2), run(true, 1));
    assert_eq!(avoiding, run(true, 3));
    assert_eq!(avoiding.1.len(), 2, "{:?}", avoiding.1);
    assert!(avoiding.0 * 2 < plain.0 && avoiding.2.unwrap().rewritten > 0);
}

#[test]
fn a_message_with_a_piece_of_a_name_is_still_one_bug() {
    let sandbox = crate::Sandbox::new();
    sandbox.write(
        "lexer",
        "rest=$(grep -oiwE '(if|do)[a-z0-9]+' $1 | head -n 1 | cut -c 3-)\n\
         test -z \"$rest\" || { echo \"error before '$rest'\" >&2; exit 1; }; faithful compile $1",
    );
    for name in ["iffy", "done", "dozen"] {
        sandbox.write(&format!("{name}.pam"), format!("{name} := 1"));
    }
    let report = sandbox.json("faithful test pam *.pam --keep-going --compiler 'sh lexer {src}'");
    assert_eq!(report["findings"].as_array().unwrap().len(), 1, "{report}");
}

#[test]
fn a_cause_is_read_after_a_flood_of_messages() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.pam", "x := 1");
    sandbox.write(
        "chatty",
        "{ echo begun; yes noted | head -n 9000; echo error: the cause; } >&2; exit 1",
    );
    let report = sandbox.json("faithful test pam a.pam --no-shrink --compiler 'sh chatty'");
    let said = report["findings"][0]["stderr"].as_str().unwrap();
    assert!(said.starts_with("begun\n") && said.ends_with("\nerror: the cause\n"), "{said}");
    assert!(said.len() < 20_000);
}

#[test]
fn a_refusal_is_shrunk_without_running_what_is_translated() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.pam", "x := 4; y := x + 1; write y; zebra := y * 2; write x");
    sandbox.write(
        "cc",
        "echo >> compiled; grep -qF '*' $1 && exit 1\n\
         grep -q zebra $1 && mkdir once 2>/dev/null && sleep 600; faithful compile $1",
    );
    let report = sandbox.json(
        "faithful test pam a.pam -j 1 --timeout 10m --log log --compiler 'sh cc {src}' \
         --exec 'echo >> ran; faithful emulate {out}'",
    );
    assert_eq!(report["findings"][0]["pattern"], "<expression> * <expression>");
    let [compiled, ran] = ["compiled", "ran"].map(|name| sandbox.read(name).len());
    assert!(compiled > 30 && ran < 5, "{compiled} {ran}");
    assert!(sandbox.read("log").contains("given up on"));
}

#[test]
fn a_pattern_keeps_a_statement_whose_place_matters() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.sy", "int main() { return 0; while (0) ; }");
    sandbox
        .write("cc", "tr -d '\\n' < $1 | grep -q 'return.*while' && exit 1; faithful compile $1");
    let report = sandbox.json("faithful test sysy a.sy --compiler 'sh cc {src}'");
    let pattern = report["findings"][0]["pattern"].as_str().unwrap();
    assert!(pattern.starts_with("return <expression>; ... while"), "{pattern}");
}

#[test]
fn a_pattern_keeps_a_method_that_must_be_there() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.lox", "class A { m() {} m() { print 1; } } A().m();");
    let table = "run put(before.table, function.Name, Closure(cell(0), function, env))";
    let first_wins = "run {function.Name: Closure(cell(0), function, env)} ++ before.table";
    sandbox.write("wrong.ag", builtin::find("lox").unwrap().text.replace(table, first_wins));
    let report = sandbox.json("faithful test lox a.lox --grammar wrong.ag");
    let pattern = report["findings"][0]["pattern"].as_str().unwrap();
    assert_eq!(pattern.matches("() {").count(), 2, "{pattern}");
}

#[test]
fn two_bugs_are_not_one_because_both_need_a_built_in_name() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.lox", "class A { init() { print 9.5; } } A();");
    sandbox.write("b.lox", "class A { init(a) { this.b = nil; } } print A(1).b;");
    sandbox.write(
        "lox",
        "grep -q init $1 || exec faithful run $1; faithful run $1 | sed 's/[.]/,/; s/^n/_/'",
    );
    let report = sandbox.json("faithful test lox a.lox b.lox --keep-going --exec 'sh lox {src}'");
    assert_eq!(report["findings"].as_array().unwrap().len(), 2, "{report}");
}

#[test]
fn a_fraction_or_a_string_stands_for_its_kind() {
    let sandbox = crate::Sandbox::new();
    let table = [
        ("print 9.0;", "[0-9]\\.0\\b", "<digits>.0"),
        ("print 9.0;", "[0-9]\\.[0-9]", "<digits>.<digits>"),
        ("print \"a\";", "\".", "\"<text>\""),
    ];
    for (program, refused, expected) in table {
        sandbox.write("a.lox", program);
        sandbox.write("lox", format!("grep -q '{refused}' $1 && exit 65; exec faithful run $1"));
        let report = sandbox.json("faithful test lox a.lox --exec 'sh lox {src}'");
        let pattern = report["findings"][0]["pattern"].as_str().unwrap();
        assert!(pattern.starts_with(expected), "{pattern}");
    }
}

#[test]
fn two_wrong_outputs_are_not_one_bug_because_both_print() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.lox", "print 9.5;");
    sandbox.write("b.lox", "print \"a\";");
    sandbox.write("lox", "faithful run $1 | sed 's/[.]/,/; s/^[a-z]/_/'");
    let report = sandbox.json("faithful test lox a.lox b.lox --keep-going --exec 'sh lox {src}'");
    assert_eq!(report["findings"].as_array().unwrap().len(), 2, "{report}");
}

#[test]
fn a_common_fault_is_not_lost_in_shrinking() {
    let sandbox = crate::Sandbox::new();
    (0..9).for_each(|n| sandbox.write(&format!("{n}.lox"), format!("print {n} * 2; print nil;")));
    sandbox.write(
        "lox",
        "grep -q '[*]' $1 && echo Error: no products && exit 1; faithful run $1 | sed s/nil/None/",
    );
    let report = sandbox.json("faithful test lox *.lox --keep-going --exec 'sh lox {src}'");
    assert!(report["findings"][0]["program"].as_str().unwrap().contains('*'), "{report}");
}

#[test]
fn a_failure_that_comes_and_goes_is_shrunk_and_never_fixed_by_luck() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.pam", "x := 4; y := x + 1; write y; x := y - 2; write x");
    sandbox.write(
        "every-third",
        "echo >> runs; faithful compile $1 |\n\
         if test $(($(wc -l < runs) % 3)) = 1; then sed s/SUB/ADD/; else cat; fi",
    );
    let translator = "--compiler 'sh every-third {src}'";
    let finding =
        &sandbox.json(&format!("faithful test pam a.pam -j 1 {translator}"))["findings"][0];
    assert!(finding["tokens"].as_u64().unwrap() <= 8, "{finding}");
    assert!((6..=7).contains(&finding["fails_in"][0].as_u64().unwrap()), "{finding}");
    for _ in 0..3 {
        sandbox.check(&format!("faithful replay {translator}"), 1, "0 of 1 fixed");
    }
}

#[test]
fn a_bug_behind_one_slow_run_is_shrunk() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.pam", "x := 4; y := x + 1; write y; x := y - 2; write x");
    sandbox
        .write("cc", "mkdir once 2>/dev/null && sleep 600; faithful compile $1 | sed s/SUB/ADD/");
    let report = sandbox.json("faithful test pam a.pam -j 1 --timeout 2s --compiler 'sh cc {src}'");
    let finding = &report["findings"][0];
    assert_eq!(finding["kind"], "wrong-output");
    assert!(finding["tokens"].as_u64().unwrap() <= 8, "{finding}");
}

#[test]
fn replay_tries_the_original_too() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.pam", "x := 2 * 3; y := 77");
    let refusing = |text| {
        format!("--compiler 'grep -qF \"{text}\" {{src}} && exit 1; faithful compile {{src}}'")
    };
    sandbox.check(&format!("faithful test pam a.pam {}", refusing("*")), 1, "rejected");
    sandbox.check(&format!("faithful replay {}", refusing("77")), 1, "original.pam: still fails");
}

#[test]
fn the_passes_and_the_commands_to_blame_are_named() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("a.pam", "x := 2 * 3; write x");
    sandbox.write("cc", "case \"$*\" in *fold*fuse*) exit 1;; esac; faithful compile $1");
    let test = "faithful test pam a.pam --passes=fold,hoist,fuse --compiler 'sh cc {src} {passes}' --log log";
    assert_eq!(sandbox.json(test)["findings"][0]["passes"], serde_json::json!(["fold", "fuse"]));
    assert!(sandbox.read("log").contains("sh cc "));

    let looping = "echo L1 LAB; echo J L1";
    let test = format!(
        "faithful test pam a.pam --no-shrink --compiler 'faithful compile {{src}}' --compiler '{looping}'"
    );
    let finding = &sandbox.json(&test)["findings"][0];
    assert_eq!(finding["kind"], "hang");
    assert_eq!(finding["actual"]["commands"], serde_json::json!([looping]));
}

/// An interpreter of Pam that is wrong once.
struct WrongOnce(AtomicBool);

impl Translator for WrongOnce {
    fn session(&self) -> Box<dyn Session + '_> {
        Box::new(Interpreting(&self.0, String::new()))
    }
}

struct Interpreting<'a>(&'a AtomicBool, String);

impl Session for Interpreting<'_> {
    fn translate(&mut self, source: &str) -> Result<(), Trouble> {
        self.1 = source.to_owned();
        Ok(())
    }

    fn run(&mut self, request: &Request) -> Result<Outcome, Trouble> {
        let mut output = vec![b'9'; self.0.swap(false, Ordering::Relaxed).into()];
        let run = Dialect::Pam.parse(&self.1).unwrap().run(
            request.input,
            &Default::default(),
            &mut output,
            None,
        );
        Ok(Outcome::of_reference(output, run.unwrap().ending))
    }
}

#[test]
fn a_translator_of_ones_own_is_replayed_too() {
    let (pam, translator) = (Subject::named("pam").unwrap(), WrongOnce(true.into()));
    let mut campaign =
        Campaign::new(Cases::Given(vec![(String::new(), pam.parse("x := 1", "").unwrap())]));
    campaign.threads = 1;
    let report =
        Harness::new(pam, &translator, Options::default()).unwrap().run(&campaign, &()).unwrap();
    assert_eq!(report.findings[0].kind, Kind::Flaky);
}

#[test]
fn an_unexplained_file_is_named() {
    let sandbox = crate::Sandbox::new();
    sandbox.write("one.lox", "print 1;");
    sandbox.write("two.lox", "print 2;");
    let test = "faithful test lox one.lox two.lox --exec 'faithful run {src} | tr 12 34' --keep-going --no-shrink";
    sandbox.check(test, 1, "two.lox (wrong-output)");
}
