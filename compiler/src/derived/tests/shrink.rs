//! Steps of shrinking that no smaller steps add up to.

use super::grammar;
use crate::builtin;
use crate::derived::Derived;

/// Whether one edit makes the one program the other, apart from white space.
fn is_one_edit(language: &str, from: &str, to: &str) -> bool {
    let grammar = grammar(&builtin::find(language).unwrap().text);
    let language = Derived::unstudied(&grammar).unwrap();
    let (program, squeezed) =
        (language.parse(from).unwrap(), |text: &str| text.split_whitespace().collect::<String>());
    let edits = (0..).map_while(|pass| language.edits(&program, "", pass)).flatten();
    let mut results = edits.filter_map(|edit| language.apply(&program, "", &edit));
    results.any(|own| squeezed(own.program.text()) == squeezed(to))
}

#[test]
fn a_call_gives_way_to_what_it_computes() {
    let from = "int f(long a) { return a < 0; } int main(void) { return f(1); }";
    assert!(is_one_edit("c", from, "int main(void) { return ((long) (1) < 0); }"));
}

#[test]
fn a_member_goes_with_its_value() {
    let from = "struct s { int a; int b; }; struct s v = {1, 2}; int main(void) { return v.b; }";
    let to = "struct s { int b; }; struct s v = {2}; int main(void) { return v.b; }";
    assert!(is_one_edit("c", from, to));
}

#[test]
fn a_loop_leaves_its_variable_to_its_body() {
    let from = "for (var a = 0; a < 1; a = 1) { print a; }";
    assert!(is_one_edit("lox", from, "{ var a = 0; print a; }"));
}

#[test]
fn a_chain_of_calls_goes_at_once() {
    let from = "void a(void) { return; } int b(void) { a(); return 0; } void c(void) { b(); }";
    assert!(is_one_edit("c", from, "void c(void) { return; }"));
}
