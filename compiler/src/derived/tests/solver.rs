//! The solver alone: each grammar has an idiom for whole programs, and what is grown is not repaired.

use super::grammar;
use crate::derived::edit::Editor;
use crate::derived::solver::Request;
use crate::derived::{Derived, policy};
use crate::dice::Dice;
use std::collections::BTreeSet;

const TOKENS: &str = "token name = /[a-z]+/\ntoken number = /[0-9]/\nskip /\\s+/\n";
const SEEDS: u64 = 40;

/// What the grammar's first idiom grows to on each seed; an empty text where the solver gives up.
fn grown(rules: &str, without: &[&str]) -> Vec<String> {
    let grammar = grammar(&format!("{TOKENS}{rules}"));
    let language = Derived::unstudied(&grammar).unwrap();
    let (symbol, through) = (language.model.start, Some(grammar.model.productions.len()));
    let grow = |seed| {
        language.in_workspace(|workspace| {
            let constraints = language.constraints(without, None, &mut Dice::seeded(0));
            let mut editor = Editor::new(&language, workspace, Dice::seeded(seed), constraints);
            editor.close();
            editor.solve(Request { symbol, through, size: 200, ..Request::default() })
        })
    };
    (0..SEEDS).map(|seed| grow(seed).unwrap_or_default().trim().to_owned()).collect()
}

#[test]
fn the_one_name_that_has_the_right_type_is_found() {
    let rules = r#"threaded Types -> After : {string: bool} on variables
inherited Types : {string: bool} on sum
synthesized IsTruth : bool on sum
program ::= variables "bool" name "if" sum
    condition not name in variables.After else "declared twice"
    condition sum.IsTruth else "no truth value"
    variables.Types = {}, sum.Types = put(variables.After, name, true)
variables ::= empty
    | variables "int" name
        items 60 to 60, After = put(variables.After, name, false)
        condition not name in variables.After else "declared twice"
sum ::= sum "!"
    | name
        IsTruth = get(Types, name, false)
        condition name in Types else "not declared"
idiom program ::= variables "bool" name "if" sum
    variables.Types = {}, sum.Types = put(variables.After, name, true), prefer sum.IsTruth
"#;
    for text in grown(rules, &[]) {
        let words: Vec<&str> = text.split(' ').skip_while(|&own| own != "bool").collect();
        assert!(
            matches!(words[..], ["bool", declared, "if", used, ..] if declared == used),
            "{text}"
        );
    }
}

#[test]
fn a_check_may_read_what_a_later_child_inherits() {
    let rules = r#"inherited Given : int on rest
program ::= number rest
    rest.Given = 0
rest ::= ";"
idiom program ::= number rest
    rest.Given = int(number), choose number from {"1", "2"}, prefer rest.Given = 2
"#;
    let all = grown(rules, &[]);
    assert!(
        all.iter().any(|text| text == "2 ;") && all.iter().all(|text| text != "1 ;"),
        "{all:?}"
    );
}

#[test]
fn a_feature_that_depends_on_a_test_is_kept_off() {
    let rules = r#"program ::= digit
digit ::= number
    feature large if int(number) > 4, choose number from {"1", "8"}
idiom program ::= digit
"#;
    let has_large = |without| grown(rules, without).contains(&"8".to_owned());
    assert!(has_large(&[]) && !has_large(&["large"]));
}

#[test]
fn computed_text_is_a_string_or_one_of_several() {
    let rules = r#"program ::= number+
idiom program ::= number twice:(text(2 * int(number))) twice
        {"7", "8 9"}
    choose number from ["3"]
"#;
    let texts: BTreeSet<String> = grown(rules, &[]).into_iter().collect();
    assert_eq!(texts, ["3 6 6 7".to_owned(), "3 6 6 8 9".to_owned()].into());
}

#[test]
fn computed_text_has_no_token_of_a_feature_that_is_off() {
    let rules = r#"program ::= "print" number
    | "loop" "print" number
        feature loops
idiom program ::= {"loop print", "print"} "1"
"#;
    assert!(grown(rules, &[]).contains(&"loop print 1".to_owned()));
    assert_eq!(grown(rules, &["loops"]), ["print 1"; SEEDS as usize]);
}

#[test]
fn an_operator_is_often_the_operand_of_the_next_weaker_one() {
    let rules = r#"program ::= sum
sum ::= product | sum "+" product
product ::= atom | product "*" atom
atom ::= "a" atom | "b" atom | "c" atom | "d" atom | "e" atom | "f" atom | "g" atom | "h" atom | "i" atom | number
idiom program ::= sum
"#;
    let grammar = grammar(&format!("{TOKENS}{rules}"));
    let language = Derived::unstudied(&grammar).unwrap();
    let routes = language.constraints(&[], None, &mut Dice::seeded(0)).idiom_routes;
    let weight_of_product = |symbol: &str| {
        let symbol = language.model.symbols.iter().position(|own| own.name == symbol).unwrap();
        let is_product = |own: usize| language.model.productions[own].signature.contains("\"*\"");
        routes.constructs[symbol].iter().find(|own| is_product(own.production)).unwrap().weight
    };
    assert!(weight_of_product("product") > 3.0 * weight_of_product("sum"));
}

#[test]
fn a_list_whose_next_item_cannot_be_had_keeps_the_others() {
    let rules = r#"synthesized Count : int on marks
program ::= marks
marks ::= empty
        Count = 0
    | marks mark
        items 5 to 5, Count = marks.Count + 1, prefer Count <= 3
mark ::= "x"
idiom program ::= marks
"#;
    assert_eq!(grown(rules, &[]), ["x x x"; SEEDS as usize]);
}

#[test]
fn brackets_are_not_nested_without_limit() {
    let rules = r#"program ::= nest
nest ::= "x"
        weight 0.000001
    | "(" nest ")"
        size 200
idiom program ::= nest
"#;
    let deepest = grown(rules, &[]).iter().map(|text| text.matches('(').count()).max();
    assert_eq!(deepest, Some(policy::MAX_NESTING));
}

#[test]
fn an_idiom_is_off_with_any_token_of_its_literals() {
    let grammar = grammar(&format!(
        r#"{TOKENS}program ::= "print" number
    | "loop" "print" number
        feature loops
idiom program ::= "loop print" number | "print 1"
"#
    ));
    let language = Derived::unstudied(&grammar).unwrap();
    assert_eq!(language.bans(&["loops"]), [false, true, true, false]);
}
