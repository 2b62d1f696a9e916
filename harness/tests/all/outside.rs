//! Outside commands as translators.

use crate::Sandbox;

#[track_caller]
fn kind(options: &str) -> String {
    Sandbox::new().json(&format!("faithful test pam -n 20 --seed 1 {options}"))["findings"][0]["kind"].as_str().unwrap_or("none").to_owned()
}

#[test]
fn every_arrangement_of_commands_works() {
    for options in [
        "--compiler 'faithful compile {src}'",
        "--compiler 'cat > {out}.pam; faithful compile {out}.pam'",
        "--compiler 'faithful compile {src} > {out}' --exec 'faithful emulate {out}'",
        "--grammar pam --exec 'faithful emulate {out}'",
        "--exec 'faithful run {src} | sed s/$/\\\\r/' --faults ignore",
        "--compiler 'faithful compile {src} | sed s/LAB/LABLE/' --alias LABLE=LAB",
    ] {
        Sandbox::new().check(&format!("mkdir \"it's {{out}} é\"; TMPDIR=$PWD/\"it's {{out}} é\" faithful test pam -n 20 --seed 1 {options} && rmdir it*"), 0, "20 agreed");
    }
    Sandbox::new().check(
        "faithful test imp -n 20 --seed 1 --compiler 'faithful compile {src}'",
        0,
        "20 agreed",
    );
    Sandbox::new().check(
        "faithful test sysy -n 10 --seed 1 --compiler 'faithful compile {src} --format triples'",
        0,
        "10 agreed",
    );
    Sandbox::new().check(
        "faithful test eva -n 40 --seed 1 --compiler 'faithful check {src}'",
        0,
        "40 agreed",
    );
}

#[test]
fn each_way_to_fail_has_its_kind() {
    assert_eq!(kind("--compiler 'exit 3'"), "rejected");
    assert_eq!(kind("--compiler 'kill -SEGV $$'"), "crash");
    assert_eq!(kind("--compiler 'echo LABLE L1'"), "malformed-code");
    assert_eq!(kind("--compiler 'echo L1: J L1'"), "hang");
    assert_eq!(kind("--exec 'yes 1'"), "hang");
    assert_eq!(kind("--exec 'echo 77'"), "wrong-output");
    assert_eq!(kind("--exec 'faithful run {src}; exit 1'"), "wrong-ending");
    assert_eq!(kind("-j 1 --compiler 'mkdir once 2>/dev/null || faithful compile {src}'"), "flaky");
    let fails_once = "faithful test wren -j 1 --compiler 'mkdir once || faithful compile {src}'";
    Sandbox::new().check(fails_once, 1, "tokens, not shrunk");
}

#[test]
fn a_command_that_cannot_start_is_a_usage_error() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful test pam --compiler 'no-such-compiler {src}'", 2, "cannot be started");
    sandbox.check("faithful test sysy --exec './missing {src}'", 2, "cannot be started");
    assert!(!sandbox.path("faithful-out").exists());
}

const NONE_ALIVE: &str = "sleep 0.2; for pid in $(cat pids); do grep -qs 'State:.[RS]' /proc/$pid/status && echo alive; done";

#[test]
fn a_timeout_kills_the_whole_group() {
    let script = format!(
        "faithful test pam -n 1 --seed 1 --timeout 100ms --compiler 'sleep 60 & echo $! >> pids; wait'; {NONE_ALIVE}; true"
    );
    assert!(!Sandbox::new().check(&script, 0, "timeout: case 0").out.contains("alive"));
}

#[test]
fn an_interrupt_leaves_the_finding_and_nothing_else() {
    let sandbox = Sandbox::new();
    // The first run fails at once, and its replay waits to be interrupted.
    let compiler = "mkdir once && exit 1; sleep 60 & echo $! >> pids; wait";
    let script = format!(
        "set -m; mkdir tmp; TMPDIR=$PWD/tmp faithful test pam -j 1 --compiler '{compiler}' & \
         until [ -s pids ]; do sleep 0.05; done; ls faithful-out/*/case.pam; kill -INT $!; wait $!; echo status $?; {NONE_ALIVE}; rmdir tmp"
    );
    let ran = sandbox.check(&script, 0, "status 1");
    assert!(ran.out.starts_with("faithful-out/") && !ran.out.contains("alive"), "{ran:?}");
    let report = faithful::Report::read(&sandbox.path("faithful-out")).unwrap();
    assert!(report.interrupted && report.findings.len() == 1);
}
