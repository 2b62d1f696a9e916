//! The procedures that three-address code may call without defining them.

use super::formatted;
use super::memory::{Arrays, Value, WIDTH, fault};
use crate::machine::{Exit, input};
use crate::words::{Word, Words};
use std::io::Write;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Int,
    Float,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Routine {
    Get(Kind),
    GetArray(Kind),
    GetByte,
    Put(Kind),
    PutArray(Kind),
    PutByte,
    PutFormatted,
    Nothing,
}

impl Routine {
    pub fn named(name: &str) -> Option<Routine> {
        Some(match name {
            "getint" => Routine::Get(Kind::Int),
            "getfloat" => Routine::Get(Kind::Float),
            "getarray" => Routine::GetArray(Kind::Int),
            "getfarray" => Routine::GetArray(Kind::Float),
            "getch" => Routine::GetByte,
            "putint" => Routine::Put(Kind::Int),
            "putfloat" => Routine::Put(Kind::Float),
            "putarray" => Routine::PutArray(Kind::Int),
            "putfarray" => Routine::PutArray(Kind::Float),
            "putch" => Routine::PutByte,
            "putf" => Routine::PutFormatted,
            "starttime" | "stoptime" => Routine::Nothing,
            _ => return None,
        })
    }

    pub fn reads(self) -> bool {
        matches!(self, Routine::Get(_) | Routine::GetArray(_) | Routine::GetByte)
    }
}

pub struct Library<'a> {
    pub input: &'a [u8],
    pub out: &'a mut dyn Write,
    pub words: &'a Words,
    pub texts: &'a [Word],
}

impl Library<'_> {
    pub fn call(
        &mut self,
        routine: Routine,
        arguments: &[Value],
        arrays: &mut Arrays,
    ) -> Result<Value, Exit> {
        let element = |array: Value, index: i32| array.plus(index.wrapping_mul(WIDTH));
        match (routine, arguments) {
            (Routine::Get(kind), []) => return self.get(kind),
            (Routine::GetByte, []) => {
                return Ok(Value::Int(
                    self.input.split_off_first().map_or(-1, |&byte| byte.into()),
                ));
            }
            (Routine::GetArray(kind), &[array]) => {
                let count = self.get(Kind::Int)?;
                (0..count.int()?)
                    .try_for_each(|index| arrays.store(element(array, index)?, self.get(kind)?))?;
                return Ok(count);
            }
            (Routine::Put(kind), &[value]) => self.put(kind, value)?,
            (Routine::PutByte, [value]) => self.write(&[value.int()? as u8])?,
            (Routine::PutArray(kind), &[count, array]) => {
                self.put(Kind::Int, count)?;
                self.write(b":")?;
                for index in 0..count.int()? {
                    self.write(b" ")?;
                    self.put(kind, arrays.load(element(array, index)?)?)?;
                }
                self.write(b"\n")?;
            }
            (Routine::PutFormatted, [Value::Text(format), values @ ..]) => {
                let quoted = self.words.text(self.texts[*format as usize]);
                self.write(&formatted::print(&quoted[1..quoted.len() - 1], values)?)?;
            }
            (Routine::Nothing, []) => {}
            _ => return Err(fault("a call has the wrong number of arguments")),
        }
        Ok(Value::Unset)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Exit> {
        self.out.write_all(bytes).map_err(Exit::refused)
    }

    fn get(&mut self, kind: Kind) -> Result<Value, Exit> {
        let value = match kind {
            Kind::Int => input::int(&mut self.input).map(Value::Int),
            Kind::Float => input::float(&mut self.input).map(Value::Float),
        };
        value.ok_or_else(|| fault(input::USED_UP))
    }

    fn put(&mut self, kind: Kind, value: Value) -> Result<(), Exit> {
        match kind {
            Kind::Int => self.write(itoa::Buffer::new().format(value.int()?).as_bytes()),
            Kind::Float => {
                self.write(fish_printf::sprintf!("%a", f64::from(value.float()?)).as_bytes())
            }
        }
    }
}
