//! Every mutant that changes meaning is caught, and mostly blamed on its own rule.

use faithful::{Harness, Mutant, Options, Pipeline, Subject};

/// Why a mutant means the same as its grammar: the rule's name holds the first text, and the edit,
/// as `before => after`, the second.
const EQUIVALENT: &[(&str, &str, &str)] = &[
    (
        "program ::=",
        "HALT",
        "the machine halts at the end of the listing, whatever is in the accumulator",
    ),
    ("::= \"skip\"", "=>", "nothing reads the accumulator after a command"),
    ("function temporary", "++", "the temporaries have other names, still unlike any variable's"),
    ("function label", "++", "the labels have other names"),
    ("function location", " or ", "every variable gets the underscore"),
    ("function location", "\"_\" ++ capitals", "the underscore comes first"),
    ("::= \"true\"", "=> \"OR\"", "anything or 1 is 1"),
    ("::= \"true\"", "1 => 2", "any value but 0 is true"),
    ("::= \"not\"", "NOT => \"TSTEQ\"", "both give 1 for 0, and else 0"),
    ("function optimize", "1 => 2", "without the shortcut no operand has two instructions"),
    ("function selectcode", "1 => 2", "without the shortcut no operand has two instructions"),
    ("::= \"to\"", "STO temporary(Temp + 1), JN", "the count is not read after the loop"),
    (
        "::= \"to\"",
        "Temp + 1 => Temp",
        "the count is done with its temporaries before the loop takes one",
    ),
    (
        "comparison ::= expression",
        "Temp + 1 => Temp",
        "the left side is done with its temporaries before it takes one",
    ),
];

/// Raising a number that is handed down only leaves a gap among the temporaries or labels.
fn only_renumbers(mutant: &Mutant) -> bool {
    let grammar = faithful::compiler::builtin::find(&mutant.rule.file).unwrap().text;
    let target =
        grammar.lines().nth(mutant.rule.line - 1).unwrap().split('=').next().unwrap().trim();
    mutant.mutation == "another constant"
        && [".Temp", ".InhLabel", ".Labin"].iter().any(|counter| target.ends_with(counter))
}

fn mutants(language: &str) -> faithful::Mutants {
    let grammar = Pipeline::load(language).unwrap();
    Harness::new(Subject::named(language).unwrap(), &grammar, Options::default())
        .unwrap()
        .mutate(1, 1000, 0, &())
        .unwrap()
        .unwrap()
}

#[test]
fn only_equivalent_mutants_survive_and_the_true_rule_is_suspected() {
    for language in ["wren", "pam", "imp", "wren-plus"] {
        let all = mutants(language);
        for survivor in
            all.mutants.iter().filter(|mutant| !mutant.caught && !only_renumbers(mutant))
        {
            let edit = format!("{} => {}", survivor.before, survivor.after);
            assert!(
                EQUIVALENT.iter().any(|(rule, change, _)| survivor.rule.production.contains(rule)
                    && edit.contains(change)),
                "{survivor:?}"
            );
        }
        assert!(
            all.caught > 100
                && all.blamed_first * 100 >= all.caught * 75
                && all.blamed_in_three * 100 >= all.caught * 95,
            "{all}"
        );
        // No edit brings back an instruction that was deleted.
        let remedied = all.mutants.iter().filter(|mutant| mutant.remedied);
        assert!(remedied.clone().all(|mutant| mutant.caught) && remedied.count() * 2 > all.caught);
    }
}

#[test]
fn every_removed_condition_of_eva_is_caught() {
    let removed: Vec<Mutant> = mutants("eva")
        .mutants
        .into_iter()
        .filter(|mutant| mutant.mutation == "condition removed")
        .collect();
    assert!(removed.len() >= 10 && removed.iter().all(|mutant| mutant.caught), "{removed:?}");
}

#[test]
fn a_grammar_that_is_already_wrong_is_not_mutated() {
    crate::Sandbox::new().check("faithful mutate pam-book", 1, "before any fault is planted");
}

#[test]
fn an_edit_that_cures_a_failure_is_named_and_its_rule_comes_first() {
    let (sandbox, right) = (crate::Sandbox::new(), "Nest ++ declarations.Decs");
    let eva = faithful::compiler::builtin::find("eva").unwrap().text;
    sandbox.write("slip.ag", eva.replace(right, "declarations.Decs ++ Nest"));
    let cure = format!("slip.ag:32  change `declarations.Decs ++ Nest` to `{right}`");
    let ran = sandbox.check("faithful test eva --grammar slip.ag --seed 1", 1, &cure);
    assert!(ran.out.contains("suspects:\n    slip.ag:31  block ::="), "{}", ran.out);
    assert!(ran.out.contains("shrunk to 12 tokens"), "{}", ran.out);
}
