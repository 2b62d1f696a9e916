//! Shrinking passes that work on statements, expressions and variables.

use super::build::{self, int, literal};
use super::walk::{self, change, read::Part};
use crate::language::Case;
use crate::languages::names;
use crate::languages::reductions::{chunks, lower};
use faithful_reference::Settings;
use faithful_reference::sysy::*;
use rustc_hash::FxHashMap;

pub type Edits<'a> = crate::languages::reductions::Edits<'a, Program>;

const MAX_HOISTED: usize = 6;

fn set_expr<'a>(edits: &mut Edits<'a>, number: usize, with: impl Fn() -> Expr + 'a) {
    edits.add(move |case| {
        walk::edit(&mut case.program, number, |part| {
            if let change::Part::Expr(expr) = part {
                *expr = with()
            }
        })
    });
}

pub fn set_statement<'a>(edits: &mut Edits<'a>, number: usize, with: impl Fn() -> Statement + 'a) {
    edits.add(move |case| {
        walk::edit(&mut case.program, number, |part| {
            if let change::Part::Statement(statement) = part {
                *statement = with()
            }
        })
    });
}

/// The value that each expression has when it is first evaluated, by its address.
fn first_values(case: &Case<Program>) -> FxHashMap<*const Expr, Value> {
    let (mut values, mut state, mut sink) =
        (FxHashMap::default(), State::default(), std::io::sink());
    let mut note = |expr: &Expr, value| _ = values.entry(std::ptr::from_ref(expr)).or_insert(value);
    let settings = Settings { steps: Some(200_000), ..Settings::default() };
    let mut interpreter =
        Interpreter::new(&case.program.items, &mut state, &case.input, &settings, &mut sink);
    interpreter.watcher = Some(&mut note);
    interpreter.run(&case.program);
    values
}

pub fn delete(edits: &mut Edits) {
    // Later parts first: `main` is last, and what it no longer uses goes with it.
    let parts = walk::parts(&edits.case.program);
    let main = parts.iter().rposition(|part| matches!(part, Part::Function(_))).unwrap_or(0);
    for number in (main..parts.len()).chain(0..main) {
        let length = match parts[number] {
            Part::Block(statements) => statements.len(),
            Part::List(items) => items.len(),
            Part::Declaration(declared) if declared.definitions.len() > 1 => {
                declared.definitions.len()
            }
            _ => 0,
        };
        for range in chunks(length) {
            edits.add(move |case| {
                walk::edit(&mut case.program, number, |part| match part {
                    change::Part::Block(statements) => _ = statements.drain(range.clone()),
                    change::Part::List(items) => _ = items.drain(range.clone()),
                    change::Part::Declaration(declared) => {
                        _ = declared.definitions.drain(range.clone())
                    }
                    _ => {}
                });
            });
        }
    }
}

/// Puts a part of a statement in its place, and opens blocks.
pub fn hoist(edits: &mut Edits) {
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        match part {
            Part::Block(statements) => {
                for (position, inner) in statements.iter().enumerate() {
                    if let Statement::Block(inner) = inner {
                        edits.add(move |case| {
                            walk::edit(&mut case.program, number, |part| {
                                if let change::Part::Block(outer) = part {
                                    outer.splice(position..=position, inner.to_vec());
                                }
                            });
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
        Part::Expr(found) if values.len() < 3 && !walk::operands(found).is_empty() => {
            values.push(found)
        }
        _ => {}
    });
    inner.into_iter().skip(1).for_each(|inner| set_statement(edits, number, move || inner.clone()));
    if let Statement::If(test, yes, Some(_)) = statement {
        set_statement(edits, number, move || Statement::If(test.clone(), yes.clone(), None));
    }
    // Returning a value is the shortest way to show it.
    if !matches!(statement, Statement::Block(_) | Statement::Return(..)) {
        values.into_iter().for_each(|value| {
            set_statement(edits, number, move || build::returning(Some(value.clone())))
        });
    }
    if matches!(
        statement,
        Statement::Evaluate(Some(_)) | Statement::Assign(..) | Statement::Block(_)
    ) {
        set_statement(edits, number, || Statement::Evaluate(None));
    }
}

/// Replaces an expression by its value, or by a part of it.
pub fn cut_expressions(edits: &mut Edits) {
    let values = first_values(edits.case);
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        let Part::Expr(expr) = part else { continue };
        let value = values.get(&std::ptr::from_ref(expr)).copied();
        if !matches!(expr, Expr::Int(..) | Expr::Float(..)) && value != Some(Value::Void) {
            set_expr(edits, number, move || literal(value.unwrap_or(Value::Int(0))));
            walk::operands(expr)
                .into_iter()
                .for_each(|operand| set_expr(edits, number, move || operand.clone()));
            [0, 1].into_iter().for_each(|value| set_expr(edits, number, move || int(value)));
        }
    }
}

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
pub fn simplify_variables(edits: &mut Edits) {
    let program = &edits.case.program;
    for (number, part) in walk::parts(program).into_iter().enumerate() {
        let Part::Declaration(declared) = part else { continue };
        for (constant, ty) in [(false, declared.ty), (declared.constant, Type::Int)] {
            edits.add(move |case| {
                walk::edit(&mut case.program, number, |part| {
                    if let change::Part::Declaration(declared) = part {
                        (declared.constant, declared.ty) = (constant, ty);
                    }
                });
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

pub fn lower_numbers(edits: &mut Edits) {
    let items: Vec<&str> = edits.case.input.split_inclusive([' ', '\n']).collect();
    for range in chunks(items.len()) {
        let input = [&items[..range.start], &items[range.end..]].concat().concat();
        edits.add(move |case| case.input.clone_from(&input));
    }
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        match part {
            Part::Expr(&Expr::Int(value, radix)) => {
                let plain = (radix != Radix::Decimal).then_some(value as i64);
                lower(value as i64)
                    .into_iter()
                    .chain(plain)
                    .for_each(|smaller| set_expr(edits, number, move || int(smaller as i32)));
            }
            Part::Expr(&Expr::Float(value, _)) => {
                let simpler = [
                    Value::Int(0),
                    Value::Int(1),
                    Value::Float(0.5),
                    Value::Float(value.trunc()),
                    Value::Float(value),
                ];
                simpler
                    .into_iter()
                    .for_each(|simpler| set_expr(edits, number, move || literal(simpler)));
            }
            _ => {}
        }
    }
}
