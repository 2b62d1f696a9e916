//! The run-time library.

use super::ast::{Name, Type};
use super::evaluate::Argument;
use super::execute::Interpreter;
use super::order::OUTSIDE;
use super::state::Stop;
use super::values::Value;
use super::{formatted, lexicon};

/// A function that needs no definition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the function that it is named after")]
pub enum Library {
    GetInt,
    GetCh,
    GetFloat,
    GetArray,
    GetFArray,
    PutInt,
    PutCh,
    PutFloat,
    PutArray,
    PutFArray,
    PutF,
    StartTime,
    StopTime,
}

use Library::*;

impl Library {
    /// In the order of their names in every program.
    pub const ALL: [Library; 13] = [
        GetInt, GetCh, GetFloat, GetArray, GetFArray, PutInt, PutCh, PutFloat, PutArray, PutFArray,
        PutF, StartTime, StopTime,
    ];

    /// Its name in the text.
    pub fn spelling(self) -> &'static str {
        const SPELLINGS: [&str; 13] = [
            "getint",
            "getch",
            "getfloat",
            "getarray",
            "getfarray",
            "putint",
            "putch",
            "putfloat",
            "putarray",
            "putfarray",
            "putf",
            "starttime",
            "stoptime",
        ];
        SPELLINGS[self as usize]
    }

    /// The names that every program begins with.
    pub fn names() -> Vec<String> {
        Library::ALL.map(|routine| routine.spelling().to_owned()).into()
    }

    /// Its name in the tree.
    pub fn name(self) -> Name {
        Name::new(self as usize)
    }

    /// The reverse of [`Library::name`].
    pub fn of(name: Name) -> Option<Library> {
        Library::ALL.get(name.index()).copied()
    }

    /// The type of the numbers that it reads or writes.
    pub(super) fn element(self) -> Type {
        if matches!(self, GetFloat | GetFArray | PutFloat | PutFArray) {
            Type::Float
        } else {
            Type::Int
        }
    }
}

impl Interpreter<'_> {
    pub(super) fn call_library(
        &mut self,
        routine: Library,
        arguments: &[Argument],
    ) -> Result<Value, Stop> {
        self.effects.touch(OUTSIDE, true)?;
        match (routine, arguments) {
            (GetInt | GetFloat, _) => return self.read(routine.element()),
            (GetCh, _) => {
                let byte = self.input.get(self.state.consumed);
                self.state.consumed += usize::from(byte.is_some());
                return Ok(Value::Int(byte.map_or(-1, |&byte| byte.into())));
            }
            (GetArray | GetFArray, &[Argument::Array(array)]) => {
                let count = self.read(Type::Int)?;
                for index in 0..count.to_int(false)? {
                    let (element, value) =
                        (self.state.index(array, index, self.strict)?, self.read(array.ty)?);
                    self.store(element, value)?;
                }
                return Ok(count);
            }
            (PutInt | PutFloat, &[Argument::Number(value)]) => {
                self.print(value.convert(routine.element(), self.strict)?)?
            }
            (PutCh, [Argument::Number(value)]) => {
                self.write(&[value.to_int(self.strict)? as u8])?
            }
            (PutArray | PutFArray, &[Argument::Number(count), Argument::Array(array)]) => {
                let count = count.to_int(self.strict)?;
                self.write(format!("{count}:").as_bytes())?;
                for index in 0..count {
                    let value = self.load(self.state.index(array, index, self.strict)?)?;
                    self.write(b" ").and_then(|()| self.print(value))?;
                }
                self.write(b"\n")?;
            }
            (PutF, [Argument::Text(format), values @ ..]) => {
                self.print_formatted(format, values)?
            }
            _ => {}
        }
        Ok(Value::Void)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.out.write_all(bytes).map_err(|_| Stop::Limit("the output was cut off"))
    }

    fn print(&mut self, value: Value) -> Result<(), Stop> {
        match value {
            Value::Int(number) => self.write(itoa::Buffer::new().format(number).as_bytes()),
            other => self.write(lexicon::hexadecimal(other.to_float()?).as_bytes()),
        }
    }

    fn read(&mut self, ty: Type) -> Result<Value, Stop> {
        let rest = self.input[self.state.consumed..].trim_ascii_start();
        let (value, length) =
            formatted::scan(rest, ty).ok_or(Stop::Fault("the input has no further number"))?;
        self.state.consumed = self.input.len() - rest.len() + length;
        Ok(value)
    }

    fn print_formatted(&mut self, format: &str, arguments: &[Argument]) -> Result<(), Stop> {
        let values = arguments.iter().map(|argument| match argument {
            Argument::Number(value) => *value,
            _ => Value::Void,
        });
        match formatted::print(format, values) {
            Ok(bytes) => self.write(&bytes),
            Err(piece) => {
                self.particulars = format!(" `{piece}`, or has no argument of its type");
                Err(Stop::Fault("`putf` does not know"))
            }
        }
    }
}
