//! Lowers numerals, and shortens the input.

use super::{Edits, set_expr};
use crate::languages::reductions::{chunks, lower};
use crate::languages::sysy::build::{int, literal};
use crate::languages::sysy::walk::{self, read::Part};
use faithful_reference::sysy::*;

/// Each candidate holds a copy of the input, so only its beginning is tried.
const MAX_LOWERED: usize = 40;

pub fn lower_all(edits: &mut Edits) {
    let items: Vec<&str> = edits.case.input.split_inclusive([' ', '\n']).collect();
    for range in std::iter::once(0..items.len()).chain(chunks(items.len())) {
        let input = [&items[..range.start], &items[range.end..]].concat().concat();
        edits.add(move |case| case.input.clone_from(&input));
    }
    for (position, item) in items.iter().enumerate().take(MAX_LOWERED) {
        for smaller in item.trim().parse().map(lower).unwrap_or_default() {
            let item = item.replace(item.trim(), &smaller.to_string());
            let input = [&items[..position], &[&item], &items[position + 1..]].concat().concat();
            edits.add(move |case| case.input.clone_from(&input));
        }
    }
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        match part {
            Part::Expr(&Expr::Int(value, radix)) => {
                let plain = (radix != Radix::Decimal).then_some(value as i64);
                lower(value as i64)
                    .into_iter()
                    .chain(plain)
                    .for_each(|smaller| set_expr(edits, number, move || int(smaller as i32)));
            }
            Part::Expr(&Expr::Float(value, _)) => {
                let simpler = [
                    Value::Int(0),
                    Value::Int(1),
                    Value::Float(0.5),
                    Value::Float(value.trunc()),
                    Value::Float(value),
                ];
                simpler
                    .into_iter()
                    .for_each(|simpler| set_expr(edits, number, move || literal(simpler)));
            }
            _ => {}
        }
    }
}
