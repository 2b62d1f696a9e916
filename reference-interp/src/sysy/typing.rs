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
}

fn scalar(ty: Type, value: Option<Value>) -> Typed {
    Typed { shape: Shape { ty, dimensions: Vec::new() }, value }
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

    pub fn expr(&mut self, expr: &Expr) -> Checked<Typed> {
        with_stack(|| match expr {
            Expr::Int(value, _) => {
                self.require(
                    *value <= u32::MAX.into(),
                    self.near,
                    "is followed by a numeral beyond 32 bits",
                )?;
                Ok(scalar(Type::Int, Some(Value::Int(*value as i32))))
            }
            Expr::Float(value, _) => Ok(scalar(Type::Float, Some(Value::Float(*value)))),
            Expr::Text(_) => {
                Err(self.about(self.near, "is followed by a string, which only `putf` takes"))
            }
            Expr::Place(place) => self.place(place),
            Expr::Call(name, arguments) => self.call(*name, arguments),
            Expr::Group(inner) => self.expr(inner),
            Expr::Unary(sign, inner) => {
                let Typed { shape, value } = self.number(inner)?;
                Ok(scalar(
                    if *sign == Sign::Not { Type::Int } else { shape.ty },
                    value.and_then(|value| value.signed(*sign, false).ok()),
                ))
            }
            Expr::Binary(operator, left, right) => {
                let (a, b) = (self.number(left)?, self.number(right)?);
                let has_float = a.shape.ty == Type::Float || b.shape.ty == Type::Float;
                self.require(
                    !has_float || *operator != Operator::Remainder,
                    self.near,
                    "is in or before a `%` of floats",
                )?;
                let value =
                    a.value.zip(b.value).and_then(|(a, b)| a.apply(*operator, b, false).ok());
                Ok(scalar(
                    if has_float && operator.is_arithmetic() { Type::Float } else { Type::Int },
                    value,
                ))
            }
        })
    }

    pub fn place(&mut self, &Place { name, ref indices }: &Place) -> Checked<Typed> {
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
        Ok(Typed { shape, value })
    }

    fn call(&mut self, name: Name, arguments: &[Expr]) -> Checked<Typed> {
        let Signature { result, parameters } = self.functions[name.index()]
            .clone()
            .ok_or_else(|| self.about(name, "is not a function"))?;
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
                self.number(argument).map(|_| wanted.clone())?
            } else {
                self.expr(argument)?.shape
            };
            let fits =
                given.ty == wanted.ty && given.dimensions.get(1..) == wanted.dimensions.get(1..);
            self.require(fits, name, "is given an array of another type or shape")?;
        }
        self.near = name;
        Ok(scalar(result, None))
    }
}
