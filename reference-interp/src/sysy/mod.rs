//! SysY, the subset of C, with the `float` of its 2022 edition.

mod ast;
mod check;
mod declarations;
mod evaluate;
mod execute;
mod expressions;
mod formatted;
mod fusing;
mod hints;
mod initialisers;
mod lexicon;
mod library;
mod order;
mod printer;
mod state;
mod typing;
mod values;

pub use ast::*;
pub use declarations::{parse, parse_among};
pub use execute::{Flow, Interpreter};
pub use lexicon::{KEYWORDS, count_tokens};
pub use library::Library;
pub use state::{Mark, State, Stop};
pub use values::Value;
