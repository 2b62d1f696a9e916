//! Shrinking passes that work on variables.

use super::{Edits, edit, edit_block};
use crate::languages::names;
use crate::languages::sysy::build::int;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;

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
                    definition.initial = definition.initial.take().map(first_part);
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

fn first_part(initial: Initial) -> Initial {
    match initial {
        Initial::List(all) => all.first().cloned().unwrap_or(Initial::Value(int(0))),
        value => value,
    }
}

/// The names that the program declares, in their order.
fn declared(program: &Program) -> Vec<Name> {
    let mut all = Vec::new();
    walk::read::program(program, &mut |part| match part {
        Part::Function(function) => {
            all.extend((program.names[function.name.index()] != "main").then_some(function.name));
            all.extend(function.parameters.iter().map(|parameter| parameter.name));
        }
        Part::Declaration(declared) => all.extend(declared.definitions.iter().map(|own| own.name)),
        _ => {}
    });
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

/// Puts a variable's first value in place of its uses, or a later store in place of that value.
pub fn dissolve(edits: &mut Edits) {
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        match part {
            Part::Declaration(declared) => {
                for Definition { name, initial, .. } in &declared.definitions {
                    let Some(Initial::Value(value)) = initial else { continue };
                    edits.add(move |case| substitute(&mut case.program, *name, value));
                }
            }
            Part::Block(statements) => {
                for (position, statement) in statements.iter().enumerate() {
                    if let Statement::Assign(target, value) = statement
                        && target.indices.is_empty()
                    {
                        edit_block(edits, number, move |all| {
                            initialise(all, position, target.name, value)
                        });
                    }
                }
            }
            _ => {}
        }
    }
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

/// Moves the store at `position` into the variable's declaration, if that is in the same block.
fn initialise(statements: &mut Vec<Statement>, position: usize, name: Name, value: &Expr) {
    let declarations = statements[..position].iter_mut().filter_map(|earlier| match earlier {
        Statement::Declare(declared) => Some(&mut declared.definitions),
        _ => None,
    });
    if let Some(definition) = declarations.flatten().find(|definition| definition.name == name) {
        definition.initial = Some(Initial::Value(value.clone()));
        statements.remove(position);
    }
}
