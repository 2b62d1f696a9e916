//! The stack machine of *The Elements of Computing Systems*, with its operating system built in.

mod comments;
mod loader;
mod processor;
mod system;

pub use comments::blank_comments;
pub use loader::{Program, SEGMENTS};

/// The commands that work on the stack alone.
pub const OPERATIONS: [&str; 9] = ["add", "sub", "neg", "eq", "gt", "lt", "and", "or", "not"];

/// The classes of the operating system, including the one for the screen, which is not built in.
pub const SYSTEM_CLASSES: [&str; 8] =
    ["Array", "Keyboard", "Math", "Memory", "Output", "Screen", "String", "Sys"];

/// Whether a line is one that only this machine's code has.
pub fn is_typical(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(4).collect();
    matches!(words[..], ["function", name, locals] if name.contains('.') && locals.parse::<u32>().is_ok())
}
