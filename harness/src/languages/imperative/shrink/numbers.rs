//! The shrinking pass that lowers numerals and input.

use super::Edits;
use super::values::set;
use crate::languages::imperative::input;
use crate::languages::imperative::walk::{self, PartMut};
use crate::languages::reductions::{chunks, lower};
use faithful_reference::imperative::{Expr, Program};

pub fn lower_numbers(edits: &mut Edits) {
    let values = input::of(edits.case);
    for range in chunks(values.len()) {
        edits.add(move |case| input::edit(case, |values| _ = values.drain(range.clone())));
    }
    for (position, (_, value)) in values.into_iter().enumerate() {
        for smaller in lower(value) {
            edits.add(move |case| input::edit(case, |values| values[position].1 = smaller));
        }
    }
    let exprs = walk::exprs(&edits.case.program);
    let numbers = exprs.iter().enumerate().filter_map(|(number, found)| match found.0 {
        Expr::Number(value) => Some((number, *value)),
        Expr::Digits(digits) => Some((number, digits.parse().unwrap_or(i64::MAX))),
        _ => None,
    });
    let numbers: Vec<(usize, i64)> = numbers.filter(|&(_, value)| value > 0).collect();
    // Many at once, and equal ones together, since a boundary has two sides.
    for range in chunks(numbers.len()).take_while(|range| range.len() > 2) {
        let chosen: Vec<usize> = numbers[range].iter().map(|&(number, _)| number).collect();
        edits.add(move |case| {
            change_numbers(&mut case.program, |number, _| {
                chosen.binary_search(&number).is_ok().then_some(0)
            })
        });
    }
    let mut distinct: Vec<i64> = numbers
        .iter()
        .map(|&(_, value)| value)
        .chain(input::of(edits.case).iter().map(|given| given.1))
        .collect();
    distinct.sort_unstable();
    let repeated =
        distinct.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]);
    for (value, smaller) in repeated
        .flat_map(|value| lower(value).into_iter().take(3).map(move |smaller| (value, smaller)))
    {
        edits.add(move |case| {
            change_numbers(&mut case.program, |_, found| (found == value).then_some(smaller));
            input::edit(case, |values| {
                values
                    .iter_mut()
                    .filter(|given| given.1 == value)
                    .for_each(|given| given.1 = smaller)
            });
        });
    }
    for (number, value) in numbers {
        lower(value)
            .into_iter()
            .for_each(|smaller| set(edits, number, move || Expr::Number(smaller)));
    }
}

fn change_numbers(program: &mut Program, change: impl Fn(usize, i64) -> Option<i64>) {
    let mut numbers = 0..;
    walk::block_mut(&mut program.body, &mut |part| {
        if let PartMut::Expr(expr, _) = part
            && let (Some(number), Expr::Number(value)) = (numbers.next(), expr)
        {
            *value = change(number, *value).unwrap_or(*value);
        }
    });
}
