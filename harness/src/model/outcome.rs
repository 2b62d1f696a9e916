//! What a run gave, and the ways in which two runs can disagree.

use faithful_compiler::machine::Exit;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::io::{self, Write};

/// How a run ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    /// It came to its end.
    #[default]
    Halt,
    /// It went wrong, or was never started.
    Fault,
    /// It ran out of steps, time or room.
    Limit,
}

/// What a run gave.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The bytes written.
    #[serde(with = "as_text")]
    pub output: Vec<u8>,
    /// How it ended.
    pub ending: Ending,
    /// The cause of a fault or limit.
    pub detail: String,
    /// `main`'s value modulo 256, in a language that has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub returned: Option<u8>,
    /// What the translator, the linker or the machine said is wrong, on one line.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub complaint: String,
    /// Where several commands are under test, those that go wrong. The rest is of the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<String>,
}

impl Outcome {
    /// A run that wrote `output` and then ended.
    pub fn new(output: impl Into<Vec<u8>>, ending: Ending, detail: impl Into<String>) -> Self {
        Outcome { output: output.into(), ending, detail: detail.into(), ..Outcome::default() }
    }

    /// A run of the reference.
    pub fn of_reference(output: Vec<u8>, ending: faithful_reference::Ending) -> Self {
        match ending {
            faithful_reference::Ending::Halt(value) => Outcome::halted(output, value),
            faithful_reference::Ending::Fault(detail) => {
                Outcome::new(output, Ending::Fault, detail)
            }
            faithful_reference::Ending::Limit(detail) => {
                Outcome::new(output, Ending::Limit, detail)
            }
        }
    }

    /// A run of a built-in machine.
    pub fn of_machine(output: Vec<u8>, exit: Exit) -> Self {
        match exit {
            Exit::Halt(value) => Outcome::halted(output, value),
            Exit::Fault(detail) => Outcome::new(output, Ending::Fault, detail),
            Exit::Runaway(detail) | Exit::TooLarge(detail) => {
                Outcome::new(output, Ending::Limit, detail)
            }
        }
    }

    /// Of a legal program, where only legality is compared.
    pub(crate) fn accepted() -> Self {
        Outcome::new([], Ending::Halt, "accepted")
    }

    pub(crate) fn halted(output: Vec<u8>, value: Option<i32>) -> Self {
        Outcome { output, returned: value.map(|value| value as u8), ..Outcome::default() }
    }

    /// One JSON object.
    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("an outcome has only plain fields") + "\n"
    }

    /// How it ended, and how its output began.
    pub(crate) fn brief(&self) -> String {
        let beginning = String::from_utf8_lossy(&self.output[..self.output.len().min(60)]);
        format!("{} after {beginning:?}", self.summary())
    }

    /// How it ended, in a few words.
    pub fn summary(&self) -> String {
        let returned = self.returned.map_or(String::new(), |value| format!(", returning {value}"));
        let detail =
            if self.detail.is_empty() { String::new() } else { format!(" ({})", self.detail) };
        format!("{}{returned}{detail}", format!("{:?}", self.ending).to_lowercase())
    }
}

mod as_text {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&String::from_utf8_lossy(bytes))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
        String::deserialize(deserializer).map(String::into_bytes)
    }
}

/// How a translation is wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// It ends as it should, after other output.
    WrongOutput,
    /// It faults where it should halt, or the reverse.
    WrongEnding,
    /// It runs or prints far past what the reference needs.
    Hang,
    /// A well-formed program is refused.
    Rejected,
    /// An ill-formed program is let through.
    Accepted,
    /// Its machine cannot load it.
    MalformedCode,
    /// A command died of a signal, or a rule could not be evaluated.
    Crash,
    /// A command ran out of time.
    Timeout,
    /// It failed once, and not again.
    Flaky,
    /// It gives the right outcome, but breaks a rule of its processor's ABI.
    BrokenAbi,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// Collects output, and refuses any past a limit.
pub struct Capped<'a> {
    pub bytes: Vec<u8>,
    limit: usize,
    is_over: &'a dyn Fn() -> bool,
}

impl<'a> Capped<'a> {
    pub fn new(limit: usize) -> Self {
        Capped { bytes: Vec::with_capacity(128), limit, is_over: &|| false }
    }

    /// Run rules flush their output now and then, and end if that fails.
    pub fn until(self, is_over: &'a dyn Fn() -> bool) -> Self {
        Capped { is_over, ..self }
    }
}

impl Write for Capped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(self.limit - self.bytes.len());
        self.bytes.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if (self.is_over)() { Err(io::ErrorKind::TimedOut.into()) } else { Ok(()) }
    }
}
