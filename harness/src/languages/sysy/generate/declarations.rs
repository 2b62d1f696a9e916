//! Variables, constants and their initialisers.

use super::{Generator, Variable, build};
use faithful_reference::sysy::*;

impl Generator<'_, '_> {
    pub fn globals(&mut self) {
        for _ in 0..if self.style.globals { 1 + self.dice.below(3) } else { 0 } {
            let declared = self.declaration(true);
            self.items.extend(declared.map(Item::Declaration));
        }
    }

    pub fn local(&mut self, out: &mut Vec<Statement>) {
        let first = self.scope.len();
        let Some(declared) = self.declaration(false) else { return };
        let unset: Vec<bool> =
            declared.definitions.iter().map(|definition| definition.initial.is_none()).collect();
        out.push(Statement::Declare(declared));
        for variable in (first..)
            .zip(unset)
            .filter(|(_, unset)| *unset)
            .map(|(at, _)| self.scope[at].clone())
            .collect::<Vec<_>>()
        {
            for offset in 0..variable.dimensions.iter().product() {
                let indices =
                    variable.dimensions.iter().map(|_| build::int(offset as i32)).collect();
                let value = self.literal(variable.ty);
                self.attempt(Statement::Assign(build::place(variable.name, indices), value), out);
            }
        }
    }

    pub fn any_dimensions(&mut self) -> Vec<usize> {
        let rank =
            if self.style.arrays { self.dice.pick(&[0, 0, 0, 0, 1, 1, 1, 2, 2, 3]) } else { 0 };
        (0..rank)
            .map(|_| {
                self.dice.pick(if rank == 1 { &[2, 3, 1, 4, 5, 7] } else { &[2, 2, 3, 3, 1, 2] })
            })
            .collect()
    }

    fn declaration(&mut self, global: bool) -> Option<Declaration> {
        let (constant, ty) = (self.style.constants && self.dice.percent(30), self.any_type());
        let mut definitions = Vec::new();
        for _ in 0..self.dice.pick(&[1, 1, 1, 2, 3]) {
            let variable = Variable {
                name: self.variable_name(),
                ty,
                dimensions: self.any_dimensions(),
                constant,
                protected: false,
            };
            let mut one =
                Declaration { constant, ty, definitions: vec![self.definition(&variable, global)] };
            if self.permits(|scan| scan.declaration(&one))
                && let Some(((), state)) =
                    self.rehearse(|interpreter| interpreter.declare(&one, global))
            {
                self.state = state;
                self.scope.push(variable);
                definitions.append(&mut one.definitions);
            }
        }
        (!definitions.is_empty()).then_some(Declaration { constant, ty, definitions })
    }

    fn definition(&mut self, variable: &Variable, global: bool) -> Definition {
        let &Variable { name, ty, ref dimensions, constant, .. } = variable;
        self.fuel -= 1;
        self.recent.clear();
        // The name is in scope in its own initialiser, where it has no value yet.
        self.scope.push(Variable { ty: Type::Void, ..variable.clone() });
        let lengths = dimensions.iter().map(|&length| self.length(length)).collect();
        self.only_constants = global || constant;
        let may_omit =
            !constant && (global || dimensions.iter().sum::<usize>() < 4 && dimensions.len() < 2);
        let initial = match dimensions[..] {
            _ if may_omit && self.dice.percent(25) => None,
            [] => Some(Initial::Value(self.any_expr_for(ty))),
            _ => Some(self.list(ty, dimensions)),
        };
        self.only_constants = false;
        self.scope.pop();
        self.recent.clear();
        Definition { name, dimensions: lengths, initial }
    }

    /// A constant expression for the length of an array.
    pub fn length(&mut self, length: usize) -> Expr {
        let length = length as i32;
        let constant = self.visible(|variable| {
            variable.constant && variable.ty == Type::Int && variable.dimensions.is_empty()
        });
        let named = constant
            .filter(|_| self.dice.percent(50))
            .map(|at| build::variable(self.scope[at].name));
        match named.and_then(|named| Some((self.peek(&named)?, named))) {
            Some((Value::Int(value), named))
                if value.unsigned_abs() < 100 && !self.has_float_constants() =>
            {
                offset(named, length - value)
            }
            _ if self.dice.percent(10) => offset(build::int(1), length - 1),
            _ => build::int(length),
        }
    }

    /// To C++, an int that was computed from a float constant is no constant.
    fn has_float_constants(&self) -> bool {
        self.style.floats
            && self.scope.iter().any(|variable| variable.constant && variable.ty == Type::Float)
    }

    /// Braces with some of the elements, and inner braces where a part begins.
    fn list(&mut self, ty: Type, dimensions: &[usize]) -> Initial {
        let size = |from: usize| dimensions[from..].iter().product::<usize>();
        let wanted = if self.dice.percent(55) { self.dice.below(size(0) + 1) } else { size(0) };
        let (mut items, mut filled) = (Vec::new(), 0);
        while filled < wanted {
            let part = (1..dimensions.len())
                .find(|&part| filled.is_multiple_of(size(part)))
                .filter(|_| self.dice.percent(65));
            items.push(match part {
                Some(part) => self.list(ty, &dimensions[part..]),
                None => Initial::Value(self.element(ty)),
            });
            filled += part.map_or(1, size);
        }
        Initial::List(items.into())
    }

    /// C++ allows no narrowing between braces, so an element has the array's type or is a small int.
    fn element(&mut self, ty: Type) -> Expr {
        match self.dice.below(6) {
            0 if ty == Type::Float => build::int(self.dice.between(-3, 9) as i32),
            1 => self.expr(ty, self.style.operators.min(2)),
            2 if ty == Type::Int && self.style.condition_values && self.dice.percent(30) => {
                self.condition(1)
            }
            _ => self.literal(ty),
        }
    }
}

/// `expr + by`, as plainly as can be.
pub fn offset(expr: Expr, by: i32) -> Expr {
    match by {
        0 => expr,
        1.. => Expr::binary(Operator::Add, expr, build::int(by)),
        _ => Expr::binary(Operator::Subtract, expr, build::int(-by)),
    }
}
