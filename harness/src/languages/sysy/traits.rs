//! The notable things in a program.

use super::features::LARGEST_SMALL;
use super::walk::{self, read::Part};
use crate::languages::names;
use faithful_reference::sysy::*;

fn is_long(length: &Expr) -> bool {
    matches!(length, Expr::Int(64.., _))
}

pub fn of(program: &Program) -> Vec<&'static str> {
    let mut traits = Vec::new();
    let mut declared: Vec<Name> = Vec::new();
    let mut note = |all: &[(bool, &'static str)]| {
        traits.extend(all.iter().filter(|(holds, _)| *holds).map(|(_, name)| *name))
    };
    program
        .items
        .iter()
        .for_each(|item| note(&[(matches!(item, Item::Declaration(_)), "globals")]));
    let mut current = Name::new(0);
    for part in walk::parts(program) {
        match part {
            Part::Function(Function { result, name, parameters, .. }) => {
                current = *name;
                declared.extend(parameters.iter().map(|parameter| parameter.name));
                note(&[
                    (program.names[name.index()] != "main", "functions"),
                    (
                        *result == Type::Float
                            || parameters.iter().any(|parameter| parameter.ty == Type::Float),
                        "floats",
                    ),
                    (parameters.len() > 8, "many parameters"),
                    (
                        parameters.iter().any(|parameter| parameter.dimensions.is_some()),
                        "array parameter",
                    ),
                ]);
            }
            Part::Declaration(Declaration { constant, ty, definitions }) => {
                declared.extend(definitions.iter().map(|definition| definition.name));
                let rank = definitions
                    .iter()
                    .map(|definition| definition.dimensions.len())
                    .max()
                    .unwrap_or(0);
                note(&[
                    (*constant, "constants"),
                    (*ty == Type::Float, "floats"),
                    (rank > 0, "arrays"),
                    (rank > 1, "several dimensions"),
                    (
                        definitions.iter().flat_map(|own| &own.dimensions).any(is_long),
                        "large array",
                    ),
                ]);
            }
            Part::List(all) => note(&[
                (true, "array initialiser"),
                (all.iter().any(|item| matches!(item, Initial::List(_))), "nested initialiser"),
            ]),
            Part::Statement(statement) => note(&[
                (matches!(statement, Statement::Assign(..)), "assignment"),
                (matches!(statement, Statement::If(..)), "if"),
                (matches!(statement, Statement::If(_, _, Some(_))), "else"),
                (matches!(statement, Statement::While(..)), "while"),
                (matches!(statement, Statement::Break(_)), "break"),
                (matches!(statement, Statement::Continue(_)), "continue"),
            ]),
            Part::Expr(Expr::Call(name, _)) => {
                let routine = Library::of(*name).map_or("", Library::spelling);
                note(&[
                    (routine.starts_with("get"), "read"),
                    (routine.starts_with("put"), "output"),
                    (*name == current, "recursion"),
                ]);
            }
            Part::Expr(Expr::Int(value, radix)) => note(&[
                (*value > LARGEST_SMALL, "large numeral"),
                (*radix != Radix::Decimal, "octal or hexadecimal"),
            ]),
            Part::Expr(Expr::Float(_, radix)) => {
                note(&[(true, "floats"), (*radix != Radix::Decimal, "hexadecimal float")])
            }
            Part::Expr(Expr::Unary(sign, _)) => {
                note(&[(true, ["unary plus", "negation", "!"][*sign as usize])])
            }
            Part::Expr(Expr::Binary(operator, ..)) => note(&[(true, operator.spelling())]),
            Part::Expr(_) | Part::Block(_) | Part::Place(_) => {}
        }
    }
    declared.sort_by_key(|name| name.index());
    for same in declared.chunk_by(|a, b| a == b) {
        traits.extend(
            names::traits(&program.names[same[0].index()], &[])
                .chain(same[1..].iter().map(|_| "name declared again")),
        );
    }
    traits
}
