//! SysY's context conditions on expressions, and the values of constant ones.

use super::ast::*;
use super::check::{Checked, Checker, Signature};
use super::library::Library;
use super::values::Value;
use crate::with_stack;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Shape {
    pub ty: Type,
    /// A parameter's first is 0.
    pub dimensions: Vec<usize>,
}

pub(super) struct Typed {
    pub shape: Shape,
    pub value: Option<Value>,
    /// Whether it is made of constants, which is enough where it is not evaluated.
    is_constant: bool,
    /// The radix of a numeral in it that is beyond an int. C gives that another type, so the two
    /// agree only as long as wrapping around makes no difference.
    wide: Option<Radix>,
}

const OUT_OF_RANGE: &str =
    "is near a numeral that is out of range for an int; lower it, or write it as a float";

fn scalar(ty: Type, value: Option<Value>) -> Typed {
    Typed {
        shape: Shape { ty, dimensions: Vec::new() },
        value,
        is_constant: value.is_some(),
        wide: None,
    }
}

impl Library {
    pub(super) fn signature(self) -> Signature {
        use Library::*;
        let (number, array) =
            (scalar(self.element(), None).shape, Shape { ty: self.element(), dimensions: vec![0] });
        let (result, parameters) = match self {
            GetInt | GetCh | GetFloat => (self.element(), vec![]),
            GetArray | GetFArray => (Type::Int, vec![array]),
            PutInt | PutCh | PutFloat => (Type::Void, vec![number]),
            PutArray | PutFArray => (Type::Void, vec![scalar(Type::Int, None).shape, array]),
            PutF | StartTime | StopTime => (Type::Void, vec![]),
        };
        Signature { result, parameters }
    }
}

impl Checker<'_> {
    pub fn number(&mut self, expr: &Expr) -> Checked<Typed> {
        let typed = self.expr(expr)?;
        let is_number = typed.shape.ty != Type::Void && typed.shape.dimensions.is_empty();
        self.require(is_number, self.near, "is not a number, where one is needed").map(|()| typed)
    }

    /// A number that is converted to `ty`.
    pub fn number_for(&mut self, ty: Type, expr: &Expr) -> Checked<Typed> {
        let typed = self.number(expr)?;
        self.require(ty == Type::Int || typed.wide.is_none(), self.near, OUT_OF_RANGE)
            .map(|()| typed)
    }

    pub fn expr(&mut self, expr: &Expr) -> Checked<Typed> {
        with_stack(|| match expr {
            Expr::Int(value, radix) => {
                self.require(
                    *value <= u32::MAX.into(),
                    self.near,
                    "is followed by a numeral beyond 32 bits",
                )?;
                let wide = (*value > i32::MAX as u64).then_some(*radix);
                Ok(Typed { wide, ..scalar(Type::Int, Some(Value::Int(*value as i32))) })
            }
            Expr::Float(value, _) => Ok(scalar(Type::Float, Some(Value::Float(*value)))),
            Expr::Text(_) => {
                Err(self.about(self.near, "is followed by a string, which only `putf` takes"))
            }
            Expr::Place(place) => self.place(place),
            Expr::Call(name, arguments) => self.call(*name, arguments),
            Expr::Group(inner) => self.expr(inner),
            Expr::Unary(sign, inner) => self.unary(*sign, inner),
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right),
        })
    }

    fn unary(&mut self, sign: Sign, inner: &Expr) -> Checked<Typed> {
        let Typed { shape, value, is_constant, wide } = self.number(inner)?;
        let is_least = sign == Sign::Minus && *inner.bare() == Expr::Int(1 << 31, Radix::Decimal);
        let ty = if sign == Sign::Not { Type::Int } else { shape.ty };
        let value = value.and_then(|value| value.signed(sign, false).ok());
        Ok(Typed {
            is_constant,
            wide: wide.filter(|_| sign != Sign::Not && !is_least),
            ..scalar(ty, value)
        })
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Checked<Typed> {
        use Operator::*;
        let (a, b) = (self.number(left)?, self.number(right)?);
        let has_float = a.shape.ty == Type::Float || b.shape.ty == Type::Float;
        self.require(
            !has_float || operator != Remainder,
            self.near,
            "is in or before a `%` of floats",
        )?;

        let wide = a.wide.or(b.wide);
        let may_wrap = match operator {
            And | Or => true,
            Add | Subtract | Multiply => !has_float,
            Equal | Unequal => !has_float && wide != Some(Radix::Decimal),
            _ => false,
        };
        self.require(may_wrap || wide.is_none(), self.near, OUT_OF_RANGE)?;

        let value = match (operator, a.value.and_then(|a| a.is_true().ok())) {
            (And, Some(truth @ false)) | (Or, Some(truth @ true)) if b.is_constant => {
                Some(Value::Int(truth.into()))
            }
            _ => a.value.zip(b.value).and_then(|(a, b)| a.apply(operator, b, false).ok()),
        };
        let ty = if has_float && operator.is_arithmetic() { Type::Float } else { Type::Int };
        let is_constant = a.is_constant && b.is_constant;
        Ok(Typed {
            is_constant,
            wide: wide.filter(|_| operator.is_arithmetic()),
            ..scalar(ty, value)
        })
    }

    pub fn place(&mut self, &Place { name, ref indices }: &Place) -> Checked<Typed> {
        self.doubt(self.defining == Some(name), name, "is used in its own initialiser");
        let indices =
            indices.iter().map(|index| self.number(index)).collect::<Checked<Vec<_>>>()?;
        let variable = self.variables[name.index()]
            .last()
            .ok_or_else(|| self.about(name, "is not declared"))?;
        let Shape { ty, dimensions } = &variable.shape;
        self.require(indices.len() <= dimensions.len(), name, "has too many indices")?;
        self.require(
            indices.iter().all(|index| index.shape.ty == Type::Int),
            name,
            "has an index that is not an int",
        )?;
        let offset = indices.iter().zip(dimensions).try_fold(0, |offset, (index, &length)| {
            match index.value {
                Some(Value::Int(index)) if (index as usize) < length => {
                    Some(offset * length + index as usize)
                }
                _ => None,
            }
        });
        let known =
            variable.values.as_ref().zip(offset).filter(|_| indices.len() == dimensions.len());
        let value = known.and_then(|(values, offset)| {
            values.get(&offset).copied().or(Value::Int(0).convert(*ty, false).ok())
        });
        let shape = Shape { ty: *ty, dimensions: dimensions[indices.len()..].to_vec() };
        self.near = name;
        Ok(Typed { shape, value, is_constant: value.is_some(), wide: None })
    }

    fn call(&mut self, name: Name, arguments: &[Expr]) -> Checked<Typed> {
        let Signature { result, parameters } = self.functions[name.index()]
            .clone()
            .ok_or_else(|| self.about(name, "is not a function"))?;
        self.doubt(!self.variables[name.index()].is_empty(), name, "is called where it is hidden");
        if Library::of(name) == Some(Library::PutF) {
            self.require(
                matches!(arguments.first(), Some(Expr::Text(_))),
                name,
                "needs a string as its format",
            )?;
            arguments[1..].iter().try_for_each(|argument| self.number(argument).map(drop))?;
        } else if parameters.len() != arguments.len() {
            return Err(self.about(
                name,
                &format!("takes {} argument(s), but has {}", parameters.len(), arguments.len()),
            ));
        }
        for (wanted, argument) in parameters.iter().zip(arguments) {
            self.near = name;
            let given = if wanted.dimensions.is_empty() {
                self.number_for(wanted.ty, argument).map(|_| wanted.clone())?
            } else {
                self.expr(argument)?.shape
            };
            let fits =
                given.ty == wanted.ty && given.dimensions.get(1..) == wanted.dimensions.get(1..);
            self.require(fits, name, "is given an array of another type or shape")?;
            if let (Expr::Place(array), false) = (argument.bare(), wanted.dimensions.is_empty()) {
                self.doubt(
                    self.is_constant(array.name),
                    array.name,
                    "is constant, and is passed on",
                );
            }
        }
        self.near = name;
        Ok(scalar(result, None))
    }
}
