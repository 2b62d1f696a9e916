//! Bugs in precedence, folding, algebra and literals.

use super::{Switches, patterns};
use faithful::reference::imperative::Operator::{self, *};
use faithful::reference::imperative::{Expr, Type};

pub fn rewrite(expr: &mut Expr, bugs: Switches) {
    match expr {
        Expr::Binary(_, left, right) => {
            [left, right].into_iter().for_each(|side| rewrite(side, bugs))
        }
        Expr::Negate(inner) | Expr::Not(inner) | Expr::Group(inner) => rewrite(inner, bugs),
        _ => {}
    }
    let wrong = match &*expr {
        Expr::Binary(operator, left, right) => misparsed(*operator, left, right, bugs)
            .or_else(|| simplified(*operator, left, right, bugs))
            .or_else(|| patterns::rewritten(*operator, left, right, bugs)),
        Expr::Negate(inner) if bugs.on("negation-dropped") => Some(Expr::clone(inner)),
        Expr::Negate(inner)
            if bugs.on("double-negation") && matches!(***inner, Expr::Negate(_)) =>
        {
            Some(Expr::clone(inner))
        }
        Expr::Not(inner) => negated(inner, bugs),
        Expr::Number(value @ 128..=255) if bugs.on("signed-byte-literal") => {
            Some(Expr::Number(value - 256))
        }
        Expr::Number(32768) if bugs.on("literal-at-16-bits") => Some(Expr::Number(-32768)),
        Expr::Number(2147483648) if bugs.on("literal-at-32-bits") => {
            Some(Expr::Number(-2147483648))
        }
        Expr::Number(value) if bugs.on("literal-as-double") => {
            Some(Expr::Number(*value as f64 as i64))
        }
        _ => None,
    };
    if let Some(wrong) = wrong {
        *expr = wrong;
    }
}

/// The tree that a parser with the wrong precedence builds from the same text.
fn misparsed(operator: Operator, left: &Expr, right: &Expr, bugs: Switches) -> Option<Expr> {
    let leans_right = match (left, operator) {
        (Expr::Binary(Subtract, ..), Add | Subtract) => bugs.on("minus-associates-right"),
        (Expr::Binary(Divide, ..), Divide) => bugs.on("division-associates-right"),
        (Expr::Binary(Divide, ..), Multiply) => bugs.on("times-before-division"),
        (Expr::Negate(inner), Add) if bugs.on("negation-binds-loosely") => {
            return Some(Expr::Negate(Expr::binary(Add, Expr::clone(inner), right.clone()).into()));
        }
        _ => false,
    };
    let leans_left = match (operator, right) {
        (Add | Subtract, Expr::Binary(Multiply, ..)) => bugs.on("flat-arithmetic"),
        (Or, Expr::Binary(And, ..)) => bugs.on("flat-logic"),
        _ => false,
    };
    match (left, right) {
        (Expr::Binary(first, a, b), c) if leans_right => Some(Expr::Binary(
            *first,
            a.clone(),
            Expr::Binary(operator, b.clone(), c.clone().into()).into(),
        )),
        (a, Expr::Binary(second, b, c)) if leans_left => Some(Expr::Binary(
            *second,
            Expr::Binary(operator, a.clone().into(), b.clone()).into(),
            c.clone(),
        )),
        _ => None,
    }
}

fn constant(expr: &Expr) -> Option<i64> {
    match expr.bare() {
        Expr::Number(value) => Some(*value),
        Expr::Negate(inner) => constant(inner)?.checked_neg(),
        Expr::Binary(Subtract, left, right) => constant(left)?.checked_sub(constant(right)?),
        _ => None,
    }
}

fn simplified(operator: Operator, left: &Expr, right: &Expr, bugs: Switches) -> Option<Expr> {
    let is_variable = matches!(left, Expr::Variable(_));
    Some(match (constant(left), operator, constant(right)) {
        (Some(a), Divide, Some(b @ 1..)) if bugs.on("folded-division-floors") => {
            Expr::Number(a.div_euclid(b))
        }
        (Some(a), Add, Some(b)) if bugs.on("folding-wraps-at-32-bits") => {
            Expr::Number((a.wrapping_add(b) as i32).into())
        }
        (Some(0), Subtract, None) if bugs.on("zero-minus-x") => right.clone(),
        (Some(1), Divide, None) if bugs.on("one-over-x") => right.clone(),
        (None, Multiply, Some(0)) if bugs.on("times-zero-is-x") => left.clone(),
        (None, Multiply, Some(8)) if bugs.on("shift-off-by-one") => {
            Expr::binary(Multiply, left.clone(), Expr::Number(4))
        }
        (None, Divide, Some(2)) if bugs.on("halving-by-shift") => {
            let is_negative = Expr::binary(Less, left.clone(), Expr::Number(0));
            Expr::binary(Divide, Expr::binary(Subtract, left.clone(), is_negative), right.clone())
        }
        (None, AtMost, None) if bugs.on("x-at-most-x") && is_variable && left == right => {
            Expr::Truth(false)
        }
        (_, Or, _) if bugs.on("true-or-x") && *left == Expr::Truth(true) => right.clone(),
        (None, Subtract, Some(b)) if bugs.on("constants-regrouped") => match left {
            Expr::Binary(Subtract, x, a) => {
                Expr::Binary(Subtract, x.clone(), Expr::Number(constant(a)?.checked_sub(b)?).into())
            }
            _ => return None,
        },
        _ if bugs.on("pam-reversed-when-compound")
            && matches!(operator, Less | AtMost | Greater | AtLeast)
            && matches!(right.bare(), Expr::Binary(..)) =>
        {
            Expr::binary(operator, right.clone(), left.clone())
        }
        _ => return None,
    })
}

fn negated(test: &Expr, bugs: Switches) -> Option<Expr> {
    match test {
        Expr::Binary(Less, a, b) if bugs.on("not-less-is-greater") => {
            Some(Expr::Binary(Greater, a.clone(), b.clone()))
        }
        Expr::Binary(operator, a, b)
            if bugs.on("half-of-de-morgan") && operator.operands() == Type::Boolean =>
        {
            Some(Expr::binary(*operator, Expr::Not(a.clone()), Expr::Not(b.clone())))
        }
        _ => None,
    }
}
