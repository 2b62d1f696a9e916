//! How a program is run, and how that ends.

/// The model that a program runs in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Settings {
    /// The most commands and operations to evaluate.
    pub steps: Option<u64>,
    /// The width at which integers wrap. Without one they are exact, up to 64 bits.
    pub word_bits: Option<u32>,
    /// In SysY, anything that C leaves undefined or unspecified is a fault.
    pub strict: bool,
}

/// How a run ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// With `main`'s value, in a language that has one.
    Halt(Option<i32>),
    /// The program went wrong.
    Fault(String),
    /// The steps ran out, or a value is outside the model.
    Limit(String),
}

/// The result of a run, besides its output.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// How many commands and operations it evaluated.
    pub steps: u64,
}
