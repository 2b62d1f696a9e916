//! A text that is no program: a file that the reference cannot read, or one with a planted error.

use super::erased::{AnyCase, Edit, Shared};
use super::error::Error;
use super::language::Use;
use faithful_reference::{Ending, Error as SourceError, Run, Settings};
use std::io::Write;
use std::sync::Arc;

/// The texts of one pass of shrinking, each made when it is asked for.
pub type Reductions = dyn for<'a> Fn(&'a Unread, usize) -> Option<Vec<Edit<'a>>> + Send + Sync;

#[derive(Clone)]
pub struct Unread {
    pub text: String,
    pub input: String,
    pub error: SourceError,
    /// The program that it was made from.
    pub origin: Option<Shared>,
    pub reductions: Arc<Reductions>,
}

impl AnyCase for Unread {
    fn input(&self) -> &str {
        &self.input
    }

    fn with_input(&self, input: String) -> Shared {
        Arc::new(Unread { input, ..self.clone() })
    }

    fn print(&self) -> String {
        self.text.clone()
    }

    fn count_tokens(&self, text: &str) -> usize {
        let count = |origin: &Shared| origin.count_tokens(&origin.print());
        self.origin.as_ref().map_or_else(|| text.split_whitespace().count(), count)
    }

    fn check(&self) -> Vec<SourceError> {
        vec![self.error.clone()]
    }

    fn run(&self, _: &Settings, _: &mut dyn Write) -> Result<Run, SourceError> {
        Ok(Run { ending: Ending::Limit(self.error.message.clone()), steps: 0 })
    }

    fn reductions(&self, pass: usize) -> Option<Vec<Edit<'_>>> {
        (self.reductions)(self, pass)
    }

    fn cuts(&self) -> Vec<Edit<'_>> {
        Vec::new()
    }

    fn uses(&self) -> Vec<Use> {
        self.origin.as_ref().map_or_else(Vec::new, |origin| origin.uses())
    }

    fn clutter(&self) -> usize {
        self.origin.as_ref().map_or(0, |origin| origin.clutter())
    }

    fn left_open(&self, _: u64) -> Option<SourceError> {
        None
    }

    fn defect(&self, _: &str) -> Option<Error> {
        None
    }

    fn traits(&self) -> Vec<&'static str> {
        vec!["syntax error"]
    }

    fn reads(&self) -> bool {
        false
    }

    fn vary_input(&self, _: usize) -> Option<String> {
        None
    }

    fn assignments(&self, _: &Settings) -> Vec<(String, i64)> {
        Vec::new()
    }

    fn unread(&self) -> Option<&SourceError> {
        Some(&self.error)
    }
}
