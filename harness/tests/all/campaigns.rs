//! `test`, `shrink` and `merge`, on grammars.

use crate::Sandbox;
use serde_json::Value;

#[test]
fn the_right_grammars_agree_on_generated_programs_and_on_the_corpus() {
    let sandbox = Sandbox::new();
    let right = [
        "wren",
        "wren --grammar wren-opt",
        "wren --grammar wren-stack",
        "wren --grammar wren-short-circuit --faults ignore",
        "wren --grammar wren-fixed-width --word 16",
        "wren --grammar wren-fixed-width --word 32",
        "wren --grammar wren-fixed-width --word 64",
        "wren --grammar wren-checked --ill-formed",
        "wren-plus",
        "pam",
        "imp",
        "eva",
        "sysy",
        "sysy --grammar sysy-backpatch",
        "sysy --grammar sysy-dag",
        "sysy --grammar sysy-pointer",
    ];
    for options in right {
        sandbox.check(&format!("faithful test {options} -n 1000 --seed 3"), 0, " 0 failed");
        sandbox.check(&format!("faithful test {options} corpus"), 0, " 0 failed");
    }
    assert!(!sandbox.path("faithful-out").exists());
}

#[test]
fn the_wrong_grammars_are_found_unaided_and_by_their_corpus_cases() {
    let sandbox = Sandbox::new();
    let wrong = [
        ("wren --grammar wren-book", "wren/name-clash.wren", 25),
        ("wren --grammar wren-tstgt", "wren/less-than.wren", 25),
        ("wren --grammar wren-short-circuit", "wren/dropped-fault.wren", 30),
        ("wren --word 32", "wren/overflowing-comparison.wren", 25),
        ("pam --grammar pam-book", "pam/swapped-branches.pam", 20),
        ("imp --grammar imp-reversed", "imp/reversed-subtraction.imp", 8),
        ("eva --grammar eva-book", "eva/parameter-twice.eva", 20),
    ];
    for (options, case, tokens) in wrong {
        for seed in 1..=5 {
            let finding =
                &sandbox.json(&format!("faithful test {options} --seed {seed}"))["findings"][0];
            assert!(
                finding["tokens"].as_u64().unwrap() <= tokens,
                "{options}: {}",
                finding["program"]
            );
            sandbox.check(
                finding["reproduce"].as_str().unwrap(),
                1,
                finding["kind"].as_str().unwrap(),
            );
        }
        sandbox.check(&format!("faithful test {options} corpus/{case}"), 1, "1 failed");
    }
    sandbox.check("faithful test wren --ill-formed --seed 1", 1, "accepted: ");
}

#[test]
fn a_finding_names_its_rule_and_its_first_wrong_step() {
    let finding = &Sandbox::new().json("faithful shrink corpus/wren/gcd.wren --grammar wren-tstgt")
        ["findings"][0];
    assert_eq!(
        finding["suspects"][0],
        serde_json::json!({"production": "relation ::= \"<\"", "file": "wren-tstgt.ag", "line": 4})
    );
    let finding = &Sandbox::new()
        .json("faithful shrink corpus/wren/name-clash.wren --grammar wren-book")["findings"][0];
    let step =
        &finding["listing"][finding["first_wrong_step"]["line"].as_u64().unwrap() as usize - 1];
    assert_eq!((&step["instruction"], &step["source"]), (&"STO T1".into(), &"write 0".into()));
}

fn without_time(mut report: Value) -> Value {
    report["seconds"].take();
    report
}

#[test]
fn the_report_does_not_depend_on_the_threads() {
    for options in
        ["wren --grammar wren-book", "wren --grammar wren-book --keep-going -n 1500", "pam -n 1500"]
    {
        let report = |threads| {
            without_time(
                Sandbox::new().json(&format!("faithful test {options} --seed 5 -j {threads}")),
            )
        };
        assert_eq!(report(1), report(3));
    }
}

#[test]
fn a_remedy_is_looked_for_only_while_there_is_time_to_shrink() {
    let sandbox = Sandbox::new();
    sandbox.sh("faithful list wren | sed 's/\"TSTLT\"/\"TSTLE\"/' > slip.ag");
    let remedy = |more: &str| {
        let report = sandbox.json(&format!("faithful test wren --grammar slip.ag --seed 1 {more}"));
        assert_eq!(report["findings"][0]["kind"], "wrong-output");
        report["findings"][0]["remedy"].to_string()
    };
    assert!(remedy("").contains("TSTLT"));
    assert_eq!(remedy("--no-shrink"), "null");
}

#[test]
fn shards_add_up_to_one_run() {
    let sandbox = Sandbox::new();
    let test = "faithful test wren --grammar wren-book --keep-going -n 1000 --seed 5";
    (0..3).for_each(|shard| _ = sandbox.sh(&format!("{test} --shard {shard}/3 --out s{shard}")));
    let (whole, merged) = (sandbox.json(test), sandbox.json("faithful merge s0 s1 s2 --out all"));
    ["cases", "agreed", "inconclusive", "failed"]
        .into_iter()
        .for_each(|count| assert_eq!(whole[count], merged[count]));
    sandbox.check(
        &format!("rm -r s?/wren-*; {}", merged["findings"][0]["reproduce"].as_str().unwrap()),
        1,
        "1 failed",
    );
    sandbox.check("faithful merge s0 s0 --out twice", 2, "given twice");
    sandbox.check("faithful merge s0 s2 --out part", 1, "missing: 1/3");
}

#[test]
fn a_name_that_only_the_input_has_is_no_temporary() {
    let sandbox = Sandbox::new();
    sandbox.write("a.imp", "x := (1 + 2) * (T2 + 4)");
    sandbox.write("a.in", "T1=5 T2=3");
    sandbox.check("faithful test imp a.imp", 0, "1 agreed");
}

#[test]
fn generate_writes_the_cases_that_test_tries() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful generate wren -n 300 --seed 5 --out cases", 0, "300 cases");
    let first = |source| {
        sandbox.json(&format!("faithful test wren {source} --grammar wren-book"))["findings"][0]["first_case"].as_u64().unwrap()
    };
    assert_eq!(first("cases"), first("--seed 5"));
}

#[test]
fn findings_outlive_later_runs_and_an_unwritable_folder() {
    let sandbox = Sandbox::new();
    let test = "faithful test pam --grammar pam-book --seed 1";
    let paths =
        [(), ()].map(|()| sandbox.json(test)["findings"][0]["path"].as_str().unwrap().to_owned());
    assert!(
        paths[0] != paths[1]
            && paths.iter().all(|path| sandbox.read(&format!("{path}/case.pam")).contains("else"))
    );
    assert!(sandbox.read("faithful-out/report-2.json").contains(&paths[0]));
    assert!(
        sandbox
            .check(&format!("touch file; {test} --out file/out"), 2, "file/out")
            .out
            .contains("program:")
    );
}

#[test]
fn a_campaign_that_compares_nothing_does_not_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("huge.pam", "x := 99999999999999999999");
    sandbox.check("faithful test pam huge.pam", 1, "WARNING: no case was conclusive");
}

#[test]
fn reports_keep_a_translators_words_as_text() {
    let sandbox = Sandbox::new();
    sandbox.check(r#"faithful test pam -n 1 --seed 1 --compiler 'printf "<script>\033]]>" >&2; exit 1' --html page.html --junit junit.xml"#, 1, "rejected");
    for page in ["page.html", "junit.xml"].map(|name| sandbox.read(name)) {
        assert!(
            page.contains("&lt;script&gt;") && !page.contains("<script>") && !page.contains('\x1b'),
            "{page}"
        );
    }
}
