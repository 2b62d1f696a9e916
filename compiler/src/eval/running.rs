//! What run rules have around them: input, output and limits.

use super::collector::Collector;
use super::interpreter::{Evaluated, Interpreter, Stop};
use super::observer::Event;
use crate::machine::Exit;
use crate::model::Value;
use crate::problem::Span;
use crate::syntax::tree::Node;
use std::io::Write;

/// The most bytes that a run's values may take.
pub(super) const MAX_MEMORY: usize = 256 << 20;
/// Limits are checked, and output is flushed, once in so many steps.
const STEPS_A_CHECKPOINT: u64 = 1 << 14;
/// So much work on long strings and collections counts as one step.
const WORK_A_STEP: usize = 256;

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
            is_muted: false,
            undone: Vec::new(),
            has_altered: false,
            collector: Collector::default(),
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn world(&mut self) -> &mut Running<'a> {
        self.running.as_mut().expect("only run rules have commands")
    }

    #[inline(always)]
    pub(super) fn notify(&mut self, event: Event) -> bool {
        self.observer.as_mut().is_none_or(|observer| observer.observe(event, self.heap))
    }

    #[cold]
    pub(super) fn end(&mut self, exit: Exit) -> Stop {
        self.world().unwinding = Some(Unwinding::Exit(exit));
        Stop
    }

    #[inline(always)]
    pub(super) fn step(&mut self) -> Evaluated<()> {
        self.steps += 1;
        if self.steps > self.next_checkpoint { self.checkpoint() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn checkpoint(&mut self) -> Evaluated<()> {
        self.steps += (std::mem::take(&mut self.work) / WORK_A_STEP) as u64;
        let max_steps = self.world().max_steps;
        self.next_checkpoint = max_steps.min(self.steps + STEPS_A_CHECKPOINT);
        if self.steps > max_steps {
            return Err(self.end(Exit::out_of_steps()));
        }
        self.make_room(0)?;
        self.world().out.flush().map_err(|error| self.end(Exit::refused(error)))
    }

    /// Ends a run that cannot have so many more bytes.
    #[inline]
    pub(super) fn make_room(&mut self, bytes: usize) -> Evaluated<()> {
        if self.running.is_some() && self.heap.bytes() + bytes > MAX_MEMORY {
            return Err(self.out_of_memory());
        }
        Ok(())
    }

    #[cold]
    pub(super) fn out_of_memory(&mut self) -> Stop {
        let limit = MAX_MEMORY >> 20;
        self.end(Exit::TooLarge(format!("its values outgrew the limit of {limit} MiB of memory")))
    }
}
