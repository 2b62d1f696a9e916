//! What run rules have around them: input, output and limits.

use super::collector::Collector;
use crate::machine::Exit;
use crate::model::Value;
use crate::problem::Span;
use crate::syntax::tree::Node;
use std::io::Write;

/// Why evaluation is unwinding, unless a rule could not be evaluated.
pub enum Unwinding {
    Escape(u32, Value),
    Exit(Exit),
}

pub struct Running<'a> {
    pub input: &'a [u8],
    /// It is flushed now and then, and an error from that ends the run.
    pub out: &'a mut dyn Write,
    /// What `unspecified` marks ends the run.
    pub is_strict: bool,
    pub max_steps: u64,
    /// Where the cells of the states begin.
    pub states: usize,
    pub unwinding: Option<Unwinding>,
    /// The innermost run rule or procedure that could not be evaluated.
    pub broken: Option<Span>,
    /// For each feature that `uses` names, where it was first used.
    pub uses: Vec<Option<Node>>,
    /// This phrase has no effects, and gives other values than it should.
    pub perturbed: Option<Node>,
    /// Its parts keep their effects: an argument that prints says nothing of what a call gives.
    pub spares_parts: bool,
    /// While it acts: nothing is printed, and each cell that is set is noted with what it held.
    pub is_muted: bool,
    pub undone: Vec<(usize, Value)>,
    /// Whether that has made any difference to it.
    pub has_altered: bool,
    pub collector: Collector,
}

impl<'a> Running<'a> {
    pub fn new(input: &'a str, out: &'a mut dyn Write, features: usize) -> Self {
        Running {
            input: input.as_bytes(),
            out,
            is_strict: false,
            max_steps: u64::MAX,
            states: 0,
            unwinding: None,
            broken: None,
            uses: vec![None; features],
            perturbed: None,
            spares_parts: false,
            is_muted: false,
            undone: Vec::new(),
            has_altered: false,
            collector: Collector::default(),
        }
    }
}
