//! Runs one phrase wrongly on purpose. If the outcome stays the same, the phrase is not tested.

use super::interpreter::{Evaluated, Interpreter, Stop};
use super::running::Unwinding;
use crate::heap;
use crate::model::{Action, Type, Value};
use crate::words::Word;

impl Interpreter<'_> {
    /// Does `act`, undoes its assignments, output and escapes, and alters its result.
    pub(super) fn perturb(
        &mut self,
        action: &Action,
        arguments: usize,
        act: impl FnOnce(&mut Self) -> Evaluated,
    ) -> Evaluated {
        let (here, first) = (self.standing(), self.world().undone.len());
        // An action that takes an environment and gives one does nothing if it gives the same.
        let given = action.parameters.iter().position(|(_, ty)| *ty == action.result);
        let unchanged = given.map(|index| self.scratch.variables[arguments + index]);
        let was_muted = std::mem::replace(&mut self.world().is_muted, true);
        let result = act(self);
        self.world().is_muted = was_muted;
        for (cell, old) in self.world().undone.split_off(first).into_iter().rev() {
            self.world().has_altered |= std::mem::replace(&mut self.heap.cells[cell], old) != old;
        }
        self.world().has_altered |= result.is_err();
        let value = match (result, self.world().unwinding.take()) {
            (Ok(value), _) => value,
            (_, Some(Unwinding::Escape(..))) if action.result == Type::NOTHING => 0,
            (_, Some(Unwinding::Escape(escape, carried))) => {
                let carried = self.altered(&self.model.meaning.escapes[escape as usize], carried);
                let Some(unchanged) = unchanged else {
                    self.world().unwinding = Some(Unwinding::Escape(escape, carried));
                    return Err(Stop);
                };
                unchanged
            }
            _ => return Err(self.error("a perturbed phrase has ended the run")),
        };
        self.return_to(here);
        let is_scalar = matches!(action.result, Type::Int | Type::Float | Type::Data(_));
        let other =
            unchanged.filter(|_| !is_scalar).unwrap_or_else(|| self.altered(&action.result, value));
        self.world().has_altered |= other != value;
        Ok(other)
    }

    /// A value of the same type and, where it can be, of the same constructor.
    fn altered(&mut self, ty: &Type, value: Value) -> Value {
        match ty {
            // A truth value may be 0 and 1, or 0 and -1.
            Type::Int if value as i64 == -1 => 0,
            Type::Int | Type::Bool => value ^ 1,
            Type::Float => (f64::from_bits(value) + 1.0).to_bits(),
            Type::Text => {
                let longer = format!("{}?", self.heap.words.text(Word(value)));
                self.heap.words.intern(&longer).0
            }
            Type::Sequence(_) if heap::length(value) == 0 => value,
            Type::Sequence(item) => {
                let items: Vec<Value> = self.heap.walk(value).collect();
                let items: Vec<Value> = items.iter().map(|&own| self.altered(item, own)).collect();
                self.heap.sequence(items)
            }
            Type::Set(_) | Type::Map(..) | Type::Code => heap::EMPTY,
            Type::Cell(held) if matches!(**held, Type::Int | Type::Bool | Type::Float) => {
                let other = self.altered(held, self.heap.cells[value as usize]);
                self.heap.new_cell(other) as Value
            }
            // Other cells may lead back to themselves.
            Type::Cell(_) | Type::Phrase(_) => value,
            Type::Tuple(parts) => self.with_altered_fields(parts.iter(), value),
            Type::Data(data) => {
                let (all, tag) = (&self.model.data[*data].constructors, heap::length(value));
                let fields = all[tag].fields.iter().map(|(_, ty)| ty);
                let is_plain = |ty: &Type| {
                    matches!(
                        ty,
                        Type::Int | Type::Bool | Type::Float | Type::Text | Type::Sequence(_)
                    )
                };
                let other = (0..all.len()).find(|&own| own != tag && all[own].fields.is_empty());
                match other.filter(|_| !fields.clone().next().is_some_and(is_plain)) {
                    Some(other) => heap::pack(other, 0),
                    None => self.with_altered_fields(fields, value),
                }
            }
        }
    }

    fn with_altered_fields<'t>(
        &mut self,
        types: impl Iterator<Item = &'t Type>,
        record: Value,
    ) -> Value {
        let fields = types.zip(heap::pointer(record)..);
        let fields: Vec<Value> =
            fields.map(|(ty, cell)| self.altered(ty, self.heap.cells[cell])).collect();
        if self.heap.cells[heap::pointer(record)..].starts_with(&fields) {
            return record;
        }
        heap::pack(heap::length(record), heap::pointer(self.heap.sequence(fields)))
    }
}
