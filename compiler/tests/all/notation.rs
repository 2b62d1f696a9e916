//! What the notation accepts, refuses and computes.

use crate::{built_in, evaluate, load};
use faithful_compiler::{Class, Detail, builtin};

#[track_caller]
fn refused(text: &str, line: usize, message: &str) {
    let remark = &load(text).unwrap_err()[0];
    assert!(
        remark.problem.message.contains(message) && remark.line() == line,
        "line {}: {}",
        remark.line(),
        remark.problem.message
    );
}

#[test]
fn a_faulty_grammar_is_refused_at_its_line() {
    let head = "synthesized V : int on s\ns ::= \"a\"\n";
    refused(head, 2, "has no rule for `V`");
    refused(&format!("{head}    V = 1\n    V = 2"), 4, "already has a rule");
    refused(&format!("{head}    V = \"one\""), 3, "expected int, found string");
    refused(&format!("{head}    V = lenght(\"a\")"), 3, "did you mean `length`?");
    refused(&format!("{head}    V = (1"), 3, "expected `)`");
    refused("s ::= t", 1, "`t` has no production");
    refused("s ::= s | \"a\"", 1, "derives itself");
    refused("token t = /a*/\ns ::= t", 1, "matches the empty text");
    refused("extends wern", 1, "did you mean `wren`?");
    refused(
        &format!("{head}    V = {}1{}", "(".repeat(500), ")".repeat(500)),
        3,
        "nested more than",
    );
}

const TWO_WAYS: &str = "inherited I : int on x\ninherited J : int on x\nsynthesized A : int on x\nsynthesized B : int on x, s
s ::= x\n    x.I = x.B\n    x.J = x.A\n    B = x.A + x.B
x ::= \"a\"\n    A = I + 1\n    B = 5\n";

#[test]
fn circularity_is_decided_exactly() {
    // Each tree is free of cycles, although the union of their graphs is not.
    let sound = load(&format!("{TWO_WAYS}x ::= \"b\"\n    A = 7\n    B = J * 2")).unwrap();
    assert!(!sound.is_ordered());
    assert_eq!(evaluate(&sound, "a", Detail::Fast).unwrap(), "B = 11");
    assert_eq!(evaluate(&sound, "b", Detail::Fast).unwrap(), "B = 21");
    let circular = format!("{TWO_WAYS}x ::= \"(\" inner:x \")\"\n    B = J");
    refused(
        &circular,
        5,
        "x.I -> x.A -> x.J -> x.B -> x.I\na smallest tree with a cycle:\n  s ::= x\n    x ::= \"(\" x \")\"\n      x ::= \"a\"",
    );
}

#[test]
fn grammars_are_classed() {
    assert_eq!(built_in("examples/calculator").class(), Class::SAttributed);
    assert!(matches!(built_in("wren").class(), Class::LAttributed(_)));
    assert!(
        matches!(built_in("eva").class(), Class::Neither(rule) if rule.problem.message.contains("declarations.Nest"))
    );
    let scheme = built_in("examples/calculator-inherited").scheme().unwrap();
    assert!(
        scheme
            .contains("T ::=\n    F\n        { T'.inh = F.val }\n    T'\n        { val = T'.syn }"),
        "{scheme}"
    );
}

#[test]
fn what_is_unused_gets_a_warning() {
    let grammar = load("synthesized V : int on t\nfunction f(): int = 1\ns ::= t\nt ::= \"a\"\n    V = 1\nu ::= \"b\"").unwrap();
    let warnings: Vec<String> =
        grammar.warnings().into_iter().map(|remark| remark.problem.message).collect();
    assert_eq!(
        warnings,
        [
            "`u` is unreachable from the start symbol",
            "the attribute `V` is never used",
            "the function `f` is never used"
        ]
    );
    assert!(
        built_in("wren").conflicts()[0].problem.message.contains("reduce `element ::= variable`")
    );
    builtin::all().for_each(|(name, _)| assert_eq!(built_in(name).warnings(), [], "{name}"));
}

#[track_caller]
fn computes(expression: &str, expected: Result<&str, &str>) {
    let functions = "function forever(n: int): int = 1 + forever(n)\nfunction double(s: [int], n: int): [int] = if n = 0 then s else double(s ++ s, n - 1)";
    let grammar = load(&format!(
        "{functions}\nsynthesized V : string on s\ns ::= empty\n    V = text({expression})"
    ))
    .unwrap();
    match (evaluate(&grammar, "", Detail::Fast), expected) {
        (Err(found), Err(expected)) => assert!(found.contains(expected), "{found}"),
        (found, _) => assert_eq!(found.ok(), expected.ok().map(|value| format!("V = {value}"))),
    }
}

#[test]
fn expressions_have_their_values() {
    computes("(-7 / 2, 7 % 4, 1.5 * 2.0, \"a\" < \"b\")", Ok("(-3, 3, 3.0, true)"));
    computes("{3, 1} ++ {2, 3}", Ok("{1, 2, 3}"));
    computes("{\"a\": 1, \"b\": 2} ++ {\"a\": 3}", Ok("{\"a\": 3, \"b\": 2}"));
    computes("([1, 2], 3) in {([1] ++ [2], 3)}", Ok("true"));
    computes(
        "let s = reverse([1, 2] ++ [3]); (first(s), last(s), rest(s), s[1])",
        Ok("(3, 1, [2, 1], 2)"),
    );
    computes(
        "(upper(\"t\") ++ text(1) = \"T1\", stem(\"x01\"), int(\"ff\", 16))",
        Ok("(true, \"x\", 255)"),
    );
    computes("[1][1]", Err("no item 1"));
    computes("9223372036854775807 + 1", Err("outgrew 64 bits"));
}

#[test]
fn a_runaway_grammar_stops_at_its_budget() {
    computes("forever(0)", Err("`forever` is over the budget"));
    computes("length(double([1], 60))", Err("outgrew their budget"));
}

#[test]
fn the_first_parse_whose_conditions_hold_is_taken() {
    let either = "synthesized V : string on s, x, y\nx ::= y\n    V = \"first\"\nx ::= \"a\"\n    V = \"second\"\ny ::= \"a\"\n    V = \"\"\nstart s\n";
    let choose = |condition: &str| {
        let grammar = load(&format!(
            "{either}s ::= l:x r:x\n    V = l.V ++ r.V\n    condition {condition} else \"none\""
        ))
        .unwrap();
        evaluate(&grammar, "aa", Detail::Fast)
    };
    assert_eq!(choose("true").unwrap(), "V = firstfirst");
    assert_eq!(choose("l.V <> r.V").unwrap(), "V = firstsecond");
    assert_eq!(choose("l.V = \"second\" and r.V = l.V").unwrap(), "V = secondsecond");
    assert_eq!(choose("V = \"\"").unwrap_err(), "none");
}

#[test]
fn hidden_left_recursion_gives_each_empty_phrase_its_own_attributes() {
    let grammar = "inherited D : int on s, e\nsynthesized V : int on top, s, e\ntop ::= s\n    s.D = 1\ne ::= empty\n    V = D
s ::= \"x\"\n    V = 0\ns ::= e inner:s \"b\"\n    inner.D = D * 10\n    V = e.V + inner.V";
    assert_eq!(evaluate(&load(grammar).unwrap(), "xbbb", Detail::Fast).unwrap(), "V = 111");
}
