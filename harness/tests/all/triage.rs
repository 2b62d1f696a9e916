//! Which failures become findings, on a translator whose bugs are plain to see.

use faithful::compiler::Machine;
use faithful::reference::imperative::Dialect;
use faithful::{
    Back, Campaign, Cases, Front, Harness, Kind, Options, Outcome, Pipeline, Report, Request,
    Session, Subject, Translator, Trouble,
};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// It prints too much whenever a Pam program has `*`, and whenever it has `to`.
fn report(programs: &[&str], shrink_time: Option<Duration>) -> Report {
    let translate = |source: &str| {
        let extra = if source.contains('*') || source.contains("to ") {
            "LOAD 9\nSTO T9\nPUT T9\n"
        } else {
            ""
        };
        faithful_bench::planted::translate(Dialect::Pam, source, &[])
            .map(|code| format!("{extra}{code}"))
    };
    let (pam, pipeline) = (
        Subject::named("pam").unwrap(),
        Pipeline::new(Front::Function(Box::new(translate)), Back::Machine(Machine::Accumulator)),
    );
    let mut campaign = Campaign::new(Cases::Given(
        programs.iter().map(|text| (String::new(), pam.parse(text, "").unwrap())).collect(),
    ));
    (campaign.keep_going, campaign.shrink_time) = (true, shrink_time);
    Harness::new(pam, &pipeline, Options::default()).unwrap().run(&campaign, &()).unwrap()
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
fn a_case_that_passes_without_a_trigger_joins_its_finding() {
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
