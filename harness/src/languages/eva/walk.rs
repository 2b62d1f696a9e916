//! Visits the parts of a program in preorder.

use faithful_reference::eva::{Block, Declaration, Expr, Group, Name, Statement};
use faithful_reference::with_stack;

pub enum Part<'a> {
    Block(&'a mut Block),
    Declaration(&'a mut Declaration),
    Group(&'a mut Group),
    Statement(&'a mut Statement),
    Expr(&'a mut Expr),
    Name(&'a mut Name),
}

type Visit<'a> = &'a mut dyn FnMut(Part);

pub fn block(block: &mut Block, visit: Visit) {
    visit(Part::Block(block));
    for declaration in block.declarations.iter_mut() {
        visit(Part::Declaration(declaration));
        match declaration {
            Declaration::Variables(variables) => group(variables, visit),
            Declaration::Procedure(name, parameters, body) => {
                visit(Part::Name(name));
                parameters.iter_mut().for_each(|parameters| group(parameters, visit));
                statement(body, visit);
            }
        }
    }
    block.statements.iter_mut().for_each(|each| statement(each, visit));
}

fn group(group: &mut Group, visit: Visit) {
    visit(Part::Group(group));
    group.names.iter_mut().for_each(|name| visit(Part::Name(name)));
}

fn statement(whole: &mut Statement, visit: Visit) {
    visit(Part::Statement(whole));
    with_stack(|| match whole {
        Statement::Input(name) => visit(Part::Name(name)),
        Statement::Output(value) => expr(value, visit),
        Statement::Block(inner) => block(inner, visit),
        Statement::Sequence(all) => all.iter_mut().for_each(|each| statement(each, visit)),
        Statement::Test(_, left, right, then) => {
            [left, right].into_iter().for_each(|side| expr(side, visit));
            statement(then, visit);
        }
        Statement::Cons(value, name) => {
            expr(value, visit);
            visit(Part::Name(name));
        }
        Statement::Call(name, arguments) => {
            visit(Part::Name(name));
            arguments.iter_mut().for_each(|argument| expr(argument, visit));
        }
    });
}

fn expr(whole: &mut Expr, visit: Visit) {
    visit(Part::Expr(whole));
    match whole {
        Expr::Name(name) => visit(Part::Name(name)),
        Expr::Head(inner) | Expr::Tail(inner) => with_stack(|| expr(inner, visit)),
        Expr::Literal(_) | Expr::Space => {}
    }
}

/// Changes the part with this number.
pub fn edit(program: &mut Block, number: usize, mut change: impl FnMut(Part)) {
    let mut numbers = 0..;
    block(program, &mut |part| {
        if numbers.next() == Some(number) {
            change(part);
        }
    });
}
