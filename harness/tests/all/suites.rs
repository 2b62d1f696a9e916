//! Programs that come with their results, and programs that must be rejected.

use crate::Sandbox;

#[test]
fn one_bad_file_does_not_stop_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lox", "print (1;");
    sandbox.write("b.LOX", "print 1;");
    sandbox.write(".hidden.lox", "print 2;");
    sandbox.sh("mkdir suite; mv a.lox b.LOX .hidden.lox suite");
    let test = "faithful test lox suite --exec 'faithful run {src} || true'";
    sandbox.check(test, 0, "2 cases, 1 agreed, 1 inconclusive");
    sandbox.check(&format!("{test} --syntax-errors"), 1, "accepted: ");
}

#[test]
fn a_stated_result_is_checked_and_used_where_the_reference_gives_up() {
    let sandbox = Sandbox::new();
    sandbox.write("a.sy", "int main() { putint(7); return 1; }");
    sandbox.write("a.out", "8\n1\n");
    sandbox.check("faithful test sysy a.sy || true", 0, "a.out");
    sandbox.check("mkdir course; cp a.sy course/a.c; faithful test sysy course", 0, "1 agreed");

    sandbox
        .write("b.lox", "for (var i = 0; i < 1000000000; i = i + 1) {}\nprint 1; // expect: 1\n");
    sandbox.check("faithful test lox b.lox --exec 'echo 1'", 0, "1 agreed");
    sandbox.check("faithful test lox b.lox --exec 'echo 2' --no-shrink", 1, "wrong-output");
}

#[test]
fn a_file_that_is_no_program_is_no_finding_if_both_sides_refuse_it() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.lox", "1 + 2\n// expect: 3\n");
    let test = |exec: &str| format!("faithful test lox sum.lox --no-shrink --exec '{exec}'");
    sandbox.check(&test("exit 65"), 1, "1 inconclusive, 0 failed");
    sandbox.check(&test("echo 3"), 0, "1 agreed");
    sandbox.check(&test("echo 4"), 1, "wrong-output");
}

#[test]
fn an_exported_suite_has_the_results_in_the_graders_form() {
    let sandbox = Sandbox::new();
    let export = |lang| {
        sandbox.check(
            &format!("faithful generate {lang} -n 8 --seed 1 --expected --out {lang}"),
            0,
            "",
        )
    };
    ["sysy", "lox", "pam"].into_iter().for_each(|lang| _ = export(lang));
    let each = |lang, check| {
        sandbox.check(&format!("for f in {lang}/*.{lang:.2}*; do case $f in *.in|*.out) continue;; esac; {check} || exit; done"), 0, "")
    };
    each("pam", "faithful run $f < ${f%.*}.in | cmp - ${f%.*}.out");
    each("lox", "faithful run $f | cmp - <(sed -n 's,^// expect: ,,p' $f)");
    each(
        "sysy",
        r#"faithful run $f --json < ${f%.*}.in | grep -qE "returned.:$(tail -n 1 ${f%.*}.out)\b""#,
    );
}

#[test]
fn a_cover_is_small_and_catches_a_wrong_grammar() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful generate pam -n 200 --seed 1 --cover --out suite", 0, "");
    assert!((2..40).contains(&sandbox.sh("ls suite/*.pam").out.lines().count()));
    sandbox.check("faithful test pam suite --grammar pam-book", 1, "wrong-output");
}

#[test]
fn programs_with_an_error_must_be_rejected() {
    let sandbox = Sandbox::new();
    let function = r"function $(basename $f .jack).main 0\npush constant 0\nreturn\n";
    sandbox.write("anything", format!("for f in $1/*.jack; do printf \"{function}\"; done"));
    for options in
        ["pam --syntax-errors", "sysy --syntax-errors", "sysy --ill-formed", "jack --ill-formed"]
    {
        let path = if options.starts_with("jack") { "{dir}" } else { "{src}" };
        let test = format!("faithful test {options} -n 40 --seed 1 --no-shrink");
        let strict = "--compiler 'faithful check {src} >&2 && faithful compile {src}'"
            .replace("{src}", path);
        sandbox.check(&format!("{test} {strict}"), 0, " 0 failed");
        let lenient = format!("--compiler 'faithful compile {path} || sh anything {{dir}}'");
        sandbox.check(&format!("{test} {lenient}"), 1, "accepted: ");
    }
}
