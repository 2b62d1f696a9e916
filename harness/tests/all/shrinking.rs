//! What a shrunk case keeps, and what it loses.

use crate::Sandbox;
use faithful::compiler::{Detail, Engine, Machine};
use faithful::{Back, Campaign, Cases, Finding, Front, Harness, Options, Pipeline, Subject, files};

/// The finding of a SysY compiler that refuses the programs of which `refuses` holds.
fn finding(cases: Cases, options: Options, refuses: fn(&str) -> bool) -> Finding {
    let grammar = files::load_grammar("sysy").unwrap();
    let translate = move |source: &str| {
        let mut engine = Engine::new(&grammar);
        engine.translate(source, Detail::Fast).unwrap();
        if refuses(source) {
            Err("no".into())
        } else {
            Ok(engine.listing().text(Machine::ThreeAddress))
        }
    };
    let pipeline =
        Pipeline::new(Front::Function(Box::new(translate)), Back::Machine(Machine::ThreeAddress));
    let harness = Harness::new(Subject::named("sysy").unwrap(), &pipeline, options).unwrap();
    harness.run(&Campaign::new(cases), &()).unwrap().findings.remove(0)
}

#[track_caller]
fn check(program: &str, refuses: fn(&str) -> bool, shrunk: &str) {
    let case = Subject::named("sysy").unwrap().parse(program, "1 2 3").unwrap();
    let found = finding(Cases::Given(vec![("a.sy".into(), case)]), Options::default(), refuses);
    assert_eq!(found.program.split_whitespace().collect::<Vec<_>>().join(" "), shrunk);
}

#[test]
fn what_is_unused_stays_if_it_is_the_cause() {
    check(
        "int f(int n) { return n + 1; } int main() { int d[4] = {46, 2}; putint(f(3)); return 0; }",
        |text| text.contains("= {"),
        "int main() { int a[1] = {}; return 0; }",
    );
    check(
        "int f(int a) { putint(1); return a % 3; } int main() { int x = 4; putint(x); return 0; }",
        |text| text.contains('%'),
        "int a() { return 0 % 1; } int main() { return 0; }",
    );
}

#[test]
fn a_value_that_must_stay_unknown_moves_to_the_input() {
    let program = "int a[2] = {4, -7}; int f(int a[], int i) { return a[i] / 8; }
        int main() { int i = 0; i = i + 1; putint(f(a, i)); return 0; }";
    let divides_an_unknown = |text: &str| text.contains("] / 8") || text.contains(") / 8");
    check(program, divides_an_unknown, "int main() { return getint() / 8; }");
}

#[test]
fn namesakes_do_not_keep_each_other_alive() {
    check(
        "void f(int n) { if (n % 2 == 1) ; else putint(0); } int main() { int n = 3; f(n); return 0; }",
        |text| text.contains("% 2 == 1)"),
        "int main() { if (0 % 2 == 1) ; return 0; }",
    );
}

#[test]
fn a_call_that_is_needed_for_its_effect_stands_alone() {
    check(
        "int main() { putint(getch()); return 3; }",
        |text| text.contains("getch") && text.contains("return 3"),
        "int main() { getch(); return 3; }",
    );
}

#[test]
fn the_uses_of_an_array_change_together() {
    fn returns_an_element(text: &str) -> bool {
        text.split("return").skip(1).any(|rest| rest.contains("];"))
    }
    check(
        "int main() { int a[3]; a[2] = 5; return a[2]; }",
        |text| text.contains("] = 5;") && returns_an_element(text),
        "int main() { int a[1]; a[0] = 5; return a[0]; }",
    );
    check(
        "int f(int p[][2]) { return p[0][0]; } int main() { return 0; }",
        |text| text.contains("[]") && returns_an_element(text),
        "int a(int b[]) { return b[0]; } int main() { return 0; }",
    );
    check(
        "int main() { int a[1] = {7}; putarray(1, a); return 0; }",
        |text| text.contains("{7}") && (text.contains("putarray") || returns_an_element(text)),
        "int main() { int a[1] = {7}; return a[0]; }",
    );
}

#[test]
fn of_the_layout_only_what_is_needed_stays() {
    let program =
        "// one\r\nint main() {\r\n\tint a = 0x1F; /* two **/\r\n\tputfloat(1.e1); return a; }";
    check(program, |text| text.contains("**/"), "/* two **/int main() { return 0; }");
    check(program, |text| text.contains("e1"), "int main() { return 1.e1; }");
    check(program, |text| text.contains("putfloat"), "int main() { putfloat(0); return 0; }");
    let found = finding(Cases::Random { seed: 1, count: 200 }, Options::default(), |text| {
        text.contains('\r')
    });
    assert_eq!(found.program, "int main() {\r\n  return 0;\r\n}\r\n");
}

#[test]
fn a_shrunk_program_keeps_to_its_edition() {
    let shrunk = |edition: &str| {
        let mut options = Options::default();
        (options.edition, options.without) = (Some(edition.into()), vec!["comments".into()]);
        finding(Cases::Random { seed: 1, count: 200 }, options, |text| text.contains("<=")).program
    };
    let as_a_value = shrunk("pku");
    assert!(as_a_value.contains("0 <= 0") && !as_a_value.contains("(0 <= 0)"), "{as_a_value}");
    assert!(shrunk("2022").contains(" (0 <= 0) "));
}

#[test]
fn a_failure_does_not_slide_into_another_complaint() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pam", "to 2 do\nto 2 do x := 1 end end; write x");
    sandbox.write(
        "cc",
        "[ $(grep -c to $1) -ge 2 ] && { echo \"nest.rs:4: at line $(wc -l < $1)\" >&2; exit 1; }
        grep -q write $1 || { echo 'emit.rs:7: no output' >&2; exit 1; }; faithful compile $1",
    );
    let findings =
        sandbox.json("faithful shrink a.pam --compiler 'sh cc {src}'")["findings"].take();
    let said = |index: usize| findings[index]["stderr"].as_str().unwrap();
    assert!(
        said(0).starts_with("nest.rs") && said(1).starts_with("emit.rs") && findings[2].is_null()
    );
    assert!(!findings[0]["program"].as_str().unwrap().contains("write"));
}

#[test]
fn shrinking_can_be_skipped_or_stopped() {
    let test = "faithful test wren --grammar wren-book --seed 3";
    Sandbox::new().check(&format!("{test} --no-shrink"), 1, "tokens, not shrunk");
    let slow = "faithful test wren --seed 1 --compiler 'sleep 0.1; [ $(wc -l < {src}) -lt 30 ] && faithful compile {src}'";
    assert_eq!(
        Sandbox::new().json(&format!("{slow} --shrink-time 0.5s"))["findings"][0]["cut_short"],
        true
    );
}
