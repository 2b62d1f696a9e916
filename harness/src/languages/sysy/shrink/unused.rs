//! Removes the functions and variables that nothing mentions.

use super::Edits;
use crate::languages::reductions::chunks;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;

/// For each name, whether it is read, assigned or called from outside itself.
pub fn mentioned(program: &Program) -> Vec<bool> {
    let mut used: Vec<bool> = program.names.iter().map(|name| name == "main").collect();
    let mut inside = None;
    walk::read::program(program, &mut |part| match part {
        Part::Function(function) => inside = Some(function.name),
        Part::Expr(&Expr::Call(name, _)) if inside != Some(name) => used[name.index()] = true,
        Part::Place(place) => used[place.name.index()] = true,
        _ => {}
    });
    used
}

/// Drops those of the `chosen` names that are unused, or become so.
pub fn drop_among(program: &mut Program, chosen: &[bool]) {
    let mut has_dropped = true;
    while std::mem::take(&mut has_dropped) {
        let used = mentioned(program);
        let mut stays = |name: Name, has_effect: bool| {
            let goes =
                chosen.get(name.index()) == Some(&true) && !used[name.index()] && !has_effect;
            has_dropped |= goes;
            !goes
        };
        change::program(program, &mut |part| {
            if let change::Part::Block(statements) = part {
                statements.retain_mut(|statement| {
                    if let Statement::Declare(local) = statement {
                        thin(local, &mut stays)
                    } else {
                        true
                    }
                });
            }
        });
        program.items.retain_mut(|item| match item {
            Item::Declaration(global) => thin(global, &mut stays),
            Item::Function(function) => stays(function.name, false),
        });
    }
}

/// Tells whether any definition is left.
fn thin(declared: &mut Declaration, stays: &mut impl FnMut(Name, bool) -> bool) -> bool {
    declared.definitions.retain(|definition| {
        stays(definition.name, definition.initial.as_ref().is_some_and(calls_own))
    });
    !declared.definitions.is_empty()
}

/// Reading does not count, since what was read goes from the input too.
fn calls_own(initial: &Initial) -> bool {
    let mut found = false;
    match initial {
        Initial::Value(value) => walk::read::expr(value, &mut |part| {
            found |= matches!(part, Part::Expr(Expr::Call(name, _)) if Library::of(*name).is_none())
        }),
        Initial::List(all) => found = faithful_reference::with_stack(|| all.iter().any(calls_own)),
    }
    found
}

/// All that is unused at once, and then fewer and fewer.
pub fn remove(edits: &mut Edits) {
    let used = mentioned(&edits.case.program);
    let mut unused = Vec::new();
    walk::read::program(&edits.case.program, &mut |part| match part {
        Part::Function(function) => unused.push(function.name.index()),
        Part::Declaration(declared) => {
            unused.extend(declared.definitions.iter().map(|own| own.name.index()))
        }
        _ => {}
    });
    unused.retain(|&name| !used[name]);
    for range in std::iter::once(0..unused.len()).chain(chunks(unused.len())) {
        let (names, count) = (unused[range].to_vec(), used.len());
        edits.add(move |case| {
            let mut chosen = vec![false; count];
            names.iter().for_each(|&name| chosen[name] = true);
            drop_among(&mut case.program, &chosen)
        });
    }
}
