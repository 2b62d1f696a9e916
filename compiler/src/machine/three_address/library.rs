//! The procedures that three-address code may call without defining them.

use super::memory::{Arrays, Value, WIDTH, fault};
use crate::eval::numerals;
use crate::machine::Exit;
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
                self.put_formatted(&quoted.as_bytes()[1..quoted.len() - 1], values)?;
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
        let rest = self.input.trim_ascii_start();
        let belongs = |(at, byte): &(usize, &u8)| match kind {
            Kind::Int => byte.is_ascii_digit() || (*at == 0 && b"+-".contains(byte)),
            Kind::Float => byte.is_ascii_alphanumeric() || b"+-.".contains(byte),
        };
        let numeral;
        (numeral, self.input) = rest.split_at(rest.iter().enumerate().take_while(belongs).count());
        let numeral = String::from_utf8_lossy(numeral);
        let value = match kind {
            Kind::Int => numeral.parse().ok().map(|wide: i64| Value::Int(wide as i32)),
            Kind::Float => numerals::single(&numeral).map(Value::Float),
        };
        value.ok_or_else(|| fault("the input has no further number"))
    }

    fn put(&mut self, kind: Kind, value: Value) -> Result<(), Exit> {
        match kind {
            Kind::Int => self.write(itoa::Buffer::new().format(value.int()?).as_bytes()),
            Kind::Float => self.write(hexadecimal(value.float()?.into()).as_bytes()),
        }
    }

    fn put_formatted(&mut self, mut format: &[u8], values: &[Value]) -> Result<(), Exit> {
        let mut values = values.iter().copied();
        let mut value = || values.next().ok_or_else(|| fault("`putf` has too few arguments"));
        while let Some(&byte) = format.split_off_first() {
            let second =
                if b"\\%".contains(&byte) { format.split_off_first().copied() } else { None };
            match (byte, second) {
                (b'\\', Some(b'n')) => self.write(b"\n")?,
                (b'\\', Some(b't')) => self.write(b"\t")?,
                (b'\\', Some(b'r')) => self.write(b"\r")?,
                (b'%', Some(b'd')) => self.put(Kind::Int, value()?)?,
                (b'%', Some(b'a')) => self.put(Kind::Float, value()?)?,
                (b'%', Some(b'c')) => self.write(&[value()?.int()? as u8])?,
                (b'%', Some(b'f')) => {
                    self.write(format!("{:.6}", value()?.float()?).to_lowercase().as_bytes())?
                }
                _ => self.write(&[second.unwrap_or(byte)])?,
            }
        }
        Ok(())
    }
}

/// C's `%a`. Every single is a normal double.
fn hexadecimal(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let bits = value.to_bits();
    match (bits >> 52 & 0x7ff, bits & ((1 << 52) - 1)) {
        (0, _) => format!("{sign}0x0p+0"),
        (0x7ff, 0) => format!("{sign}inf"),
        (0x7ff, _) => "nan".into(),
        (exponent, fraction) => {
            let digits = format!(".{fraction:013x}");
            format!(
                "{sign}0x1{}p{:+}",
                digits.trim_end_matches('0').trim_end_matches('.'),
                exponent as i64 - 1023
            )
        }
    }
}
