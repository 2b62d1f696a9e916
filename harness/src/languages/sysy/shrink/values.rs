//! Shrinking passes that replace a part by the values that it had.

use super::{Edits, edit_block, set_expr};
use crate::languages::sysy::build::{self, int, literal};
use crate::languages::sysy::input;
use crate::languages::sysy::walk::{self, read::Part};
use crate::model::Case;
use faithful_reference::sysy::*;
use rustc_hash::FxHashMap;

/// What each expression that was evaluated gave, by its address.
pub struct Observations(FxHashMap<*const Expr, Seen>);

struct Seen {
    first: Value,
    last: Value,
    times: usize,
}

impl Observations {
    pub fn of(case: &Case<Program>) -> Self {
        let mut all = FxHashMap::default();
        input::watch(case, &mut |expr, value| {
            let unseen = Seen { first: value, last: value, times: 0 };
            let seen = all.entry(std::ptr::from_ref(expr)).or_insert(unseen);
            (seen.last, seen.times) = (value, seen.times + 1);
        });
        Observations(all)
    }

    pub fn first(&self, expr: &Expr) -> Option<Value> {
        self.0.get(&std::ptr::from_ref(expr)).map(|seen| seen.first)
    }

    pub fn last(&self, expr: &Expr) -> Option<Value> {
        self.0.get(&std::ptr::from_ref(expr)).map(|seen| seen.last)
    }

    pub fn times(&self, expr: &Expr) -> usize {
        self.0.get(&std::ptr::from_ref(expr)).map_or(0, |seen| seen.times)
    }
}

/// Offers edits for each expression that gives a number and is no numeral.
fn each_compound<'a>(
    edits: &mut Edits<'a>,
    offer: impl Fn(&mut Edits<'a>, usize, &'a Expr, [Value; 2]),
) {
    let seen = Observations::of(edits.case);
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        let Part::Expr(expr) = part else { continue };
        let values =
            [seen.first(expr), seen.last(expr)].map(|value| value.unwrap_or(Value::Int(0)));
        if !matches!(expr, Expr::Int(..) | Expr::Float(..)) && values[0] != Value::Void {
            offer(edits, number, expr, values);
        }
    }
}

/// Replaces an expression by a value, or by a part of it.
pub fn cut_expressions(edits: &mut Edits) {
    each_compound(edits, |edits, number, expr, values| {
        values.into_iter().for_each(|value| set_expr(edits, number, move || literal(value)));
        walk::operands(expr)
            .into_iter()
            .for_each(|operand| set_expr(edits, number, move || operand.clone()));
        [0, 1].into_iter().for_each(|value| set_expr(edits, number, move || int(value)));
    });
}

/// Replaces a statement by stores of what it leaves in the variables that are read after it.
pub fn settle_statements(edits: &mut Edits) {
    let seen = Observations::of(edits.case);
    for (number, part) in walk::parts(&edits.case.program).into_iter().enumerate() {
        let Part::Block(statements) = part else { continue };
        for (position, statement) in statements.iter().enumerate() {
            let store = |name| {
                let mut later =
                    statements[position + 1..].iter().flat_map(|later| walk::reads_of(later, name));
                Some(Statement::Assign(
                    build::place(name, Vec::new()),
                    literal(later.find_map(|read| seen.first(read))?),
                ))
            };
            if matches!(statement, Statement::While(..) | Statement::If(..) | Statement::Block(_)) {
                let stores: Vec<Statement> =
                    walk::assigned_scalars(statement).into_iter().filter_map(store).collect();
                edit_block(edits, number, move |all| {
                    _ = all.splice(position..=position, stores.clone())
                });
            }
        }
    }
}
