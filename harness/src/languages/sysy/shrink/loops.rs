//! Shrinking passes that turn loops into straight code.

use super::values::Observations;
use super::{Edits, set_statement};
use crate::languages::sysy::build::{self, literal};
use crate::languages::sysy::walk::{self, read::Part};
use faithful_reference::sysy::*;

/// Puts one turn of a loop in its place: the first, the last, or the first two.
pub fn unroll(edits: &mut Edits) {
    let seen = Observations::of(edits.case);
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        let Part::Statement(Statement::While(test, body)) = part else { continue };
        let mut last_turn: Vec<Statement> = Vec::new();
        for name in walk::assigned_scalars(body) {
            let mut reads = walk::reads_of(body, name).into_iter();
            let value = reads.find_map(|read| seen.last(read));
            last_turn
                .extend(value.map(|value| {
                    Statement::Assign(build::place(name, Vec::new()), literal(value))
                }));
        }
        last_turn.push(Statement::clone(body));
        set_statement(edits, number, move || Statement::If(test.clone(), body.clone(), None));
        set_statement(edits, number, move || Statement::Block(last_turn.clone().into()));
        set_statement(edits, number, move || {
            Statement::Block(vec![Statement::clone(body); 2].into())
        });
    }
}
