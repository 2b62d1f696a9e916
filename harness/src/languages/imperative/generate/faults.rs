//! Deliberate faults, in the places where an optimiser loses them.

use super::kinds::Arithmetic;
use super::{Generator, Valued};
use faithful_reference::imperative::Operator::{And, Divide, Multiply, Or, Subtract};
use faithful_reference::imperative::{Command, Dialect, Expr, Type};

impl Generator<'_, '_> {
    /// An expression that faults. Generation goes on as if it were 1.
    pub fn fault(&mut self) -> Valued {
        if self.style.arithmetic[Arithmetic::Quotient] > 0 && self.dice.percent(80) {
            let zero = self.with_value(0).0;
            let dividend = match self.dice.below(3) {
                0 => self.leaf().0,
                1 => Expr::Number(0),
                _ => zero.clone(),
            };
            return (Expr::binary(Divide, dividend, zero), 1);
        }
        let unset = self.any_variable(|slot, value| slot.ty == Type::Integer && value.is_none());
        (Expr::Variable(unset.unwrap_or_else(|| self.fresh(Type::Integer))), 1)
    }

    /// A last command that faults, mostly in a value that nothing needs.
    pub fn end_in_fault(&mut self, out: &mut Vec<Command>) {
        let holder = self.target(Type::Integer);
        self.store(holder, self.constant(0), out);
        if self.style.reads && self.dialect != Dialect::Imp && self.dice.percent(50) {
            out.pop();
            self.state.input.insert(self.state.consumed, 0);
            self.read_into(vec![holder], out);
        }
        let fault = self.fault();
        match self.dice.below(8) {
            0 | 1 => self.store(holder, fault, out),
            2 if self.style.arithmetic[Arithmetic::Product] > 0 => {
                let mut factors = [fault.0, Expr::Number(0)];
                self.dice.shuffle(&mut factors);
                let [left, right] = factors;
                self.print((Expr::binary(Multiply, left, right), 0), out)
            }
            3 => self.print((Expr::binary(Subtract, fault.0.clone(), fault.0), 0), out),
            4..=6 if self.style.branches => {
                let test = self.needless_test(fault);
                self.probe_with(test, out)
            }
            _ => self.print(fault, out),
        }
    }

    /// A comparison beside a condition that decides without it.
    fn needless_test(&mut self, fault: Valued) -> Valued {
        let test = self.any_relation(fault, self.constant(0));
        if !self.style.booleans {
            return test;
        }
        let (operator, decisive) = self.dice.pick(&[(And, false), (Or, true)]);
        let other = match self.dice.percent(60) {
            true => Expr::Truth(decisive),
            false => self.condition_that_is(decisive).0,
        };
        let (left, right) = if self.dice.percent(25) { (test.0, other) } else { (other, test.0) };
        (Expr::binary(operator, left, right), decisive.into())
    }
}
