//! Expressions whose parts coincide, as in `a / b * b` or `a < b or a > b`.
//!
//! A rewrite rule fires only on such a pattern, and independent operands seldom make one.

use super::{Generator, Valued};
use faithful_reference::imperative::{Expr, Type};

/// The few operands that one expression is made of.
type Palette = [Valued; 3];

impl Generator<'_, '_> {
    /// A number that simplifiers have a rule for.
    pub fn special(&mut self) -> Valued {
        let value = self.dice.pick(&[0, 1, 0, 1, 2, 2, 2, 4, 8, -1, -1, -2, 0, 1, 3, 16, 64]);
        self.constant(value)
    }

    pub fn operand(&mut self) -> Valued {
        let variable = if self.dice.percent(75) { self.variable(Type::Integer) } else { None };
        variable.unwrap_or_else(|| {
            let value = self.number();
            self.constant(value)
        })
    }

    fn palette(&mut self) -> Palette {
        [self.operand(), self.operand(), self.special()]
    }

    fn arithmetic_over(&mut self, palette: &Palette, operators: usize) -> Valued {
        let Some(inside) = operators.checked_sub(1) else {
            return palette[self.dice.below(palette.len())].clone();
        };
        let on_the_left =
            if inside == 2 && self.dice.percent(40) { 1 } else { self.dice.below(inside + 1) };
        let left = self.arithmetic_over(palette, on_the_left);
        let right = match &left.0 {
            // Both sides of one form, for distributing and factoring.
            Expr::Binary(operator, ..)
                if inside == 2 && on_the_left == 1 && self.dice.percent(60) =>
            {
                let (a, b) = (self.arithmetic_over(palette, 0), self.arithmetic_over(palette, 0));
                self.join(*operator, a, b)
            }
            _ => self.arithmetic_over(palette, inside - on_the_left),
        };
        let operator = self.any_operator();
        self.join(operator, left, right)
    }

    pub fn coinciding_integer(&mut self, _inside: usize) -> Valued {
        let (palette, operators) = (self.palette(), self.dice.pick(&[1, 2, 2, 2, 3, 3, 3]));
        self.fuel -= operators as i32;
        self.arithmetic_over(&palette, operators)
    }

    pub fn coinciding_condition(&mut self) -> Valued {
        self.fuel -= 3;
        match self.dice.below(if self.style.booleans { 3 } else { 1 }) {
            0 => self.comparison_to_simplify(),
            1 => self.two_relations(),
            _ => {
                let atoms = [self.atom(), self.atom()];
                let connectives = self.dice.pick(&[1, 1, 2, 2]);
                self.logic_over(&atoms, connectives)
            }
        }
    }

    /// `a * -2 < 0`, `a + 1 > a`, `a - 2 = b - 2`.
    fn comparison_to_simplify(&mut self) -> Valued {
        let (palette, operator) = (self.palette(), self.any_operator());
        let [a, b, special] = palette.clone();
        let right = match self.dice.below(5) {
            0 | 1 => self.constant(0),
            2 => self.join(operator, b.clone(), special.clone()),
            _ => self.arithmetic_over(&palette, 0),
        };
        let second = if self.dice.percent(70) { special } else { b };
        let left = self.join(operator, a, second);
        self.any_relation(left, right)
    }

    /// Two comparisons of one operand, with the same bound or a neighbouring one.
    fn two_relations(&mut self) -> Valued {
        let operand = self.operand();
        let bound = self.near(operand.1);
        let other = if self.dice.percent(75) { bound.clone() } else { self.near(operand.1) };
        let (first, second) =
            (self.any_relation(operand.clone(), bound), self.any_relation(operand, other));
        self.connect(first, second)
    }

    /// A short condition.
    pub fn atom(&mut self) -> Valued {
        match self.dice.below(4) + 2 * usize::from(!self.style.booleans) {
            0 => self.variable(Type::Boolean).unwrap_or_else(|| self.truth()),
            1 => self.truth(),
            _ => {
                let operand = self.operand();
                let bound = self.near(operand.1);
                self.any_relation(operand, bound)
            }
        }
    }

    fn logic_over(&mut self, atoms: &[Valued; 2], connectives: usize) -> Valued {
        let (test, value) = match connectives.checked_sub(1) {
            None => atoms[self.dice.below(atoms.len())].clone(),
            Some(inside) => {
                let on_the_left = self.dice.below(inside + 1);
                let left = self.logic_over(atoms, on_the_left);
                let right = self.logic_over(atoms, inside - on_the_left);
                self.connect(left, right)
            }
        };
        if self.dice.percent(25) { (Expr::Not(test.into()), 1 - value) } else { (test, value) }
    }
}
