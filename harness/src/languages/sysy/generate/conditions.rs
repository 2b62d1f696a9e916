//! Comparisons, and the conditions that are made of them.

use super::{Generator, build};
use faithful_reference::sysy::Operator::*;
use faithful_reference::sysy::*;

const RELATIONS: [Operator; 6] = [Less, AtMost, Greater, AtLeast, Equal, Unequal];

type Maker<G> = fn(&mut G, usize) -> Expr;

impl Generator<'_, '_> {
    /// An int that is mostly 0 or 1.
    pub fn condition(&mut self, inside: usize) -> Expr {
        self.fuel -= 1;
        let table: [(bool, u32, Maker<Self>); 5] = [
            (true, 16, |generator, inside| generator.comparison(inside.min(1))),
            (self.style.logic && inside > 0, 28, Self::connective),
            (true, 4, Self::negated),
            (self.style.logic, 1, |generator, _| generator.settled_by_a_constant()),
            (true, 2, Self::chained_comparison),
        ];
        self.dice.row(table)(self, inside)
    }

    fn connective(&mut self, inside: usize) -> Expr {
        let (operator, on_the_left) = (self.dice.pick(&[And, Or]), self.dice.below(inside));
        let (left, right) = (self.test(on_the_left), self.test(inside - 1 - on_the_left));
        if self.style.condition_values {
            Expr::binary(operator, left, right)
        } else {
            written_out(left, operator, right)
        }
    }

    fn negated(&mut self, inside: usize) -> Expr {
        let not = |inner: Expr| Expr::Unary(Sign::Not, inner.into());
        if self.style.condition_values {
            return not(self.test(inside.min(2)));
        }
        let ty = self.any_type();
        let negated = not(self.expr(ty, inside.min(1)));
        match self.dice.below(6) {
            3 => not(negated),
            4 => not(Expr::Unary(Sign::Minus, negated.into())),
            5 => {
                Expr::binary(self.dice.pick(&[Add, Subtract, Equal, Less]), negated, self.leaf(ty))
            }
            _ => negated,
        }
    }

    /// Such as `a < b == c`, which compares a truth value.
    fn chained_comparison(&mut self, _: usize) -> Expr {
        let (left, relation, ty) =
            (self.comparison(0), self.dice.pick(&RELATIONS), self.any_type());
        let right = if self.dice.percent(50) { self.comparison(0) } else { self.leaf(ty) };
        written_out(left, relation, right)
    }

    /// `&&` or `||` that a compiler may fold. It must keep the effects on the left, and must not
    /// trip over a division by zero on the right, which is never reached.
    fn settled_by_a_constant(&mut self) -> Expr {
        let (operator, decisive) = self.dice.pick(&[(And, 0), (Or, 1)]);
        if self.style.division && self.dice.percent(30) {
            let unreached =
                Expr::binary(self.dice.pick(&[Divide, Remainder]), build::int(1), build::int(0));
            return Expr::binary(operator, build::int(decisive), unreached);
        }
        let call =
            if self.only_constants || self.fuel < 0 { None } else { self.call_of_type(Type::Int) };
        Expr::binary(operator, call.unwrap_or_else(|| self.leaf(Type::Int)), build::int(decisive))
    }

    /// Anything that can be tested: a condition, a call with its effects, or a plain number.
    pub fn test(&mut self, inside: usize) -> Expr {
        let ty = self.any_type();
        match self.dice.below(8) {
            0 | 1 => self.leaf(ty),
            2 | 3 if !self.only_constants && self.fuel > -20 => {
                self.call_of_type(ty).unwrap_or_else(|| self.condition(inside))
            }
            _ => self.condition(inside),
        }
    }

    fn comparison(&mut self, inside: usize) -> Expr {
        let (ty, other) = (self.any_type(), self.any_type());
        let left = self.expr(ty, inside);
        let right = match self.dice.percent(50).then(|| self.peek(&left)).flatten() {
            Some(Value::Int(value)) => {
                build::int(value.saturating_add(self.dice.pick(&[0, 0, 1, -1])))
            }
            Some(value) => build::literal(value),
            None => self.leaf(other),
        };
        Expr::binary(self.dice.pick(&RELATIONS), left, right)
    }
}

/// What is read when the three are written side by side, without parentheses.
fn written_out(left: Expr, operator: Operator, right: Expr) -> Expr {
    match (left, right) {
        (left, Expr::Binary(outer, first, second)) if outer.level() <= operator.level() => {
            written_out(
                written_out(left, operator, Expr::clone(&first)),
                outer,
                Expr::clone(&second),
            )
        }
        (Expr::Binary(outer, first, second), right) if outer.level() < operator.level() => {
            Expr::Binary(outer, first, written_out(Expr::clone(&second), operator, right).into())
        }
        (left, right) => Expr::binary(operator, left, right),
    }
}
