//! Lox, and the ways in which its implementations report errors.

use crate::Sandbox;
use faithful::{Options, Subject};

/// An interpreter that follows the book, but for the statuses and the stream of its errors.
fn interpreter(sandbox: &Sandbox, rejected: u8, fault: u8, stream: u8) {
    let script = format!(
        "faithful run \"$1\" 2>&{stream}\ncase $? in 2) exit {rejected};; 1) exit {fault};; esac\n"
    );
    sandbox.write("lox", script);
}

#[test]
fn the_corpus_prints_what_the_book_says() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.sh("faithful run corpus/lox/closures.lox").out, "1\n2\n2\nglobal\nglobal\n");
    assert_eq!(
        sandbox.sh("faithful run corpus/lox/classes.lox").out,
        "a square of side\n9\nSquare instance\nfield\n"
    );
    sandbox.write("late.lox", "print 1; print -nil;");
    assert_eq!(sandbox.check("faithful run late.lox", 1, "must be numbers").out, "1\n");
    sandbox.check("echo '{ var a = a; }' > own.lox; faithful check own.lox", 1, "own initialiser");
}

#[test]
fn what_clox_and_jlox_differ_on_decides_nothing() {
    let sandbox = Sandbox::new();
    let subclasses = format!("class A {{}} {}", "class B < A {} ".repeat(64));
    let long_loop = format!("while (false) {{ {} }}", "nil; ".repeat(33_000));
    let open = [
        "print 1 / 3;",
        "print -0;",
        "print 0 / 0 == 0;",
        "{ var a = a = 1; }",
        "fun f() { print 1; } nil.m(f());",
        "fun f() { f(); } f();",
        "clock(1);",
        &subclasses,
        &long_loop,
    ];
    for program in open {
        sandbox.write("open.lox", program);
        sandbox.check(
            "faithful test lox open.lox --exec 'echo other'",
            1,
            "1 inconclusive, 0 failed",
        );
    }
    sandbox.write("open.lox", "print 1;\nprint 1 / 3;");
    sandbox.check(
        "faithful test lox open.lox --exec 'echo other'",
        1,
        "open.lox: line 2: the result is left open",
    );
}

#[test]
fn some_programs_have_more_locals_than_a_signed_byte_counts() {
    let (lox, options) = (Subject::named("lox").unwrap(), Options::default());
    let has_many = |index| lox.case(1, index, &options).text().matches("var v").count() > 128;
    assert!((100..600).any(has_many));
}

#[test]
fn the_statuses_of_errors_are_compared() {
    let (sandbox, test) = (
        Sandbox::new(),
        "faithful test lox --exec 'sh lox {src}' -n 25 --seed 1 --ill-formed --no-shrink",
    );
    interpreter(&sandbox, 65, 70, 2);
    sandbox.check(test, 0, "25 agreed");
    interpreter(&sandbox, 65, 1, 2);
    sandbox.check(test, 1, "wrong-ending");
    sandbox.check(&format!("{test} --without exact-statuses"), 0, "25 agreed");
}

#[test]
fn init_finds_the_conventions_that_an_interpreter_lacks() {
    let sandbox = Sandbox::new();
    interpreter(&sandbox, 0, 0, 1);
    sandbox.check(
        "faithful init lox --stage statements --exec 'sh lox {src}'",
        0,
        "lacks quiet-errors",
    );
    assert!(sandbox.read("faithful.toml").contains(r#"["failing-statuses", "quiet-errors"]"#));
    sandbox.check("faithful test -n 25 --seed 1", 0, "25 agreed");
}

#[test]
fn a_stage_has_nothing_from_later_chapters() {
    let sandbox = Sandbox::new();
    let has = |stage: &str, word: &str| {
        let generate = format!(
            "faithful generate lox --stage {stage} --without comments -n 30 --seed 1 --out {stage}"
        );
        sandbox.sh(&format!("{generate} && grep -qw {word} {stage}/*.lox")).status == 0
    };
    for (before, stage, word) in [
        ("expressions", "statements", "var"),
        ("statements", "control", "while"),
        ("closures", "classes", "class"),
    ] {
        assert!(!has(before, word) && has(stage, word), "{word}");
    }
}

#[test]
fn programs_have_other_alphabets_unless_those_are_switched_off() {
    let sandbox = Sandbox::new();
    let count = |options: &str, search: &str| {
        let generate =
            format!("rm -rf cases; faithful generate lox -n 150 --seed 1 {options} --out cases");
        sandbox
            .sh(&format!("{generate} >/dev/null; LC_ALL=C grep -rlP '{search}' cases"))
            .out
            .lines()
            .count()
    };
    assert!(count("--without non-ascii-comments", r#""[^"]*[\x80-\xff]"#) > 0);
    assert!(count("--without non-ascii-strings", r"//.*[\x80-\xff]") > 0);
    assert_eq!(count("--without non-ascii-strings,non-ascii-comments", r"[\x80-\xff]"), 0);
}
