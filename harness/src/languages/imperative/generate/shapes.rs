//! The heavy tail: programs that are very large in one way, to overflow a translator's tables.

use super::kinds::CommandKind;
use super::{Generator, Valued};
use faithful_reference::imperative::{Command, Dialect, Expr, Operator, Type, Variable};

/// Just past the sizes that tables tend to have.
const SIZES: [usize; 8] = [10, 18, 35, 70, 70, 135, 270, 270];
/// Recursive-descent translators must be able to follow on an ordinary stack.
const DEEPEST_EXPRESSION: usize = 135;
const DEEPEST_NEST: usize = 70;

impl Generator<'_, '_> {
    pub fn maybe_large_shape(&mut self, out: &mut Vec<Command>) {
        if !self.style.large_shape {
            return;
        }
        let size = self.dice.pick(&SIZES);
        let counter = self.fresh(Type::Integer);
        self.store(counter, self.constant(0), out);
        self.slots[counter.index()].protected = true;
        let loops = self.dice.pick(&[0, 20, 20, 100]);
        match self.dice.below(10) {
            0 | 1 => {
                let chain = self.chain(size.min(DEEPEST_EXPRESSION), true);
                self.print(chain, out);
            }
            2 => {
                let chain = self.chain(size, false);
                self.print(chain, out);
            }
            3 | 4 => self.nest(size.min(DEEPEST_NEST), loops, counter, out),
            5 | 6 => (0..size).for_each(|_| self.nest(1, loops.min(20), counter, out)),
            7 => self.many_variables(size, out),
            8 if self.style.booleans && self.style.branches => {
                let test = self.logical_chain(size.min(DEEPEST_NEST));
                self.branch_on(test, true, out);
            }
            _ => self.long_body(size, counter, out),
        }
        self.fuel /= 2;
    }

    /// Operands nested to the right, where each needs a temporary, or to the left.
    fn chain(&mut self, length: usize, to_the_right: bool) -> Valued {
        let mut chain = self.integer(0);
        for _ in 0..length {
            // Sums keep every operand visible.
            let (operand, operator) = (
                self.integer(0),
                self.dice.pick(&[Operator::Add, Operator::Subtract, Operator::Subtract]),
            );
            chain = if to_the_right {
                self.join(operator, operand, chain)
            } else {
                self.join(operator, chain, operand)
            };
        }
        chain
    }

    /// Conditions nested to the right, each of which leaves the answer to the next.
    fn logical_chain(&mut self, length: usize) -> Valued {
        let (mut chain, value) = self.condition(0);
        for _ in 0..length {
            let (operator, neutral) =
                self.dice.pick(&[(Operator::And, true), (Operator::Or, false)]);
            chain = Expr::binary(operator, Expr::Truth(neutral), chain);
        }
        (chain, value)
    }

    /// Branches and loops inside each other, `loops` percent of them loops. The innermost may not be entered.
    fn nest(&mut self, depth: usize, loops: u32, counter: Variable, out: &mut Vec<Command>) {
        let Some(inner) = depth.checked_sub(1) else { return self.bump(counter, out) };
        let inside = |generator: &mut Self| {
            let mut body = Vec::new();
            generator.nest(inner, loops, counter, &mut body);
            if inner > 0 && generator.dice.percent(40) {
                generator.bump(counter, &mut body);
            }
            body
        };
        if self.style.commands[CommandKind::While] > 0
            && (!self.style.branches || self.dice.percent(loops))
        {
            self.counting_while(1, |generator, _| inside(generator), out);
            return;
        } else if self.style.commands[CommandKind::Counted] > 0 && self.dice.percent(loops + 20) {
            return out.push(Command::Times(Expr::Number(1), inside(self).into()));
        } else if !self.style.branches {
            return out.append(&mut inside(self));
        }
        let (holds, has_else) =
            (self.dice.percent(60), self.dialect == Dialect::Imp || self.dice.percent(40));
        let test = self.condition_that_is(holds || (inner > 0 && !has_else)).0;
        if !has_else {
            let body = if holds || inner > 0 { inside(self) } else { self.unreached(inside) };
            return out.push(Command::If(test, body.into(), None));
        }
        let mut other = Vec::new();
        self.unreached(|generator| generator.bump(counter, &mut other));
        let (yes, no) = if holds { (inside(self), other) } else { (other, inside(self)) };
        out.push(Command::If(test, yes.into(), Some(no.into())));
    }

    fn many_variables(&mut self, count: usize, out: &mut Vec<Command>) {
        for value in 0..count as i64 {
            let variable = self.fresh(Type::Integer);
            self.store(variable, self.constant(value), out);
        }
    }

    /// One operation with each power of two, where immediates end and shifts begin.
    pub fn ladder(&mut self, out: &mut Vec<Command>) {
        let bits = self.style.largest.ilog2();
        let highest = self.dice.pick(&[16, 16, 32, 62]).min(bits);
        for exponent in (3..=highest).filter(|exponent| exponent + 16 >= highest) {
            let offset = self.dice.pick(&[0, 0, 0, -1, 1]);
            let power = self.constant((1 << exponent) + offset);
            let (operand, operator) = (self.operand(), self.any_operator());
            let rung = match self.dice.below(8) {
                0 => self.join(operator, power, operand),
                1 => self.join(operator, operand, self.constant(-power.1)),
                _ => self.join(operator, operand, power),
            };
            self.print(rung, out);
        }
    }

    /// A jump over many instructions.
    fn long_body(&mut self, length: usize, counter: Variable, out: &mut Vec<Command>) {
        let body = |generator: &mut Self| {
            let mut body = Vec::new();
            (0..length).for_each(|_| generator.bump(counter, &mut body));
            body
        };
        if self.style.commands[CommandKind::While] > 0 {
            self.counting_while(2, |generator, _| body(generator), out);
        } else {
            out.append(&mut body(self))
        }
    }
}
