//! How the parts of a program lie to each other: finer than traits, and without names.

use super::walk::{self, read::Part};
use faithful_reference::sysy::*;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// An expression, without its operands.
#[derive(Hash, Clone, Copy)]
enum Head {
    Binary(u8),
    Unary(u8),
    Float,
    Element,
    Call,
}

#[derive(Hash)]
enum Pattern {
    Operand { outer: Head, side: usize, inner: Head },
    ByConstant { operator: u8, is_power_of_two: bool },
    CallInLoop,
    StoreInLoop { is_element: bool },
    DeclarationInLoop,
    NestedLoop,
    TailCall,
}

/// Ints, variables and the library's functions have none, since nearly every case needs some.
fn head(expr: &Expr) -> Option<Head> {
    match expr {
        Expr::Binary(operator, ..) if operator.is_arithmetic() => {
            Some(Head::Binary(*operator as u8))
        }
        Expr::Binary(..) => Some(Head::Binary(Operator::Less as u8)),
        Expr::Unary(sign, _) => Some(Head::Unary(*sign as u8)),
        Expr::Float(..) => Some(Head::Float),
        Expr::Place(place) if !place.indices.is_empty() => Some(Head::Element),
        Expr::Call(name, _) if Library::of(*name).is_none() => Some(Head::Call),
        _ => None,
    }
}

pub fn of(program: &Program) -> Vec<u64> {
    let mut all = Vec::new();
    walk::read::program(program, &mut |part| match part {
        Part::Expr(expr) => of_expr(expr, &mut all),
        Part::Statement(Statement::While(_, body)) => {
            all.extend(statements_of(body).iter().filter_map(in_loop))
        }
        Part::Statement(Statement::Return(Some(call), _))
            if matches!(head(call), Some(Head::Call)) =>
        {
            all.push(Pattern::TailCall)
        }
        _ => {}
    });
    all.into_iter().map(|pattern| FxBuildHasher.hash_one(pattern)).collect()
}

fn of_expr(expr: &Expr, all: &mut Vec<Pattern>) {
    let Some(outer) = head(expr) else { return };
    for (position, operand) in walk::operands(expr).into_iter().enumerate() {
        let side = if matches!(outer, Head::Binary(_)) { position } else { 0 };
        all.extend(head(operand).map(|inner| Pattern::Operand { outer, side, inner }));
    }
    if let Expr::Binary(
        operator @ (Operator::Multiply | Operator::Divide | Operator::Remainder),
        _,
        right,
    ) = expr
        && let Expr::Int(value, _) = ***right
    {
        all.push(Pattern::ByConstant {
            operator: *operator as u8,
            is_power_of_two: value.is_power_of_two(),
        });
    }
}

fn statements_of(body: &Statement) -> &[Statement] {
    if let Statement::Block(all) = body { all } else { std::slice::from_ref(body) }
}

fn in_loop(statement: &Statement) -> Option<Pattern> {
    match statement {
        Statement::Assign(target, _) => {
            Some(Pattern::StoreInLoop { is_element: !target.indices.is_empty() })
        }
        Statement::Evaluate(Some(Expr::Call(..))) => Some(Pattern::CallInLoop),
        Statement::Declare(_) => Some(Pattern::DeclarationInLoop),
        Statement::While(..) => Some(Pattern::NestedLoop),
        _ => None,
    }
}
