//! Values and their arithmetic. A strict run stops at whatever C leaves undefined.

use super::ast::{Operator, Sign, Type};
use super::state::Stop;

/// The value of an expression.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value {
    /// 32 bits.
    Int(i32),
    /// Single precision.
    Float(f32),
    /// What a function gives that returns nothing.
    Void,
}

const NO_VALUE: Stop = Stop::Fault("a function that returned nothing is used as a value");

/// It is +0, but g++ 12 makes it -0 when the right side was an int.
pub(super) const ZERO_MINUS_ZERO: Stop = Stop::Fault("compilers differ on the sign of 0 - 0");

fn int(exact: i64, strict: bool) -> Result<Value, Stop> {
    if strict && i32::try_from(exact).is_err() {
        Err(Stop::Fault("an int overflows"))
    } else {
        Ok(Value::Int(exact as i32))
    }
}

fn float(value: f32, strict: bool) -> Result<Value, Stop> {
    if strict && !value.is_finite() {
        Err(Stop::Fault("a float is not finite"))
    } else {
        Ok(Value::Float(value))
    }
}

impl Value {
    pub(super) fn of_numeral(value: u64, strict: bool) -> Result<Value, Stop> {
        int(value as i64, strict)
    }

    /// Whether it is not zero.
    pub fn is_true(self) -> Result<bool, Stop> {
        match self {
            Value::Int(value) => Ok(value != 0),
            other => Ok(other.to_float()? != 0.0),
        }
    }

    pub(super) fn to_float(self) -> Result<f32, Stop> {
        match self {
            Value::Int(value) => Ok(value as f32),
            Value::Float(value) => Ok(value),
            Value::Void => Err(NO_VALUE),
        }
    }

    pub(super) fn to_int(self, strict: bool) -> Result<i32, Stop> {
        match self {
            Value::Int(value) => Ok(value),
            Value::Float(value) if !strict || value.abs() < 2147483648.0 => Ok(value as i32),
            Value::Float(_) => Err(Stop::Fault("a float is out of an int's range")),
            Value::Void => Err(NO_VALUE),
        }
    }

    pub(super) fn convert(self, ty: Type, strict: bool) -> Result<Value, Stop> {
        if ty == Type::Float {
            self.to_float().map(Value::Float)
        } else {
            self.to_int(strict).map(Value::Int)
        }
    }

    pub(super) fn signed(self, sign: Sign, strict: bool) -> Result<Value, Stop> {
        match (sign, self) {
            (Sign::Not, _) => Ok(Value::Int((!self.is_true()?).into())),
            (Sign::Plus, _) => Ok(self),
            (Sign::Minus, Value::Int(value)) => int(-i64::from(value), strict),
            (Sign::Minus, _) => Ok(Value::Float(-self.to_float()?)),
        }
    }

    /// Applies an operator to two values that have both been evaluated.
    #[inline]
    pub fn apply(self, operator: Operator, right: Value, strict: bool) -> Result<Value, Stop> {
        use Operator::*;
        let (Value::Int(a), Value::Int(b)) = (self, right) else {
            let (a, b) = (self.to_float()?, right.to_float()?);
            return match operator {
                Add => float(a + b, strict),
                Subtract if strict && a == 0.0 && b == 0.0 => Err(ZERO_MINUS_ZERO),
                Subtract => float(a - b, strict),
                Multiply => float(a * b, strict),
                Divide => float(a / b, strict),
                _ => Ok(relate(operator, a, b)),
            };
        };
        let (a, b) = (i64::from(a), i64::from(b));
        match operator {
            Add => int(a + b, strict),
            Subtract => int(a - b, strict),
            Multiply => int(a * b, strict),
            Divide | Remainder if b == 0 => Err(Stop::Fault("division by zero")),
            Divide => int(a / b, strict),
            Remainder => int(a / b, strict).and(int(a % b, strict)),
            _ => Ok(relate(operator, a, b)),
        }
    }
}

fn relate<T: PartialOrd + Default>(operator: Operator, a: T, b: T) -> Value {
    let holds = match operator {
        Operator::Less => a < b,
        Operator::AtMost => a <= b,
        Operator::Greater => a > b,
        Operator::AtLeast => a >= b,
        Operator::Equal => a == b,
        Operator::And => a != T::default() && b != T::default(),
        Operator::Or => a != T::default() || b != T::default(),
        _ => a != b,
    };
    Value::Int(holds.into())
}
