//! What each production's rules suggest that it is for.

use super::shapes::Shapes;
use super::vocabulary::{Sort, Vocabulary};
use crate::model::{Command, Model, Op, Production};
use crate::notation::ast::{Arithmetic, Relation};

#[derive(Debug, Default)]
pub struct Purpose {
    /// It has a run rule of its own.
    pub acts: bool,
    /// It has statements or declarations among its parts.
    pub has_body: bool,
    /// Its run rule has a `while`.
    pub loops: bool,
    /// Its run rule sets a cell.
    pub assigns: bool,
    /// Its run rule makes a cell.
    pub allocates: bool,
    /// Its run rule adds or subtracts.
    pub adds: bool,
    /// Its run rule asks which of two values is less.
    pub orders: bool,
    /// It has no parts but tokens, and its run rule looks at nothing else.
    pub is_literal: bool,
    /// All that it derives is a name.
    pub is_name: bool,
    /// The occurrences of its operands, if it is an operator with two.
    pub operands: Option<[usize; 2]>,
}

impl Purpose {
    pub fn of(model: &Model, shapes: &Shapes, vocabulary: &Vocabulary, index: usize) -> Self {
        let production = &model.productions[index];
        let stated = || production.runs.iter().flatten().filter(|body| body.span.is_some());
        let has = |test: fn(&Op) -> bool| stated().flat_map(|body| body.op.descendants()).any(test);
        let is_list = shapes.roles[production.symbols[0]].is_list;
        let mut children = model.children(production).map(|(_, child)| shapes.roles[child]);
        Purpose {
            acts: stated().next().is_some(),
            has_body: !is_list && children.any(|role| role.is_major),
            loops: has(|op| matches!(op, Op::Command(Command::While, _))),
            assigns: has(|op| matches!(op, Op::Command(Command::Assign(_), _))),
            allocates: has(|op| matches!(op, Op::Command(Command::NewCell, _))),
            adds: has(|op| {
                use Arithmetic::{Add, Subtract};
                matches!(op, Op::Int(Add | Subtract, _) | Op::Float(Add | Subtract, _))
            }),
            orders: has(|op| {
                use Relation::{Equal, Unequal};
                matches!(op, Op::Compare(relation, _) if ![Equal, Unequal].contains(relation))
            }),
            is_literal: model.children(production).next().is_none()
                && !has(|op| matches!(op, Op::Command(..) | Op::Variable(_))),
            is_name: is_name(model, vocabulary, production),
            operands: operands(model, shapes, production),
        }
    }
}

fn is_name(model: &Model, vocabulary: &Vocabulary, production: &Production) -> bool {
    let [left, only] = production.symbols[..] else { return false };
    match (vocabulary.stocks.get(only), &model.symbols[only].productions[..]) {
        (Some(stock), _) => stock.sort == Sort::Name,
        (None, &[below]) if only != left => is_name(model, vocabulary, &model.productions[below]),
        _ => false,
    }
}

fn operands(model: &Model, shapes: &Shapes, production: &Production) -> Option<[usize; 2]> {
    let (left, roles) = (production.symbols[0], &shapes.roles);
    let parts = model.children(production).filter(|&(_, child)| !roles[child].is_small);
    let parts: Vec<(usize, usize)> = parts.collect();
    let is_operand = |symbol: usize| roles[symbol].is_operand;
    match parts[..] {
        [(first, a), (second, b)] if [left, a, b].into_iter().all(is_operand) => {
            Some([first, second]).filter(|_| !production.hints.is_idiom)
        }
        _ => None,
    }
}
