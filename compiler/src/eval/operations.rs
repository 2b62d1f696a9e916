//! Computes the value of an expression.

use super::interpreter::{Cause, Evaluated, Fired, Interpreter, Scratch, Stop};
use super::observer::Event;
use super::values::with_stack;
use crate::heap;
use crate::model::{Builtin, Function, Op, Type, Value};
use crate::notation::ast::{Arithmetic, Relation};
use crate::words::Word;

pub const MAX_CALL_DEPTH: usize = 50_000;

impl Interpreter<'_> {
    /// Most operands are leaves, which are not worth a call.
    #[inline(always)]
    pub fn value(&mut self, op: &Op) -> Evaluated {
        match op {
            Op::Constant(value) => Ok(*value),
            Op::Attribute(place) => Ok(self.tree.get(self.node, *place)),
            Op::Variable(index) => Ok(self.scratch.variables[self.frame + *index as usize]),
            _ => self.compute(op),
        }
    }

    #[inline(always)]
    fn both(&mut self, [left, right]: &[Op; 2]) -> Evaluated<(Value, Value)> {
        Ok((self.value(left)?, self.value(right)?))
    }

    fn compute(&mut self, op: &Op) -> Evaluated {
        Ok(match op {
            Op::Constant(_) | Op::Attribute(_) | Op::Variable(_) => {
                unreachable!("`value` reads leaves")
            }
            Op::Token(occurrence) => {
                let index = self.tree.occurrence(self.node, *occurrence) as usize;
                if let Some(&word) = self.tree.spellings.get(index) {
                    return Ok(word);
                }
                let token = self.tree.tokens[index];
                self.heap.words.intern(&self.text[token.start as usize..token.end as usize]).0
            }
            Op::Let(parts) => {
                let bound = self.value(&parts[0])?;
                self.scratch.variables.push(bound);
                let result = self.value(&parts[1])?;
                self.scratch.variables.pop();
                result
            }
            Op::If(branch, parts) => {
                let otherwise = self.value(&parts[0])? == 0;
                let arm = branch + u32::from(otherwise);
                self.scratch.take(arm);
                self.record(Fired::Branch(arm));
                self.notify(Event::Branch(arm));
                return self.value(&parts[1 + usize::from(otherwise)]);
            }
            Op::Fold(parts) => return self.fold(parts),
            Op::And(parts) => (self.value(&parts[0])? != 0 && self.value(&parts[1])? != 0).into(),
            Op::Or(parts) => (self.value(&parts[0])? != 0 || self.value(&parts[1])? != 0).into(),
            Op::Not(test) => self.value(test)? ^ 1,
            Op::Int(arithmetic, parts) => {
                let (a, b) = self.both(parts)?;
                integer(*arithmetic, a as i64, b as i64).ok_or_else(|| self.bad_arithmetic(b))?
                    as Value
            }
            Op::Float(arithmetic, parts) => {
                let (a, b) = self.both(parts)?;
                float(*arithmetic, f64::from_bits(a), f64::from_bits(b)).to_bits()
            }
            Op::Same(parts) => self.both(parts).map(|(a, b)| a == b)?.into(),
            Op::Compare(relation, typed) => {
                let (a, b) = self.both(&typed.1)?;
                self.compare(*relation, &typed.0, a, b)?.into()
            }
            Op::Append(parts) => return self.append(parts),
            Op::Join(parts) => {
                let (a, b) = self.both(parts)?;
                match self.heap.words.join_quickly(Word(a), Word(b)) {
                    Some(word) => word.0,
                    None => self.join(Word(a), Word(b))?,
                }
            }
            Op::Decimal(number) => {
                let number = self.value(number)?;
                self.heap.words.numbered(Word::EMPTY, number as i64).0
            }
            Op::Sequence(items) => heap::pack(items.len(), self.store(items)?),
            Op::Code(instructions) => return self.code(instructions),
            Op::Record(tag, fields) if fields.is_empty() => heap::pack(*tag as usize, 0),
            Op::Record(tag, fields) => heap::pack(*tag as usize, self.store(fields)?),
            Op::Field(field) => {
                let (of, positions, name) = &**field;
                let record = self.value(of)?;
                let position =
                    positions[heap::length(record)].ok_or_else(|| self.no_field(name))?;
                self.heap.cells[heap::pointer(record) + position as usize]
            }
            Op::Is(tag, of) => (heap::length(self.value(of)?) == *tag as usize).into(),
            Op::Call(function, arguments) => return self.call(*function, arguments),
            Op::Builtin(builtin @ (Builtin::Contains | Builtin::Index), typed) if matches!(&typed.0, Type::Set(key) | Type::Map(key, _) if **key == Type::Text) =>
            {
                return self.look_up_name(*builtin, &typed.1[0], &typed.1[1]);
            }
            Op::Builtin(builtin, typed) => return self.builtin(*builtin, &typed.0, &typed.1),
            Op::Command(command, parts) => return self.command(*command, parts),
        })
    }

    #[inline]
    fn record(&mut self, fired: Fired) {
        if self.tracing && self.scratch.fired.last() != Some(&(self.node, fired)) {
            self.scratch.fired.push((self.node, fired));
        }
    }

    #[cold]
    fn bad_arithmetic(&mut self, right: Value) -> Stop {
        match right {
            0 => self.error("division by zero"),
            _ => self.stop(Cause::Overflow, "an integer outgrew 64 bits".into()),
        }
    }

    #[cold]
    fn no_field(&mut self, name: &str) -> Stop {
        self.error(format!("this value has no field `{name}`"))
    }

    #[inline(never)]
    fn compare(&mut self, relation: Relation, ty: &Type, a: Value, b: Value) -> Evaluated<bool> {
        let order = match ty {
            Type::Int => Some((a as i64).cmp(&(b as i64))),
            Type::Float => f64::from_bits(a).partial_cmp(&f64::from_bits(b)),
            _ => Some(self.inspect(|values| values.compare(ty, a, b))?),
        };
        Ok(order.map_or(relation == Relation::Unequal, |order| match relation {
            Relation::Equal => order.is_eq(),
            Relation::Unequal => order.is_ne(),
            Relation::Less => order.is_lt(),
            Relation::AtMost => order.is_le(),
            Relation::Greater => order.is_gt(),
            Relation::AtLeast => order.is_ge(),
        }))
    }

    #[inline(never)]
    fn fold(&mut self, [items, first, step]: &[Op; 3]) -> Evaluated {
        let items = self.value(items)?;
        let (items, mut total) = (self.heap.flatten(items), self.value(first)?);
        let height = self.scratch.variables.len();
        for cell in (heap::pointer(items)..).take(heap::length(items)) {
            self.spend(1)?;
            self.scratch.variables.extend([total, self.heap.cells[cell]]);
            total = self.value(step)?;
            self.scratch.variables.truncate(height);
        }
        Ok(total)
    }

    #[inline(never)]
    fn append(&mut self, parts: &[Op]) -> Evaluated {
        let mut whole = heap::EMPTY;
        for part in parts {
            let part = self.value(part)?;
            whole = self.heap.append(whole, part);
            if heap::length(whole) > self.budget {
                return Err(self.over_budget());
            }
        }
        Ok(whole)
    }

    #[inline(never)]
    fn join(&mut self, left: Word, right: Word) -> Evaluated {
        if right == Word::EMPTY {
            return Ok(left.0);
        }
        let length = self.heap.words.stem(left).len() + self.heap.words.stem(right).len();
        self.make_room(length)?;
        let mut text = String::with_capacity(length);
        self.heap.words.write(left, &mut text);
        self.heap.words.write(right, &mut text);
        self.intern(&text)
    }

    #[inline(never)]
    fn store(&mut self, ops: &[Op]) -> Evaluated<usize> {
        let start = self.heap.reserve(ops.len());
        for (cell, op) in (start..).zip(ops) {
            self.heap.cells[cell] = self.value(op)?;
        }
        Ok(start)
    }

    #[inline(never)]
    fn code(&mut self, instructions: &[Box<[Op]>]) -> Evaluated {
        let size = instructions.iter().map(|words| words.len() + 2).sum();
        let start = self.heap.reserve(size);
        let mut free = start + instructions.len();
        for (cell, words) in (start..).zip(instructions) {
            self.heap.cells[cell] = heap::pack(words.len(), free + 1);
            self.heap.cells[free] = self.node.into();
            for word in words {
                free += 1;
                self.heap.cells[free] = self.value(word)?;
            }
            free += 1;
        }
        Ok(heap::pack(instructions.len(), start))
    }

    /// Gives the place of the first on the stack of variables.
    #[inline(always)]
    pub(super) fn push_arguments(&mut self, arguments: &[Op]) -> Evaluated<usize> {
        let base = self.scratch.variables.len();
        for argument in arguments {
            let value = self.value(argument)?;
            self.scratch.variables.push(value);
        }
        Ok(base)
    }

    #[inline(never)]
    fn call(&mut self, function: u32, arguments: &[Op]) -> Evaluated {
        let base = self.push_arguments(arguments)?;
        let own = &self.model.functions[function as usize];
        let is_remembered = own.is_remembered && !self.tracing && !self.repeats_calls;
        let Scratch { calls, variables, .. } = &mut *self.scratch;
        let Some(call) = is_remembered.then(|| calls.call(function, &variables[base..])).flatten()
        else {
            self.record(Fired::Function(function));
            return self.apply_function(own, base);
        };
        if let Some(result) = calls.result_of(&call) {
            variables.truncate(base);
            return self.spend(1).map(|()| result);
        }
        // A look-up that fails is noted for the node that made the call, each time.
        let misses = |own: &Self| own.scratch.misses.as_ref().map(Vec::len);
        let (before, result) = (misses(self), self.apply_function(own, base)?);
        if misses(self) == before {
            self.scratch.calls.note(call, result);
        }
        Ok(result)
    }

    #[inline(always)]
    fn apply_function(&mut self, function: &Function, base: usize) -> Evaluated {
        let caller = std::mem::replace(&mut self.frame, base);
        self.depth += 1;
        self.spend(1)?;
        let result = match self.depth {
            0..4 => self.value(&function.body),
            4..MAX_CALL_DEPTH => with_stack(|| self.value(&function.body)),
            _ => {
                let message = format!(
                    "`{}` is over the budget of {MAX_CALL_DEPTH} nested calls",
                    function.name
                );
                Err(self.stop(Cause::Budget, message))
            }
        };
        self.depth -= 1;
        self.frame = caller;
        self.scratch.variables.truncate(base);
        result
    }
}

#[inline]
pub(super) fn integer(arithmetic: Arithmetic, a: i64, b: i64) -> Option<i64> {
    match arithmetic {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Divide => a.checked_div(b),
        Arithmetic::Remainder => a.checked_rem(b),
    }
}

fn float(arithmetic: Arithmetic, a: f64, b: f64) -> f64 {
    match arithmetic {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide => a / b,
        Arithmetic::Remainder => a % b,
    }
}
