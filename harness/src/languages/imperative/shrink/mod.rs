//! The passes that shrink a program, in their order.

mod bulk;
mod commands;
mod names;
mod numbers;
mod sight;
mod values;

use crate::languages::reductions::{self, Pass};
use faithful_reference::imperative::Program;

pub type Edits<'a> = reductions::Edits<'a, Program>;

pub const PASSES: &[Pass<Program>] = &[
    commands::keep_one_stretch,
    names::drop_unused,
    bulk::hollow_out,
    commands::delete,
    commands::hoist,
    commands::isolate,
    values::inline_variables,
    values::hoist_repeats,
    values::cut_repeats,
    values::cut_expressions,
    values::dissolve_variables,
    commands::simplify,
    names::merge_and_rename,
    numbers::lower_numbers,
    values::rewrite_expressions,
    sight::show_sooner,
];
