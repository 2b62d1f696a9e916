//! A program's input: which call reads which part of it, and other inputs like it.

use super::walk::{self, change, read::Part};
use crate::model::Case;
use faithful_reference::sysy::*;
use faithful_reference::{Offset, Settings};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

const STEPS: u64 = 1_000_000;
/// The place of a call that reads what an expression had been.
const STAND_IN: u32 = u32::MAX;

/// Runs a case, and tells `watcher` the value of each expression, each time.
pub fn watch(case: &Case<Program>, watcher: &mut dyn FnMut(&Expr, Value)) {
    let (mut state, mut sink) = (State::default(), std::io::sink());
    let settings = Settings { steps: Some(STEPS), ..Settings::default() };
    let mut forward = |expr: &Expr, value| watcher(expr, value);
    let mut interpreter =
        Interpreter::new(&case.program.items, &mut state, &case.input, &settings, &mut sink);
    interpreter.watcher = Some(&mut forward);
    interpreter.run(&case.program);
}

/// Gives each call a place of its own, as it has in a text, by which it is known after an edit.
pub fn number_calls(program: &mut Program) {
    let mut numbers = 0..;
    change::program(program, &mut |part| {
        if let change::Part::Expr(Expr::Call(name, _)) = part {
            name.at = Offset(numbers.next().unwrap_or_default());
        }
    });
}

/// A call that reads such a value, for [`Reads::with`].
pub fn stand_in(value: Value) -> Option<Expr> {
    let mut name = match value {
        Value::Int(_) => Library::GetInt.name(),
        Value::Float(_) => Library::GetFloat.name(),
        Value::Void => return None,
    };
    name.at = Offset(STAND_IN);
    Some(Expr::Call(name, Vec::new().into()))
}

/// The stretches of an input, each with the place of the call that read it.
pub struct Reads(Vec<(u32, String)>);

impl Reads {
    pub fn of(case: &Case<Program>) -> Reads {
        Reads::with(case, None)
    }

    /// With the values of one expression too, for its [`stand_in`] to read.
    pub fn with(case: &Case<Program>, replaced: Option<&Expr>) -> Reads {
        let (mut reads, mut rest) = (Vec::new(), case.input.as_str());
        if !rest.is_empty() || replaced.is_some() {
            watch(case, &mut |expr, value| {
                match (replaced.is_some_and(|own| std::ptr::eq(own, expr)), value) {
                    (true, Value::Int(value)) => reads.push((STAND_IN, format!(" {value}"))),
                    (true, Value::Float(value)) => reads.push((STAND_IN, format!(" {value:?}"))),
                    _ => {}
                }
                let Expr::Call(name, _) = expr else { return };
                let length = match (Library::of(*name), value) {
                    (Some(Library::GetCh), _) => rest.chars().next().map_or(0, char::len_utf8),
                    (Some(Library::GetInt | Library::GetFloat), _) => length_of_numbers(rest, 1),
                    (Some(Library::GetArray | Library::GetFArray), Value::Int(count)) => {
                        length_of_numbers(rest, count.saturating_add(1))
                    }
                    _ => return,
                };
                reads.push((name.at.0, rest[..length].to_owned()));
                rest = &rest[length..];
            });
        }
        Reads(reads)
    }

    /// Drops what was read by calls that are gone, so that the others read what they did.
    pub fn refit(&self, case: &mut Case<Program>) {
        let mut left = FxHashSet::default();
        walk::read::program(&case.program, &mut |part| {
            if let Part::Expr(Expr::Call(name, _)) = part {
                left.insert(name.at.0);
            }
        });
        if self.0.iter().any(|(call, _)| *call == STAND_IN || !left.contains(call)) {
            case.input = self
                .0
                .iter()
                .filter(|(call, _)| left.contains(call))
                .map(|(_, text)| text.as_str())
                .collect();
        }
    }
}

fn length_of_numbers(input: &str, count: i32) -> usize {
    let skip_one = |rest: &str| {
        let number = rest.trim_start();
        input.len()
            - number
                .trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+-.".contains(c))
                .len()
    };
    (0..count.min(input.len() as i32)).fold(0, |length, _| skip_one(&input[length..]))
}

/// The input with some of its ints moved a little.
pub fn vary(input: &str, variant: usize) -> Option<String> {
    let moved = |(position, word): (usize, &str)| {
        let draw = FxBuildHasher.hash_one((position, variant, word)) % 61;
        match (word.parse::<i32>(), draw) {
            (Ok(value), 0..4) => value.wrapping_neg().to_string(),
            (Ok(value), 4..12) => value.saturating_add(1).to_string(),
            (Ok(value), 12..24) => value.saturating_sub(1).to_string(),
            _ => word.to_owned(),
        }
    };
    let varied: Vec<String> = input.split(' ').enumerate().map(moved).collect();
    Some(varied.join(" ")).filter(|varied| varied != input)
}
