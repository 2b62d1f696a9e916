//! Reads a value from the input, where a numeral in its place would let an optimiser fold the bug away.

use super::values::Observations;
use super::{Edits, functions, replace_expr, unused};
use crate::languages::sysy::input::{self, Reads};
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;
use std::rc::Rc;

/// A long input is no simpler than the expression that it stands for.
const MAX_READS: usize = 4;
/// Each round drops one link of a chain of stores, at the cost of a walk over the program.
const MAX_ROUNDS: usize = 8;

pub fn read_instead(edits: &mut Edits) {
    let (original, seen) = (edits.case, Observations::of(edits.case));
    let before = Rc::new((read_names(&original.program), unused::mentioned(&original.program)));
    for (number, part) in walk::parts(&original.program).into_iter().enumerate() {
        let Part::Expr(expr) = part else { continue };
        let Some(reader) = seen.first(expr).and_then(input::stand_in) else { continue };
        if matches!(expr, Expr::Int(..) | Expr::Float(..)) || seen.times(expr) > MAX_READS {
            continue;
        }
        let before = before.clone();
        edits.add(move |case| {
            let (was_read, was_mentioned) = &*before;
            replace_expr(&mut case.program, number, || reader.clone());
            drop_unread(&mut case.program, was_read, was_mentioned);
            Reads::with(original, Some(expr)).refit(case);
        });
    }
}

/// The variable that a statement only writes.
fn target(statement: &Statement) -> Option<Name> {
    match statement {
        Statement::Assign(place, _) => Some(place.name),
        Statement::Evaluate(Some(Expr::Call(name, arguments))) => {
            match (Library::of(*name)?, &arguments[..]) {
                (Library::GetArray | Library::GetFArray, [Expr::Place(array)]) => Some(array.name),
                _ => None,
            }
        }
        _ => None,
    }
}

/// For each name, whether it is read for more than its own next value.
fn read_names(program: &Program) -> Vec<bool> {
    let (mut is_read, mut written) = (vec![false; program.names.len()], None);
    walk::read::program(program, &mut |part| match part {
        Part::Statement(statement) => written = target(statement),
        Part::Expr(Expr::Place(place)) => {
            is_read[place.name.index()] |= written != Some(place.name)
        }
        _ => {}
    });
    is_read
}

/// Drops the stores, parameters and declarations of what was read, and no longer is.
fn drop_unread(program: &mut Program, was_read: &[bool], was_mentioned: &[bool]) {
    for _ in 0..MAX_ROUNDS {
        let (size, is_read) = (walk::parts(program).len(), read_names(program));
        let goes = |name: Name| was_read[name.index()] && !is_read[name.index()];
        change::program(program, &mut |part| {
            if let change::Part::Block(statements) = part {
                statements.retain(|statement| !target(statement).is_some_and(goes));
            }
        });
        let idle = functions::functions(program).flat_map(|(position, function)| {
            let all = function.parameters.iter().enumerate().rev();
            all.filter(|(_, own)| goes(own.name)).map(move |(index, _)| (position, index))
        });
        for (position, index) in idle.collect::<Vec<_>>() {
            functions::drop_parameters(program, position, index..index + 1);
        }
        unused::drop_among(program, was_mentioned);
        if walk::parts(program).len() == size {
            break;
        }
    }
}
