//! A program's input: numbers, or a value for each name where the store is what is compared.

use crate::dice::Dice;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeSet;
use std::hash::BuildHasher;

/// Enough for a program to read in a loop for a while.
const LENGTH: usize = 96;

pub fn number(dice: &mut Dice) -> i64 {
    match dice.below(20) {
        0..4 => dice.pick(&[0, 1, 2, -1]),
        4..14 => dice.between(1, 9),
        14..17 => -dice.between(1, 9),
        17 | 18 => dice.between(-150, 250),
        _ => {
            ((1 << dice.pick(&[7, 8, 11, 15, 16, 20])) + dice.pick(&[0, -1, 1]))
                * dice.pick(&[1, -1])
        }
    }
}

pub fn numbers(dice: &mut Dice) -> String {
    let mut text = String::new();
    for _ in 0..LENGTH {
        text.push_str(if text.is_empty() { "" } else { " " });
        text.push_str(itoa::Buffer::new().format(number(dice)));
    }
    text
}

/// A value for each name. It depends only on that name and the seed, so edits leave it alone.
pub fn store<'a>(names: impl Iterator<Item = &'a str>, seed: u64) -> String {
    let value = |name| number(&mut Dice::seeded(FxBuildHasher.hash_one((seed, name))));
    let names = BTreeSet::from_iter(names).into_iter();
    join(names.map(|name| (format!("{name}="), value(name).to_string())))
}

/// Each value, with `name=` if it has that.
pub fn items(input: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    input.split_whitespace().map(|item| item.split_at(item.find('=').map_or(0, |sign| sign + 1)))
}

pub fn join<S: AsRef<str>>(items: impl Iterator<Item = (impl AsRef<str>, S)>) -> String {
    items
        .map(|(name, value)| format!("{}{}", name.as_ref(), value.as_ref()))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Another input with the same names, and at least as many values.
pub fn vary(input: &str, variant: usize) -> String {
    let dice = &mut Dice::seeded(variant as u64 + 1);
    let has_names = items(input).any(|(name, _)| !name.is_empty());
    let spare = std::iter::repeat_n("", if has_names { 0 } else { 4 });
    join(
        items(input)
            .map(|(name, _)| name)
            .chain(spare)
            .map(|name| (name, number(dice).to_string())),
    )
}
