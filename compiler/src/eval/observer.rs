//! What run rules tell an onlooker, such as the generator, while they work.

use crate::heap::Heap;
use crate::model::{Type, Value};
use crate::syntax::tree::Node;
use crate::words::Word;

#[derive(Debug, Clone, Copy)]
pub enum Event<'a> {
    /// A phrase begins an action. It is a call if the phrase was held as a value, as a routine's body is.
    Enter {
        node: Node,
        action: usize,
        is_call: bool,
    },
    /// The innermost action gives its result.
    Return(Value, &'a Type),
    /// This escape passes through the innermost action.
    Escape(u32),
    /// The run ends within the innermost action.
    Abort,
    /// This arm of an `if` is taken.
    Branch(u32),
    /// A loop begins this turn, counted from 1.
    Turn(u32),
    /// A loop's test has failed after so many turns.
    LoopEnd(u32),
    /// The cell, or the entry of a map, at this address is read.
    Load(usize),
    Store(usize),
    /// The entry at this address gives way to another with its key.
    Shadow(usize),
    Print(Word),
    ReadNumber,
    ReadCharacter,
}

pub trait Observer {
    /// Says whether the run may go on. Only a call or a turn can be refused.
    fn observe(&mut self, event: Event, heap: &Heap) -> bool;
}
