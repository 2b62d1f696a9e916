//! Visits the parts of a program in preorder. A part's number is its place in that order.

use faithful_reference::sysy::*;
use faithful_reference::with_stack;

/// Defines a walk twice, for reading and for changing.
macro_rules! walks {
    ($module:ident, $iter:ident, $lent:lifetime $(, $mut:tt)?) => {
        #[allow(dead_code, reason = "each walk's users need only some of it")]
        pub mod $module {
            use super::*;

            pub enum Part<'a> {
                Function(&'a $($mut)? Function),
                Block(&'a $($mut)? Vec<Statement>),
                Statement(&'a $($mut)? Statement),
                Declaration(&'a $($mut)? Declaration),
                List(&'a $($mut)? Vec<Initial>),
                Expr(&'a $($mut)? Expr),
                /// Read or assigned.
                Place(&'a $($mut)? Place),
            }

            pub fn program<'a>(whole: &'a $($mut)? Program, visit: &mut dyn FnMut(Part<$lent>)) {
                for item in whole.items.$iter() {
                    match item {
                        Item::Declaration(global) => declaration(global, visit),
                        Item::Function(function) => {
                            visit(Part::Function(function));
                            let inner = function.parameters.$iter().flat_map(|parameter| parameter.dimensions.$iter().flatten());
                            inner.for_each(|length| expr(length, visit));
                            block(& $($mut)? function.body, visit);
                        }
                    }
                }
            }

            pub fn block<'a>(statements: &'a $($mut)? Vec<Statement>, visit: &mut dyn FnMut(Part<$lent>)) {
                visit(Part::Block(statements));
                statements.$iter().for_each(|each| statement(each, visit));
            }

            fn declaration<'a>(whole: &'a $($mut)? Declaration, visit: &mut dyn FnMut(Part<$lent>)) {
                visit(Part::Declaration(whole));
                for Definition { dimensions, initial: first, .. } in whole.definitions.$iter() {
                    dimensions.$iter().for_each(|length| expr(length, visit));
                    first.$iter().for_each(|first| initial(first, visit));
                }
            }

            pub fn initial<'a>(whole: &'a $($mut)? Initial, visit: &mut dyn FnMut(Part<$lent>)) {
                match whole {
                    Initial::Value(value) => expr(value, visit),
                    Initial::List(all) => {
                        visit(Part::List(all));
                        with_stack(|| all.$iter().for_each(|each| initial(each, visit)));
                    }
                }
            }

            fn place<'a>(whole: &'a $($mut)? Place, visit: &mut dyn FnMut(Part<$lent>)) {
                visit(Part::Place(whole));
                whole.indices.$iter().for_each(|index| expr(index, visit));
            }

            pub fn statement<'a>(whole: &'a $($mut)? Statement, visit: &mut dyn FnMut(Part<$lent>)) {
                visit(Part::Statement(whole));
                with_stack(|| match whole {
                    Statement::Declare(local) => declaration(local, visit),
                    Statement::Assign(target, value) => {
                        place(target, visit);
                        expr(value, visit);
                    }
                    Statement::Evaluate(value) | Statement::Return(value, _) => value.$iter().for_each(|value| expr(value, visit)),
                    Statement::Block(statements) => block(statements, visit),
                    Statement::If(test, yes, no) => {
                        expr(test, visit);
                        [yes].into_iter().chain(no).for_each(|branch| statement(branch, visit));
                    }
                    Statement::While(test, body) => {
                        expr(test, visit);
                        statement(body, visit);
                    }
                    Statement::Break(_) | Statement::Continue(_) => {}
                });
            }

            pub fn expr<'a>(whole: &'a $($mut)? Expr, visit: &mut dyn FnMut(Part<$lent>)) {
                visit(Part::Expr(whole));
                with_stack(|| match whole {
                    Expr::Int(..) | Expr::Float(..) | Expr::Text(_) => {}
                    Expr::Place(read) => place(read, visit),
                    Expr::Call(_, arguments) => arguments.$iter().for_each(|argument| expr(argument, visit)),
                    Expr::Unary(_, inner) | Expr::Group(inner) => expr(inner, visit),
                    Expr::Binary(_, left, right) => [left, right].into_iter().for_each(|side| expr(side, visit)),
                });
            }
        }
    };
}

walks!(read, iter, 'a);
walks!(change, iter_mut, '_, mut);

pub fn parts(program: &Program) -> Vec<read::Part<'_>> {
    let mut all = Vec::new();
    read::program(program, &mut |part| all.push(part));
    all
}

/// Changes the part with this number.
pub fn edit(program: &mut Program, number: usize, edit: impl Fn(change::Part)) {
    let mut numbers = 0..;
    change::program(program, &mut |part| {
        numbers.next().filter(|&own| own == number).map_or((), |_| edit(part))
    });
}

/// The expressions directly inside one.
pub fn operands(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Place(Place { indices: all, .. }) | Expr::Call(_, all) => all.iter().collect(),
        Expr::Unary(_, inner) | Expr::Group(inner) => vec![inner],
        Expr::Binary(_, left, right) => vec![left, right],
        _ => Vec::new(),
    }
}

/// The scalars that a statement assigns, each once.
pub fn assigned_scalars(whole: &Statement) -> Vec<Name> {
    let mut names = Vec::new();
    read::statement(whole, &mut |part| match part {
        read::Part::Statement(Statement::Assign(Place { name, indices }, _))
            if indices.is_empty() && !names.contains(name) =>
        {
            names.push(*name)
        }
        _ => {}
    });
    names
}

/// Each expression in a statement that is just this variable.
pub fn reads_of(whole: &Statement, name: Name) -> Vec<&Expr> {
    let mut reads = Vec::new();
    read::statement(whole, &mut |part| match part {
        read::Part::Expr(expr @ Expr::Place(place)) if place.name == name => reads.push(expr),
        _ => {}
    });
    reads
}
