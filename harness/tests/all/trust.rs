//! A result that looks whole is whole, and limits hold.

use crate::Sandbox;

#[test]
fn shards_that_are_not_one_run_are_told_in_every_form() {
    let sandbox = Sandbox::new();
    for options in
        ["--shard 0/2 --out a", "--shard 1/2 --out b", "--shard 1/2 --out other --without to"]
    {
        sandbox.check(&format!("faithful test pam -n 40 --seed 1 {options}"), 0, "");
    }
    sandbox.sh(r#"sed 's/"version": ".*"/"version": "9"/' b/report.json > newer; sed 's/"interrupted": false/"interrupted": true/' b/report.json > cut"#);
    sandbox.check(
        "faithful merge a b --strict --out all --junit all.xml; grep -c '<error' all.xml",
        1,
        "40 agreed",
    );
    for (shards, says) in [
        ("a", "missing: 1/2"),
        ("a other", "without: none | to"),
        ("a newer", "version"),
        ("a cut", "interrupted"),
    ] {
        sandbox.check(&format!("faithful merge {shards} --out all --junit j --html h"), 0, says);
        assert!(
            sandbox.read("j").contains("<error")
                && sandbox.read("h").contains(says)
                && !sandbox.read("h").contains("No finding")
        );
        sandbox.check(&format!("faithful merge {shards} --strict --out all"), 2, says);
    }
}

#[test]
fn a_run_that_is_terminated_does_not_pass() {
    let sandbox = Sandbox::new();
    let script = "faithful test pam --junit j --compiler 'echo >> runs; faithful compile {src}' &
        until [ $(cat runs | wc -l) -ge 9 ]; do sleep 0.05; done; kill $!; wait $!";
    sandbox.check(script, 2, "interrupted");
    assert!(sandbox.read("j").contains("<error"));
}

#[test]
fn any_signal_behind_a_wrapper_is_a_crash() {
    let sandbox = Sandbox::new();
    for signal in ["TRAP", "PIPE", "USR1", "SYS"] {
        sandbox.write("cc", format!("faithful check $1 2>&- >&2 || sh -c 'kill -{signal} $$' || exit; faithful compile $1"));
        let finding = &sandbox.json(
            "faithful test wren -n 40 --seed 1 --ill-formed --no-shrink --compiler 'sh cc {src}'",
        )["findings"][0];
        assert!(
            finding["kind"] == "crash"
                && finding["actual"]["detail"].as_str().unwrap().ends_with(signal),
            "{finding}"
        );
    }
}

#[test]
fn a_child_that_leaves_its_group_is_killed_all_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "cc",
        "setsid sh -c 'echo $$ >> pids; while :; do echo more >&2; sleep 0.01; done' & sleep 60",
    );
    let script = "faithful test pam -n 1 --seed 1 --timeout 200ms --compiler 'sh cc'; sleep 0.2
        for pid in $(cat pids); do grep -qs 'State:.[RS]' /proc/$pid/status && echo alive; done; true";
    assert!(!sandbox.check(script, 0, "timeout: case 0").out.contains("alive"));
}

#[test]
fn no_run_is_begun_when_the_time_is_up() {
    let sandbox = Sandbox::new();
    sandbox.check(
        "faithful test pam -j 1 --time 300ms --timeout 400ms --compiler 'echo >> runs; sleep 60'",
        1,
        "not shrunk",
    );
    assert_eq!(sandbox.read("runs"), "\n");
}

#[test]
fn being_suspended_is_not_the_translators_fault() {
    let script = "faithful test pam -n 1 --seed 1 --timeout 1500ms --compiler 'touch started; until [ -e resumed ]; do sleep 0.05; done; faithful compile {src}' &
        until [ -e started ]; do sleep 0.01; done; kill -STOP $!; sleep 2; kill -CONT $!; sleep 0.1; touch resumed; wait $!";
    Sandbox::new().check(script, 0, "1 agreed");
}

#[test]
fn a_command_that_takes_too_much_memory_is_killed() {
    let greedy = "faithful test pam -n 1 --seed 1 --memory 20MiB --compiler '(head -c 90000000 /dev/zero; sleep 60) | tail'";
    Sandbox::new().check(greedy, 1, "killed for using more than 20.0 MiB");
}

#[test]
fn the_script_of_a_finding_works_from_anywhere() {
    let sandbox = Sandbox::new();
    sandbox.write("cc", "grep -q to $1 && { printf 'symbol: not found \\357\\277\\276' >&2; exit 1; }; faithful compile $1");
    sandbox.check("faithful test pam --seed 1 --compiler 'sh cc {src}' --junit j", 1, "rejected");
    sandbox.check(
        "script=$(echo $PWD/faithful-out/*/reproduce.sh); cd /; $script",
        1,
        "symbol: not found",
    );
    assert!(!sandbox.read("j").contains('\u{fffe}'));
}
