//! On known values, the symbolic steps must be the emulator's.

use super::Event;
use crate::machine::{Executable, Exit, ListingText, Machine, Setup};
use crate::proof::path::Choices;
use crate::proof::setting::{Conventions, Setting};
use crate::proof::state::{Prover, Segment};
use crate::proof::term::Term;
use crate::proof::text::Text;
use crate::{Grammar, builtin};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const INPUT: i128 = -9;

/// The output, and whether the code comes to its end.
fn symbolic(setting: &Setting, lines: &[String]) -> (String, bool) {
    let words = |line: &String| line.split(' ').map(|word| Text::Literal(word.into())).collect();
    let code: Vec<Segment> = lines.iter().map(words).map(Segment::Instruction).collect();
    let (mut prover, mut output) = (Prover::new(setting, None, Choices::default()), String::new());
    assert!(prover.load(&code, None).is_ok());
    loop {
        match prover.advance(&Term::Int(INPUT)) {
            Ok(Event::Read) => {}
            Ok(Event::Print(Term::Int(value))) => output += &format!("{value}\n"),
            other => return (output, matches!(other, Ok(Event::End))),
        }
    }
}

fn emulated(machine: Machine, word_bits: Option<u32>, lines: &[String]) -> Option<(String, bool)> {
    let (input, mut output) = (format!("{INPUT} ").repeat(lines.len()), Vec::new());
    let text = ListingText::read(machine, &lines.join("\n")).unwrap();
    let setup = Setup { input: &input, steps: None, word_bits, store: None };
    let exit =
        Executable::load(machine, text.listing(), &[]).unwrap().run(&setup, &mut output, None);
    let is_judged = !matches!(exit, Exit::TooLarge(_));
    is_judged.then(|| (String::from_utf8(output).unwrap(), matches!(exit, Exit::Halt(_))))
}

/// Every instruction, each followed by a print of what it leaves. A jump skips that print.
fn listing(has_stack: bool, steps: &[(&str, &str)]) -> Vec<String> {
    let (load, store) = if has_stack { ("PUSH", "POP") } else { ("LOAD", "STO") };
    let mut lines = vec![format!("{load} 5"), format!("{store} A"), format!("{load} 3")];
    for (number, &(mnemonic, operand)) in steps.iter().enumerate() {
        lines.extend(match mnemonic {
            "LOAD" => vec![format!("{load} {operand}")],
            "GET" => vec!["GET A".into()],
            "NOT" | "HALT" | "NOP" => vec![mnemonic.into()],
            _ if mnemonic.starts_with("TST") => vec![mnemonic.into()],
            _ if mnemonic.starts_with('J') => {
                vec![format!("{load} {operand}"), format!("{mnemonic} L{number}")]
            }
            _ if has_stack => vec![format!("PUSH {operand}"), mnemonic.into()],
            _ => vec![format!("{mnemonic} {operand}")],
        });
        lines.extend([
            format!("{store} B"),
            "PUT B".into(),
            format!("{load} B"),
            format!("L{number} LABEL"),
        ]);
    }
    lines
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_symbolic_steps_are_the_emulator_s(
        has_stack: bool,
        word_bits in select(vec![None, Some(16), Some(32), Some(64)]),
        steps in prop::collection::vec((
            select("LOAD GET ADD SUB MULT DIV AND OR NOT NOP TSTLT TSTLE TSTEQ TSTNE TSTGE TSTGT J JN JNZ JF JNP JPZ JP".split(' ').collect::<Vec<_>>()),
            select(vec!["0", "1", "-1", "007", "-2", "32767", "-32768", "2147483648", "9223372036854775807", "A"]),
        ), 1..12),
    ) {
        let (name, machine) = if has_stack { ("wren-stack", Machine::Stack) } else { ("wren", Machine::Accumulator) };
        let grammar = Grammar::load(builtin::find(name).unwrap(), &builtin::resolve).unwrap();
        let setting = Setting::new(&grammar, Conventions { word_bits, is_on_store: false }).unwrap();
        let lines = listing(has_stack, &steps);
        if let Some(expected) = emulated(machine, word_bits, &lines) {
            prop_assert_eq!(symbolic(&setting, &lines), expected);
        }
    }
}
