//! Shrinking passes that work on variables.

use super::{Edits, arrays, edit, namesakes};
use crate::languages::names;
use crate::languages::sysy::build;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;
use rustc_hash::FxHashSet;
use std::ptr;

/// With more variables than this, there are too many pairs to merge.
const MAX_MERGED: usize = 8;

/// Changes every definition of a name, and every use of it.
fn rework<'a>(
    edits: &mut Edits<'a>,
    name: Name,
    define: impl Fn(&mut Definition) + 'a,
    index: impl Fn(&mut Vec<Expr>) + 'a,
) {
    edits.add(move |case| {
        change::program(&mut case.program, &mut |part| match part {
            change::Part::Declaration(declared) => {
                declared.definitions.iter_mut().filter(|own| own.name == name).for_each(&define)
            }
            change::Part::Place(place) if place.name == name => index(&mut place.indices),
            _ => {}
        });
    });
}

/// Takes away dimensions, initialisers, `const`, `float` and odd names.
pub fn simplify(edits: &mut Edits) {
    let program = &edits.case.program;
    rename_all(edits);
    merge(edits);
    for (number, part) in walk::parts(program).into_iter().enumerate() {
        let Part::Declaration(declared) = part else { continue };
        for (constant, ty) in [(false, declared.ty), (declared.constant, Type::Int)] {
            edit(edits, number, move |part| {
                if let change::Part::Declaration(declared) = part {
                    (declared.constant, declared.ty) = (constant, ty);
                }
            });
        }
        for &Definition { name, ref dimensions, .. } in &declared.definitions {
            rework(edits, name, |definition| definition.initial = None, |_| {});
            for gone in 0..dimensions.len() {
                let remove =
                    move |all: &mut Vec<Expr>| _ = (gone < all.len()).then(|| all.remove(gone));
                let flatten = move |definition: &mut Definition| {
                    remove(&mut definition.dimensions);
                    let Definition { initial, dimensions, .. } = definition;
                    *initial = initial.take().map(|all| arrays::narrowed(all, dimensions.len()));
                };
                rework(edits, name, flatten, remove);
            }
            let plain = (0..)
                .map(names::plain)
                .find(|plain| !program.names.contains(plain))
                .unwrap_or_default();
            edits.add(move |case| case.program.names[name.index()].clone_from(&plain));
        }
    }
}

/// The names that the program declares, in their order.
fn declared(program: &Program) -> Vec<Name> {
    let mut all = namesakes::declarations(program);
    all.retain(|name| program.names[name.index()] != "main");
    let mut is_new = vec![true; program.names.len()];
    all.retain(|name| Library::of(*name).is_none() && std::mem::take(&mut is_new[name.index()]));
    all
}

/// Plain names for all at once, which saves a run for each.
pub fn rename_all(edits: &mut Edits) {
    edits.add(|case| {
        let order = declared(&case.program);
        let names = &mut case.program.names;
        for index in (Library::ALL.len()..names.len())
            .filter(|&index| names[index] != "main")
            .collect::<Vec<_>>()
        {
            names[index] = names::plain(order.len() + index);
        }
        for (rank, name) in order.iter().enumerate() {
            if names[name.index()] != "main" {
                names[name.index()] = names::plain(rank);
            }
        }
    });
}

/// Uses an earlier variable in place of a later one.
fn merge(edits: &mut Edits) {
    let all = Some(declared(&edits.case.program))
        .filter(|all| all.len() <= MAX_MERGED)
        .unwrap_or_default();
    for (&kept, &gone) in
        (0..all.len()).flat_map(|later| all[..later].iter().zip(std::iter::repeat(&all[later])))
    {
        edits.add(move |case| {
            change::program(&mut case.program, &mut |part| match part {
                change::Part::Place(place) if place.name == gone => place.name = kept,
                _ => {}
            })
        });
    }
}

/// Puts a variable's first value in place of its uses, or declares it where it is stored.
pub fn dissolve(edits: &mut Edits) {
    let mut latest = vec![None; edits.case.program.names.len()];
    // A declaration cannot be the whole body of an `if` or a loop.
    let mut in_blocks = FxHashSet::default();
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        match part {
            Part::Block(statements) => in_blocks.extend(statements.iter().map(ptr::from_ref)),
            Part::Declaration(declared) => {
                for (position, definition) in declared.definitions.iter().enumerate() {
                    latest[definition.name.index()] = Some((number, position, declared));
                    let Some(Initial::Value(value)) = &definition.initial else { continue };
                    edits.add(move |case| {
                        in_declaration(&mut case.program, number, |all| {
                            all[position].initial = None
                        });
                        substitute(&mut case.program, definition.name, value)
                    });
                }
            }
            Part::Statement(store @ Statement::Assign(target, value))
                if in_blocks.contains(&ptr::from_ref(store)) =>
            {
                let Some((earlier, position, declared)) = latest[target.name.index()] else {
                    continue;
                };
                edits.add(move |case| {
                    walk::edit(&mut case.program, number, |part| {
                        if let change::Part::Statement(store) = part {
                            *store =
                                initialising(declared.ty, &declared.definitions[position], value);
                        }
                    });
                    in_declaration(&mut case.program, earlier, |all| _ = all.remove(position));
                });
            }
            _ => {}
        }
    }
}

fn in_declaration(program: &mut Program, number: usize, change: impl Fn(&mut Vec<Definition>)) {
    walk::edit(program, number, |part| {
        if let change::Part::Declaration(declared) = part {
            change(&mut declared.definitions)
        }
    });
}

fn initialising(ty: Type, old: &Definition, value: &Expr) -> Statement {
    let mut initial = Initial::Value(value.clone());
    if !old.dimensions.is_empty() {
        initial = Initial::List(vec![initial].into());
    }
    Statement::Declare(build::declaration(ty, old.name, old.dimensions.clone(), Some(initial)))
}

fn substitute(program: &mut Program, name: Name, value: &Expr) {
    let is_it = |expr: &Expr| matches!(expr, Expr::Place(place) if place.name == name && place.indices.is_empty());
    let mut is_circular = false;
    walk::read::expr(value, &mut |part| {
        is_circular |= matches!(part, Part::Expr(inner) if is_it(inner))
    });
    change::program(program, &mut |part| match part {
        change::Part::Expr(expr) if !is_circular && is_it(expr) => expr.clone_from(value),
        _ => {}
    });
}
