//! Every mutant of `sysy.ag` is caught in one of the editions, unless it means the same.

use faithful::compiler::Mutation;
use faithful::{Harness, Options, Pipeline, Sample, Subject, Verdict, files};

/// Of each edition. A mutant that is listed as equivalent is tried on fewer.
const PROGRAMS: u64 = 3000;
const PROGRAMS_IF_LISTED: usize = 40;

const GAP: &str = "it only leaves a gap among the numbers of names";
const ORDER: &str = "it changes the order of evaluation, on which no defined program depends";
const NO_CODE: &str = "a constant expression makes no code, and so uses no name";
const APART: &str = "a function has its own names, and does not see a later global";
const PARAMETERS: &str =
    "parameters differ in spelling, and a block takes a number before it hides one";
const IDLE_LABEL: &str = "it adds a label that nothing jumps to";

/// Model-labelled. The line of the edit holds the first text, and the edit, as `before => after`, the second.
const EQUIVALENT: &[(&str, &str, &str)] = &[
    ("skip(In, 1)", "1 => 2", GAP),
    ("skip(In, 2)", "2 => 3", GAP),
    ("supply, 1)", "1 => 2", GAP),
    ("Supply(0, 0)", "0 => 1", GAP),
    ("supply.names + 1", "1 => 2", GAP),
    ("function temporary", "=> supply.names", "temporaries are numbered from 0"),
    ("function unique", "=> supply.names", "variables are numbered from 0"),
    ("function label", "++", "the labels have other names"),
    ("UsesNext = false", "=> true", IDLE_LABEL),
    ("supply.calls", "calls", ORDER),
    ("function skip", "0 => 1", ORDER),
    ("spend(supply, 0, 1)", "", ORDER),
    ("spend(supply, 1, 1)", "1 => 2", GAP),
    ("Pair(", ".code", ORDER),
    ("before.Code ++ x.code", "x.code ++ before.Code", ORDER),
    ("before.Code ++ initialiser.Code", "=> initialiser.Code ++", ORDER),
    (
        "before.Code ++ declaration.Code",
        "=> declaration.Code ++",
        "globals start with constants, in any order",
    ),
    ("Sizes = [int(", "= In", NO_CODE),
    ("procedure(name, [], ", "block.Code, []", "the other piece is empty"),
    ("unit ::= routine", "Out = In", APART),
    ("Code = procedure(", "Out = In", APART),
    ("parameters ::= parameter", "Out = In", PARAMETERS),
    ("before.Code ++ parameter.Code", "parameter.In = In", PARAMETERS),
    ("Code = [\"formal\"", "Out = In", PARAMETERS),
    (
        "length(sizes) = 1",
        "1 => 2",
        "it matters only for braces around one number, on which compilers differ",
    ),
    ("function wrap", "4294967296", "a defined program does not overflow"),
    ("4611686018427387904.0", "", "a conversion that is not folded is made at run time"),
    ("sign in [", "\"%\", \"/\"", "the list has the same items"),
    ("zero(x.base), goal", "=> \"+\"", "x + 0 is true when x is"),
    ("-1", "1 => 2", "any negative number says that nothing is settled"),
    (
        "[storage symbol.addr, symbol.addr",
        "=> [symbol.addr",
        "what is set outside any function is global",
    ),
    (
        "[storage symbol.addr, symbol.addr",
        "zero(symbol.base), storage",
        "a declaration is not executed",
    ),
];

fn cases(edition: &str) -> (Options, Vec<Sample>) {
    let mut options = Options::default();
    options.edition = Some(edition.into());
    let case = |index| Subject::named("sysy").unwrap().case(1, index, &options);
    let all = (0..PROGRAMS).map(case).collect();
    (options, all)
}

#[test]
fn only_equivalent_mutants_survive() {
    let (grammar, editions) = (files::load_grammar("sysy").unwrap(), ["2022", "pku"].map(cases));
    let is_caught = |mutant: &Pipeline, programs: usize| {
        let harness = |options: &Options| {
            Harness::new(Subject::named("sysy").unwrap(), mutant, options.clone()).unwrap()
        };
        let harnesses = editions.each_ref().map(|(options, all)| (harness(options), all));
        (0..programs).any(|index| {
            harnesses
                .iter()
                .any(|(own, all)| matches!(own.judge(&all[index]), Ok(Verdict::Failed(_))))
        })
    };
    let listed = |Mutation { line, before, after, .. }: &Mutation| {
        let (line, edit) =
            (grammar.source().text.lines().nth(line - 1).unwrap(), format!("{before} => {after}"));
        EQUIVALENT.iter().position(|own| line.contains(own.0) && edit.contains(own.1))
    };
    let (mut unexplained, mut unused) = (Vec::new(), EQUIVALENT.to_vec());
    for mutation in grammar.mutations() {
        let Ok(mutant) = grammar.mutated(&mutation).map(Pipeline::from) else { continue };
        match listed(&mutation) {
            Some(entry) if !is_caught(&mutant, PROGRAMS_IF_LISTED) => {
                unused.retain(|own| *own != EQUIVALENT[entry])
            }
            None if !is_caught(&mutant, PROGRAMS as usize) => {
                unexplained.push((mutation.line, mutation.before, mutation.after))
            }
            _ => {}
        }
    }
    assert!(unexplained.is_empty() && unused.is_empty(), "{unexplained:?}\n{unused:?}");
}
