//! Keeps a run within its limits of steps and memory, and tells its observer what it does.

use super::interpreter::{Evaluated, Interpreter, Stop};
use super::observer::Event;
use super::running::{Running, Unwinding};
use crate::machine::Exit;

/// The most bytes that a run's values may take.
pub(super) const MAX_MEMORY: usize = 256 << 20;
/// Limits are checked, and output is flushed, once in so many steps.
const STEPS_A_CHECKPOINT: u64 = 1 << 14;
/// So much work on long strings and collections counts as one step.
const WORK_A_STEP: usize = 256;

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
