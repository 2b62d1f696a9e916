//! Orders and prints values, guided by their types.

use crate::heap::{self, Heap};
use crate::model::{Model, Type, Value};
use crate::words::Word;
use std::cell::Cell;
use std::cmp::Ordering;

/// Runs `work` with room on the stack, however deep the recursion that calls it.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 4 << 20, work)
}

/// A view of the heap that gives up after `budget` steps: shared values can be vast.
pub struct Values<'a> {
    pub model: &'a Model,
    pub heap: &'a Heap,
    pub budget: Cell<usize>,
}

impl<'a> Values<'a> {
    pub fn new(model: &'a Model, heap: &'a Heap, budget: usize) -> Self {
        Values { model, heap, budget: Cell::new(budget) }
    }

    fn spend(&self) -> bool {
        self.budget.replace(self.budget.get().saturating_sub(1)) > 0
    }

    /// The values directly inside a compound one. A map's keys and values alternate.
    fn parts<'t>(
        &'t self,
        ty: &'t Type,
        value: Value,
    ) -> Box<dyn Iterator<Item = (&'t Type, Value)> + 't> {
        let fields = self.heap.cells[heap::pointer(value)..].iter().copied();
        match ty {
            Type::Tuple(types) => Box::new(types.iter().zip(fields)),
            Type::Data(data) => {
                let constructor = &self.model.data[*data].constructors[heap::length(value)];
                Box::new(constructor.fields.iter().map(|(_, ty)| ty).zip(fields))
            }
            Type::Sequence(item) => Box::new(self.heap.walk(value).map(|each| (&**item, each))),
            Type::Set(item) => {
                Box::new(self.sorted(item, value).into_iter().map(|(key, _)| (&**item, key)))
            }
            Type::Map(key, to) => Box::new(
                self.sorted(key, value).into_iter().flat_map(|(k, v)| [(&**key, k), (&**to, v)]),
            ),
            _ => {
                let instructions =
                    self.heap.walk(value).map(|words| self.heap.items(words).iter().copied());
                let ended = instructions.flat_map(|words| words.chain([Word::EMPTY.0]));
                Box::new(ended.map(|word| (&Type::Text, word)))
            }
        }
    }

    /// The entries of a set or map, by key.
    pub fn sorted(&self, key: &Type, table: Value) -> Vec<(Value, Value)> {
        let mut entries = self.heap.entries(table);
        let unbounded = Values::new(self.model, self.heap, usize::MAX);
        entries.sort_by(|a, b| unbounded.compare(key, a.0, b.0));
        entries
    }

    pub fn compare(&self, ty: &Type, a: Value, b: Value) -> Ordering {
        match ty {
            _ if a == b || !self.spend() => Ordering::Equal,
            Type::Int | Type::Bool | Type::Cell(_) | Type::Phrase(_) => (a as i64).cmp(&(b as i64)),
            Type::Float => f64::from_bits(a).total_cmp(&f64::from_bits(b)),
            Type::Text => self.heap.words.text(Word(a)).cmp(&self.heap.words.text(Word(b))),
            Type::Data(_) if heap::length(a) != heap::length(b) => {
                heap::length(a).cmp(&heap::length(b))
            }
            _ => with_stack(|| {
                let (mut left, mut right) = (self.parts(ty, a), self.parts(ty, b));
                loop {
                    match (left.next(), right.next()) {
                        (Some((ty, a)), Some((_, b))) => match self.compare(ty, a, b) {
                            Ordering::Equal if self.spend() => {}
                            order => return order,
                        },
                        (a, b) => return a.is_some().cmp(&b.is_some()),
                    }
                }
            }),
        }
    }

    /// Equal values have equal hashes.
    pub fn hash(&self, ty: &Type, value: Value) -> u64 {
        let mix = |state: u64, part: u64| {
            (state.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        match ty {
            Type::Int | Type::Bool | Type::Float | Type::Phrase(_) => mix(0, value ^ value >> 29),
            Type::Text => self.heap.words.hash(Word(value)),
            Type::Cell(_) => mix(0, self.heap.serial(value as usize)),
            _ => with_stack(|| {
                let parts = self.parts(ty, value).take_while(|_| self.spend());
                parts.fold(heap::length(value) as u64, |state, (ty, part)| {
                    mix(state, self.hash(ty, part))
                })
            }),
        }
    }

    /// A value as the notation would write it, except that a string on its own has no quotes.
    pub fn text(&self, ty: &Type, value: Value) -> String {
        let mut out = String::new();
        match ty {
            Type::Text => self.heap.words.write(Word(value), &mut out),
            _ => self.write(ty, value, &mut out),
        }
        out
    }

    pub fn write(&self, ty: &Type, value: Value, out: &mut String) {
        let (open, close) = match ty {
            Type::Int => return out.push_str(itoa::Buffer::new().format(value as i64)),
            Type::Bool => return out.push_str(if value == 0 { "false" } else { "true" }),
            Type::Float => return out.push_str(&format!("{:?}", f64::from_bits(value))),
            Type::Text => return out.push_str(&format!("{:?}", self.heap.words.text(Word(value)))),
            Type::Code => return self.write_code(value, out),
            Type::Cell(_) | Type::Phrase(_) => return out.push_str(&self.model.type_name(ty)),
            Type::Tuple(_) => ('(', ')'),
            Type::Sequence(_) => ('[', ']'),
            Type::Set(_) | Type::Map(..) => ('{', '}'),
            Type::Data(data) => {
                let constructor = &self.model.data[*data].constructors[heap::length(value)];
                out.push_str(&constructor.name);
                if constructor.fields.is_empty() {
                    return;
                }
                ('(', ')')
            }
        };
        out.push(open);
        for (index, (part_type, part)) in self.parts(ty, value).enumerate() {
            let after_key = matches!(ty, Type::Map(..)) && index % 2 == 1;
            out.push_str(if index == 0 {
                ""
            } else if after_key {
                ": "
            } else {
                ", "
            });
            if !self.spend() {
                out.push_str("...");
                break;
            }
            with_stack(|| self.write(part_type, part, out));
        }
        out.push(close);
    }

    fn write_code(&self, code: Value, out: &mut String) {
        out.push('[');
        for (index, instruction) in self.heap.walk(code).enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            if !self.spend() {
                out.push_str("...");
                break;
            }
            let words =
                self.heap.items(instruction).iter().map(|&word| self.heap.words.text(Word(word)));
            out.push_str(&words.collect::<Vec<_>>().join(" "));
        }
        out.push(']');
    }
}
