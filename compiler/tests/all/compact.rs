//! The compact code, which fast translations run, against the plain walk that traced ones take.

use crate::{built_in, evaluate, load};
use faithful_compiler::{Detail, Engine};
use std::collections::BTreeSet;

const FUNCTIONS: &str = r#"token w = /[a-zA-Z0-9]+/
skip / +/
synthesized V : string on s
function temp(n: int): string = "T" ++ text(n)
function digit(n: int): string = "T0" ++ text(n)
function loud(name: string): string = upper(name) ++ "!"
function pair(a: int, b: int): string = let c = a - b; text(c) ++ "," ++ text(b)
function sum(n: int): int = if n = 0 then 0 else n + sum(n - 1)
"#;

#[track_caller]
fn check(rule: &str, text: &str, expected: Result<&str, &str>) {
    let grammar = load(&format!("{FUNCTIONS}s ::= a:w b:w \";\"\n    V = {rule}\n")).unwrap();
    let fast = evaluate(&grammar, text, Detail::Fast);
    assert_eq!(fast, evaluate(&grammar, text, Detail::Traced));
    match (fast, expected) {
        (Ok(found), Ok(expected)) => assert_eq!(found, format!("V = {expected}")),
        (Err(found), Err(expected)) => assert!(found.starts_with(expected), "{found}"),
        (found, _) => panic!("{found:?}"),
    }
}

#[test]
fn a_numbered_name_is_the_string_that_it_spells() {
    check("temp(int(a) + 1)", "6 x;", Ok("T7"));
    check("temp(0 - int(a))", "6 x;", Ok("T-6"));
    check("temp(int(a) + 1)", "999999999 x;", Ok("T1000000000"));
    check("text(temp(int(a)) = b)", "1000000000 T1000000000;", Ok("true"));
    check("text(digit(int(a)) = b)", "7 T07;", Ok("true"));
    check("temp(int(a) + 1)", "9223372036854775807 x;", Err("an integer outgrew 64 bits"));
}

#[test]
fn tokens_and_calls_that_are_alike_are_told_apart() {
    check(
        "loud(a) ++ loud(b) ++ loud(a)",
        "abcdefgh abcdefgx        ;",
        Ok("ABCDEFGH!ABCDEFGX!ABCDEFGH!"),
    );
    check("a ++ b", "abcdefghi abcdefghj        ;", Ok("abcdefghiabcdefghj"));
    check("a ++ b", "ab abc        ;", Ok("ababc"));
}

#[test]
fn functions_mean_the_same_written_out() {
    check("let k = 9; pair(let m = 2; m * k, let n = 3; n + k)", "a b;", Ok("6,12"));
    check("text(sum(int(a)))", "100 b;", Ok("5050"));
    check("text(int(a) = 0 or 6 / int(a) = 2)", "0 b;", Ok("true"));
    check("text(int(b) = 0 or 6 / int(a) = 2)", "0 1;", Err("division by zero"));
    check("word([LOAD a], int(b))", "x 2;", Err("there is no item 2 among 2"));
}

#[test]
fn a_fuzzer_is_told_of_branches_and_of_where_a_phrase_lies() {
    let grammar = built_in("wren");
    let mut engine = Engine::new(&grammar);
    let mut cover = |command: &str| {
        let text = format!("program p is var x : integer; begin {command} end");
        let mut features = BTreeSet::new();
        engine.translate(&text, Detail::Fast).unwrap();
        engine.cover(|feature| _ = features.insert(feature));
        features
    };
    let plain = cover("read x; write x + 1");
    assert_ne!(plain, cover("read x; write 1 + x"));
    // Only `location` takes another branch for this name.
    assert_ne!(cover("read x; read t1"), cover("read x; read y"));
    assert_eq!(plain, cover("read x; write x + 2"));
}
