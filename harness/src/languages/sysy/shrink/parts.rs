//! Shrinking passes that delete statements, or put a part of one in its place.

use super::{Edits, edit, edit_block, set_statement};
use crate::languages::reductions::chunks;
use crate::languages::sysy::build;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;
use std::ops::Range;

const MAX_HOISTED: usize = 6;

pub fn delete(edits: &mut Edits) {
    // `main` is last and goes first, since what it no longer uses goes with it.
    let parts = walk::parts(&edits.case.program);
    let main = parts.iter().rposition(|part| matches!(part, Part::Function(_))).unwrap_or(0);
    for number in (main..parts.len()).chain(0..main) {
        let (length, is_list) = match parts[number] {
            Part::Block(statements) => (statements.len(), false),
            Part::List(items) => (items.len(), true),
            Part::Declaration(declared) if declared.definitions.len() > 1 => {
                (declared.definitions.len(), false)
            }
            _ => (0, false),
        };
        let runs = (is_list.then_some(0..length).into_iter()).chain(chunks(length));
        for range in runs {
            edit(edits, number, move |part| match part {
                change::Part::Block(statements) => delete_statements(statements, range.clone()),
                change::Part::List(items) => _ = items.drain(range.clone()),
                change::Part::Declaration(declared) => {
                    _ = declared.definitions.drain(range.clone())
                }
                _ => {}
            });
        }
    }
}

/// Of several, the declarations stay until they are unused, and a last `return` stays in any case.
fn delete_statements(statements: &mut Vec<Statement>, range: Range<usize>) {
    let (mut positions, length) = (0.., statements.len());
    statements.retain(|statement| {
        let position = positions.next().unwrap_or_default();
        let is_needed = matches!(statement, Statement::Declare(_))
            || (position + 1 == length && matches!(statement, Statement::Return(..)));
        !range.contains(&position) || (range.len() > 1 && is_needed)
    });
}

/// Puts a part of a statement in its place, and opens blocks.
pub fn hoist(edits: &mut Edits) {
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        match part {
            Part::Block(statements) => {
                for (position, inner) in statements.iter().enumerate() {
                    if let Statement::Block(inner) = inner {
                        edit_block(edits, number, move |outer| {
                            _ = outer.splice(position..=position, inner.to_vec())
                        });
                    }
                }
            }
            Part::Statement(statement) => hoist_from(edits, number, statement),
            _ => {}
        }
    }
}

fn hoist_from<'a>(edits: &mut Edits<'a>, number: usize, statement: &'a Statement) {
    let (mut inner, mut values) = (Vec::new(), Vec::new());
    walk::read::statement(statement, &mut |part| match part {
        Part::Statement(found)
            if !matches!(found, Statement::Declare(_)) && inner.len() <= MAX_HOISTED =>
        {
            inner.push(found)
        }
        Part::Expr(found) if values.len() < 3 && !matches!(found, Expr::Int(..)) => {
            values.push(found)
        }
        _ => {}
    });
    inner.into_iter().skip(1).for_each(|inner| set_statement(edits, number, move || inner.clone()));
    if let Statement::If(test, yes, Some(no)) = statement {
        set_statement(edits, number, move || Statement::clone(no));
        for branch in [yes, no] {
            set_statement(edits, number, move || Statement::If(test.clone(), branch.clone(), None));
        }
    }
    for &call in values.iter().filter(|value| matches!(value, Expr::Call(..))) {
        set_statement(edits, number, move || Statement::Evaluate(Some(call.clone())));
    }
    // Returning a value is the shortest way to show it.
    if !matches!(statement, Statement::Block(_) | Statement::Return(..)) {
        values.into_iter().for_each(|value| {
            set_statement(edits, number, move || build::returning(Some(value.clone())))
        });
    }
    if let Statement::Evaluate(Some(Expr::Call(name, arguments))) = statement
        && let (Some(Library::PutArray | Library::PutFArray), [_, Expr::Place(array)]) =
            (Library::of(*name), &arguments[..])
    {
        let first = build::place(array.name, [&array.indices[..], &[build::int(0)]].concat());
        set_statement(edits, number, move || build::returning(Some(Expr::Place(first.clone()))));
    }
    // Returning is also the shortest way to show that a place was reached.
    if matches!(statement, Statement::Evaluate(Some(_))) {
        set_statement(edits, number, || build::returning(Some(build::int(1))));
    }
    if matches!(
        statement,
        Statement::Evaluate(Some(_)) | Statement::Assign(..) | Statement::Block(_)
    ) {
        set_statement(edits, number, || Statement::Evaluate(None));
    }
}
