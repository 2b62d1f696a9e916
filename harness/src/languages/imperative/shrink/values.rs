//! Shrinking passes that work on expressions, and on what is repeated.

use super::Edits;
use crate::languages::imperative::input;
use crate::languages::imperative::tidy::constants_for;
use crate::languages::imperative::walk::{self, Part, PartMut};
use crate::model::Case;
use faithful_reference::imperative::{Command, Dialect, Expr, Operator, Program, Type, Variable};

/// Looking for repeats compares every pair.
const MAX_COMPARED: usize = 200;

fn is_leaf(expr: &Expr) -> bool {
    walk::operands(expr).is_empty()
}

/// Pam writes only variables, so those must stay variables.
fn is_printable(program: &Program) -> bool {
    let mut printable = true;
    walk::block(&program.body, &mut |part| match part {
        Part::Command(Command::Write(values)) if program.dialect == Dialect::Pam => {
            printable &= values.iter().all(|value| matches!(value, Expr::Variable(_)));
        }
        _ => {}
    });
    printable
}

/// Adds an edit of expressions, unless it gives a tree that has no text.
fn add<'a>(edits: &mut Edits<'a>, edit: impl Fn(&mut Case<Program>) + 'a) {
    let original = edits.case;
    edits.add(move |case| {
        edit(case);
        if !is_printable(&case.program) {
            case.clone_from(original);
        }
    });
}

pub fn set<'a>(edits: &mut Edits<'a>, number: usize, with: impl Fn() -> Expr + 'a) {
    add(edits, move |case| walk::edit_expr(&mut case.program, number, |expr| *expr = with()));
}

/// Replaces each read of a variable, without looking into the replacement.
fn substitute(commands: &mut Vec<Command>, variable: Variable, value: &Expr) {
    let marker = Variable::new(u32::MAX as usize);
    walk::block_mut(commands, &mut |part| match part {
        PartMut::Expr(Expr::Variable(found), _) if *found == variable => *found = marker,
        _ => {}
    });
    walk::block_mut(commands, &mut |part| match part {
        PartMut::Expr(expr, _) if *expr == Expr::Variable(marker) => *expr = value.clone(),
        _ => {}
    });
}

fn stores(command: &Command, variable: Variable) -> bool {
    let mut found = false;
    walk::command(command, &mut |part| {
        found |= matches!(part, Part::Target(target) if *target == variable)
    });
    found
}

/// Puts what a top-level command stores in place of its uses, up to the next store.
pub fn inline_variables(edits: &mut Edits) {
    let program = &edits.case.program;
    let constant = constants_for(program);
    for (position, command) in program.body.iter().enumerate().rev() {
        let (target, forms) = match command {
            Command::Assign(target, value) => (*target, [None, Some(value)].into_iter().take(2)),
            Command::Read(targets) if targets.len() == 1 => {
                (targets[0], [None, None].into_iter().take(1))
            }
            _ => continue,
        };
        for form in forms {
            add(edits, move |case| {
                let mut state = input::start(case);
                _ = state.execute(&program.body[..=position]);
                let known = || {
                    constant(
                        state.store[target.index()].unwrap_or(0),
                        walk::types(program)[target.index()],
                    )
                };
                let mut reached = case.program.body.split_off(position + 1);
                let end = reached
                    .iter()
                    .position(|later| stores(later, target))
                    .map_or(reached.len(), |at| at + 1);
                let unreached = reached.split_off(end);
                substitute(&mut reached, target, &form.cloned().unwrap_or_else(known));
                case.program.body.splice(position.., reached.into_iter().chain(unreached));
                if matches!(command, Command::Read(_)) && state.consumed > 0 {
                    input::edit(case, |values| _ = values.remove(state.consumed - 1));
                }
            });
        }
    }
    for (name, value) in input::of(edits.case).into_iter().filter(|(name, _)| !name.is_empty()) {
        let variable = program.names.iter().position(|known| *known == name).map(Variable::new);
        variable.into_iter().for_each(|variable| {
            add(edits, move |case| {
                substitute(&mut case.program.body, variable, &constant(value, Type::Integer))
            })
        });
    }
}

/// Puts what any assignment stores in place of every use, and drops all stores to its variable.
/// That rids a loop of the flag that steers it.
pub fn dissolve_variables(edits: &mut Edits) {
    for command in walk::blocks(&edits.case.program).into_iter().skip(1).flatten() {
        let Command::Assign(target, value) = command else { continue };
        add(edits, move |case| {
            walk::block_mut(&mut case.program.body, &mut |part| {
                if let PartMut::Block(commands) = part {
                    commands
                        .retain(|other| !matches!(other, Command::Assign(set, _) if set == target));
                }
            });
            substitute(&mut case.program.body, *target, value);
        });
    }
}

/// Replaces an expression by its value, by a part of it, or by the simplest constant.
pub fn cut_expressions(edits: &mut Edits) {
    let (original, program) = (edits.case, &edits.case.program);
    let (types, constant) = (walk::types(program), constants_for(program));
    for (number, (expr, ty, top)) in
        walk::exprs(program).into_iter().enumerate().filter(|(_, found)| !is_leaf(found.0))
    {
        set(edits, number, move || {
            let mut state = input::start(original);
            let value = state.execute(&program.body[..top]).and_then(|()| state.evaluate(expr));
            constant(value.unwrap_or(1), ty)
        });
        let parts = descendants(expr).into_iter().filter(|part| walk::type_of(part, &types) == ty);
        parts.for_each(|part| set(edits, number, move || part.clone()));
        (0..2).for_each(|value| set(edits, number, move || constant(value, ty)));
    }
}

/// Puts one of its inner commands in place of every copy of a repeated command.
pub fn hoist_repeats(edits: &mut Edits) {
    let commands = walk::blocks(&edits.case.program).into_iter().flatten();
    let commands: Vec<&Command> = commands.collect();
    if commands.len() > MAX_COMPARED {
        return;
    }
    for (position, &repeated) in commands.iter().enumerate() {
        if commands[..position].contains(&repeated) || !commands[position + 1..].contains(&repeated)
        {
            continue;
        }
        walk::command(repeated, &mut |part| match part {
            Part::Command(inner) if inner != repeated => edits.add(move |case| {
                walk::block_mut(&mut case.program.body, &mut |part| match part {
                    PartMut::Command(copy) if copy == repeated => *copy = inner.clone(),
                    _ => {}
                });
            }),
            _ => {}
        });
    }
}

/// Cuts every copy of a repeated expression alike, since their likeness may be the cause.
pub fn cut_repeats(edits: &mut Edits) {
    let program = &edits.case.program;
    let (types, constant, exprs) =
        (walk::types(program), constants_for(program), walk::exprs(program));
    for (number, &(expr, ty, _)) in exprs.iter().enumerate().take(MAX_COMPARED) {
        let copies =
            exprs.iter().take(MAX_COMPARED).enumerate().filter(|(_, other)| other.0 == expr);
        let copies: Vec<usize> = copies.map(|(number, _)| number).collect();
        if copies.len() > 1 && copies[0] == number && !is_leaf(expr) {
            let parts = walk::operands(expr)
                .into_iter()
                .filter(|part| walk::type_of(part, &types) == ty)
                .cloned();
            for simpler in parts.chain([constant(0, ty), constant(1, ty)]) {
                let copies = copies.clone();
                add(edits, move |case| {
                    copies.iter().rev().for_each(|&copy| {
                        walk::edit_expr(&mut case.program, copy, |expr| *expr = simpler.clone())
                    })
                });
            }
        }
    }
}

/// The operands, their operands, and along the deepest path those at depths 4, 8, 16 and so on.
fn descendants(expr: &Expr) -> Vec<&Expr> {
    const FARTHEST: usize = 1024;
    let path = std::iter::successors(Some(expr), |&expr| {
        walk::operands(expr).into_iter().rfind(|operand| !is_leaf(operand))
    });
    let far =
        path.take(FARTHEST).enumerate().filter(|(depth, _)| *depth >= 4 && depth.is_power_of_two());
    let mut found: Vec<&Expr> = far.map(|(_, part)| part).collect();
    found.reverse();
    found.extend(walk::operands(expr));
    found.extend(
        walk::operands(expr).into_iter().flat_map(walk::operands).filter(|part| !is_leaf(part)),
    );
    found
}

/// Changes that keep the size, and so make cases of one bug look alike or open the way to a cut.
pub fn rewrite_expressions(edits: &mut Edits) {
    let program = &edits.case.program;
    let constant = constants_for(program);
    for (number, (expr, ty, _)) in walk::exprs(program).into_iter().enumerate() {
        match expr {
            Expr::Variable(_) => {
                (0..2).for_each(|value| set(edits, number, move || constant(value, ty)))
            }
            Expr::Binary(operator, left, right) => {
                let plainest = match (operator.operands(), ty) {
                    (_, Type::Integer) => Operator::Add,
                    (Type::Integer, _) => Operator::Equal,
                    _ => Operator::Or,
                };
                set(edits, number, move || Expr::Binary(plainest, left.clone(), right.clone()));
                set(edits, number, move || Expr::Binary(*operator, right.clone(), left.clone()));
                if ty != operator.operands() {
                    for (a, b) in [(0, 0), (0, 1), (1, 0)] {
                        set(edits, number, move || {
                            Expr::binary(*operator, Expr::Number(a), Expr::Number(b))
                        });
                    }
                }
                if ty == Type::Integer && is_leaf(left) && program.dialect.is_wren() {
                    set(edits, number, move || Expr::Negate(right.clone()));
                }
            }
            _ => {}
        }
    }
}
