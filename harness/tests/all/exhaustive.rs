//! The enumeration, against a brute-force count that writes out every text.

use crate::Sandbox;
use std::collections::BTreeSet;

/// Each kind of phrase as a capital letter, then its forms. A form's own nodes are its `@`s.
const COMMON: &str = "S C|C;S\nV @x|@y\nE V|@0|@1|@2|@(E+E)|@(E-E)|@(E*E)\nB @E<E|@E=E\nC @V:=E|@while(B){S}|@if(B){S}{S}";
const LOGIC: &str = "B @true|@false|@not(B)|@(B&B)|@(B^B)\nC @skip";
const NOT_IMP: &str = "E @(E/E)\nB @E<=E|@E>E|@E>=E|@E<>E\nC @if(B){S}";
const WREN: &str = "E @-E\nB @b\nC @@b:=B|@read(V)|@write(W)\nW E";
const PLUS: &str = "W E,W\nC @repeat{S}(B)\nE @(B?E:E)|@{S}(E)";
const PAM: &str = "L V|V,L\nC @read(L)|@write(L)|@to(E){S}";

fn count(grammar: &str, nodes: usize) -> usize {
    let (mut programs, mut pending) = (BTreeSet::new(), vec!["S".to_owned()]);
    while let Some(text) = pending.pop() {
        let Some(hole) = text.find(|c: char| c.is_ascii_uppercase()) else {
            let swapped = text.replace("@x", "#").replace("@y", "@x").replace('#', "@y");
            programs.insert(text.min(swapped));
            continue;
        };
        let forms = grammar
            .lines()
            .filter_map(|line| line.strip_prefix(&text[hole..=hole]))
            .flat_map(|forms| forms.trim().split('|'));
        let filled = forms.map(|form| format!("{}{form}{}", &text[..hole], &text[hole + 1..]));
        pending.extend(filled.filter(|text| {
            text.matches(|c: char| c == '@' || c.is_ascii_uppercase()).count() <= nodes
        }));
    }
    programs.len()
}

#[test]
fn the_counts_agree_with_brute_force_and_no_program_fails() {
    let dialects = [
        ("wren", vec![LOGIC, NOT_IMP, WREN]),
        ("wren-plus", vec![LOGIC, NOT_IMP, WREN, PLUS]),
        ("pam", vec![NOT_IMP, PAM]),
        ("imp", vec![LOGIC]),
    ];
    for (language, parts) in dialects {
        for nodes in [3, 5] {
            let programs = count(&format!("{COMMON}\n{}", parts.join("\n")), nodes);
            let report =
                Sandbox::new().json(&format!("faithful test {language} --exhaustive {nodes}"));
            assert_eq!(report["cases"], 2 * programs, "{language} {nodes}");
            assert!(report["claim"].as_str().unwrap().contains(&format!(" {programs} programs")));
        }
    }
}

#[test]
fn every_program_is_tried_once() {
    let sandbox = Sandbox::new();
    let test = "faithful test pam --exhaustive 4 --faults same --compiler 'cksum < {src} >> sums; faithful compile {src}'";
    let cases = sandbox.json(test)["cases"].as_u64().unwrap() as usize;
    assert_eq!(sandbox.read("sums").lines().collect::<BTreeSet<_>>().len() * 2, cases);
}

#[test]
fn a_small_bug_is_found_and_a_hopeless_size_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.check("faithful test imp --grammar imp-reversed --exhaustive 5", 1, "wrong-output");
    sandbox.check("faithful test wren --exhaustive 20", 2, "programs of up to 20 nodes");
    sandbox.check("faithful test wren --exhaustive 1000000", 2, "more than");
}
