//! Shrinking passes that work on functions, and the removal of what is unused.

use super::build;
use super::reduce_parts::Edits;
use super::walk::{self, change, read::Part};
use crate::language::Case;
use faithful_reference::sysy::*;

fn functions(program: &Program) -> impl Iterator<Item = (usize, &Function)> {
    let all = program.items.iter().enumerate();
    all.filter_map(|(position, item)| {
        if let Item::Function(function) = item { Some((position, function)) } else { None }
    })
}

/// Drops the functions and variables that nothing mentions, unless their first value calls something.
pub fn remove_unused(case: &mut Case<Program>) {
    let program = &mut case.program;
    let mut used: Vec<bool> = program.names.iter().map(|name| name == "main").collect();
    let mut inside = None;
    walk::read::program(program, &mut |part| match part {
        Part::Function(function) => inside = Some(function.name),
        Part::Expr(&Expr::Call(name, _)) if inside != Some(name) => used[name.index()] = true,
        Part::Place(place) => used[place.name.index()] = true,
        _ => {}
    });
    let keeps = |declared: &mut Declaration| {
        let is_needed = |definition: &Definition| {
            used[definition.name.index()] || definition.initial.as_ref().is_some_and(calls)
        };
        declared.definitions.retain(is_needed);
        !declared.definitions.is_empty()
    };
    change::program(program, &mut |part| {
        if let change::Part::Block(statements) = part {
            statements.retain_mut(|statement| {
                if let Statement::Declare(local) = statement { keeps(local) } else { true }
            });
        }
    });
    program.items.retain_mut(|item| match item {
        Item::Declaration(global) => keeps(global),
        Item::Function(function) => used[function.name.index()],
    });
}

fn calls(initial: &Initial) -> bool {
    let mut found = false;
    match initial {
        Initial::Value(value) => {
            walk::read::expr(value, &mut |part| found |= matches!(part, Part::Expr(Expr::Call(..))))
        }
        Initial::List(all) => found = faithful_reference::with_stack(|| all.iter().any(calls)),
    }
    found
}

/// A function's body as a block that begins by declaring its parameters.
fn body_with(function: &Function, arguments: &[Expr]) -> Statement {
    let mut body = function.body.clone();
    let mut statements = Vec::new();
    for (parameter, argument) in function.parameters.iter().zip(arguments) {
        match argument {
            Expr::Place(array) if parameter.dimensions.is_some() => {
                change::block(&mut body, &mut |part| match part {
                    change::Part::Place(place)
                        if place.name == parameter.name
                            && array.indices.iter().all(|index| matches!(index, Expr::Int(..))) =>
                    {
                        *place =
                            build::place(array.name, [&array.indices[..], &place.indices].concat());
                    }
                    _ => {}
                })
            }
            _ => {
                let initial = Some(Initial::Value(argument.clone()));
                statements.push(Statement::Declare(build::declaration(
                    parameter.ty,
                    parameter.name,
                    Vec::new(),
                    initial,
                )));
            }
        }
    }
    Statement::Block([statements, body].concat().into())
}

/// Puts a function's body in place of a statement that calls it.
pub fn inline(edits: &mut Edits) {
    let program = &edits.case.program;
    for (number, part) in walk::parts(program).into_iter().enumerate() {
        let Part::Statement(
            statement @ (Statement::Evaluate(_)
            | Statement::Return(..)
            | Statement::Assign(..)
            | Statement::Declare(_)),
        ) = part
        else {
            continue;
        };
        walk::read::statement(statement, &mut |part| {
            if let Part::Expr(Expr::Call(name, arguments)) = part
                && let Some((_, callee)) =
                    functions(program).find(|(_, function)| function.name == *name)
            {
                super::reduce_parts::set_statement(edits, number, move || {
                    body_with(callee, arguments)
                });
            }
        });
    }
}

pub fn remove_parameters(edits: &mut Edits) {
    for (position, function) in functions(&edits.case.program).collect::<Vec<_>>() {
        for range in crate::languages::reductions::chunks(function.parameters.len()) {
            edits.add(move |case| {
                change::program(&mut case.program, &mut |part| match part {
                    change::Part::Expr(Expr::Call(name, arguments))
                        if *name == function.name && arguments.len() >= range.end =>
                    {
                        arguments.drain(range.clone());
                    }
                    _ => {}
                });
                if let Item::Function(own) = &mut case.program.items[position] {
                    own.parameters.drain(range.clone());
                }
            });
        }
    }
}
