//! Shrinking passes that work on expressions, variables and numbers.

use super::input;
use super::reduce_commands::Edits;
use super::tidy::constants_for;
use super::walk::{self, Part, PartMut};
use crate::languages::names;
use crate::languages::reductions::{chunks, lower};
use faithful_reference::imperative::{
    Command, Declaration, Dialect, Expr, Operator, Program, Type, Variable,
};

/// Merging tries every pair, so it waits until few are left.
const MAX_MERGED: usize = 8;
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
fn add<'a>(edits: &mut Edits<'a>, edit: impl Fn(&mut crate::Case<Program>) + 'a) {
    let original = edits.case;
    edits.add(move |case| {
        edit(case);
        if !is_printable(&case.program) {
            case.clone_from(original);
        }
    });
}

fn set<'a>(edits: &mut Edits<'a>, number: usize, with: impl Fn() -> Expr + 'a) {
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

pub fn merge_and_rename(edits: &mut Edits) {
    let program = &edits.case.program;
    let types = walk::types(program);
    let mut used: Vec<usize> = program
        .declarations
        .iter()
        .flat_map(|declared| &declared.variables)
        .map(|variable| variable.index())
        .collect();
    walk::variables(&mut program.body.clone(), |variable| used.push(variable.index()));
    used.sort_unstable();
    used.dedup();
    for (rank, &gone) in used.iter().enumerate().rev() {
        let others =
            used.iter().copied().filter(|&kept| kept != gone && types[kept] == types[gone]);
        for kept in others.take(if used.len() > MAX_MERGED { 1 } else { MAX_MERGED }) {
            let merge = move |variable: &mut Variable| {
                *variable = if variable.index() == gone { Variable::new(kept) } else { *variable }
            };
            edits.add(move |case| walk::variables(&mut case.program.body, merge));
        }
        let is_free = |name: &String| !used.iter().any(|&other| program.names[other] == *name);
        let (old, keywords) = (&program.names[gone], program.dialect.keywords());
        let first_of_its_series = format!("{}1", old.trim_end_matches(char::is_numeric));
        let shorter = [
            old[..old.len() / 2].to_owned(),
            old[..old.len() - 1].to_owned(),
            old[1..].to_owned(),
            first_of_its_series,
        ];
        let is_name = |name: &String| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && !keywords.contains(&name.as_str())
        };
        for new in (0..=rank)
            .map(names::plain)
            .find(is_free)
            .into_iter()
            .chain(shorter)
            .filter(is_free)
            .filter(is_name)
        {
            edits.add(move |case| {
                input::edit(case, |values| {
                    values
                        .iter_mut()
                        .filter(|given| given.0 == *old)
                        .for_each(|given| given.0.clone_from(&new))
                });
                case.program.names[gone].clone_from(&new);
            });
        }
    }
    declarations(edits);
}

/// These keep unused variables, which may be the very cause.
fn declarations(edits: &mut Edits) {
    let program = &edits.case.program;
    edits.add(|_| {});
    if program.dialect.is_wren() && !program.names.contains(&"p".to_owned()) {
        edits.add_untidy(|case| case.program.name = "p".into());
    }
    edits.add_untidy(move |case| {
        let all = |ty| {
            program
                .declarations
                .iter()
                .filter(move |declared| declared.ty == ty)
                .flat_map(|declared| declared.variables.clone())
        };
        let merged = [Type::Integer, Type::Boolean]
            .map(|ty| Declaration { variables: all(ty).collect(), ty });
        case.program.declarations =
            merged.into_iter().filter(|declared| !declared.variables.is_empty()).collect();
    });
    for (number, declared) in program.declarations.iter().enumerate() {
        for range in chunks(declared.variables.len()) {
            edits.add_untidy(move |case| {
                case.program.declarations[number].variables.drain(range.clone());
                case.program.declarations.retain(|declared| !declared.variables.is_empty());
            });
        }
    }
    if program.declarations.iter().map(|declared| declared.variables.len()).sum::<usize>() > 1 {
        edits.add_untidy(|case| case.program.body = vec![Command::Skip]);
    }
}

pub fn lower_numbers(edits: &mut Edits) {
    let values = input::of(edits.case);
    for range in chunks(values.len()) {
        edits.add(move |case| input::edit(case, |values| _ = values.drain(range.clone())));
    }
    for (position, (_, value)) in values.into_iter().enumerate() {
        for smaller in lower(value) {
            edits.add(move |case| input::edit(case, |values| values[position].1 = smaller));
        }
    }
    let exprs = walk::exprs(&edits.case.program);
    let numbers = exprs.iter().enumerate().filter_map(|(number, found)| match found.0 {
        Expr::Number(value) => Some((number, *value)),
        Expr::Digits(digits) => Some((number, digits.parse().unwrap_or(i64::MAX))),
        _ => None,
    });
    let numbers: Vec<(usize, i64)> = numbers.filter(|&(_, value)| value > 0).collect();
    // Many at once, and equal ones together, since a boundary has two sides.
    for range in chunks(numbers.len()).take_while(|range| range.len() > 2) {
        let chosen: Vec<usize> = numbers[range].iter().map(|&(number, _)| number).collect();
        edits.add(move |case| {
            change_numbers(&mut case.program, |number, _| {
                chosen.binary_search(&number).is_ok().then_some(0)
            })
        });
    }
    let mut distinct: Vec<i64> = numbers
        .iter()
        .map(|&(_, value)| value)
        .chain(input::of(edits.case).iter().map(|given| given.1))
        .collect();
    distinct.sort_unstable();
    let repeated =
        distinct.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]);
    for (value, smaller) in repeated
        .flat_map(|value| lower(value).into_iter().take(3).map(move |smaller| (value, smaller)))
    {
        edits.add(move |case| {
            change_numbers(&mut case.program, |_, found| (found == value).then_some(smaller));
            input::edit(case, |values| {
                values
                    .iter_mut()
                    .filter(|given| given.1 == value)
                    .for_each(|given| given.1 = smaller)
            });
        });
    }
    for (number, value) in numbers {
        lower(value)
            .into_iter()
            .for_each(|smaller| set(edits, number, move || Expr::Number(smaller)));
    }
}

fn change_numbers(program: &mut Program, change: impl Fn(usize, i64) -> Option<i64>) {
    let mut numbers = 0..;
    walk::block_mut(&mut program.body, &mut |part| {
        if let PartMut::Expr(expr, _) = part
            && let (Some(number), Expr::Number(value)) = (numbers.next(), expr)
        {
            *value = change(number, *value).unwrap_or(*value);
        }
    });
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
