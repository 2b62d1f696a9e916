//! Random grammars and trees: the plan against the dependency graph, and the circularity test
//! against a search for cycles that shares no code with the engine.

use crate::{evaluate, load};
use faithful_compiler::Detail;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;
use std::collections::HashMap;

/// Two inherited and two synthesized attributes, on every node.
const NAMES: [&str; 4] = ["I", "J", "A", "B"];
/// The root, and then the productions of `x`, each with its letter and its number of children.
const PRODUCTIONS: [(char, usize); 5] = [('s', 1), ('a', 0), ('b', 0), ('u', 1), ('p', 2)];

/// An occurrence and an attribute.
type Place = (usize, usize);
/// For each production, what the rule for each place reads.
type Rules = Vec<HashMap<Place, Vec<Place>>>;

fn rules(mut choices: impl Iterator<Item = usize>) -> Rules {
    let one = |(index, &(_, children)): (usize, &(char, usize))| {
        let places = || (0..=children).flat_map(|at| (0..4).map(move |attribute| (at, attribute)));
        let (given, defined): (Vec<Place>, Vec<Place>) =
            places().partition(|&(at, attribute)| (at == 0) == (attribute < 2));
        let given: Vec<Place> =
            given.into_iter().filter(|place| index > 0 || place.0 > 0).collect();
        let mut reads = || {
            choices
                .by_ref()
                .take(2)
                .filter_map(|choice| given.get(choice % (given.len() * 3)).copied())
                .collect()
        };
        defined.into_iter().map(|place| (place, reads())).collect()
    };
    PRODUCTIONS.iter().enumerate().map(one).collect()
}

fn text(rules: &Rules) -> String {
    let name = |&(at, attribute): &Place| format!("{}{}", ["", "l.", "r."][at], NAMES[attribute]);
    let mut text = "inherited I : int on x\ninherited J : int on x\nsynthesized A : int on s, x\nsynthesized B : int on s, x\n".to_owned();
    for (number, (&(letter, children), rules)) in PRODUCTIONS.iter().zip(rules).enumerate() {
        text += &format!(
            "{} ::= \"{letter}\"{}\n",
            if number == 0 { 's' } else { 'x' },
            ["", " l:x", " l:x r:x"][children]
        );
        let mut rules: Vec<_> = rules.iter().collect();
        rules.sort();
        for (place, reads) in rules {
            let sum: String = reads
                .iter()
                .zip([3, 5])
                .map(|(read, factor)| format!(" + {factor} * {}", name(read)))
                .collect();
            text += &format!("    {} = ({}{sum}) % 1009\n", name(place), number * 4 + place.1);
        }
    }
    text
}

/// Whether the tree that a sentence spells in preorder has a cycle.
fn has_cycle(rules: &Rules, sentence: &str) -> bool {
    let mut needs: HashMap<Place, Vec<Place>> = HashMap::new();
    let mut finished: Vec<usize> = Vec::new();
    for (node, letter) in sentence.char_indices().rev() {
        let production = PRODUCTIONS.iter().position(|known| known.0 == letter).unwrap();
        let nodes: Vec<usize> = [node]
            .into_iter()
            .chain((0..PRODUCTIONS[production].1).map(|_| finished.pop().unwrap()))
            .collect();
        let instance = |&(at, attribute): &Place| (nodes[at], attribute);
        needs.extend(
            rules[production]
                .iter()
                .map(|(place, reads)| (instance(place), reads.iter().map(instance).collect())),
        );
        finished.push(node);
    }
    while let Some(ready) = needs
        .iter()
        .find(|(_, reads)| reads.iter().all(|read| !needs.contains_key(read)))
        .map(|(place, _)| *place)
    {
        needs.remove(&ready);
    }
    !needs.is_empty()
}

fn sentences(nodes: usize) -> Vec<String> {
    let pairs = (1..nodes - 1).flat_map(|left| {
        sentences(left).into_iter().flat_map(move |l| {
            sentences(nodes - 1 - left).into_iter().map(move |r| format!("p{l}{r}"))
        })
    });
    if nodes == 1 {
        vec!["a".into(), "b".into()]
    } else {
        sentences(nodes - 1).iter().map(|inner| format!("u{inner}")).chain(pairs).collect()
    }
}

#[test]
fn plans_equal_the_graph_and_circularity_verdicts_are_true() {
    let trees: Vec<String> = (1..=5).flat_map(sentences).map(|tree| format!("s{tree}")).collect();
    let kinds = [const { Cell::new(0) }; 3];
    let mut runner = TestRunner::new(Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    });
    let property = |choices: Vec<u8>| {
        let rules = rules(choices.into_iter().map(usize::from));
        let kind = match load(&text(&rules)) {
            Ok(grammar) => {
                for tree in &trees {
                    prop_assert!(!has_cycle(&rules, tree));
                    prop_assert_eq!(
                        Ok(evaluate(&grammar, tree, Detail::Fast).unwrap()),
                        evaluate(&grammar, tree, Detail::ByGraph)
                    );
                }
                usize::from(grammar.is_ordered())
            }
            Err(remarks) => {
                let witness: String = remarks[0]
                    .problem
                    .message
                    .lines()
                    .skip(2)
                    .map(|line| line.split('"').nth(1).unwrap())
                    .collect();
                prop_assert!(has_cycle(&rules, &witness));
                prop_assert!(
                    trees
                        .iter()
                        .all(|tree| tree.len() >= witness.len() || !has_cycle(&rules, tree))
                );
                2
            }
        };
        kinds[kind].update(|count| count + 1);
        Ok(())
    };
    runner.run(&proptest::collection::vec(any::<u8>(), 48), property).unwrap();
    assert!(
        kinds.iter().all(|count| count.get() >= 3),
        "unordered, ordered and circular grammars: {kinds:?}"
    );
}
