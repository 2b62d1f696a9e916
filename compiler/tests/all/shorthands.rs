//! Repetitions, precedence tables, `match`, record update, comprehensions and folds.

use crate::{evaluate, load};
use faithful_compiler::Detail;

const NUMBERS: &str = "token n = /[0-9]+/\nskip / +/\nsynthesized V : string on s
synthesized N : int on item\nstart s\nitem ::= n\n    N = int(n)\n";

fn value(grammar: &str, text: &str) -> Option<String> {
    let shown = evaluate(&load(grammar).unwrap(), text, Detail::Fast).ok()?;
    Some(shown.strip_prefix("V = ").unwrap().to_owned())
}

#[test]
fn the_attributes_of_a_repetition_arrive_as_a_sequence() {
    let table = [
        ("item?", [("", Some("[]")), ("1", Some("[1]")), ("1 2", None)]),
        ("item*", [("", Some("[]")), ("1 2 3", Some("[1, 2, 3]")), ("1 ,", None)]),
        ("item+", [("", None), ("1", Some("[1]")), ("1 2", Some("[1, 2]"))]),
        ("item ** \",\"", [("", Some("[]")), ("1, 2", Some("[1, 2]")), ("1,", None)]),
        ("item ++ \",\"", [("", None), ("1, 2", Some("[1, 2]")), ("1 2", None)]),
    ];
    for (repetition, cases) in table {
        let grammar = format!("{NUMBERS}s ::= {repetition}\n    V = text(item.N)");
        for (text, expected) in cases {
            assert_eq!(value(&grammar, text).as_deref(), expected, "{repetition} on `{text}`");
        }
    }
}

#[test]
fn a_threaded_attribute_passes_through_the_items() {
    let grammar = "skip / +/\nthreaded In -> Out : int on mark\nsynthesized V : string on s
s ::= mark* last:end\n    mark.In = 1, V = text((mark.Out, last.Out))
threaded In -> Out : int on end\nend ::= \".\"\nmark ::= \"x\"\n    Out = In * 2";
    assert!(value(grammar, "x x x .").unwrap().ends_with("8)"));
    assert!(value(grammar, ".").unwrap().ends_with("1)"));
}

#[test]
fn a_table_says_how_operators_group() {
    let mut grammar = r#"token n = /[0-9]/
synthesized V : string on e
precedence
    none "<"
    left "+", "-"
    prefix "~"
    right "^"
    postfix "!"
e ::= n
        V = n
    | "~" a:e
        V = "(~" ++ a.V ++ ")"
    | a:e "!"
        V = "(" ++ a.V ++ "!)"
"#
    .to_owned();
    for sign in ["<", "+", "-", "^"] {
        grammar += &format!(
            "e ::= a:e \"{sign}\" b:e\n    V = \"(\" ++ a.V ++ \"{sign}\" ++ b.V ++ \")\"\n"
        );
    }
    let table = [
        ("1-2+3", Some("((1-2)+3)")),
        ("1^2^3", Some("(1^(2^3))")),
        ("~1^2!+3<4", Some("(((~(1^(2!)))+3)<4)")),
        ("1<2<3", None),
    ];
    for (text, expected) in table {
        assert_eq!(value(&grammar, text).as_deref(), expected);
    }
}

fn with_expression(expression: &str) -> String {
    format!(
        "type Shape = Dot | Box(w: int, h: int)\ntype Pair = Pair(a: int, b: int)
synthesized V : string on s\ns ::= empty\n    V = text({expression})"
    )
}

#[test]
fn expressions_have_their_values() {
    let table = [
        ("match Box(2, 3) with Dot -> 0 | Box(1, _) -> 1 | Box(w, h) -> w * h", "6"),
        ("match (1, \"a\") with (0, _) -> 0 | (n, \"a\") -> n + 1 | _ -> 9", "2"),
        ("let p = Pair(1, 2); (p with {b: 5}, p)", "(Pair(1, 5), Pair(1, 2))"),
        ("[n * n for n in range(5) if n <> 2]", "[0, 1, 9, 16]"),
        (
            "({n % 2 for n in [3, 4, 5]}, {text(n): n for n in {2, 1}})",
            "({0, 1}, {\"1\": 1, \"2\": 2})",
        ),
        ("fold total = 0 for n in [1, 2, 3]: total * 10 + n", "123"),
        ("join([[1], [], [2, 3]])", "[1, 2, 3]"),
    ];
    for (expression, expected) in table {
        assert_eq!(value(&with_expression(expression), "").as_deref(), Some(expected));
    }
}

#[test]
fn a_faulty_expression_is_refused_at_its_line() {
    let table = [
        ("match Dot with Box(w, _) -> w", "Dot"),
        ("Pair(1, 2) with {c: 5}", "`c`"),
        ("[n for n in 5]", "a sequence, set or map"),
    ];
    for (expression, says) in table {
        let remark = &load(&with_expression(expression)).unwrap_err()[0];
        assert!(remark.problem.message.contains(says) && remark.line() == 5, "{remark:?}");
    }
}
