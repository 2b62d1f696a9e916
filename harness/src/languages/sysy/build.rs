//! Short ways to build syntax.

use faithful_reference::Offset;
use faithful_reference::sysy::*;

pub fn int(value: i32) -> Expr {
    match value {
        0.. => Expr::Int(value as u64, Radix::Decimal),
        i32::MIN => Expr::binary(Operator::Subtract, int(value + 1), int(1)),
        _ => Expr::Unary(Sign::Minus, int(-value).into()),
    }
}

pub fn literal(value: Value) -> Expr {
    match value {
        Value::Int(value) => int(value),
        Value::Float(value) if value.is_sign_negative() => {
            Expr::Unary(Sign::Minus, literal(Value::Float(-value)).into())
        }
        Value::Float(value) => Expr::Float(value, Radix::Decimal),
        Value::Void => int(0),
    }
}

pub fn place(name: Name, indices: Vec<Expr>) -> Place {
    Place { name, indices: indices.into() }
}

pub fn variable(name: Name) -> Expr {
    Expr::Place(place(name, Vec::new()))
}

pub fn call(routine: Library, arguments: Vec<Expr>) -> Statement {
    Statement::Evaluate(Some(Expr::Call(routine.name(), arguments.into())))
}

pub fn returning(value: Option<Expr>) -> Statement {
    Statement::Return(value, Offset::default())
}

pub fn declaration(
    ty: Type,
    name: Name,
    dimensions: Vec<Expr>,
    initial: Option<Initial>,
) -> Declaration {
    Declaration { constant: false, ty, definitions: vec![Definition { name, dimensions, initial }] }
}
