//! Decodes VM commands, and resolves their labels, functions and static variables.

use super::system::{self, Service};
use crate::bundle;
use crate::machine::{Listing, Malformed};
use crate::problem::did_you_mean;
use rustc_hash::FxHashMap;

pub const TEMP: u16 = 5;
const STATICS: std::ops::Range<u16> = 16..256;
pub const SEGMENTS: [&str; 8] =
    ["argument", "constant", "local", "pointer", "static", "temp", "that", "this"];

/// The registers that point at segments, as addresses.
pub const LCL: u16 = 1;
pub const ARG: u16 = 2;
pub const THIS: u16 = 3;
pub const THAT: u16 = 4;

#[derive(Debug, Clone, Copy)]
pub enum Place {
    Fixed(u16),
    /// So far past where a register points.
    Based(u16, u16),
}

#[derive(Debug, Clone, Copy)]
pub enum Command {
    Nothing,
    Constant(i16),
    Push(Place),
    Pop(Place),
    Unary(fn(i16) -> i16),
    Binary(fn(i16, i16) -> i16),
    Goto(usize),
    IfGoto(usize),
    /// With so many local variables.
    Function(u16),
    /// With so many arguments.
    Call(usize, u16),
    Serve(&'static Service),
    Return,
}

pub struct Program {
    pub(super) commands: Vec<Command>,
    pub(super) entry: usize,
}

/// What the names of a listing stand for, and where the loader is.
#[derive(Default)]
struct Names<'a> {
    functions: FxHashMap<&'a str, usize>,
    /// By function and label.
    labels: FxHashMap<(&'a str, &'a str), usize>,
    /// By file, class and index. A compiler may put all classes in one file.
    statics: FxHashMap<(Option<&'a str>, Option<&'a str>, u16), u16>,
    file: Option<&'a str>,
    function: Option<&'a str>,
}

impl Program {
    pub fn load(listing: Listing) -> Result<Program, Malformed> {
        let words = |row: usize| (0..listing.row(row).len()).map(move |at| listing.word(row, at));
        let rows: Vec<Vec<String>> = (0..listing.len()).map(|row| words(row).collect()).collect();
        let rows: Vec<Vec<&str>> =
            rows.iter().map(|row| row.iter().map(String::as_str).collect()).collect();
        let at = |instruction: usize| move |message| Malformed { instruction, message };
        let mut names = Names::default();
        for (index, row) in rows.iter().enumerate() {
            names.follow(row);
            names.define(row, index).map_err(at(index))?;
        }
        (names.file, names.function) = (None, None);
        let mut commands = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            names.follow(row);
            commands.push(names.decode(row).map_err(at(index))?);
        }
        let entry = ["Sys.init", "Main.main"].iter().find_map(|name| names.functions.get(name));
        let entry = *entry.ok_or_else(|| at(0)("there is no function `Main.main`".into()))?;
        Ok(Program { commands, entry })
    }

    pub fn reads(&self) -> bool {
        let reads =
            |own: &Command| matches!(own, Command::Serve(own) if own.name.starts_with("Keyboard."));
        self.commands.iter().any(reads)
    }
}

fn number(word: &str, most: u16) -> Result<u16, String> {
    let number = word.parse().ok().filter(|own| *own <= most);
    number.ok_or_else(|| format!("expected a number from 0 to {most}, found `{word}`"))
}

impl<'a> Names<'a> {
    fn follow(&mut self, row: &[&'a str]) {
        match *row {
            ["function", name, ..] => self.function = Some(name),
            [heading] if bundle::name_in(heading).is_some() => {
                (self.file, self.function) = (Some(heading), None)
            }
            _ => {}
        }
    }

    fn define(&mut self, row: &[&'a str], index: usize) -> Result<(), String> {
        let earlier = match *row {
            ["function", name, _] => self.functions.insert(name, index),
            // Of two labels with one name, the course's emulator takes the later.
            ["label", name] => {
                self.labels.insert((self.function.unwrap_or(""), name), index).and(None)
            }
            _ => None,
        };
        earlier.map_or(Ok(()), |_| Err(format!("the {} `{}` is defined twice", row[0], row[1])))
    }

    fn decode(&mut self, row: &[&'a str]) -> Result<Command, String> {
        const MOST: u16 = i16::MAX as u16;
        let Some(function) = self.function else {
            return match *row {
                [heading] if bundle::name_in(heading).is_some() => Ok(Command::Nothing),
                _ => Err(format!("`{}` is outside any function", row.join(" "))),
            };
        };
        let label = |name: &str| {
            let found = self.labels.get(&(function, name)).copied();
            found.ok_or_else(|| format!("`{function}` has no label `{name}`"))
        };
        Ok(match *row {
            ["push", "constant", value] => Command::Constant(number(value, MOST)? as i16),
            ["push", segment, index] => Command::Push(self.place(segment, index)?),
            ["pop", segment, index] => Command::Pop(self.place(segment, index)?),
            ["add"] => Command::Binary(i16::wrapping_add),
            ["sub"] => Command::Binary(i16::wrapping_sub),
            ["and"] => Command::Binary(|a, b| a & b),
            ["or"] => Command::Binary(|a, b| a | b),
            ["eq"] => Command::Binary(|a, b| -i16::from(a == b)),
            ["lt"] => Command::Binary(|a, b| -i16::from(a < b)),
            ["gt"] => Command::Binary(|a, b| -i16::from(a > b)),
            ["neg"] => Command::Unary(i16::wrapping_neg),
            ["not"] => Command::Unary(|a| !a),
            ["label", _] => Command::Nothing,
            ["goto", name] => Command::Goto(label(name)?),
            ["if-goto", name] => Command::IfGoto(label(name)?),
            ["function", _, locals] => Command::Function(number(locals, MOST)?),
            ["call", name, count] => self.call(name, number(count, MOST)?)?,
            ["return"] => Command::Return,
            _ => return Err(format!("`{}` is not a command of the VM", row.join(" "))),
        })
    }

    fn call(&self, name: &str, count: u16) -> Result<Command, String> {
        let service = system::SERVICES.iter().find(|own| own.name == name);
        match (self.functions.get(name), service) {
            (Some(&entry), _) => Ok(Command::Call(entry, count)),
            (_, Some(own)) if own.arguments == count => Ok(Command::Serve(own)),
            (_, Some(own)) => {
                Err(format!("`{name}` takes {} argument(s), not {count}", own.arguments))
            }
            _ if name.starts_with("Screen.") => Err(format!("there is no screen for `{name}`")),
            _ => Err(format!("there is no function `{name}`")),
        }
    }

    fn place(&mut self, segment: &str, index: &str) -> Result<Place, String> {
        let based =
            |register| number(index, i16::MAX as u16).map(|own| Place::Based(register, own));
        match segment {
            "local" => based(LCL),
            "argument" => based(ARG),
            "this" => based(THIS),
            "that" => based(THAT),
            "pointer" => number(index, 1).map(|own| Place::Fixed(THIS + own)),
            "temp" => number(index, 7).map(|own| Place::Fixed(TEMP + own)),
            "static" => {
                let class = self.function.and_then(|own| own.split('.').next());
                let key = (self.file, class, number(index, STATICS.len() as u16 - 1)?);
                let next = STATICS.start + self.statics.len() as u16;
                let address = Some(*self.statics.entry(key).or_insert(next))
                    .filter(|own| STATICS.contains(own));
                address
                    .map(Place::Fixed)
                    .ok_or_else(|| "there are more than 240 static variables".into())
            }
            "constant" => Err("nothing can be popped into `constant`".into()),
            _ => Err(format!("there is no segment `{segment}`{}", did_you_mean(segment, SEGMENTS))),
        }
    }
}
