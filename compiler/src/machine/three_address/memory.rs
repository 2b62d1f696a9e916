//! Values, their arithmetic, and arrays of four-byte elements.

use super::quadruple::Binary;
use crate::machine::{Datum, Exit};

pub const WIDTH: i32 = 4;
const MAX_ELEMENTS: usize = 1 << 28;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value {
    Unset,
    Int(i32),
    Float(f32),
    /// An array, and an offset in bytes.
    Element(u32, i32),
    /// The address of a scalar.
    Variable(u32),
    Text(u32),
}

#[cold]
pub fn fault(message: &str) -> Exit {
    Exit::Fault(message.into())
}

impl Value {
    pub fn datum(self) -> Option<Datum> {
        match self {
            Value::Int(value) => Some(Datum::Int(value.into())),
            Value::Float(value) => Some(Datum::Float(value)),
            Value::Element(_, offset) => Some(Datum::Address(offset)),
            _ => None,
        }
    }

    #[cold]
    pub fn misused(self, wanted: &str) -> Exit {
        match self {
            Value::Unset => fault("a variable is read before it is written"),
            _ => Exit::Fault(format!("an operand is not {wanted}")),
        }
    }

    #[inline]
    pub fn int(self) -> Result<i32, Exit> {
        if let Value::Int(value) = self { Ok(value) } else { Err(self.misused("an int")) }
    }

    #[inline]
    pub fn float(self) -> Result<f32, Exit> {
        if let Value::Float(value) = self { Ok(value) } else { Err(self.misused("a float")) }
    }

    #[inline]
    pub fn is_true(self) -> Result<bool, Exit> {
        if let Value::Float(value) = self { Ok(value != 0.0) } else { Ok(self.int()? != 0) }
    }

    /// The address this many bytes on.
    #[inline]
    pub fn plus(self, bytes: i32) -> Result<Value, Exit> {
        match self {
            Value::Element(array, offset) => Ok(Value::Element(array, offset.wrapping_add(bytes))),
            _ => Err(self.misused("an array")),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, left: Value, right: Value) -> Result<Value, Exit> {
        use {Binary::*, Value::*};
        Ok(match (self, left, right) {
            (Add, Int(a), Int(b)) => Int(a.wrapping_add(b)),
            (Subtract, Int(a), Int(b)) => Int(a.wrapping_sub(b)),
            (Multiply, Int(a), Int(b)) => Int(a.wrapping_mul(b)),
            (Divide | Remainder, Int(_), Int(0)) => return Err(fault("division by zero")),
            (Divide, Int(a), Int(b)) => Int(a.wrapping_div(b)),
            (Remainder, Int(a), Int(b)) => Int(a.wrapping_rem(b)),
            (_, Int(a), Int(b)) => Int(self.relates(a, b).into()),
            (Add, Float(a), Float(b)) => Float(a + b),
            (Subtract, Float(a), Float(b)) => Float(a - b),
            (Multiply, Float(a), Float(b)) => Float(a * b),
            (Divide, Float(a), Float(b)) => Float(a / b),
            (Remainder, Float(_), _) => return Err(left.misused("an int")),
            (_, Float(a), Float(b)) => Int(self.relates(a, b).into()),
            (Add, Int(bytes), address @ Element(..)) | (Add, address @ Element(..), Int(bytes)) => {
                address.plus(bytes)?
            }
            (_, Unset, _) => return Err(left.misused("")),
            _ => return Err(right.misused("of the other operand's type")),
        })
    }

    #[inline(always)]
    fn relates<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Binary::Less => a < b,
            Binary::AtMost => a <= b,
            Binary::Greater => a > b,
            Binary::AtLeast => a >= b,
            Binary::Equal => a == b,
            _ => a != b,
        }
    }
}

/// An element is a tag above 32 bits of number. Tag 0 is the array's `fill`, so that a large
/// array is zeroed memory, which costs nothing until it is touched.
struct Array {
    elements: Vec<u64>,
    fill: Value,
}

#[derive(Default)]
pub struct Arrays {
    arrays: Vec<Array>,
    elements: usize,
}

impl Arrays {
    pub fn count(&self) -> usize {
        self.arrays.len()
    }

    /// Frees all but the oldest `count`.
    #[inline]
    pub fn keep(&mut self, count: usize) {
        while self.arrays.len() > count {
            self.elements -= self.arrays.pop().map_or(0, |array| array.elements.len());
        }
    }

    pub fn allocate(&mut self, bytes: i32) -> Result<Value, Exit> {
        let length =
            usize::try_from(bytes / WIDTH).map_err(|_| fault("an array's size is negative"))?;
        self.elements += length;
        if self.elements > MAX_ELEMENTS {
            return Err(Exit::TooLarge(format!(
                "the arrays have more than {MAX_ELEMENTS} elements"
            )));
        }
        self.arrays.push(Array { elements: vec![0; length], fill: Value::Unset });
        Ok(Value::Element(self.arrays.len() as u32 - 1, 0))
    }

    #[inline]
    fn array(&mut self, address: Value) -> Result<(&mut Array, i32), Exit> {
        let Value::Element(array, offset) = address else {
            return Err(address.misused("an address"));
        };
        Ok((self.arrays.get_mut(array as usize).ok_or_else(|| fault("the array is gone"))?, offset))
    }

    pub fn fill(&mut self, address: Value, fill: Value) -> Result<(), Exit> {
        let (array, _) = self.array(address)?;
        *array = Array { elements: vec![0; array.elements.len()], fill };
        Ok(())
    }

    #[inline]
    fn element(&mut self, address: Value) -> Result<(&mut u64, Value), Exit> {
        let (Array { elements, fill }, offset) = self.array(address)?;
        if offset % WIDTH != 0 {
            return Err(fault("an offset is not a multiple of 4"));
        }
        let element = elements.get_mut((offset / WIDTH) as usize);
        Ok((element.ok_or_else(|| fault("an index is out of bounds"))?, *fill))
    }

    #[inline]
    pub fn load(&mut self, address: Value) -> Result<Value, Exit> {
        let (&mut element, fill) = self.element(address)?;
        match element >> 32 {
            0 if fill == Value::Unset => Err(fault("an element is read before it is written")),
            0 => Ok(fill),
            1 => Ok(Value::Int(element as i32)),
            _ => Ok(Value::Float(f32::from_bits(element as u32))),
        }
    }

    #[inline]
    pub fn store(&mut self, address: Value, value: Value) -> Result<(), Exit> {
        *self.element(address)?.0 = match value {
            Value::Int(number) => 1 << 32 | u64::from(number as u32),
            Value::Float(number) => 2 << 32 | u64::from(number.to_bits()),
            _ => return Err(value.misused("a number")),
        };
        Ok(())
    }
}
