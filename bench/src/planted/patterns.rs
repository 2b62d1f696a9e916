//! Bugs in rewrites that look two levels into an expression.

use super::Switches;
use faithful::reference::imperative::Expr::{self, Binary, Negate, Not, Number};
use faithful::reference::imperative::Operator::{self, *};

pub fn rewritten(operator: Operator, left: &Expr, right: &Expr, bugs: Switches) -> Option<Expr> {
    let join = |operator, a: &Expr, b: &Expr| Expr::binary(operator, a.clone(), b.clone());
    let is_negative =
        |expr: &Expr| matches!(expr, Negate(inner) if matches!(***inner, Number(1..)));
    Some(match (left, operator, right) {
        (Binary(Multiply, a, b), Divide, c) if bugs.on("division-before-times") => {
            join(Multiply, a, &join(Divide, b, c))
        }
        (Not(a), And, b) if bugs.on("not-binds-loosely") => Not(join(And, a, b).into()),
        (Expr::Variable(_), Divide, _) if bugs.on("x-over-x") && left == right => Number(1),
        (Number(0), Divide, _) if bugs.on("zero-over-x") => Number(0),
        (Binary(Divide, a, b), Multiply, c) if bugs.on("divisor-cancelled") && ***b == *c => {
            Expr::clone(a)
        }
        (Binary(Add, a, b), Divide, Number(_)) if bugs.on("division-distributed") => {
            join(Add, &join(Divide, a, right), &join(Divide, b, right))
        }
        (Binary(Subtract, a, b), Subtract, c) if bugs.on("minuend-cancelled") && ***a == *c => {
            Expr::clone(b)
        }
        (Binary(Multiply, a, b), Subtract, Binary(Multiply, c, d))
            if bugs.on("factor-taken-out") && a == c =>
        {
            join(Multiply, a, &join(Subtract, d, b))
        }
        (a, Divide, Negate(b)) if bugs.on("over-minus-one") && ***b == Number(1) => a.clone(),
        (a, Divide, &Number(b @ 256..)) if bugs.on("wide-shift-floors") && b.count_ones() == 1 => {
            let bias = join(Multiply, &join(Less, a, &Number(0)), &Number(b - 1));
            join(Divide, &join(Subtract, a, &bias), right)
        }
        (a, Add | Subtract, Number(2048)) if bugs.on("immediate-at-12-bits") => {
            join(operator, a, &Number(-2048))
        }
        (Binary(Multiply, a, b), Less | AtMost | AtLeast | Greater, Number(0))
            if bugs.on("factor-leaves-comparison") && is_negative(b) =>
        {
            join(operator, a, right)
        }
        (Binary(Less, a, b), Or, Binary(Greater, c, d))
            if bugs.on("less-or-greater") && (a, b) == (c, d) =>
        {
            Expr::Truth(true)
        }
        (a, Or, Not(b)) if bugs.on("x-or-not-x") && *a == ***b => a.clone(),
        (Expr::Truth(false), And, _) if bugs.on("false-and-fault") => left.clone(),
        _ => return None,
    })
}
