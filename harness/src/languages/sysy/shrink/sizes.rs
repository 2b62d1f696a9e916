//! Trades many parts for one large one, where a failure needs a large frame or much code.
//!
//! One array fills a frame as well as a hundred variables do, and many compilers turn its
//! initialiser into a store for each element.

use super::Edits;
use crate::languages::reductions::chunks;
use crate::languages::sysy::build::{declaration, int};
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;

/// A program with fewer parts has nothing to trade.
const FEWEST_PARTS: usize = 24;
/// Past the offsets of 12 and of 16 bits, and then past the reach of a jump.
const LENGTHS: [i32; 3] = [1_100, 17_000, 140_000];
/// So many of the longest runs of each block are tried.
const RUNS: usize = 7;

pub fn trade(edits: &mut Edits) {
    let program = &edits.case.program;
    let parts = walk::parts(program);
    if parts.len() < FEWEST_PARTS {
        return;
    }
    let spelling =
        (0..).map(crate::languages::names::plain).find(|own| !program.names.contains(own));
    let (spelling, name) = (spelling.unwrap_or_default(), Name::new(program.names.len()));
    for (number, part) in parts.into_iter().enumerate() {
        let Part::Block(statements) = part else { continue };
        let last = statements.len()
            - usize::from(matches!(statements.last(), Some(Statement::Return(..))));
        let runs = std::iter::once(0..last).chain(chunks(last)).filter(|run| run.len() > 1);
        for run in runs.take(RUNS) {
            for (length, is_filled) in
                LENGTHS.into_iter().flat_map(|own| [(own, false), (own, true)])
            {
                let (spelling, run) = (spelling.clone(), run.clone());
                edits.add(move |case| {
                    let initial =
                        is_filled.then(|| Initial::List(vec![Initial::Value(int(1))].into()));
                    let array = Statement::Declare(declaration(
                        Type::Int,
                        name,
                        vec![int(length)],
                        initial,
                    ));
                    case.program.names.push(spelling.clone());
                    walk::edit(&mut case.program, number, |part| {
                        if let change::Part::Block(statements) = part {
                            replace_run(statements, run.clone(), array.clone());
                        }
                    });
                });
            }
        }
    }
}

/// The run's declarations stay until they are unused.
fn replace_run(statements: &mut Vec<Statement>, run: std::ops::Range<usize>, array: Statement) {
    let kept = statements[run.clone()].iter().filter(|own| matches!(own, Statement::Declare(_)));
    let new: Vec<Statement> = [array].into_iter().chain(kept.cloned()).collect();
    statements.splice(run, new);
}
