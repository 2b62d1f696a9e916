//! Messages that point into a text.

use std::ops::Range;
use std::sync::Arc;

/// The text of a grammar file, under the name that messages call it by.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SourceFile {
    /// A path, or the name of a built-in grammar.
    pub name: String,
    /// The whole text.
    pub text: String,
}

/// What is wrong with a program or a listing, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    /// Byte offsets into the text that was read.
    pub range: Range<usize>,
    /// The cause.
    pub message: String,
}

/// A remark about a place in a grammar file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remark {
    /// The file that `problem` points into.
    pub file: Arc<SourceFile>,
    /// The place and the message.
    pub problem: Problem,
}

impl Remark {
    /// The line it starts on, counted from 1.
    pub fn line(&self) -> usize {
        line_at(&self.file.text, self.problem.range.start)
    }
}

/// The line that a byte offset is on, counted from 1.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

/// A stretch of one of the files that make up a grammar.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn says(self, message: impl Into<String>) -> Flaw {
        Flaw { span: self, message: message.into() }
    }
}

/// A [`Remark`] that does not hold its file yet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Flaw {
    pub span: Span,
    pub message: String,
}

impl Flaw {
    pub fn locate(self, files: &[Arc<SourceFile>]) -> Remark {
        let problem = Problem { range: self.span.start..self.span.end, message: self.message };
        Remark { file: files[self.span.file].clone(), problem }
    }
}

/// The candidate that is spelt most like `word`.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).collect::<String>().to_lowercase();
    known.into_iter().min_by_key(|name| strsim::damerau_levenshtein(&word, &name.to_lowercase()))
}

/// A suggestion to end a message with, or nothing when no candidate is close.
pub(crate) fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(word, known)
        .filter(|name| strsim::damerau_levenshtein(&word.to_lowercase(), &name.to_lowercase()) <= 2)
        .map_or_else(String::new, |name| format!("; did you mean `{name}`?"))
}
