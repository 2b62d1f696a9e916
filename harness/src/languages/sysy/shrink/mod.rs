//! The passes that shrink a program, in their order.

mod arrays;
mod functions;
mod loops;
pub mod namesakes;
mod numbers;
mod opaque;
mod parts;
mod sizes;
mod unused;
mod values;
mod variables;

use super::input::{self, Reads};
use super::walk::{self, change};
use crate::languages::reductions::{self, Pass};
use crate::model::{Case, Reduction};
use faithful_reference::sysy::{Expr, Program, Statement};
use std::rc::Rc;

pub type Edits<'a> = reductions::Edits<'a, Program>;

/// After each of these, what the edit has left unused goes too.
const TIDY: &[Pass<Program>] = &[
    unused::remove,
    parts::delete,
    namesakes::separate,
    parts::hoist,
    functions::inline,
    functions::remove_parameters,
    loops::unroll,
    values::settle_statements,
    variables::dissolve,
    values::cut_expressions,
    opaque::read_instead,
    arrays::simplify,
    variables::simplify,
    functions::simplify,
    numbers::lower_all,
    sizes::trade,
];
/// What is unused may be the very cause of a failure, so these then leave it.
const UNTIDY: &[Pass<Program>] = &[parts::delete, values::cut_expressions];

pub fn reductions(case: &Case<Program>, pass: usize) -> Option<Vec<Reduction<'_, Program>>> {
    let (passes, own) = pass.checked_sub(TIDY.len()).map_or((TIDY, pass), |own| (UNTIDY, own));
    Edits::of_pass(case, passes, own, |_| {}).map(|edits| mended(case, edits, pass < TIDY.len()))
}

fn mended<'a>(
    original: &'a Case<Program>,
    edits: Vec<Reduction<'a, Program>>,
    tidies: bool,
) -> Vec<Reduction<'a, Program>> {
    let before = Rc::new((unused::mentioned(&original.program), Reads::of(original)));
    let mend = |edit: Reduction<'a, Program>| -> Reduction<'a, Program> {
        let before = before.clone();
        Box::new(move || {
            let (mut case, (was_mentioned, reads)) = (edit(), &*before);
            if tidies {
                unused::drop_among(&mut case.program, was_mentioned);
            }
            if case.input == original.input {
                reads.refit(&mut case);
            }
            input::number_calls(&mut case.program);
            case
        })
    };
    edits.into_iter().map(mend).collect()
}

/// Offers a change of the part with this number.
fn edit<'a>(edits: &mut Edits<'a>, number: usize, change: impl Fn(change::Part) + 'a) {
    edits.add(move |case| walk::edit(&mut case.program, number, &change));
}

fn set_expr<'a>(edits: &mut Edits<'a>, number: usize, with: impl Fn() -> Expr + 'a) {
    edits.add(move |case| replace_expr(&mut case.program, number, &with));
}

fn replace_expr(program: &mut Program, number: usize, with: impl Fn() -> Expr) {
    walk::edit(program, number, |part| {
        if let change::Part::Expr(expr) = part {
            *expr = with()
        }
    });
}

fn set_statement<'a>(edits: &mut Edits<'a>, number: usize, with: impl Fn() -> Statement + 'a) {
    edit(edits, number, move |part| {
        if let change::Part::Statement(statement) = part {
            *statement = with()
        }
    });
}

fn edit_block<'a>(edits: &mut Edits<'a>, number: usize, change: impl Fn(&mut Vec<Statement>) + 'a) {
    edit(edits, number, move |part| {
        if let change::Part::Block(statements) = part {
            change(statements)
        }
    });
}
