//! Groups of commands that people write, and that optimisers therefore recognise.

use super::kinds::{Arithmetic, CommandKind};
use super::{Generator, Valued};
use faithful_reference::imperative::Operator::{Divide, Multiply, Subtract};
use faithful_reference::imperative::{Command, Expr, Type, Variable};

impl Generator<'_, '_> {
    pub fn idiom(&mut self, out: &mut Vec<Command>) {
        let may_nest = self.depth < 3;
        let (branches, loops) = (
            may_nest && self.style.branches,
            may_nest && self.style.commands[CommandKind::While] > 0,
        );
        self.fuel -= 3;
        match self.dice.below(10) {
            0 => self.copies(out),
            1 if self.style.arithmetic[Arithmetic::Product] > 0
                && self.style.arithmetic[Arithmetic::Quotient] > 0 =>
            {
                self.remainder(out)
            }
            2 if branches => self.selection(out),
            3 if branches => self.switch(out),
            4 | 5 if branches => self.empty_branch(out),
            6 if loops => self.bare_loop(out),
            7 if loops => self.twin_loops(out),
            8 if loops => self.accumulation(out),
            _ => self.steps(out),
        }
    }

    /// A variable that may be changed, with its value.
    pub fn changeable(&mut self, out: &mut Vec<Command>) -> (Variable, Valued) {
        let variable = self.target(Type::Integer);
        let value = self.state.store[variable.index()].unwrap_or_else(|| {
            let value = self.number();
            self.store(variable, self.constant(value), out);
            value
        });
        (variable, (Expr::Variable(variable), value))
    }

    /// An exchange through a spare variable, or its first two copies.
    fn copies(&mut self, out: &mut Vec<Command>) {
        let (a, first) = self.changeable(out);
        self.slots[a.index()].protected = true;
        let (b, second) = self.changeable(out);
        self.slots[b.index()].protected = true;
        let (spare, value) = (self.target(Type::Integer), first.1);
        (self.slots[a.index()].protected, self.slots[b.index()].protected) = (false, false);
        self.store(spare, first, out);
        self.store(a, second, out);
        if self.dice.percent(75) {
            self.store(b, (Expr::Variable(spare), value), out);
        }
    }

    /// One variable, stepped several times in a row.
    fn steps(&mut self, out: &mut Vec<Command>) {
        let (variable, mut own) = self.changeable(out);
        for _ in 0..self.dice.pick(&[2, 2, 3]) {
            let (operator, size) = (self.any_operator(), self.dice.between(1, 4));
            let stepped = self.join(operator, own, self.constant(size));
            own = (Expr::Variable(variable), stepped.1);
            self.store(variable, stepped, out);
        }
        self.print(own, out);
    }

    fn remainder(&mut self, out: &mut Vec<Command>) {
        let (dividend, divisor) = (self.operand(), self.special());
        let quotient = self.join(Divide, dividend.clone(), divisor.clone());
        let multiple = self.join(Multiply, quotient, divisor);
        let remainder = self.join(Subtract, dividend, multiple);
        self.print(remainder, out);
    }

    /// A minimum, a maximum, an absolute value, or a test's truth as a number.
    fn selection(&mut self, out: &mut Vec<Command>) {
        let (a, zero) = (self.operand(), self.constant(0));
        let (bound, mut values) = match self.dice.below(3) {
            0 => (zero.clone(), [self.join(Subtract, zero, a.clone()), a.clone()]),
            1 => (self.near(a.1), [zero, self.constant(1)]),
            _ => {
                let b = self.operand();
                (b.clone(), [a.clone(), b])
            }
        };
        self.dice.shuffle(&mut values);
        let ((test, holds), target) = (self.any_relation(a, bound), self.target(Type::Integer));
        let value = values[usize::from(holds == 0)].1;
        let [yes, no] = values.map(|(value, _)| vec![Command::Assign(target, value)].into());
        out.push(Command::If(test, yes, Some(no)));
        self.note_stored(target, value);
        self.print((Expr::Variable(target), value), out);
    }

    /// An else-if chain that compares one operand with neighbouring constants.
    fn switch(&mut self, out: &mut Vec<Command>) {
        let (before, operand) = (self.snapshot(), self.operand());
        let (relation, mut chain) = (self.relation(), self.marked(false));
        for _ in 0..self.dice.pick(&[2, 3, 4]) {
            let (bound, case) = (self.near(operand.1), self.marked(false));
            let test = self.compare(relation, operand.clone(), bound).0;

            chain = vec![Command::If(test, case.into(), Some(chain.into()))];
        }
        self.settle_or_drop(&before, chain, out);
    }

    /// A branch with nothing on one side, which invites turning its test round.
    fn empty_branch(&mut self, out: &mut Vec<Command>) {
        if !self.style.skips {
            return self.selection(out);
        }
        let (before, operand, marked) = (self.snapshot(), self.operand(), self.marked(false));
        let bound = self.near(operand.1);
        let test = self.any_relation(operand, bound).0;

        let empty = vec![Command::Skip];
        let (yes, no) = if self.dice.percent(20) { (marked, empty) } else { (empty, marked) };
        self.settle_or_drop(&before, vec![Command::If(test, yes.into(), Some(no.into()))], out);
    }

    /// A loop that only counts, and so has a closed form.
    fn bare_loop(&mut self, out: &mut Vec<Command>) {
        let turns = self.dice.pick(&[0, 0, 1, 3]);
        let counter = self.counting_while(turns, |_, _| Vec::new(), out);
        self.show(counter, out);
    }

    /// A sum over a multiple of the counter, for strength reduction and closed forms.
    fn accumulation(&mut self, out: &mut Vec<Command>) {
        let ((sum, _), turns) = (self.changeable(out), self.turns());
        self.slots[sum.index()].protected = true;
        let add = |generator: &mut Self, counter: Variable| {
            let [own, count] = [sum, counter].map(|variable| generator.current(variable));
            let (factor, operator) = (generator.operand(), generator.any_operator());
            let term = match generator.dice.below(3) {
                0 => factor,
                1 if generator.style.arithmetic[Arithmetic::Product] > 0 => {
                    generator.join(Multiply, count, factor)
                }
                _ => count,
            };
            let (total, mut body) = (generator.join(operator, own, term), Vec::new());
            generator.store(sum, total, &mut body);
            body
        };
        self.counting_while(turns, add, out);
        self.slots[sum.index()].protected = false;
        self.show(sum, out);
    }

    /// A loop, and then another over the same range.
    fn twin_loops(&mut self, out: &mut Vec<Command>) {
        let (start, turns) = (out.len(), self.dice.pick(&[2, 3]));
        self.counting_while(turns, |generator, _| generator.block(), out);
        if let [.., first @ Command::Assign(..), Command::While(test, body)] = &out[start..] {
            let (before, mut other) = (self.snapshot(), Vec::new());
            self.write(&mut other);
            other.extend(body.last().cloned());
            let again = vec![first.clone(), Command::While(test.clone(), other.into())];
            self.settle_or_drop(&before, again, out);
        }
    }
}
