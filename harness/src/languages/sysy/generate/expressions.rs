//! Expressions of a given type.

use super::declarations::offset;
use super::{Generator, Variable, build};
use faithful_reference::sysy::Operator::*;
use faithful_reference::sysy::*;

/// Around the immediates of common targets, the precision of a float, and the ends of an int.
const EDGES: [u64; 12] =
    [127, 128, 255, 256, 2047, 2048, 4096, 32768, 65535, 16_777_217, 1 << 30, 2_147_483_647];

/// Makes an expression of a type, with so many operators inside it.
type Maker<G> = fn(&mut G, Type, usize) -> Expr;

impl Generator<'_, '_> {
    /// An expression for a place of this type, which may need converting.
    pub fn any_expr_for(&mut self, ty: Type) -> Expr {
        let ty = if self.dice.percent(25) { self.any_type() } else { ty };
        let operators = self.dice.below(self.style.operators + 1);
        self.expr(ty, operators)
    }

    pub fn expr(&mut self, ty: Type, operators: usize) -> Expr {
        self.fuel -= 1;
        let Some(inside) = operators.checked_sub(1) else { return self.leaf(ty) };
        let may_call = !self.only_constants && !self.callees.is_empty();
        let table: [(bool, u32, Maker<Self>); 6] = [
            (true, 24, Self::operation),
            (true, 4, Self::signed),
            (ty == Type::Int && self.style.condition_values, 6, |generator, _, inside| {
                generator.condition(inside)
            }),
            (may_call, 8, |generator, ty, _| {
                generator.call_of_type(ty).unwrap_or_else(|| generator.leaf(ty))
            }),
            (self.recent.iter().any(|(_, own)| *own == ty), 8, Self::with_a_repeat),
            (true, 1, |generator, ty, inside| Expr::Group(generator.expr(ty, inside).into())),
        ];
        self.dice.row(table)(self, ty, inside)
    }

    fn signed(&mut self, ty: Type, inside: usize) -> Expr {
        let sign = self.dice.pick(&[Sign::Minus, Sign::Minus, Sign::Minus, Sign::Plus]);
        Expr::Unary(sign, self.expr(ty, inside).into())
    }

    fn with_a_repeat(&mut self, ty: Type, inside: usize) -> Expr {
        let earlier = self.recent.iter().rfind(|(_, own)| *own == ty);
        let again = earlier.map_or(build::int(0), |(expr, _)| expr.clone());
        Expr::binary(self.dice.pick(&[Add, Subtract]), self.expr(ty, inside), again)
    }

    fn operation(&mut self, ty: Type, inside: usize) -> Expr {
        let types = if ty == Type::Float {
            self.dice.pick(&[(ty, ty), (ty, Type::Int), (Type::Int, ty)])
        } else {
            (ty, ty)
        };
        let on_the_left = self.dice.below(inside + 1);
        let (left, right) =
            (self.expr(types.0, on_the_left), self.expr(types.1, inside - on_the_left));
        let choices = if !self.style.division {
            5
        } else if ty == Type::Float {
            7
        } else {
            9
        };
        let mut operator = self.dice.pick(
            &[Add, Subtract, Multiply, Add, Subtract, Divide, Divide, Remainder, Remainder]
                [..choices],
        );
        if matches!(operator, Divide | Remainder)
            && self.peek(&right).is_none_or(|divisor| divisor.is_true() != Ok(true))
        {
            operator = Add;
        }
        let operation = Expr::binary(operator, left, right);
        if inside == 0 && self.dice.percent(50) {
            self.recent.push((operation.clone(), ty));
        }
        operation
    }

    pub fn literal(&mut self, ty: Type) -> Expr {
        let is_large = self.style.large && self.dice.percent(20);
        if ty == Type::Float {
            let value = match self.dice.below(4) {
                _ if is_large => self.dice.pick(&[1e-3, 1e10, 16_777_216.0, 1.234_567e-20, 3.3e5]),
                0 | 1 => self.dice.below(24) as f32 / 4.0,
                _ => self.dice.below(200) as f32 / 10.0,
            };
            return Expr::Float(
                value,
                if self.dice.percent(15) { Radix::Hexadecimal } else { Radix::Decimal },
            );
        }
        let most = self.dice.pick(&[3, 10, 10, 64]);
        let value = if is_large { self.dice.pick(&EDGES) } else { self.dice.below(most) as u64 };
        Expr::Int(
            value,
            if self.dice.percent(10) {
                self.dice.pick(&[Radix::Octal, Radix::Hexadecimal])
            } else {
                Radix::Decimal
            },
        )
    }

    /// An int for the library, which now and then has to convert it.
    pub fn count(&mut self, value: usize) -> Expr {
        if self.style.floats && self.dice.percent(3) {
            Expr::Float(value as f32, Radix::Decimal)
        } else {
            build::int(value as i32)
        }
    }

    pub fn leaf(&mut self, ty: Type) -> Expr {
        // To C++, an element of a constant array is no constant.
        let only_constants = self.only_constants;
        let fits = |variable: &Variable| {
            variable.ty == ty
                && (!only_constants || (variable.constant && variable.dimensions.is_empty()))
        };
        match self.visible(fits).filter(|_| self.dice.percent(70)) {
            Some(at) => Expr::Place(self.element_of(at, usize::MAX)),
            None if self.dice.percent(12) => Expr::Unary(Sign::Minus, self.literal(ty).into()),
            None => self.literal(ty),
        }
    }

    /// A variable with up to `count` indices that are within its bounds.
    pub fn element_of(&mut self, at: usize, count: usize) -> Place {
        let count = count.min(self.scope[at].dimensions.len());
        let indices =
            (0..count).map(|level| self.index(self.scope[at].dimensions[level] as i32)).collect();
        build::place(self.scope[at].name, indices)
    }

    fn index(&mut self, length: i32) -> Expr {
        if length > 1 && self.style.condition_values && self.fuel > 0 && self.dice.percent(5) {
            return self.condition(1);
        }
        let wanted = self.dice.below(length as usize) as i32;
        let is_scalar =
            |variable: &Variable| variable.ty == Type::Int && variable.dimensions.is_empty();
        let Some(at) = self.visible(is_scalar).filter(|_| self.dice.percent(50)) else {
            return build::int(wanted);
        };
        let variable = build::variable(self.scope[at].name);
        // In a loop or a function the variable will have other values too.
        let is_fixed =
            self.scope[at].constant || (self.in_loop.is_none() && self.returns.is_none());
        match self.peek(&variable) {
            Some(Value::Int(value)) if is_fixed && value.unsigned_abs() < 1000 => {
                offset(variable, wanted - value)
            }
            Some(Value::Int(0..)) if self.style.division => {
                Expr::binary(Remainder, variable, build::int(length))
            }
            Some(Value::Int(0)) => variable,
            _ => build::int(wanted),
        }
    }

    /// A sum of the int variables in sight, for `main` to return.
    pub fn summary(&mut self) -> Expr {
        if self.banned.contains(&"operators") || (self.scope.is_empty() && self.dice.is_spent()) {
            return self.leaf(Type::Int);
        } else if self.banned.contains(&"variables") {
            self.fuel = self.style.size;
            return self.expr(Type::Int, 2 * self.style.operators);
        }
        let count = if self.style.prints { 1 } else { self.scope.len().min(8) };
        let first = self.checksum.map_or_else(|| self.leaf(Type::Int), build::variable);
        (0..count).fold(first, |sum, _| {
            Expr::binary(self.dice.pick(&[Add, Subtract]), sum, self.leaf(Type::Int))
        })
    }
}
