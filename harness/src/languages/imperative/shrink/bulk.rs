//! A shrinking pass for programs that must stay large, because their size is the cause.
//!
//! It makes many parts trivial at once. Equal parts then cost one run between them, since
//! deleting any of them gives the same text.

use super::Edits;
use crate::languages::imperative::tidy::{constants_for, filler};
use crate::languages::imperative::walk::{self, Part, PartMut};
use crate::languages::reductions::chunks;
use faithful_reference::imperative::{Command, Type};
use std::ops::Range;

/// Fewer commands than this are left to the passes that take them singly.
const FEWEST: usize = 16;

pub fn hollow_out(edits: &mut Edits) {
    let program = &edits.case.program;
    let (dialect, constant, mut count) = (program.dialect, constants_for(program), 0);
    walk::block(&program.body, &mut |part| count += usize::from(matches!(part, Part::Command(_))));
    for range in
        std::iter::once(0..count).chain(chunks(count)).filter(|range| range.len() >= FEWEST)
    {
        for truth in [1, 0] {
            change(edits, range.clone(), move |command| match command {
                Command::If(test, ..) => *test = constant(truth, Type::Boolean),
                Command::While(test, _) => *test = constant(0, Type::Boolean),
                Command::Repeat(_, test) => *test = constant(1, Type::Boolean),
                Command::Times(turns, _) => *turns = constant(truth, Type::Integer),
                _ => *command = filler(dialect),
            });
        }
    }
}

/// Changes the commands whose numbers are in a range.
fn change(edits: &mut Edits, range: Range<usize>, edit: impl Fn(&mut Command) + 'static) {
    edits.add(move |case| {
        let mut numbers = 0..;
        walk::block_mut(&mut case.program.body, &mut |part| match part {
            PartMut::Command(command)
                if numbers.next().is_some_and(|number| range.contains(&number)) =>
            {
                edit(command)
            }
            _ => {}
        });
        let filler = filler(case.program.dialect);
        walk::block_mut(&mut case.program.body, &mut |part| {
            if let PartMut::Block(commands) = part {
                commands.retain(|command| *command != filler);
            }
        });
    });
}
