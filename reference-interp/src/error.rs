//! Why a text is not a program.

use std::ops::Range;

/// Which rule of the language a text breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    /// Its grammar.
    Syntax,
    /// A context condition.
    Context,
    /// None, but it is nested deeper than [`MAX_NESTING`](crate::MAX_NESTING).
    TooDeep,
}

/// A cause and its place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// Which rule is broken.
    pub kind: ErrorKind,
    /// Byte offsets into the text.
    pub range: Range<usize>,
    /// The cause, perhaps with a hint.
    pub message: String,
}

impl Error {
    pub(crate) fn syntax(range: Range<usize>, message: impl Into<String>) -> Self {
        Error { kind: ErrorKind::Syntax, range, message: message.into() }
    }

    /// A complaint about one occurrence of a name.
    pub(crate) fn about(name: &str, at: Offset, complaint: &str) -> Self {
        let range = at.0 as usize..at.0 as usize + name.len();
        Error { kind: ErrorKind::Context, range, message: format!("`{name}` {complaint}") }
    }
}

/// Where a phrase was read. It is no part of the phrase, so all offsets are equal.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub struct Offset(pub u32);

impl PartialEq for Offset {
    fn eq(&self, _: &Offset) -> bool {
        true
    }
}
