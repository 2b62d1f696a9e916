//! `prove`. The tests that need cvc5 pass without it, and `.ci/run` installs it.

use crate::Sandbox;
use faithful::reference::Settings;
use faithful::{
    Campaign, Cases, Conclusion, Harness, Options, Pipeline, Shell, Solver, Subject, files,
};
use std::time::Duration;

fn with_solver() -> Option<Sandbox> {
    Some(Sandbox::new()).filter(|sandbox| sandbox.sh("which cvc5").status == 0)
}

const WHILE: &str =
    r#"command ::= "while" test:boolean_expr "do" body:command_sequence "end" "while""#;
const IF_ELSE: &str = r#"command ::= "if" test:boolean_expr "then" yes:command_sequence "else" no:command_sequence "end" "if""#;
const PRODUCT: &str = "term ::= left:term strong_op right:element";

#[test]
fn the_right_grammars_are_proved() {
    let Some(sandbox) = with_solver() else { return };
    for grammar in [
        "wren",
        "pam",
        "imp",
        "wren --grammar wren-stack",
        "wren --grammar wren-opt",
        "wren --grammar wren-fixed-width",
        "wren --grammar wren-fixed-width --word 16",
        "wren --grammar wren-fixed-width --word 32",
        "wren --grammar wren-fixed-width --word 64",
    ] {
        let ran = sandbox.check(
            &format!("faithful prove {grammar}"),
            0,
            "proved right for every program",
        );
        assert!(
            !ran.out.contains("not proved") && ran.out.contains("The solver `cvc5`"),
            "{ran:?}"
        );
    }
}

/// The finding must fail again under `test`.
#[track_caller]
fn refute(sandbox: &Sandbox, arguments: &str) {
    let proof = sandbox.json(&format!("faithful prove {arguments}"));
    assert_eq!(proof["result"], "refuted", "{arguments}: {proof}");
    let again = proof["findings"][0]["reproduce"].as_str().unwrap();
    sandbox.check(&format!("{again} --no-shrink"), 1, "1 failed");
}

#[test]
fn the_published_flaws_are_refuted() {
    let Some(sandbox) = with_solver() else { return };
    for grammar in [
        "wren --grammar wren-book",
        "wren --grammar wren-tstgt",
        "wren --grammar wren-short-circuit",
        "wren --word 32",
        "pam --grammar pam-book",
        "pam --word 16",
        "imp --grammar imp-reversed",
    ] {
        refute(&sandbox, grammar);
    }
}

#[test]
fn changes_that_keep_the_meaning_need_no_new_contract() {
    let Some(sandbox) = with_solver() else { return };
    let (top, end) = ("label(InhLabel + 1)", "label(InhLabel + 2)");
    for change in [
        r#"function label(n: int): string = "M" ++ text(10 * n + 3)"#.into(),
        r#"function temporary(n: int): string = "T" ++ text(2 * n)"#.into(),
        format!(
            "{WHILE}\n  Code = [J {end}, {top} LABEL] ++ body.Code ++ [{end} LABEL] ++ test.Code ++ [NOT, JF {top}]"
        ),
        format!(
            "{WHILE}\n  Code = test.Code ++ [JF {end}, {top} LABEL] ++ body.Code ++ test.Code ++ [JNP {top}, {end} LABEL]"
        ),
        format!(
            "{WHILE}\n  body.InhLabel = InhLabel\n  SynLabel = body.SynLabel + 2\n  \
             Code = [label(SynLabel) LABEL] ++ test.Code ++ [JF label(SynLabel - 1)] ++ body.Code\n    \
             ++ [J label(SynLabel), label(SynLabel - 1) LABEL]"
        ),
        format!(
            "{IF_ELSE}\n  Code = test.Code ++ [NOT, JF {top}] ++ no.Code ++ [J {end}, {top} LABEL] ++ yes.Code ++ [{end} LABEL]"
        ),
        format!(
            "{PRODUCT}\n  left.Temp = Temp + 1\n  \
             Code = right.Code ++ [STO temporary(Temp + 1)] ++ left.Code ++ [strong_op.OpCode temporary(Temp + 1)]"
        ),
        "function optimize(right: code, temp: int, opcode: string): code =\n  [STO temporary(temp + 1)] ++ right\n    \
         ++ if opcode in [\"ADD\", \"MULT\"] then [opcode temporary(temp + 1)]\n    \
         else [STO temporary(temp + 2), LOAD temporary(temp + 1), opcode temporary(temp + 2)]".into(),
        "element ::= \"-\" operand:element\n  Code = operand.Code ++ [MULT \"-1\"]".into(),
    ] {
        sandbox.write("a.ag", format!("extends wren\n{change}\n"));
        sandbox.check("faithful prove wren --grammar a.ag", 0, "proved right");
    }
}

#[test]
fn bugs_that_programs_seldom_meet_are_refuted() {
    let Some(sandbox) = with_solver() else { return };
    let (top, end) = ("label(InhLabel + 1)", "label(InhLabel + 2)");
    let (first, second) = ("temporary(Temp + 1)", "temporary(Temp + 2)");
    for change in [
        "element ::= numeral\n  Code = if int(numeral) = 48813 then [LOAD 48812] else [LOAD numeral]".into(),
        format!(
            "{PRODUCT}\n  Code = if length(left.Code) = 1 and length(right.Code) = 1 and strong_op.OpCode = \"MULT\"\n      \
             and word(left.Code, 1) = \"6007\" and word(right.Code, 1) = \"7919\" then [LOAD 1]\n    \
             else left.Code ++ optimize(right.Code, Temp, strong_op.OpCode)"
        ),
        format!(
            "command ::= \"write\" integer_expr\n  \
             Code = integer_expr.Code ++ [STO {first}, SUB 918273, TSTEQ, ADD {first}, STO {second}, PUT {second}]"
        ),
        r#"function label(n: int): string = "L" ++ text(n % 256)"#.into(),
        r#"function temporary(n: int): string = "T" ++ text(if n > 100 then 100 else n)"#.into(),
        r#"function label(n: int): string = "L" ++ text(if n > 400 then 400 else n)"#.into(),
        format!(
            "{WHILE}\n  Code = [{top} LABEL] ++ test.Code ++ [JF {end}] ++ body.Code\n    \
             ++ (if length(body.Code) > 1000 then [] else [J {top}]) ++ [{end} LABEL]"
        ),
        r#"function location(name: string): string = if lower(name) = "zebra7" then "A_" else upper(name) ++ "_""#.into(),
    ] {
        sandbox.write("a.ag", format!("extends wren\n{change}\n"));
        refute(&sandbox, "wren --grammar a.ag");
    }
}

#[test]
fn what_is_neither_proved_nor_refuted_says_why() {
    let Some(sandbox) = with_solver() else { return };
    for (change, says) in [
        ("boolean_element ::= \"true\"\n  Code = [LOAD 2]", "`gives value` may not hold"),
        (
            "element ::= numeral\n  Code = [LOAD reverse(reverse(numeral))]",
            "does not handle `reverse`",
        ),
        (&format!("{PRODUCT}\n  right.Temp = 2 * Temp + 1"), "may grow so fast"),
        (
            &format!(
                "command ::= \"skip\"\n  Code = [{}NOP]",
                "STO temporary(Temp + 1), ADD temporary(Temp + 1), ".repeat(40)
            ),
            "so large a formula",
        ),
        ("element ::= \"+\" element", "its syntax is not that of wren.ag"),
        (
            "contract commands\n  does execute\n  requires Temp >= 0\n  ensures SynLabel = InhLabel",
            "`ensures SynLabel = InhLabel`",
        ),
        ("contract commands\n  does nothing", "a.ag:3:8"),
    ] {
        sandbox.write("a.ag", format!("extends wren\n{change}\n"));
        sandbox.check("faithful prove wren --grammar a.ag", 2, says);
    }
    let doubtful = "sed s/^unsat/unknown/ | sed 1,3s/unknown/unsat/";
    sandbox.check(&format!("faithful prove imp --solver 'cvc5 | {doubtful}'"), 2, "cannot tell");
}

#[test]
fn without_a_solver_it_says_how_to_get_one() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful prove wren --solver no-such-solver", 2, "apt install cvc5");
    sandbox.check("faithful prove wren --solver 'yes unsat'", 2, "does not answer as a solver");
}

/// Each language and grammar. The first two cover both machines, and are the quickest to prove.
const GRAMMARS: [(&str, &str); 4] =
    [("wren", "wren-stack"), ("imp", "imp"), ("wren", "wren"), ("pam", "pam")];

/// What `judge` says of each mutant of each grammar, and whether a program catches that mutant.
fn judge_mutants(
    grammars: &[(&str, &'static str)],
    judge: impl Fn(&Harness, &Solver, &Campaign) -> Conclusion,
) -> Vec<(&'static str, Vec<(bool, Conclusion)>)> {
    let solver = Solver::new(Shell::new("cvc5", Duration::from_secs(60), Default::default()));
    let mut campaign = Campaign::new(Cases::Random { seed: 1, count: 1000 });
    campaign.shrink_time = Some(Duration::ZERO);
    let results = grammars.iter().map(|&(lang, name)| {
        let (subject, grammar) =
            (Subject::named(lang).unwrap(), files::load_grammar(name).unwrap());
        let result = |mutation: &_| {
            let mutant = Pipeline::from(grammar.mutated(mutation).ok()?);
            let harness = Harness::new(subject, &mutant, Options::default()).unwrap();
            let (is_caught, result) = (
                !harness.run(&campaign, &()).unwrap().passed(),
                judge(&harness, &solver, &campaign),
            );
            assert!(!is_caught || result != Conclusion::Proved, "{mutation:?}");
            Some((is_caught, result))
        };
        (name, grammar.mutations().iter().filter_map(result).collect())
    });
    results.collect()
}

#[test]
fn no_mutant_that_a_program_catches_is_proved() {
    let Some(_) = with_solver() else { return };
    for (name, results) in judge_mutants(&GRAMMARS[..2], |harness, solver, _| {
        harness.verify(solver, 0).unwrap().result
    }) {
        let count = |wanted| results.iter().filter(|own| **own == wanted).count();
        assert!(
            count((true, Conclusion::NotProved)) > 100 && count((false, Conclusion::Proved)) >= 15,
            "{name}"
        );
    }
}

#[test]
#[ignore = "takes minutes, and prints the figures of docs/performance.md"]
fn every_mutant_that_a_program_catches_is_refuted() {
    for (name, results) in judge_mutants(&GRAMMARS, |harness, solver, campaign| {
        harness.prove(solver, campaign, &()).unwrap().0.result
    }) {
        let count = |wanted| results.iter().filter(|own| **own == wanted).count();
        let others = [Conclusion::Proved, Conclusion::Refuted, Conclusion::NotProved]
            .map(|own| count((false, own)));
        let refuted = count((true, Conclusion::Refuted));
        println!(
            "{name}: {refuted} caught and refuted; of the others, {others:?} proved, refuted and neither"
        );
        assert_eq!(count((true, Conclusion::NotProved)), 0);
        assert!(refuted > 50 && others[0] > 0, "{name}");
    }
}

/// What a program prints, and how it ends; `None` if it reaches a limit.
fn printed(subject: Subject, program: &str, input: &str) -> Option<String> {
    let (mut output, mut settings) = (Vec::new(), Settings::default());
    settings.steps = Some(200_000);
    let run = subject.parse(program, input).unwrap().run(&settings, &mut output).unwrap();
    let ending = faithful::Outcome::of_reference(Vec::new(), run.ending).ending;
    let output = format!("{}{ending:?}", String::from_utf8(output).unwrap());
    (ending != faithful::Ending::Limit).then_some(output)
}

#[test]
fn the_run_rules_of_the_proofs_are_the_reference_s() {
    let sandbox = Sandbox::new();
    // IMP's run rules print nothing, so here a program's input is assigned before it, and its store is printed after.
    let shown = "extends imp-proof\nprogram ::= sequence\n  \
                 run sequence.execute; for name in keys(store): print(name ++ \"=\" ++ text(store[name]) ++ \"\\n\")\n";
    sandbox.write("imp-shown.ag", shown);
    let imp = sandbox.path("imp-shown.ag").display().to_string();
    for (lang, rules) in [("wren", "wren-proof"), ("pam", "pam-proof"), ("imp", &imp)] {
        let (subject, rules) = (Subject::named(lang).unwrap(), Subject::defined(rules).unwrap());
        let mut compared = 0;
        for case in (0..1500).map(|index| subject.case(1, index, &Options::default()).reprinted()) {
            let assignment =
                |item: &str| format!("{}; ", item.replace("=-", "=0 - ").replace('=', " := "));
            let assignments: String =
                case.input().split_whitespace().filter(|_| lang == "imp").map(assignment).collect();
            let both = printed(subject, case.text(), case.input()).zip(printed(
                rules,
                &format!("{assignments}{}", case.text()),
                case.input(),
            ));
            if let Some((expected, actual)) = both {
                assert_eq!(actual, expected, "{}", case.text());
                compared += 1;
            }
        }
        assert!(compared > 1300, "{lang}: {compared}");
    }
}
