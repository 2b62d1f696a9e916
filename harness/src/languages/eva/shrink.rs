//! Shrinking passes.

use super::generate::name;
use super::walk::{self, Part};
use crate::languages::names;
use crate::languages::reductions::chunks;
use faithful_reference::eva::{Block, Declaration, Expr, Group, Statement, Type};

type Edits<'a> = crate::languages::reductions::Edits<'a, Block>;

/// For each part, adds as many edits as `count` says; `change` makes the one with a given number.
fn for_each_part(edits: &mut Edits, count: fn(Part) -> usize, change: fn(Part, usize)) {
    let mut numbers = 0..;
    walk::block(&mut edits.case.program.clone(), &mut |part| {
        let number = numbers.next().unwrap_or_default();
        for choice in 0..count(part) {
            edits.add(move |case| {
                walk::edit(&mut case.program, number, |part| change(part, choice))
            });
        }
    });
}

/// Removes one chunk, unless that leaves fewer than `least`.
fn cut<T>(items: &mut Vec<T>, choice: usize, least: usize) {
    if let Some(range) =
        chunks(items.len()).nth(choice).filter(|range| items.len() - range.len() >= least)
    {
        items.drain(range);
    }
}

pub fn delete(edits: &mut Edits) {
    fn count(part: Part) -> usize {
        match part {
            Part::Block(block) => {
                2 * chunks(block.statements.len().max(block.declarations.len())).count()
            }
            Part::Statement(Statement::Sequence(all)) => chunks(all.len()).count(),
            Part::Statement(Statement::Call(_, arguments)) => chunks(arguments.len()).count(),
            Part::Declaration(Declaration::Procedure(_, parameters, _)) => {
                chunks(parameters.len()).count()
            }
            Part::Group(group) => chunks(group.names.len()).count(),
            _ => 0,
        }
    }
    for_each_part(edits, count, |part, choice| match part {
        Part::Block(block) if choice % 2 == 0 => cut(&mut block.statements, choice / 2, 1),
        Part::Block(block) => cut(&mut block.declarations, choice / 2, 1),
        Part::Statement(Statement::Sequence(all)) => cut(all, choice, 1),
        Part::Statement(Statement::Call(_, arguments)) => cut(arguments, choice, 0),
        Part::Declaration(Declaration::Procedure(_, parameters, _)) => cut(parameters, choice, 0),
        Part::Group(group) => cut(&mut group.names, choice, 1),
        _ => {}
    });
}

/// A parameter goes together with the arguments for it.
pub fn drop_parameters(edits: &mut Edits) {
    let mut parameters = Vec::new();
    walk::block(&mut edits.case.program.clone(), &mut |part| {
        if let Part::Declaration(Declaration::Procedure(name, groups, _)) = part {
            let count = groups.iter().map(|group| group.names.len()).sum();
            parameters.extend((0..count).map(|position| (name.text.clone(), position)));
        }
    });
    for (procedure, position) in parameters {
        edits.add(move |case| {
            walk::block(&mut case.program, &mut |part| match part {
                Part::Declaration(Declaration::Procedure(name, groups, _))
                    if name.text == procedure =>
                {
                    let mut positions = 0..;
                    groups.retain_mut(|group| {
                        group.names.retain(|_| positions.next() != Some(position));
                        !group.names.is_empty()
                    });
                }
                Part::Statement(Statement::Call(name, arguments))
                    if name.text == procedure && position < arguments.len() =>
                {
                    arguments.remove(position);
                }
                _ => {}
            });
        });
    }
}

pub fn simplify(edits: &mut Edits) {
    let mut inner_blocks = Vec::new();
    walk::block(&mut edits.case.program.clone(), &mut |part| match part {
        Part::Statement(Statement::Block(block)) if inner_blocks.len() < 32 => {
            inner_blocks.push(block.clone())
        }
        _ => {}
    });
    inner_blocks.into_iter().for_each(|block| edits.add(move |case| case.program = block.clone()));
    for_each_part(
        edits,
        |part| if matches!(part, Part::Name(_) | Part::Group(_)) { 0 } else { 2 },
        |part, choice| match (part, choice) {
            (Part::Statement(statement), 0) => *statement = Statement::Output(Expr::Space),
            (Part::Statement(statement), _) => match statement {
                Statement::Test(.., then) => *statement = (***then).clone(),
                Statement::Sequence(all) => *statement = all[0].clone(),
                Statement::Block(block) => {
                    *statement = Statement::Sequence(block.statements.clone())
                }
                _ => {}
            },
            (Part::Declaration(declaration), 0) => {
                if let Declaration::Procedure(own, ..) = declaration {
                    *declaration =
                        Declaration::Variables(Group { ty: Type::Char, names: vec![own.clone()] });
                }
            }
            // A procedure's body can often run in its block, with the parameters as variables.
            (Part::Block(block), 0) => {
                let procedure = block
                    .declarations
                    .iter()
                    .position(|declared| matches!(declared, Declaration::Procedure(..)));
                if let Some(Declaration::Procedure(_, parameters, body)) =
                    procedure.map(|at| block.declarations.remove(at))
                {
                    let filler = Group { ty: Type::Char, names: vec![name("z".into())] };
                    block
                        .declarations
                        .extend(parameters.into_iter().chain([filler]).map(Declaration::Variables));
                    block.statements = vec![body].into();
                }
            }
            (Part::Expr(expr @ Expr::Head(_)), 0) => *expr = Expr::Space,
            (Part::Expr(expr @ Expr::Tail(_)), 0) => *expr = Expr::Literal(String::new()),
            (Part::Expr(expr), _) => {
                if let Expr::Tail(inner) = expr {
                    *expr = (***inner).clone();
                }
            }
            _ => {}
        },
    );
}

pub fn rename(edits: &mut Edits) {
    let mut used = Vec::new();
    walk::block(&mut edits.case.program.clone(), &mut |part| match part {
        Part::Name(name) if used.len() < 32 && !used.contains(&name.text) => {
            used.push(name.text.clone())
        }
        _ => {}
    });
    for (old, new) in
        used.iter().flat_map(|old| (0..used.len()).map(|index| (old.clone(), names::plain(index))))
    {
        edits.add(move |case| {
            walk::block(&mut case.program, &mut |part| match part {
                Part::Name(name) if name.text == old => name.text.clone_from(&new),
                _ => {}
            });
        });
    }
}
