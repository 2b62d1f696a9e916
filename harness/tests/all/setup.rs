//! `init`, `faithful.toml`, `replay`, and the options that say what is under test.

use crate::Sandbox;

#[test]
fn init_finds_what_a_compiler_lacks_and_test_then_passes() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "cc",
        "grep -qE '\\bskip\\b|/' $1 && { echo not yet >&2; exit 1; }; faithful compile $1",
    );
    let said = sandbox.check("faithful init wren --compiler 'sh cc {src}'", 0, "lacks skip").out;
    assert!(said.contains("lacks division") && said.matches("lacks").count() == 2, "{said}");
    sandbox.check("mkdir sub; cd sub; faithful test -n 60 --seed 1", 0, "60 agreed");
    sandbox.check("faithful init wren --compiler 'sh cc {src}'", 2, "`--force` overwrites it");
    sandbox.check(
        "faithful test wren -n 9 --seed 1 --compiler 'exit 1' --out x; faithful test wren -n 9 --seed 1",
        0,
        "9 agreed",
    );
}

#[test]
fn init_works_out_the_edition_and_the_stage() {
    for (limit, says) in [
        ("--edition 2022", "edition: 2022\nwrote"),
        ("--edition pku", "edition: pku\nwrote"),
        ("--stage lv6", "edition: pku\nstage: lv6\nwrote"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.check(&format!("faithful init sysy --compiler 'faithful check {{src}} {limit} >&2 && faithful compile {{src}}'"), 0, says);
        sandbox.check("faithful test -n 12 --seed 1", 0, "12 agreed");
    }
}

const CLASHING: &str = "--compiler 'faithful compile {src} > fixed; sleep 0.02; cat fixed'";

#[test]
fn a_compiler_that_writes_a_fixed_file_gets_one_thread() {
    let sandbox = Sandbox::new();
    sandbox.check(&format!("faithful init pam {CLASHING}; cat faithful.toml"), 0, "jobs = 1");
    let ran = sandbox.check(
        &format!("faithful test pam -n 20 --seed 1 -j 4 {CLASHING}"),
        0,
        "`-j 1` is the cure",
    );
    assert!(ran.out.contains("20 agreed"), "{ran:?}");
}

#[test]
fn a_translator_that_always_fails_is_told_so_once() {
    let (sandbox, compiler) = (Sandbox::new(), "--compiler 'echo usage: cc FILE >&2; exit 2'");
    sandbox.check(&format!("faithful init sysy {compiler}"), 2, "usage: cc FILE");
    assert!(!sandbox.path("faithful.toml").exists());
    let report = sandbox.json(&format!("faithful test sysy --keep-going {compiler}"));
    assert!(report["cases"] == 1 && report["findings"].as_array().unwrap().len() == 1);
    assert!(
        report["advice"][0].as_str().unwrap().ends_with("set up wrongly: rejected: usage: cc FILE")
    );
}

#[test]
fn a_flag_wins_over_its_key_and_a_bad_key_is_located() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "faithful.toml",
        "lang = 'pam'\nn = 7\nseed = 4\ncompiler = 'exit 1'\nwithout = ['to', 'if']\n",
    );
    sandbox.check(
        "faithful test --compiler 'faithful compile {src}'",
        0,
        "7 agreed, 0 inconclusive, 0 failed; 0 finding(s) (seed 4",
    );
    sandbox.check("faithful test --grammar pam -n 3 --seed 1", 0, "3 agreed");
    sandbox.check("faithful test pam --config faithful.toml", 1, "rejected");
    let table = [
        ("compilr = 'x'", "did you mean `compiler`"),
        ("n = 'many'", "invalid value"),
        ("keep-going = 1", "true or false"),
        ("n = ", ""),
    ];
    for (line, message) in table {
        sandbox.write("faithful.toml", format!("lang = 'pam'\n{line}\n"));
        assert!(
            sandbox.check("faithful test", 2, message).err.contains("faithful.toml:2:"),
            "{line}"
        );
    }
    sandbox.check("rm faithful.toml; faithful test", 2, "faithful init");
}

#[test]
fn replay_says_what_is_fixed_and_runs_no_stored_command() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful test sysy --seed 1 --compiler 'grep -q \"$(printf \"\\r\")\" {src} && exit 1; faithful compile {src}'", 1, "crlf");
    sandbox.check("faithful replay", 2, "never run");
    sandbox.check("faithful replay --compiler 'grep -q \"$(printf \"\\r\")\" {src} && exit 1; faithful compile {src}'", 1, "case.sy: still fails, rejected");
    sandbox.write("faithful.toml", "lang = 'sysy'\nn = 1\ncompiler = 'faithful compile {src}'");
    sandbox.check(
        "faithful test pam --grammar pam-book; faithful replay",
        0,
        "case.sy: fixed\n1 of 1 fixed",
    );
    sandbox.check("faithful test --out clean && faithful replay clean", 0, "0 of 0 fixed");
}

#[test]
fn a_link_a_crash_and_a_status_are_three_things() {
    let sandbox = Sandbox::new();
    sandbox.write("a.sy", "int main() { return 139; }");
    let kind = |link: &str| {
        sandbox.json(&format!("faithful test sysy a.sy --compiler true --link '{link}'"))["findings"][0]["kind"].clone()
    };
    let program = |body: &str| format!("printf \"#!/bin/sh\\n{body}\" > {{exe}}; chmod +x {{exe}}");
    assert_eq!(kind("exit 139"), "malformed-code");
    assert_eq!(kind(&program("kill -SEGV \\$\\$")), "crash");
    assert_eq!(kind(&program("exit 1")), "wrong-output");
    assert!(kind(&program("exit 139")).is_null());
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    Sandbox::new().check(
        "f=$(which faithful); PATH= $f test sysy --compiler cc --target arm",
        2,
        "apt install clang",
    );
}

#[test]
fn the_other_ways_to_compare_work() {
    let sandbox = Sandbox::new();
    let (test, joined) =
        ("faithful test pam -n 12 --seed 1", "'faithful run {src} | tr \"\\n\" \" \"'");
    sandbox.check(&format!("{test} --exec {joined}"), 1, "wrong-output");
    sandbox.check(&format!("{test} --exec {joined} --ignore-layout"), 0, "12 agreed");
    sandbox.check(&format!("{test} --exec {joined} --reference {joined}"), 0, "12 agreed");
    sandbox.check(
        &format!("{test} --reference 'faithful run {{src}}; echo 7'"),
        1,
        "    7\nactual: halt",
    );
    sandbox.check(
        &format!("{test} --compiler 'cd {{dir}} && faithful compile *.pam > code && echo chatter'"),
        0,
        "12 agreed",
    );
    sandbox.check(
        &format!("{test} --with comments,tight-spacing -n 300").replace("-n 12", ""),
        0,
        "300 agreed",
    );
}

#[test]
fn of_several_commands_the_wrong_ones_are_named() {
    let wrong = "faithful compile {src} --grammar pam-book";
    let report = Sandbox::new().json(&format!(
        "faithful test pam --seed 1 --compiler 'faithful compile {{src}}' --compiler '{wrong}'"
    ));
    assert_eq!(report["findings"][0]["actual"]["commands"], serde_json::json!([wrong]));
}

#[test]
fn a_probe_shows_a_feature_that_is_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "say.ag",
        r#"token n = /[0-9]+/
skip /[ \n]+/
action go on a
a ::= "say" n
        run print(n)
    | "shout" n
        feature shout
        run print(if n = "7531" then "!" else n)
probe shout "shout 7531"
"#,
    );
    let init = |filter: &str| {
        format!(
            "faithful init say.ag --force --exec 'faithful run --lang say.ag {{src}} | {filter}'"
        )
    };
    assert!(!sandbox.check(&init("cat"), 0, "wrote").out.contains("shout"));
    sandbox.check(&init("tr -d !"), 0, "lacks shout");
}

#[test]
fn a_language_without_a_translator_is_pointed_to_the_file() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful test c", 2, "with `--compiler` or `--exec`");
    sandbox.write("faithful.toml", "lang = \"c\"\ncompiler = \"cc -S {src}\"\n");
    sandbox.check("faithful test c", 2, "or add `--config ");
}
