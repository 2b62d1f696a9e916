//! Listings as real translators write them, and what they do.

use faithful_compiler::Machine;
use faithful_compiler::machine::{Executable, Exit, ListingText, Setup};

fn run(text: &str, setup: Setup) -> Result<(String, Exit), String> {
    let machine = Machine::of_listing(text);
    let read = ListingText::read(machine, text).map_err(|problem| problem.message)?;
    let aliases = [("LABLE".to_owned(), "LABEL".to_owned())];
    let code = Executable::load(machine, read.listing(), &aliases).map_err(|bad| bad.message)?;
    let mut out = Vec::new();
    let exit = code.run(&Setup { steps: Some(1000), ..setup }, &mut out, None);
    Ok((String::from_utf8(out).unwrap(), exit))
}

#[track_caller]
fn check(lines: &str, input: &str, expected: &str) {
    let found =
        format!("{:?}", run(&lines.replace(" | ", "\n"), Setup { input, ..Setup::default() }));
    assert!(found.contains(expected), "{found}");
}

#[test]
fn small_differences_between_translators_are_read() {
    check(
        "\tget\tx ; in | L0: load x # loop | mul -2 -- twice |  | Sto T0 | L1: | NOP | x LABLE | PUT T0",
        "4",
        r#""-8\n", Halt"#,
    );
    check("LOAD 1 | STO x | LOAD 2 | STO X | J x | x LAB | PUT x", "", r#""1\n", Halt"#);
    check("PUSH 7 | PUSH -2 | DIV | POP x | PUT x", "", r#""-3\n", Halt"#);
    check("PUT 1 | PUT 2 | LF", "", r#""1 2\n", Halt"#);
}

#[test]
fn what_cannot_load_says_why() {
    check("MULTI x", "", "the nearest is `MULT`, and `--alias MULTI=MULT`");
    check("J L1", "", "`L1` is not defined");
    check("L1: | L1:", "", "defined twice");
    check("STO 5", "", "is a constant");
    check("x = y +", "", "no three-address instruction");
    check("function main | call f, 0 | end", "", "`f` is not a function");
}

#[test]
fn faults_and_limits_are_told_apart() {
    check("LOAD x", "", "Fault(\"`x` is read before");
    check("GET x", "", "Fault(\"the input is used up");
    check("LOAD 1 | DIV 0", "", "Fault(\"division by zero");
    check("PUSH 1 | ADD", "", "Fault(\"the stack is empty");
    check("L1: J L1", "", "Runaway");
    check("LOAD 2 | L1: MULT 2 | J L1", "", "TooLarge");
}

#[test]
fn words_wrap_and_exact_values_do_not() {
    let sum = "LOAD 32767\nADD 1\nSTO x\nPUT x";
    assert_eq!(run(sum, Setup { word_bits: Some(16), ..Setup::default() }).unwrap().0, "-32768\n");
    assert_eq!(run(sum, Setup::default()).unwrap().0, "32768\n");
}

#[test]
fn three_address_code_has_types_and_byte_offsets() {
    check(
        "global a, 8 | a[4]=-5 | p=&a | p=p+4 | x=*p | q=&x | *q=2.5 | param x | call putfloat, 1 | y=a[4] | return y",
        "",
        r#""0x1.4p+1", Halt(Some(-5))"#,
    );
    check("global a, 8 | a[1] = 0", "", "not a multiple of 4");
    check("global a, 8 | a[8] = 0", "", "out of bounds");
    check("x = 1 + 1.0", "", "other operand's type");
}
