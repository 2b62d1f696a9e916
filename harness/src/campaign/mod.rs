//! Which case comes next, who tries it, and when to stop.

mod cases;
mod confirm;
mod cover;
mod fuzz;
mod mutate;
mod plan;
mod property;
mod prove;
mod rounds;
mod run;
mod survey;

pub use cover::Cover;
pub use fuzz::Fuzzer;
pub use mutate::{Mutant, Mutants};
pub use plan::{Campaign, Cases};
pub use property::{Programs, Shrinking};
pub use survey::Survey;
