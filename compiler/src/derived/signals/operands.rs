//! What is special about an operand, and whether two operands interfere.

use super::data::Relation;
use super::{Access, Activation, Family, MANY, Signals};
use crate::heap::{self, Heap};
use crate::model::{Type, Value};
use crate::words::Word;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// So many accesses of each of two operands are compared.
pub const ACCESSES: usize = 24;
/// Integers are told apart by how many of these they reach.
const MAGNITUDES: [i64; 5] = [0, 1, 1 << 7, 1 << 15, 1 << 31];

impl Signals<'_> {
    /// How an operand came by its value: by which production, from what kind of variable, and
    /// whether the value had another static type when it was made.
    pub(super) fn route(&mut self, operand: &Activation, value: Value) -> u64 {
        let ty = self.types[operand.node as usize];
        let is_converted = *self.first_types.entry(value).or_insert(ty) != ty;
        let source = operand.loaded.map(|address| self.origin(address).map(|own| own.0));
        if is_converted && source.is_some() {
            self.emit_apart(Family::Operand, ("converted", source), "converted");
        }
        source
            .map_or(0, |source| FxBuildHasher.hash_one((operand.production, source, is_converted)))
    }

    /// Whether the first operand sets what the second reads, or the reverse, or they print different things.
    /// `bounds` has how many accesses there were before the first, between them, and after the second.
    pub(super) fn conflicts(&self, bounds: &[usize]) -> [Option<Option<u32>>; 3] {
        let [first, second] = [bounds[0]..bounds[1], bounds[1]..bounds[2]]
            .map(|own| self.accesses[own].iter().take(ACCESSES));
        let [forward, backward] =
            [(first.clone(), second.clone()), (second.clone(), first.clone())].map(
                |(setter, reader)| {
                    let is_read = |access: &Access| match *access {
                        Access::Store(address, origin) => reader
                            .clone()
                            .any(|own| *own == Access::Load(address))
                            .then_some(origin),
                        _ => None,
                    };
                    setter.filter_map(is_read).max()
                },
            );
        let [one, other] =
            [first, second].map(|mut all| all.find(|own| matches!(own, Access::Print(_))));
        [forward, backward, (one.is_some() && other.is_some() && one != other).then_some(None)]
    }

    /// A number by which a value compares with others of its constructor, and what is special about it.
    pub(super) fn classify(&mut self, value: Value, ty: &Type, heap: &Heap) -> (Value, u64) {
        match ty {
            Type::Int | Type::Bool => {
                (value, MAGNITUDES.partition_point(|&least| least <= value as i64) as u64)
            }
            Type::Float => {
                let number = f64::from_bits(value);
                (
                    value,
                    u64::from(number > 0.0) + 2 * u64::from(number.fract() != 0.0 || number < 0.0),
                )
            }
            Type::Text => {
                (heap.words.hash(Word(value)), heap.words.stem(Word(value)).len().min(2) as u64)
            }
            Type::Sequence(_) | Type::Set(_) | Type::Map(..) => {
                let length = heap::length(value) as u64;
                (length, length.min(MANY.into()))
            }
            Type::Data(data) => {
                let fields = &self.model.data[*data].constructors[heap::length(value)].fields;
                match fields.first() {
                    None => (0, 0),
                    Some((_, ty))
                        if fields.len() == 1 && !matches!(ty, Type::Data(_) | Type::Cell(_)) =>
                    {
                        self.classify(heap.cells[heap::pointer(value)], ty, heap)
                    }
                    Some(_) => {
                        let origin = self
                            .origin(heap::pointer(value))
                            .map(|(by, relation)| (by, relation == Relation::Returned));
                        (value, FxBuildHasher.hash_one(origin))
                    }
                }
            }
            _ => (0, 0),
        }
    }
}
