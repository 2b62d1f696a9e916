//! Runs accumulator and stack code on values that are only partly known.

use super::path::{Role, Step};
use super::state::{Line, Prover, Store, Target, Temporary};
use super::term::{FALSE, Term, ZERO};
use super::text::Text;
use crate::load::contracts::Delivery;
use crate::machine::accumulator::opcodes::{Opcode, Signs};
use crate::notation::ast::{Arithmetic, Relation};

/// What the code does that the run rule must do too.
#[derive(Debug, PartialEq)]
pub enum Event {
    Read,
    Print(Term),
    /// It runs a child that is a command.
    Command(usize),
    Fault,
    /// It comes to its end.
    End,
    /// It jumps to the label that its contract names.
    Exit,
}

fn has_sign(signs: Signs, value: &Term) -> Term {
    let relation = match signs {
        [true, false, false] => Relation::Less,
        [true, true, false] => Relation::AtMost,
        [false, true, false] => Relation::Equal,
        [true, false, true] => Relation::Unequal,
        [false, true, true] => Relation::AtLeast,
        [false, false, true] => Relation::Greater,
        [all, ..] => return Term::Bool(all),
    };
    value.compare(relation, &ZERO)
}

impl Prover<'_> {
    /// Runs the code up to its next event. If that is a read, it gets `input`.
    pub fn advance(&mut self, input: &Term) -> Step<Event> {
        let mut has_passed = vec![false; self.processor.lines.len()];
        loop {
            let here = self.processor.next;
            let Some(&(ref line, target)) = self.processor.lines.get(here) else {
                return Ok(Event::End);
            };
            if std::mem::replace(&mut has_passed[here], true) {
                return Err(self
                    .path
                    .fail("the code may go round a loop where the run rule does not".into()));
            }
            self.processor.next += 1;
            let flow = match *line {
                Line::Child(child) => self.run_child(child)?,
                Line::Instruction(opcode, ref operand) => {
                    self.execute(opcode, operand.clone().as_deref(), input)?
                }
            };
            match (flow, target) {
                (Flow::Event(event), _) => return Ok(event),
                (Flow::Jump, Some(Target::Line(line))) => self.processor.next = line,
                (Flow::Jump, _) => return Ok(Event::Exit),
                (Flow::Next, _) => {}
            }
        }
    }

    fn execute(&mut self, opcode: Opcode, operand: Option<&Text>, input: &Term) -> Step<Flow> {
        use Opcode::*;
        let is_read =
            matches!(opcode, Load | Push | Put | Add | Subtract | Multiply | Divide | And | Or);
        let value = match operand {
            _ if !is_read => ZERO,
            None => self.pop()?,
            Some(operand) => match self.read(operand)? {
                Some(value) => value,
                None => return Ok(Flow::Event(Event::Fault)),
            },
        };
        let is_true = |own: &Term| own.equals(&ZERO).not();
        let calculate = |prover: &mut Self, operation| {
            prover.pop().map(|left| prover.wrap(&left.calculate(operation, &value)))
        };
        let result = match (opcode, operand) {
            (Load | Push, _) => value.clone(),
            (Put, _) => return Ok(Flow::Event(Event::Print(value))),
            (Get, Some(name)) => {
                return self.write(name, input.clone()).map(|()| Flow::Event(Event::Read));
            }
            (Get, None) => {
                self.push(input.clone());
                return Ok(Flow::Event(Event::Read));
            }
            (Store | Pop, Some(name)) => {
                return self.take().and_then(|top| self.write(name, top)).map(|()| Flow::Next);
            }
            (Add, _) => calculate(self, Arithmetic::Add)?,
            (Subtract, _) => calculate(self, Arithmetic::Subtract)?,
            (Multiply, _) => calculate(self, Arithmetic::Multiply)?,
            (Divide, _) if self.path.decide(&value.equals(&ZERO)) => {
                return Ok(Flow::Event(Event::Fault));
            }
            (Divide, _) => calculate(self, Arithmetic::Divide)?,
            (And, _) => is_true(&self.pop()?).and(&is_true(&value)).as_number(),
            (Or, _) => is_true(&self.pop()?).or(&is_true(&value)).as_number(),
            (Not, _) => self.pop()?.equals(&ZERO).as_number(),
            (Test(signs), _) => has_sign(signs, &self.pop()?).as_number(),
            (Jump, _) => return Ok(Flow::Jump),
            (JumpIf(signs), _) => {
                let top = self.take()?;
                return Ok(if self.path.decide(&has_sign(signs, &top)) {
                    Flow::Jump
                } else {
                    Flow::Next
                });
            }
            (Halt, _) if self.contract.is_none() => return Ok(Flow::Event(Event::End)),
            (Halt, _) => return Err(self.path.fail("the code may halt the whole program".into())),
            (Label | Nothing | LineFeed | Store | Pop, _) => return Ok(Flow::Next),
        };
        self.require_small(&result)?;
        self.push(result);
        Ok(Flow::Next)
    }

    fn push(&mut self, value: Term) {
        self.forget_accumulator();
        self.processor.stack.push(value);
    }

    fn forget_accumulator(&mut self) {
        if !self.setting.has_stack {
            self.processor.stack.clear();
        }
    }

    pub fn pop(&mut self) -> Step<Term> {
        match self.processor.stack.pop() {
            Some(value) => Ok(value),
            None if self.setting.has_stack => {
                Err(self.path.fail("the code may pop what it has not pushed".into()))
            }
            None => Ok(self.word("what is left in the accumulator".into(), Role::Data, 0)),
        }
    }

    /// The top of the stack, which goes, or the accumulator, which stays.
    fn take(&mut self) -> Step<Term> {
        let value = self.pop()?;
        if !self.setting.has_stack {
            self.push(value.clone());
        }
        Ok(value)
    }

    fn key_at(&self, location: &Text) -> Option<Term> {
        self.variables.iter().find(|own| own.location == *location).map(|own| own.key.clone())
    }

    /// Whether it is a constant or a variable, and so means the same at any time and place.
    pub fn is_plain(&self, operand: &Text) -> bool {
        operand.constant().is_some() || self.key_at(operand).is_some()
    }

    /// `None` if it is a variable that is not set.
    fn read(&mut self, operand: &Text) -> Step<Option<Term>> {
        if self.is_plain(operand) {
            let (faults, value) = self.plain_value(operand, &self.processor.store.clone());
            return Ok((!self.path.decide(&faults)).then_some(value));
        }
        self.temporary(operand).map(Some)
    }

    pub fn temporary(&mut self, location: &Text) -> Step<Term> {
        for Temporary { name, value, overtaken_by } in
            self.processor.temporaries.clone().into_iter().rev()
        {
            let is_it = self.same_text(location, &name)?;
            if self.path.decide(&is_it) {
                overtaken_by
                    .into_iter()
                    .try_for_each(|child| self.require_unchanged(&name, child))?;
                return Ok(value);
            }
        }
        Err(self.path.fail("the code may read a location that it has not written".into()))
    }

    /// Whether reading it is a fault, and else its value.
    fn plain_value(&mut self, operand: &Text, store: &Store) -> (Term, Term) {
        match self.key_at(operand) {
            Some(key) => (store.has(&key).not(), self.value_of(store, &key)),
            None => (FALSE, self.wrap(&operand.constant().unwrap_or(ZERO))),
        }
    }

    fn write(&mut self, name: &Text, value: Term) -> Step<()> {
        match self.key_at(name) {
            Some(key) => self.processor.store = self.processor.store.with(&key, &value),
            None => {
                self.require_temporary(name)?;
                self.processor.temporaries.push(Temporary {
                    name: name.clone(),
                    value,
                    overtaken_by: Vec::new(),
                });
            }
        }
        Ok(())
    }

    /// What a child that has a value does on a store: whether it faults, and else its value.
    pub fn result_of(&mut self, child: usize, store: &Store) -> (Term, Term) {
        let own = &self.children[child];
        if let Some(operand) = own.operand.clone() {
            return self.plain_value(&operand, store);
        } else if let Some((_, faults, value)) = own.results.iter().find(|own| own.0 == *store) {
            return (faults.clone(), value.clone());
        }
        let (meaning, occurrence) = (format!("the value of `{}`", own.name), own.occurrence);
        let value = match self.gives_truth(child) {
            true => self.path.fresh("Bool").as_number(),
            false => self.word(meaning, Role::Result, occurrence),
        };
        let faults = self.path.fresh("Bool");
        self.children[child].results.push((store.clone(), faults.clone(), value.clone()));
        (faults, value)
    }

    fn run_child(&mut self, child: usize) -> Step<Flow> {
        let delivery = &self.behaviour_of(child)?.result;
        self.forget_accumulator();
        self.processor.temporaries.iter_mut().for_each(|own| own.overtaken_by.push(child));
        if let Delivery::Nothing = delivery {
            return Ok(Flow::Event(Event::Command(child)));
        }
        let (faults, value) = self.result_of(child, &self.processor.store.clone());
        Ok(match delivery {
            _ if self.path.decide(&faults) => Flow::Event(Event::Fault),
            Delivery::Jump(_) if self.path.decide(&value.equals(&ZERO)) => Flow::Jump,
            Delivery::Jump(_) => Flow::Next,
            _ => {
                self.push(value);
                Flow::Next
            }
        })
    }
}

/// Where control goes after a line.
enum Flow {
    Next,
    Jump,
    Event(Event),
}

#[cfg(test)]
mod tests;
