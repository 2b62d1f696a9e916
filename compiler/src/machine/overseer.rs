//! What looks on while code runs.

use super::Step;

/// Something that a program may do without end.
#[derive(Debug, Clone, Copy)]
pub enum Repeat {
    /// A jump back to this instruction.
    Turn(usize),
    /// The call that this instruction makes.
    Call(usize),
}

pub trait Overseer {
    /// Whether a step is worth describing.
    const LOOKS: bool = true;

    /// `unread` is how many bytes of input are left.
    fn step(&mut self, step: Step, unread: usize);

    /// Whether the run may go on.
    fn allows(&mut self, _repeat: Repeat) -> bool {
        true
    }
}

pub struct Nobody;

impl Overseer for Nobody {
    const LOOKS: bool = false;

    fn step(&mut self, _: Step, _: usize) {}
}

impl<F: FnMut(Step)> Overseer for F {
    #[inline(always)]
    fn step(&mut self, step: Step, _: usize) {
        self(step);
    }
}
