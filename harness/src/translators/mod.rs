//! The system under test: grammars, commands, targets and processes.

mod abi;
mod assembly;
mod complaint;
mod costs;
mod family;
mod link_errors;
mod linking;
mod native;
mod panel;
mod pipeline;
mod placeholders;
mod process;
mod project;
mod shell;
mod solver;
mod target;
mod toolchain;
mod translator;
mod work;
mod workspace;

pub(crate) use complaint::last_words;
pub use costs::Costs;
pub use panel::Panel;
pub use pipeline::{Back, Front, Link, Pipeline};
pub use shell::Shell;
pub(crate) use solver::Answer;
pub use solver::Solver;
pub use target::Target;
pub use toolchain::{Native, Toolchain};
pub use translator::{Request, Session, Translator, Trouble};
