//! Expressions that can be solved for the children's attributes.
//!
//! From `left.Types ++ [right.Type] = wanted`, each child learns what is wanted of it.

use crate::heap::{self, Heap};
use crate::model::{Model, Op, Place, Production, Value};
use crate::notation::ast::Arithmetic;

#[derive(Debug, Clone)]
pub enum Inverse {
    /// Nothing can be told from the value.
    Any,
    /// It is this synthesized attribute of a child.
    Child(Place),
    /// A sequence: some items, then perhaps any number, then some more.
    Items(Vec<Inverse>, Option<Box<Inverse>>, Vec<Inverse>),
    Record(u32, Vec<Inverse>),
    /// It is so much more than the inner one.
    Plus(Box<Inverse>, i64),
}

impl Inverse {
    pub fn of(op: &Op, model: &Model, production: &Production) -> Inverse {
        let of = |op: &Op| Inverse::of(op, model, production);
        let all = |ops: &[Op]| ops.iter().map(of).collect();
        match op {
            Op::Attribute(place) => match model.attribute_at(production, *place) {
                Some(own) if place.occurrence > 0 && !own.inherited => Inverse::Child(*place),
                Some(own) if place.occurrence == 0 && own.inherited => Inverse::Any,
                _ => (production.rules.iter().find(|rule| rule.target() == Some(*place)))
                    .map_or(Inverse::Any, |rule| of(&rule.value)),
            },
            Op::Sequence(items) => Inverse::Items(all(items), None, Vec::new()),
            Op::Append(parts) => match &parts[..] {
                [Op::Sequence(front), rest] => {
                    Inverse::Items(all(front), Some(of(rest).into()), vec![])
                }
                [rest, Op::Sequence(back)] => {
                    Inverse::Items(vec![], Some(of(rest).into()), all(back))
                }
                _ => Inverse::Any,
            },
            Op::Record(tag, fields) => Inverse::Record(*tag, all(fields)),
            Op::Int(Arithmetic::Add, parts) => match &**parts {
                [Op::Constant(more), inner] | [inner, Op::Constant(more)] => {
                    Inverse::Plus(of(inner).into(), *more as i64)
                }
                _ => Inverse::Any,
            },
            _ => Inverse::Any,
        }
    }

    /// Tells `demand` what each child must give. False if the value cannot be had at all.
    pub fn solve(
        &self,
        value: Value,
        heap: &mut Heap,
        demand: &mut impl FnMut(Place, Value),
    ) -> bool {
        let mut each = |parts: &[Inverse], start: usize, heap: &mut Heap| {
            parts.iter().zip(start..).all(|(part, cell)| part.solve(heap.cells[cell], heap, demand))
        };
        match self {
            Inverse::Any => true,
            Inverse::Child(place) => {
                demand(*place, value);
                true
            }
            Inverse::Items(front, middle, back) => {
                let flat = heap.flatten(value);
                let Some(spare) = heap::length(flat).checked_sub(front.len() + back.len()) else {
                    return false;
                };
                let inner = heap::pointer(flat) + front.len();
                each(front, heap::pointer(flat), heap)
                    && each(back, inner + spare, heap)
                    && (middle.as_ref())
                        .map_or(spare == 0, |own| own.solve(heap::pack(spare, inner), heap, demand))
            }
            Inverse::Record(tag, fields) => {
                heap::length(value) == *tag as usize && each(fields, heap::pointer(value), heap)
            }
            // A count that has gone below zero is not worth pursuing.
            Inverse::Plus(inner, more) => match (value as i64).checked_sub(*more) {
                Some(less @ 0..) => inner.solve(less as Value, heap, demand),
                _ => false,
            },
        }
    }

    pub fn mentions(&self, occurrence: usize) -> bool {
        let any = |parts: &[Inverse]| parts.iter().any(|part| part.mentions(occurrence));
        match self {
            Inverse::Any => false,
            Inverse::Child(place) => place.occurrence as usize == occurrence,
            Inverse::Items(front, middle, back) => {
                any(front)
                    || any(back)
                    || middle.as_ref().is_some_and(|own| own.mentions(occurrence))
            }
            Inverse::Record(_, fields) => any(fields),
            Inverse::Plus(inner, _) => inner.mentions(occurrence),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::derived::tests::grammar;

    /// What the children must give, by their position, for the list to be `wanted`.
    fn demands(rule: &str, wanted: &[Value]) -> Option<Vec<(usize, Value)>> {
        let grammar = grammar(&format!(
            "synthesized L : [int] on s\nsynthesized N : int on n
s ::= a:n b:n\n    L = {rule}\nn ::= \"1\"\n    N = 1"
        ));
        let (model, mut all) = (&grammar.model, Vec::new());
        let (production, heap) = (&model.productions[0], &mut Heap::new(grammar.words.clone()));
        let wanted = heap.sequence(wanted.iter().copied());
        let demand = &mut |place: Place, value| all.push((place.occurrence as usize, value));
        let inverse = Inverse::of(&production.rules[0].value, model, production);
        inverse.solve(wanted, heap, demand).then_some(all)
    }

    #[test]
    fn a_wanted_value_is_shared_out_among_the_children() {
        assert_eq!(demands("[b.N, a.N + 2]", &[4, 7]), Some(vec![(2, 4), (1, 5)]));
        assert_eq!(demands("[a.N * b.N]", &[6]), Some(vec![]));
        assert_eq!(demands("[a.N, b.N]", &[4]), None);
        assert_eq!(demands("[a.N + 2]", &[1]), None);
    }
}
