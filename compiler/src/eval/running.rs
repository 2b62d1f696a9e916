//! What run rules have around them: input, output, a budget, and a record of what they did.

use crate::machine::Exit;
use crate::machine::overseer::Notes;
use crate::model::Value;
use crate::syntax::tree::Node;
use std::io::Write;

/// Why evaluation is unwinding, unless a rule could not be evaluated.
pub enum Unwinding {
    Escape(u32, Value),
    Exit(Exit),
}

pub struct Running<'a> {
    pub input: &'a [u8],
    pub out: &'a mut dyn Write,
    /// What `unspecified` marks ends the run.
    pub is_strict: bool,
    pub max_steps: u64,
    pub steps: u64,
    /// Where the cells of the states begin.
    pub states: usize,
    pub unwinding: Option<Unwinding>,
    /// With these, what goes wrong is noted, and the run goes on as if its action had given a value.
    pub notes: Option<&'a mut Notes>,
    /// For each action, the latest value that it gave, which serves for that.
    pub stand_ins: Vec<Option<Value>>,
    /// For each feature that `uses` names, where it was first used.
    pub uses: Vec<Option<Node>>,
}
