//! A shrinking pass that shows a wrong value sooner, so that what carried it to the output can go.
//!
//! Each edit is two changes at once, since neither is smaller and still failing alone.

use super::Edits;
use crate::languages::imperative::{tidy, walk};
use faithful_reference::imperative::{Command, Dialect, Expr, Type};

/// Every variable is tried in every place, so this waits until few are left.
const MAX_COMMANDS: usize = 12;

pub fn show_sooner(edits: &mut Edits) {
    let program = &edits.case.program;
    let blocks = walk::blocks(program);
    let commands: usize = blocks.iter().map(|block| block.len()).sum();
    // IMP shows every variable anyway.
    if commands > MAX_COMMANDS || program.dialect == Dialect::Imp {
        return;
    }
    let types = walk::types(program);
    let variables =
        walk::used(program).into_iter().filter(|used| types[used.index()] == Type::Integer);
    let numeral = program.dialect.is_wren().then_some(Expr::Number(0));
    for value in variables.map(Expr::Variable).chain(numeral) {
        let show = Command::Write(vec![value]);
        for (position, top) in program.body.iter().enumerate() {
            let mut ending = |last: Vec<Command>| {
                edits.add(move |case| _ = case.program.body.splice(position.., last.clone()))
            };
            ending(vec![show.clone()]);
            for inner in walk::blocks_of(top) {
                (1..=inner.len()).for_each(|kept| {
                    ending([&inner[..kept], std::slice::from_ref(&show)].concat())
                });
            }
            for changed in with_one_replaced(top, &show) {
                ending(vec![changed]);
            }
            for changed in with_one_replaced(top, &tidy::filler(program.dialect)) {
                ending(vec![changed, show.clone()]);
            }
        }
    }
}

/// A command with each of its inner commands in turn replaced.
fn with_one_replaced(command: &Command, with: &Command) -> Vec<Command> {
    let inner: usize = walk::blocks_of(command).iter().map(|block| block.len()).sum();
    let replaced = |chosen: usize| {
        let (mut copy, mut numbers) = (command.clone(), 0..);
        walk::command_mut(&mut copy, &mut |part| match part {
            walk::PartMut::Command(found) if numbers.next() == Some(chosen) => {
                *found = with.clone()
            }
            _ => {}
        });
        copy
    };
    (1..=inner).map(replaced).collect()
}
