//! What earlier releases stored and exported. The files in `tests/released` never change.

use crate::{Sandbox, root};

#[allow(unused_imports, reason = "naming them is the test")]
use faithful::{
    Back, Campaign, Case, Cases, Coverage, Disagreement, Ending, Enumeration, Error, Faults,
    Finding, Folder, Front, Fuzzer, Harness, Kind, Language, Line, Mutant, Mutants, Observed,
    Observer, Options, Outcome, Pipeline, Profile, Programs, Reduction, Report, Request, Rule,
    SYSY_HEADER, Sample, Session, Shell, Shrinking, Similar, Subject, Translator, Trouble, Verdict,
    WrongStep, arbitrary,
    compiler::{Class, Grammar, Machine},
    files::{load_grammar, plain_input, read_all, read_text, write},
    reference, show_remark,
};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(root().join("harness/tests/released"), sandbox.path("old")).unwrap();
    sandbox
}

#[test]
fn its_reports_open_whole_and_merge() {
    let sandbox = sandbox();
    let stored: serde_json::Value =
        serde_json::from_str(&sandbox.read("old/shard-0/report.json")).unwrap();
    let again: serde_json::Value =
        serde_json::from_str(&Report::read(&sandbox.path("old/shard-0")).unwrap().json()).unwrap();
    for (old, new) in [(&stored, &again), (&stored["findings"][0], &again["findings"][0])] {
        let mut fields = old.as_object().unwrap().iter().filter(|(key, _)| *key != "findings");
        assert_eq!(fields.find(|(key, value)| new[key] != **value), None);
    }
    let merged = sandbox.json("faithful merge old/shard-0 old/shard-1 --strict --out all");
    assert_eq!((&merged["cases"], merged["findings"].as_array().unwrap().len()), (&60.into(), 1));
    sandbox.check("sh all/*/reproduce.sh", 1, "wrong-output: ");
}

#[test]
fn its_findings_replay() {
    sandbox().check("faithful replay old/shard-0 --grammar wren-book", 1, "0 of 2 fixed");
    sandbox().check("faithful replay old/shard-0 --grammar wren", 0, "2 of 2 fixed");
}

#[test]
fn its_grammars_load_and_its_listings_run() {
    let sandbox = sandbox();
    sandbox.check("faithful test pam --grammar old/pam.ag -n 200 --seed 1", 0, "200 agreed");
    sandbox.check("faithful test wren --grammar old/wren-stack.ag corpus", 0, " 0 failed");
    for (listing, output) in
        [("accumulator", "6\n"), ("stack", "6\n"), ("three-address", "6"), ("triples", "6")]
    {
        assert_eq!(
            sandbox
                .check(&format!("faithful emulate old/{listing}.lst --input '12 18'"), 0, "")
                .out,
            output
        );
    }
}

#[test]
fn its_hints_load_and_make_programs() {
    let sandbox = sandbox();
    for (hints, word) in [("lox-hints", "super"), ("jack-hints", "constructor")] {
        let generate = format!("faithful generate old/{hints}.ag -n 30 --seed 1 --out {hints}");
        sandbox.check(&format!("{generate} && grep -rlw {word} {hints}"), 0, "");
    }
}

#[test]
fn its_options_and_its_findings_of_lox_and_jack_are_read() {
    let sandbox = sandbox();
    sandbox.check("cp old/faithful.toml . && faithful test -n 10 --seed 1", 0, "10 agreed");
    for (lang, case, right, wrong) in [
        (
            "lox",
            "case.lox",
            "--exec 'faithful run {src}'",
            "--exec 'faithful run {src} | sed s/^nil/null/'",
        ),
        (
            "jack",
            "case",
            "--compiler 'faithful compile {src}'",
            "--compiler 'faithful compile {src} | sed s/^neg/not/'",
        ),
    ] {
        sandbox.check(
            &format!("rm -f faithful.toml; faithful replay old/{lang} {wrong}"),
            1,
            "0 of 1 fixed",
        );
        sandbox.check(&format!("faithful replay old/{lang} {right}"), 0, "1 of 1 fixed");
        sandbox.check(&format!("faithful merge old/{lang} --out {lang}"), 1, "wrong-output: ");
        sandbox.check(
            &format!("faithful test {lang} old/{lang}/*/{case} --known old/{lang} {wrong}"),
            0,
            "known",
        );
    }
}
