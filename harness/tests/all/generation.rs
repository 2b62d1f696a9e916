//! What a plain definition gives: its programs, their measure, seeds and the cache.

use crate::Sandbox;

const SUMS: &str = r#"language sums
token number = /[0-9]{1,3}/
skip /\s+/
action execute on program, line
action value: int on sum
program ::= line+
line ::= "print" sum ";"
    run print(text(sum.value) ++ "\n")
sum ::= number
        run int(number)
    | left:sum "+" number
        run left.value + int(number)
"#;
/// No search comes upon these two numbers.
const RARE: &str = r#"    | "pair" a:number b:number
        run if int(a) * 1000 + int(b) = 613 * 977 then 1 else 0
"#;
const SYNTAX: &str = r#"language shell
token name = /[a-z]+/
token number = /0|[1-9][0-9]{0,2}/
skip /\s+/
program ::= line+
line ::= "echo" "$((" sum "))" ";"
sum ::= number | left:sum "+" number | left:sum "/" number | name
"#;

fn with_sums(more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sums.ag", format!("{SUMS}{more}"));
    sandbox
}

#[test]
fn a_branch_that_no_program_takes_is_named_until_a_seed_takes_it() {
    let sandbox = with_sums(RARE);
    let ran = sandbox.check("faithful check sums.ag --generation", 0, "5 of 6 branches");
    assert!(format!("{ran:?}").contains("sums.ag:14:"), "{ran:?}");
    let test = "faithful test sums.ag --exec 'faithful run --lang sums.ag {src}' -n 40 --seed 1";
    sandbox.check(test, 0, "not tested: sums.ag:14");
    sandbox.sh("mkdir seeds; echo 'print pair 598 901;' > seeds/a.sums");
    sandbox.check("faithful check sums.ag --generation --seeds seeds", 0, "6 of 6 branches");
}

#[test]
fn a_branch_that_never_reaches_the_output_does_not_count() {
    let sandbox = with_sums(
        "action weight: int on load\nline ::= \"drop\" load \";\"\n    run load.weight; print(\"\")
load ::= number\n    run int(number)\n",
    );
    sandbox.check("faithful check sums.ag --generation", 0, "outcome never depends on it");
}

#[test]
fn an_operand_that_prints_does_not_test_its_operator() {
    let sandbox = with_sums(
        "action weight: int on load\nline ::= \"drop\" load \";\"\n    run load.weight; print(\"\")
load ::= \"loud\"\n        run print(\"!\"); 1\n    | \"twice\" inner:load\n        run 2 * inner.weight\n",
    );
    sandbox.check("faithful check sums.ag --generation", 0, "run 2 * inner.weight");
}

#[test]
fn mutants_of_run_rules_are_caught_or_named() {
    let ran = with_sums(RARE).sh("faithful mutate sums.ag -n 100");
    let is_about = |line: &str, result, place| line.starts_with(result) && line.contains(place);
    assert!(ran.out.lines().any(|line| is_about(line, "caught", "sums.ag:12")), "{ran:?}");
    assert!(ran.out.lines().any(|line| is_about(line, "SURVIVED", "sums.ag:14")), "{ran:?}");
}

#[test]
fn a_rule_that_cannot_be_evaluated_is_an_error_with_a_program() {
    let sandbox = with_sums("    | left:sum \"-\" number\n        run [left.value][1]\n");
    sandbox.write("p.sums", "print 1; print 2 + 3 - 4;");
    for command in [
        "check sums.ag --generation",
        "generate sums.ag --out cases",
        "test sums.ag --exec true",
        "run --lang sums.ag p.sums",
    ] {
        let ran = sandbox.check(&format!("faithful {command}"), 2, "cannot be evaluated");
        assert!(ran.err.contains("sums.ag:14:") && ran.err.contains("    print "), "{ran:?}");
    }
}

#[test]
fn an_idiom_or_an_example_that_the_grammar_cannot_read_is_an_error() {
    for hint in ["idiom line ::= \"print\" \"+\" sum \";\"", "example \"print +;\""] {
        with_sums(hint).check("faithful generate sums.ag --out cases", 2, "sums.ag:13:");
    }
}

#[test]
fn the_failures_of_an_outside_reference_are_never_findings() {
    let sandbox = Sandbox::new();
    sandbox.write("shell.ag", SYNTAX);
    sandbox.sh("mkdir seeds; echo 'echo $(( 8 / 2 + 1 )); echo $(( 7 ));' > seeds/a.shell");
    let test = |reference: &str, exec: &str| {
        format!(
            "faithful test shell.ag --seeds seeds -n 60 --seed 1 --reference '{reference}' --exec '{exec}'"
        )
    };
    sandbox.check(&test("bash -e {src}", "bash -e {src}"), 0, " 0 failed");
    sandbox.check(&test("bash -e {src}", "sed s/+/-/ {src} | bash -e"), 1, "wrong-output");
    for failure in ["exit 1", "kill -SEGV $$"] {
        let reference = format!("if grep -q + {{src}}; then {failure}; fi; bash -e {{src}}");
        let ran = sandbox.sh(&test(&reference, "sed s/+/-/ {src} | bash -e"));
        assert!(
            ran.out.contains("case: the reference") && ran.out.contains(" 0 failed"),
            "{ran:?}"
        );
    }
}

#[test]
fn the_cache_changes_nothing_but_the_time() {
    let sandbox = with_sums("");
    let generate = |cache: &str| {
        let command = "faithful generate sums.ag -n 20 --seed 1 --out cases && cat cases/*";
        let ran = sandbox.check(&format!("rm -rf cases; FAITHFUL_CACHE={cache} {command}"), 0, "");
        ran.out
    };
    let programs = generate("");
    assert!(programs.contains('+') && !programs.contains('*'));
    for damage in
        ["true", "true", "sed -i s/print/prinz/ c/*", "truncate -s 90 c/*", "rm -r c; touch c"]
    {
        sandbox.check(damage, 0, "");
        assert_eq!(generate("c"), programs, "{damage}");
    }
    generate("d");
    sandbox.write("sums.ag", SUMS.replace("\"+\"", "\"*\""));
    assert_eq!(generate("d"), programs.replace('+', "*"));
    assert_eq!(sandbox.sh("ls d").out.lines().count(), 2);
}

#[test]
fn forward_references_and_exits_from_inner_loops_need_no_hint() {
    let sandbox = Sandbox::new();
    let static_dispatch = r#"expr ::= subject:expr "." name "(" given:expr ** "," ")"
    run let object = subject.value; let values = given.value; alive(object);
        invoke(dispatch(ancestry(Env.classes, class_of(subject.Type)), name), object, values)"#;
    let break_goes_on =
        "procedure after_loop(exit: Exit): Exit = if exit is Continue then Done else exit";
    for (language, bug) in [("classes", static_dispatch), ("exits", break_goes_on)] {
        sandbox.write("bug.ag", format!("extends \"mine.ag\"\n{bug}\n"));
        sandbox.sh(&format!("faithful list examples/{language} > mine.ag"));
        let test = "faithful test mine.ag --grammar bug.ag -n 2000 --seed 1 --no-shrink";
        sandbox.check(test, 1, "1 finding(s)");
    }
}
