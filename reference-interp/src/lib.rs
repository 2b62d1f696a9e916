//! What programs mean: for each language a syntax tree, a parser, a printer, a context check,
//! and an interpreter that walks the tree.
//!
//! ```
//! use faithful_reference::{Ending, Settings, imperative::Dialect};
//!
//! let program = Dialect::Pam.parse("read n; n := n * n; write n").unwrap();
//! let mut output = Vec::new();
//! let run = program.run("12", &Settings::default(), &mut output, None).unwrap();
//! assert_eq!((run.ending, &output[..]), (Ending::Halt(None), &b"144\n"[..]));
//! ```

mod deep;
mod error;
pub mod eva;
pub mod imperative;
mod run;
pub mod sysy;
mod tokens;

pub use deep::{Deep, MAX_NESTING, with_stack};
pub use error::{Error, ErrorKind, Offset};
pub use run::{Ending, Run, Settings};
