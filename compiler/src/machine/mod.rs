//! The target machines: their listings, loaders and emulators.

pub(crate) mod accumulator;
pub(crate) mod input;
pub(crate) mod jack;
pub mod koopa;
mod listing;
pub(crate) mod overseer;
mod three_address;

pub use jack::SYSTEM_CLASSES as JACK_SYSTEM_CLASSES;
#[doc(hidden)]
pub use jack::blank_comments as blank_jack_comments;
pub use listing::{Aliases, Listing, ListingText};
pub use three_address::records::RecordForm;

pub(crate) use accumulator::opcodes::MNEMONICS;
use overseer::Overseer;
use std::fmt;
use std::io::Write;

/// Whether the accumulator and stack machines know a mnemonic, in any case.
pub fn is_mnemonic(word: &str) -> bool {
    accumulator::opcodes::opcode(&word.to_ascii_uppercase()).is_some()
}

/// What a grammar's code is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// One accumulator and named locations.
    Accumulator,
    /// The same, with a stack in place of the accumulator.
    Stack,
    /// Three-address code with arrays and procedures.
    ThreeAddress,
    /// Any text. Only an outside command can run it.
    Text,
    /// The stack machine that Jack is translated to.
    JackVm,
}

impl Machine {
    /// The machines for the textbooks' schemes: all but [`Machine::JackVm`].
    pub const ALL: [Machine; 4] = [Self::Accumulator, Self::Stack, Self::ThreeAddress, Self::Text];

    pub(crate) fn every() -> impl Iterator<Item = Machine> {
        Machine::ALL.into_iter().chain([Machine::JackVm])
    }

    /// Its name after `machine` in a grammar.
    pub fn name(self) -> &'static str {
        match self {
            Machine::Accumulator => "accumulator",
            Machine::Stack => "stack",
            Machine::ThreeAddress => "three-address",
            Machine::Text => "text",
            Machine::JackVm => "jack-vm",
        }
    }

    /// The name of the routine that a run begins with, if the machine asks for one.
    pub(crate) fn entry_point(self) -> Option<&'static str> {
        (self == Machine::ThreeAddress).then_some("main")
    }

    /// The reverse of [`Machine::name`].
    pub fn named(name: &str) -> Option<Machine> {
        Machine::every().find(|machine| machine.name() == name)
    }

    /// The machine that a listing seems to be written for.
    pub fn of_listing(text: &str) -> Machine {
        let code = text.lines().map(listing::without_comment);
        let mut first_words = code.clone().filter_map(|line| line.split_whitespace().next());
        if code.clone().any(jack::is_typical) {
            Machine::JackVm
        } else if three_address::records::is_records(text)
            || code.clone().any(three_address::is_typical)
        {
            Machine::ThreeAddress
        } else if first_words
            .any(|word| word.eq_ignore_ascii_case("PUSH") || word.eq_ignore_ascii_case("POP"))
        {
            Machine::Stack
        } else {
            Machine::Accumulator
        }
    }
}

/// An instruction that its machine cannot load.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Malformed {
    /// Its index in the listing.
    pub instruction: usize,
    /// The cause.
    pub message: String,
}

/// How a run is set up.
#[derive(Clone, Copy, Default)]
pub struct Setup<'a> {
    /// The program's input.
    pub input: &'a str,
    /// The most instructions to execute.
    pub steps: Option<u64>,
    /// The width at which an accumulator or stack machine wraps; without one it is exact.
    pub word_bits: Option<u32>,
    /// With this, the input is `name=value` pairs and the output is the final store in that form.
    /// It says which names are shown. The location `x_`, if there is one, stands for `x`.
    pub store: Option<&'a dyn Fn(&str) -> bool>,
}

/// How a run ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Exit {
    /// With `main`'s value, on a machine that has one.
    Halt(Option<i32>),
    /// The program went wrong.
    Fault(String),
    /// The step budget ran out, or the output was refused.
    Runaway(String),
    /// A value or the memory outgrew the emulator.
    TooLarge(String),
}

impl Exit {
    pub(crate) fn out_of_steps() -> Exit {
        Exit::Runaway("the step budget ran out".into())
    }

    pub(crate) fn division_by_zero() -> Exit {
        Exit::Fault("division by zero".into())
    }

    pub(crate) fn refused(error: std::io::Error) -> Exit {
        let is_late = error.kind() == std::io::ErrorKind::TimedOut;
        Exit::Runaway(if is_late { "the run was stopped" } else { "the output was cut off" }.into())
    }
}

/// A value in a machine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Datum {
    /// An integer.
    Int(i128),
    /// A single-precision number.
    Float(f32),
    /// This many bytes into an array.
    Address(i32),
}

impl fmt::Display for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Datum::Int(value) => write!(formatter, "{value}"),
            Datum::Float(value) => write!(formatter, "{value:?}"),
            Datum::Address(offset) => write!(formatter, "address+{offset}"),
        }
    }
}

/// One executed instruction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    /// Its index in the listing.
    pub instruction: usize,
    /// The word of the instruction that names the location it set.
    pub stored: Option<usize>,
    /// What it stored, or else the accumulator or the top of the stack.
    pub value: Option<Datum>,
}

/// Is told of each step, the one that ends the run included.
pub type Watcher<'a> = &'a mut dyn FnMut(Step);

/// A listing with its labels and locations resolved.
pub struct Executable<'a>(Loaded<'a>);

enum Loaded<'a> {
    Accumulator(accumulator::Program<'a>),
    ThreeAddress(three_address::Program<'a>),
    Jack(jack::Program),
}

impl<'a> Executable<'a> {
    /// Decodes a listing.
    pub fn load(
        machine: Machine,
        listing: Listing<'a>,
        aliases: &Aliases,
    ) -> Result<Self, Malformed> {
        Ok(Executable(match machine {
            Machine::Accumulator | Machine::Stack => Loaded::Accumulator(
                accumulator::Program::load(listing, machine == Machine::Stack, aliases)?,
            ),
            Machine::ThreeAddress => Loaded::ThreeAddress(three_address::Program::load(listing)?),
            Machine::JackVm => Loaded::Jack(jack::Program::load(listing)?),
            Machine::Text => {
                return Err(Malformed {
                    instruction: 0,
                    message: "no built-in machine runs plain text".into(),
                });
            }
        }))
    }

    /// Whether it has an instruction that takes input.
    pub fn reads(&self) -> bool {
        match &self.0 {
            Loaded::Accumulator(program) => program.reads(),
            Loaded::ThreeAddress(program) => program.reads(),
            Loaded::Jack(program) => program.reads(),
        }
    }

    /// Whether it looks like code whose result is its final store.
    pub fn works_on_store(&self) -> bool {
        matches!(&self.0, Loaded::Accumulator(program) if program.works_on_store())
    }

    /// Runs it from the start.
    pub fn run(&self, setup: &Setup, out: &mut dyn Write, watcher: Option<Watcher>) -> Exit {
        match watcher {
            None => self.oversee(setup, out, &mut overseer::Nobody),
            Some(mut watcher) => self.oversee(setup, out, &mut watcher),
        }
    }

    pub(crate) fn oversee(
        &self,
        setup: &Setup,
        out: &mut dyn Write,
        by: &mut impl Overseer,
    ) -> Exit {
        match &self.0 {
            Loaded::Accumulator(program) => program.run(setup, out, by),
            Loaded::ThreeAddress(program) => program.run(setup, out, by),
            Loaded::Jack(program) => program.run(setup, out, by),
        }
    }
}
