//! Shrinking passes that change all arrays at once, since a store and its load must stay together.

use super::Edits;
use crate::languages::sysy::build::int;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;
use std::collections::BTreeSet;

pub fn simplify(edits: &mut Edits) {
    let mut numerals = BTreeSet::new();
    walk::read::program(&edits.case.program, &mut |part| {
        if let Part::Place(place) = part {
            numerals.extend(place.indices.iter().filter_map(numeral));
        }
    });
    edits.add(|case| drop_last_dimensions(&mut case.program));
    numerals.remove(&0);
    for chosen in numerals {
        edits.add(move |case| {
            change::program(&mut case.program, &mut |part| {
                if let change::Part::Place(place) = part {
                    let alike = place.indices.iter_mut().filter(|own| numeral(own) == Some(chosen));
                    alike.for_each(|index| *index = int(0));
                }
            })
        });
    }
}

fn numeral(index: &Expr) -> Option<u64> {
    if let Expr::Int(value, _) = index { Some(*value) } else { None }
}

/// The initialiser of an array that has lost a dimension, and has `rank` left.
pub fn narrowed(initial: Initial, rank: usize) -> Initial {
    match initial {
        Initial::List(all) if rank == 0 || matches!(all.first(), Some(Initial::List(_))) => {
            all.first().cloned().unwrap_or(Initial::Value(int(0)))
        }
        flat => flat,
    }
}

fn drop_last_dimensions(program: &mut Program) {
    let mut ranks = vec![0; program.names.len()];
    change::program(program, &mut |part| match part {
        change::Part::Function(function) => {
            for Parameter { name, dimensions, .. } in &mut function.parameters {
                ranks[name.index()] = dimensions.as_ref().map_or(0, Vec::len);
                dimensions.take_if(|inner| inner.pop().is_none());
            }
        }
        change::Part::Declaration(declared) => {
            for Definition { name, dimensions, initial } in &mut declared.definitions {
                dimensions.pop();
                ranks[name.index()] = dimensions.len();
                *initial = initial.take().map(|all| narrowed(all, dimensions.len()));
            }
        }
        change::Part::Place(place) => place.indices.truncate(ranks[place.name.index()]),
        _ => {}
    });
}
