//! The example grammars, on the sources' worked values.

use crate::{built_in, evaluate};
use faithful_compiler::Detail;

/// Each text gives attributes, or a complaint, that contain what is expected.
#[track_caller]
fn check(example: &str, cases: &[(&str, Result<&str, &str>)]) {
    let grammar = built_in(&format!("examples/{example}"));
    for (text, expected) in cases {
        let found = evaluate(&grammar, text, Detail::Fast);
        assert_eq!(found, evaluate(&grammar, text, Detail::ByGraph));
        let is_right = matches!((&found, expected), (Ok(found), Ok(expected)) | (Err(found), Err(expected)) if found.contains(expected));
        assert!(is_right, "{example} on {text}: {found:?}");
    }
}

#[test]
fn conditions_restrict_a_language() {
    check(
        "numeral",
        &[
            ("909", Ok("Val = 909")),
            ("2147483647", Ok("2147483647")),
            ("2147483648", Err("too large")),
        ],
    );
    check(
        "hollerith",
        &[
            ("2HAB", Ok("= AB")),
            ("15HA LONGER STRING", Ok("A LONGER STRING")),
            ("2HA", Err("count")),
            ("1HAB", Err("count")),
        ],
    );
    check("abc", &[("aaabbbccc", Ok("Size = 3")), ("aabbbcc", Err("differ"))]);
    check(
        "named-blocks",
        &[
            ("x: begin a := 1; b := 2; end x;", Ok("Name = x")),
            ("x: begin a := 1; end y;", Err("ends as `y`")),
        ],
    );
    check("ambiguous", &[("abab", Ok("(a(b(ab)))")), (&"ab".repeat(20), Ok("Len = 40"))]);
}

#[test]
fn attributes_compute_values() {
    check("binary", &[("1010", Ok("Val = 10"))]);
    check(
        "let",
        &[
            ("let x = 1 in (x+x) end", Ok("Val = 2")),
            ("let x = 1 in let x = x+1 in x end + x end", Ok("Val = 3")),
            ("x", Err("not bound")),
        ],
    );
    for calculator in ["calculator", "calculator-inherited"] {
        check(
            calculator,
            &[
                ("3*5+4 n", Ok("val = 19")),
                ("3*5", Ok("val = 15")),
                ("(3+4)*(5+6)", Ok("val = 77")),
            ],
        );
    }
}

#[test]
fn notations_are_converted() {
    for postfix in ["postfix", "postfix-top-down"] {
        check(postfix, &[("9-5+2", Ok("9 5 - 2 +")), ("3*5+4", Ok("3 5 * 4 +"))]);
    }
    check("prefix", &[("3*5+4", Ok("+ * 3 5 4"))]);
}

#[test]
fn trees_and_dags_are_built() {
    for builder in ["syntax-tree", "syntax-tree-top-down"] {
        check(builder, &[("a-4+c", Ok(r#"Node("+", Node("-", Id("a"), Num(4)), Id("c"))"#))]);
    }
    check(
        "tagged-tree",
        &[("(a-b)*-(b+c)/a", Ok("divides(times(minus(a, b), negative(plus(b, c))), a)"))],
    );
    let shared = r#"[Leaf("a"), Leaf("b"), Leaf("c"), Op("-", 2, 3), Op("*", 1, 4), Op("+", 1, 5), Leaf("d"), Op("*", 4, 7), Op("+", 6, 8)]"#;
    check(
        "dag",
        &[
            ("a+a*(b-c)+(b-c)*d", Ok(shared)),
            ("k = k-7", Ok(r#"[Leaf("k"), Leaf("7"), Op("-", 1, 2), Op("=", 1, 3)]"#)),
        ],
    );
}

#[test]
fn types_have_structure_width_and_order() {
    check(
        "types",
        &[
            ("int[2][3]", Ok("array(2, array(3, integer)) of width 24")),
            (
                "float x; record { int a; float b; } r; int n;",
                Ok(r#"field("n", integer, 20)] of width 24"#),
            ),
            ("record { int[2] a; } == record { int[2] b; }", Ok("equivalent")),
            ("int[2][3] == int[3][2]", Ok("different")),
        ],
    );
    check(
        "widening",
        &[
            ("2*3.14", Ok("[t1 = (float) 2, t2 = t1 * 3.14]")),
            ("short s; char c; s + c", Ok("Type = int")),
        ],
    );
}

#[test]
fn a_function_may_call_a_later_one() {
    let program = |argument| {
        format!(
            "begin fun f(int x): int = begin int y; y := g({argument}) end; fun g(bool b): int = begin int x; x := 1 end; int i; i := f(2) end"
        )
    };
    check(
        "type-checker",
        &[
            (&program("x < 1"), Ok("")),
            (&program("x"), Err("not a function of these")),
            ("begin int i; bool i; i := 1 end", Err("twice")),
        ],
    );
}
