//! The system under test: an attribute-grammar engine, its grammars, and their target machines.
//!
//! ```
//! use faithful_compiler::{Detail, Engine, Grammar, Machine, builtin};
//!
//! let grammar = Grammar::load(builtin::find("pam").unwrap(), &builtin::resolve).unwrap();
//! let mut engine = Engine::new(&grammar);
//! engine.translate("x := 1", Detail::Fast).unwrap();
//! assert_eq!(engine.listing().text(Machine::Accumulator), "LOAD 1\nSTO x\nHALT\n");
//! ```

mod analysis;
pub mod builtin;
pub mod bundle;
pub mod derived;
#[doc(hidden)]
pub mod dice;
mod eval;
mod grammar;
mod heap;
mod inspect;
#[doc(hidden)]
pub mod layout;
mod lints;
mod load;
pub mod machine;
mod model;
mod mutation;
mod notation;
mod numerals;
mod problem;
#[doc(hidden)]
pub mod proof;
mod scheme;
mod syntax;
mod translation;
mod words;

pub use grammar::{Grammar, Point, PointKind};
pub use inspect::{Decorated, Instance, Trace, TreeNode};
pub use machine::Machine;
pub use mutation::Mutation;
pub use problem::{Problem, Remark, SourceFile, line_at};
pub use scheme::Class;
pub use translation::{Detail, Engine, Refusal, Rejection};
pub use words::plain_dashes;
