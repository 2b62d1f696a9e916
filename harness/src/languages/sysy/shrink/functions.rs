//! Shrinking passes that work on functions.

use super::{Edits, set_expr, set_statement};
use crate::languages::reductions::chunks;
use crate::languages::sysy::build;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;
use std::ops::Range;

pub fn functions(program: &Program) -> impl Iterator<Item = (usize, &Function)> {
    let all = program.items.iter().enumerate();
    all.filter_map(|(position, item)| {
        if let Item::Function(function) = item { Some((position, function)) } else { None }
    })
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
            Expr::Place(same) if same.name == parameter.name => {}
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

/// What a function returns, with the arguments in place of its scalar parameters.
fn result_with(function: &Function, result: &Expr, arguments: &[Expr]) -> Expr {
    let argument = |place: &Place| {
        let position = function.parameters.iter().position(|own| own.name == place.name)?;
        match (arguments.get(position)?, &place.indices[..]) {
            (argument, []) => Some(argument.clone()),
            (Expr::Place(array), indices) => {
                Some(Expr::Place(build::place(array.name, [&array.indices, indices].concat())))
            }
            _ => None,
        }
    };
    let part = |inner: &Expr| result_with(function, inner, arguments);
    faithful_reference::with_stack(|| match result {
        Expr::Place(place) => argument(place).unwrap_or_else(|| result.clone()),
        Expr::Call(name, all) => Expr::Call(*name, all.iter().map(part).collect::<Vec<_>>().into()),
        Expr::Unary(sign, inner) => Expr::Unary(*sign, part(inner).into()),
        Expr::Binary(operator, left, right) => Expr::binary(*operator, part(left), part(right)),
        other => other.clone(),
    })
}

/// Puts a function's result in place of a call, and its body in place of a statement that calls it.
pub fn inline(edits: &mut Edits) {
    let program = &edits.case.program;
    for (number, part) in walk::parts(program).into_iter().enumerate() {
        if let Part::Expr(Expr::Call(name, arguments)) = part
            && let Some((_, callee)) =
                functions(program).find(|(_, function)| function.name == *name)
            && let Some(Statement::Return(Some(result), _)) = callee.body.last()
        {
            set_expr(edits, number, move || result_with(callee, result, arguments));
        }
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
                set_statement(edits, number, move || body_with(callee, arguments));
            }
        });
    }
}

pub fn remove_parameters(edits: &mut Edits) {
    for (position, function) in functions(&edits.case.program).collect::<Vec<_>>() {
        for range in chunks(function.parameters.len()) {
            edits.add(move |case| drop_parameters(&mut case.program, position, range.clone()));
        }
    }
}

/// Takes some parameters from the function at `position`, and their arguments from its calls.
pub fn drop_parameters(program: &mut Program, position: usize, range: Range<usize>) {
    let Item::Function(function) = &mut program.items[position] else { return };
    function.parameters.drain(range.clone());
    let callee = function.name;
    change::program(program, &mut |part| match part {
        change::Part::Expr(Expr::Call(name, arguments))
            if *name == callee && arguments.len() >= range.end =>
        {
            arguments.drain(range.clone());
        }
        _ => {}
    });
}

/// Takes away a function's result, and makes its floats ints.
pub fn simplify(edits: &mut Edits) {
    for (position, function) in functions(&edits.case.program).collect::<Vec<_>>() {
        let mut offer = |change: Box<dyn Fn(&mut Function)>| {
            edits.add(move |case| {
                if let Item::Function(own) = &mut case.program.items[position] {
                    change(own)
                }
            })
        };
        offer(Box::new(|own| {
            own.result = Type::Void;
            own.body.pop_if(|last| matches!(last, Statement::Return(..)));
            change::block(&mut own.body, &mut |part| {
                if let change::Part::Statement(Statement::Return(value, _)) = part {
                    *value = None;
                }
            });
        }));
        if function.result == Type::Float {
            offer(Box::new(|own| own.result = Type::Int));
        }
        for parameter in
            (0..function.parameters.len()).filter(|&at| function.parameters[at].ty == Type::Float)
        {
            offer(Box::new(move |own| own.parameters[parameter].ty = Type::Int));
        }
    }
}
