//! Commands, files and signals that are not as they should be.

use crate::Sandbox;

#[test]
fn whatever_is_left_at_out_is_a_finding() {
    let sandbox = Sandbox::new();
    for (command, says) in [
        ("mkfifo {out}", "a pipe"),
        ("mkdir {out}", "a folder"),
        ("ln -s /dev/zero {out}", "a device"),
        ("truncate -s 100M {out}", "64 MiB"),
        ("truncate -s 1G {out}", "256.0 MiB"),
    ] {
        sandbox.check(&format!("timeout 60 faithful test wren --compiler '{command}'"), 1, says);
    }
}

#[test]
fn a_path_is_quoted_once() {
    let sandbox = Sandbox::new();
    for source in ["{src}", r#""{src}""#, r"'\''{src}'\''"] {
        let test = format!("faithful test wren -n 3 --compiler 'faithful compile {source}'");
        sandbox.check(
            &format!("mkdir -p \"it's \\$a b\"; TMPDIR=\"$PWD/it's \\$a b\" {test}"),
            0,
            "3 agreed",
        );
    }
}

/// Sends a signal once the compiler has been started.
fn signalled(before: &str, signal: &str, compiler: &str) -> String {
    format!(
        "{before} faithful test wren -n 4 --out out --compiler 'touch begun; {compiler}' &\n\
         until test -e begun; do sleep 0.05; done; kill -{signal} $!; touch sent; wait $!"
    )
}

#[test]
fn a_signal_ends_a_run_with_its_report_unless_it_is_to_be_ignored() {
    let sandbox = Sandbox::new();
    sandbox.check(&signalled("", "TERM", r#"trap "" TERM; sleep 600"#), 2, "interrupted");
    assert!(sandbox.read("out/report.json").contains(r#""interrupted": true"#));
    let patient = "until test -e sent; do sleep 0.05; done; faithful compile {src}";
    Sandbox::new().check(&signalled("nohup", "HUP", patient), 0, "4 agreed");
}

#[test]
fn runs_that_share_a_folder_lose_nothing() {
    let script = "for seed in 1 2 3 4; do faithful test pam --grammar pam-book --seed $seed --out out >/dev/null & done\n\
                  wait; echo $(ls -d out/pam-* | wc -l) $(ls out/report*.json | wc -l)";
    assert_eq!(Sandbox::new().sh(script).out, "4 4\n");
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("\x1b[2J.pam", "x := 1");
    let ran = sandbox.check(
        r#"faithful test pam *.pam --compiler 'printf "\033[H" >&2; exit 1'"#,
        1,
        "rejected",
    );
    let missing = sandbox.sh("faithful run \x1b[H.pam");
    assert!(![ran.out, ran.err, missing.err].concat().contains('\x1b'));
}

#[test]
fn a_summary_says_what_was_under_test() {
    let sandbox = Sandbox::new();
    sandbox.write("faithful.toml", "lang = 'sysy'\ncompiler = 'false'");
    sandbox.write("a.sy", "int main() { return 0; }");
    let ran = sandbox.check("faithful test sysy a.sy", 0, "under test: grammar sysy.ag");
    assert!(ran.err.contains("faithful.toml"), "{ran:?}");
    sandbox.check("faithful test pam -n 1 --ill-formed", 0, "no effect");
}

#[test]
fn init_leaves_on_what_looks_like_a_bug() {
    let sandbox = Sandbox::new();
    let compiler = r#"grep -q "/[/*]" {src} && exit 1; faithful compile {src}"#;
    sandbox.check(&format!("faithful init sysy --compiler '{compiler}'"), 0, "comments");
    assert!(!sandbox.read("faithful.toml").contains("comments"));
}
