//! Integer expressions.

use super::kinds::{Arithmetic, IntegerKind};
use super::{Generator, Valued};
use crate::languages::imperative::{tidy, walk};
use faithful_reference::imperative::Operator::{self, Add, Divide, Multiply, Subtract};
use faithful_reference::imperative::{Expr, Type, Variable};

impl Generator<'_, '_> {
    /// An expression of a size that is usual in this program.
    pub fn any_integer(&mut self) -> Valued {
        let operators = self.dice.below(self.style.operators + 1).max(self.style.fewest_operators);
        self.integer(operators)
    }

    pub fn integer(&mut self, operators: usize) -> Valued {
        self.fuel -= 1;
        let Some(inside) = operators.checked_sub(1) else { return self.leaf() };
        match crate::model::draw_key(self.dice, &self.style.integers) {
            IntegerKind::Operation => self.operation(inside),
            IntegerKind::Negation => self.negation(inside),
            IntegerKind::Identity => self.identity(inside),
            IntegerKind::Repeated => self.repeated_integer(inside),
            IntegerKind::Grouped => self.grouped(inside),
            IntegerKind::Conditional => self.conditional(inside),
            IntegerKind::SideEffect => self.side_effect(inside),
            IntegerKind::Coincidence => self.coinciding_integer(inside),
        }
    }

    pub fn number(&mut self) -> i64 {
        if self.style.large_numerals > 0 && self.dice.percent(self.style.large_numerals) {
            return self.large_number();
        }
        match self.dice.below(16) {
            0..=8 => self.dice.between(0, 9),
            9 | 10 => self.dice.between(0, 2),
            11..=13 => self.dice.between(-9, -1),
            _ => self.dice.between(10, 127),
        }
    }

    /// Mostly at the edge of a word, a power of two or a power of ten.
    fn large_number(&mut self) -> i64 {
        let bits = self.style.largest.ilog2() as usize + 1;
        let near = match self.dice.below(8) {
            0..=2 => 1i128 << self.dice.pick(&[7, 8, 15, 16, 31, 32, bits]).min(bits),
            3 => 1 << self.dice.below(bits + 1),
            4 => 1 << self.dice.between(7, 15),
            5 => 10i128.pow(self.dice.below(self.style.largest.ilog10() as usize + 1) as u32),
            _ => i128::from(self.dice.bits() >> (64 - bits + self.dice.below(bits))),
        };
        let size = (near + self.dice.pick(&[0, 0, -1, 1])).min(self.style.largest.into()) as i64;
        if self.dice.percent(25) { -size - self.dice.between(0, 1) } else { size }
    }

    pub fn constant(&self, value: i64) -> Valued {
        let expr = match value.checked_add(self.style.largest) {
            Some(-1) => Expr::binary(Subtract, self.constant(value + 1).0, Expr::Number(1)),
            _ => tidy::constant(value, Type::Integer, self.style.negation),
        };
        (expr, value)
    }

    pub fn variable(&mut self, ty: Type) -> Option<Valued> {
        // What was stored last is what a peephole or a propagation would reach for.
        let last = self.last_stored.filter(|last| {
            self.slots[last.index()].ty == ty && self.state.store[last.index()].is_some()
        });
        let last = last.filter(|_| self.dice.percent(30));
        let variable =
            last.or_else(|| self.any_variable(|slot, value| slot.ty == ty && value.is_some()))?;
        Some((Expr::Variable(variable), self.state.store[variable.index()]?))
    }

    pub fn leaf(&mut self) -> Valued {
        if let Some(leaves) = self.fault_in {
            self.fault_in = leaves.checked_sub(1);
            if leaves == 0 {
                return self.fault();
            }
        }
        let variable = if self.dice.percent(self.style.numerals) {
            None
        } else {
            self.variable(Type::Integer)
        };
        variable.unwrap_or_else(|| {
            let value = self.number();
            // A negative constant is no leaf, so most of them are not wanted here.
            let keeps_sign = self.style.negation && self.dice.percent(50);
            self.constant(if keeps_sign {
                value
            } else {
                value.saturating_abs().min(self.style.largest)
            })
        })
    }

    fn apply(&self, operator: Operator, left: i64, right: i64) -> Option<i64> {
        self.state
            .apply(operator, left, right)
            .ok()
            .filter(|value| (-self.style.largest - 1..=self.style.largest).contains(value))
    }

    /// Joins two operands by `wanted`, or by `+` or `-` where that would fault or overflow.
    pub fn join(&mut self, wanted: Operator, (left, a): Valued, (right, b): Valued) -> Valued {
        let fitting = [wanted, Add, Subtract]
            .into_iter()
            .find_map(|operator| Some((operator, self.apply(operator, a, b)?)));
        match fitting {
            Some((operator, value)) => (Expr::binary(operator, left, right), value),
            None => (left, a),
        }
    }

    pub fn any_operator(&mut self) -> Operator {
        match crate::model::draw_key(self.dice, &self.style.arithmetic) {
            Arithmetic::Sum => Add,
            Arithmetic::Difference => Subtract,
            Arithmetic::Product => Multiply,
            Arithmetic::Quotient => Divide,
        }
    }

    fn operation(&mut self, inside: usize) -> Valued {
        let on_the_left = self.dice.below(inside + 1);
        let (left, right) = (self.integer(on_the_left), self.integer(inside - on_the_left));
        let mut operator = self.any_operator();
        // A quotient of zero hides both its operands.
        if operator == Divide
            && left.1.unsigned_abs() < right.1.unsigned_abs()
            && self.dice.percent(60)
        {
            operator = self.any_operator();
        }
        let result = self.join(operator, left, right);
        if inside < 3 && self.style.integers[IntegerKind::Repeated] > 0 {
            self.remember(Type::Integer, &result.0);
        }
        result
    }

    pub fn remember(&mut self, ty: Type, expr: &Expr) {
        let has_room = self.memory[ty as usize].len() < self.style.remembered;
        if (has_room || self.dice.percent(6 * self.style.remembered as u32)) && self.is_pure(expr) {
            let replaced = self.dice.below(self.style.remembered);
            let memory = &mut self.memory[ty as usize];
            if has_room { memory.push(expr.clone()) } else { memory[replaced] = expr.clone() }
        }
    }

    pub fn is_pure(&self, expr: &Expr) -> bool {
        let mut pure = true;
        if self.style.integers[IntegerKind::SideEffect] > 0 {
            walk::expr(expr, None, &mut |part| pure &= !matches!(part, walk::Part::Block(_)));
        }
        pure
    }

    /// An earlier expression, perhaps with one small change.
    pub fn recall(&mut self, ty: Type) -> Option<Valued> {
        let index = self.dice.below(self.memory[ty as usize].len());
        let mut expr = self.memory[ty as usize].get(index)?.clone();
        if self.dice.percent(35) {
            self.vary(&mut expr);
        }
        self.fuel -= 2;
        self.value_of(&expr)
            .filter(|value| value.unsigned_abs() <= self.style.largest as u64)
            .map(|value| (expr, value))
    }

    pub fn vary(&mut self, expr: &mut Expr) {
        match (expr, self.dice.below(4)) {
            (Expr::Binary(_, left, right), 0) => std::mem::swap(left, right),
            (Expr::Binary(operator, ..), 1) if operator.result() == Type::Integer => {
                *operator = self.any_operator()
            }
            (Expr::Binary(operator, ..), 1) => {
                let peers = self.dialect.operators().iter().filter(|peer| {
                    (peer.operands(), peer.result()) == (operator.operands(), Type::Boolean)
                });
                *operator = self.dice.pick(&peers.copied().collect::<Vec<_>>());
            }
            (Expr::Binary(_, inner, _), 2)
            | (
                Expr::Binary(_, _, inner)
                | Expr::Negate(inner)
                | Expr::Not(inner)
                | Expr::Group(inner),
                _,
            ) => {
                self.vary(inner);
            }
            (Expr::Number(value), _) => *value ^= 1,
            (Expr::Variable(variable), _) => {
                let ty = self.slots[variable.index()].ty;
                *variable = self
                    .any_variable(|slot, value| slot.ty == ty && value.is_some())
                    .unwrap_or(*variable);
            }
            _ => {}
        }
    }

    fn repeated_integer(&mut self, inside: usize) -> Valued {
        match self.recall(Type::Integer) {
            Some(recalled) if inside == 0 => recalled,
            Some(recalled) => {
                let (other, operator) = (self.integer(inside - 1), self.any_operator());
                self.join(operator, recalled, other)
            }
            None => self.operation(inside),
        }
    }

    fn negation(&mut self, inside: usize) -> Valued {
        let (expr, value) = self.integer(inside);
        match self.apply(Subtract, 0, value) {
            Some(negated) => (Expr::Negate(expr.into()), negated),
            None => (expr, value),
        }
    }

    /// The shapes that algebraic simplification looks for: `e * 1`, `0 - e`, `e / 2`, `e - e`.
    fn identity(&mut self, inside: usize) -> Valued {
        let (operator, special, operand) =
            (self.any_operator(), self.special(), self.integer(inside));
        match self.dice.below(5) {
            0 | 1 => self.join(operator, operand, special),
            2 | 3 => self.join(operator, special, operand),
            _ if self.is_pure(&operand.0) => self.join(operator, operand.clone(), operand),
            _ => operand,
        }
    }

    fn grouped(&mut self, inside: usize) -> Valued {
        let (expr, value) = self.integer(inside);
        (Expr::Group(expr.into()), value)
    }

    fn conditional(&mut self, inside: usize) -> Valued {
        let (test, holds) = self.condition(inside.min(1));
        let other = self.unreached(|generator| generator.integer(inside / 2)).0;
        let (taken, value) = self.integer(inside / 2);
        let (yes, no) = if holds != 0 { (taken, other) } else { (other, taken) };
        (Expr::Conditional(test.into(), yes.into(), no.into()), value)
    }

    fn side_effect(&mut self, inside: usize) -> Valued {
        let commands = self.block();
        let (value, result) = self.integer(inside / 2);
        (Expr::Effect(commands.into(), value.into()), result)
    }

    /// An expression with this value: a variable that has it, a constant, or a sum that gives it.
    pub fn with_value(&mut self, wanted: i64) -> Valued {
        let holder =
            self.any_variable(|slot, value| slot.ty == Type::Integer && value == Some(wanted));
        if let Some(holder) = holder.filter(|_| self.dice.percent(50)) {
            return (Expr::Variable(holder), wanted);
        } else if !self.dice.percent(35) {
            return self.constant(wanted);
        }
        let base = self
            .variable(Type::Integer)
            .filter(|_| self.dice.percent(70))
            .unwrap_or_else(|| self.constant(2));
        match self.apply(Subtract, wanted, base.1).filter(|gap| gap.unsigned_abs() <= 1000) {
            Some(gap @ 0..) => (Expr::binary(Add, base.0, Expr::Number(gap)), wanted),
            Some(gap) => (Expr::binary(Subtract, base.0, Expr::Number(-gap)), wanted),
            None => self.constant(wanted),
        }
    }

    /// An expression whose value is this one or next to it.
    pub fn near(&mut self, value: i64) -> Valued {
        let near = value.saturating_add(self.dice.pick(&[0, 0, 1, -1]));
        self.with_value(near.clamp(-self.style.largest, self.style.largest))
    }

    /// `variable + step`, as a counter is stepped.
    pub fn stepped(&mut self, variable: Variable, step: i64) -> Expr {
        let (own, size) = (Expr::Variable(variable), Expr::Number(step.abs()));
        match step {
            ..0 => Expr::binary(Subtract, own, size),
            _ if self.dice.percent(15) => Expr::binary(Add, size, own),
            _ => Expr::binary(Add, own, size),
        }
    }
}
