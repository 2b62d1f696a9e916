//! Shrinking passes that work on commands.

use super::Edits;
use crate::languages::imperative::input::{self, Silent};
use crate::languages::imperative::tidy::constants_for;
use crate::languages::imperative::walk::{self, Part};
use crate::languages::reductions::chunks;
use crate::model::Case;
use faithful_reference::imperative::{Command, Dialect, Expr, Program, Type, Variable};
use std::ops::Range;

/// How many turns of a loop may be taken in advance.
const UNROLLED: usize = 3;
const MAX_ROTATED: usize = 6;
const MAX_ISOLATED: usize = 24;

/// Puts `commands` in place of all that came before them, with constants for what they need.
fn restart(case: &mut Case<Program>, state: &Silent, commands: Vec<Command>) {
    let (types, constant) = (walk::types(&case.program), constants_for(&case.program));
    let mut needed = vec![false; types.len()];
    walk::block(&commands, &mut |part| {
        if let Part::Expr(Expr::Variable(variable), _) = part {
            needed[variable.index()] = true;
        }
    });
    let known = state
        .store
        .iter()
        .enumerate()
        .filter_map(|(index, value)| Some((index, (*value)?)))
        .filter(|(index, _)| needed[*index]);
    if case.program.dialect == Dialect::Imp {
        case.input = input::text(known.map(|(index, value)| (&case.program.names[index], value)));
        case.program.body = commands;
    } else {
        let set =
            |(index, value)| Command::Assign(Variable::new(index), constant(value, types[index]));
        case.program.body = known.map(set).chain(commands).collect();
        input::edit(case, |values| _ = values.drain(..state.consumed.min(values.len())));
    }
}

/// Drops the end of the program, or replaces its beginning by the values that it computes.
pub fn keep_one_stretch(edits: &mut Edits) {
    let length = edits.case.program.body.len();
    let halves =
        std::iter::successors(Some(length / 2), |cut| Some(cut / 2)).take_while(|&cut| cut > 0);
    for cut in halves.clone() {
        edits.add(move |case| case.program.body.truncate(length - cut));
    }
    for cut in halves.chain((2..length.min(8)).rev()) {
        edits.add(move |case| {
            let (mut state, rest) = (input::start(case), case.program.body.split_off(cut));
            _ = state.execute(&case.program.body);
            restart(case, &state, rest);
        });
    }
}

/// Makes the whole program the showing of one of its expressions.
pub fn isolate(edits: &mut Edits) {
    let program = &edits.case.program;
    let is_notable =
        |expr: &Expr| !matches!(expr, Expr::Number(0..=127) | Expr::Variable(_) | Expr::Truth(_));
    let mut notable = walk::exprs(program);
    notable.retain(|(expr, ..)| is_notable(expr));
    for (expr, ty, top) in notable.into_iter().take(MAX_ISOLATED) {
        edits.add(move |case| {
            let mut state = input::start(case);
            _ = state.execute(&program.body[..top]);
            let mut later = state.clone();
            _ = later.execute(&program.body[top..=top]);
            state
                .store
                .iter_mut()
                .zip(later.store)
                .for_each(|(value, later)| *value = value.or(later));
            state.consumed = state.input.len();
            let shown = Variable::new(case.program.names.len());
            case.program.names.push(format!("z{}", shown.index()));
            let show = |value: Expr| match program.dialect {
                Dialect::Imp => vec![Command::Assign(shown, value)],
                Dialect::Pam => {
                    vec![Command::Assign(shown, value), Command::Write(vec![Expr::Variable(shown)])]
                }
                _ => vec![Command::Write(vec![value])],
            };
            let otherwise = (program.dialect == Dialect::Imp).then(|| vec![Command::Skip].into());
            let branch =
                || vec![Command::If(expr.clone(), show(Expr::Number(0)).into(), otherwise)];
            restart(case, &state, if ty == Type::Integer { show(expr.clone()) } else { branch() });
        });
    }
}

/// Takes the input that some top-level commands read out of a case, so that later reads keep theirs.
fn forget_input(case: &mut Case<Program>, commands: Range<usize>) {
    let mut state = input::start(case);
    _ = state.execute(&case.program.body[..commands.start]);
    let start = state.consumed;
    _ = state.execute(&case.program.body[commands]);
    input::edit(case, |values| _ = values.drain(start..state.consumed));
}

pub fn delete(edits: &mut Edits) {
    for (number, commands) in walk::blocks(&edits.case.program).into_iter().enumerate() {
        for range in chunks(commands.len()).filter(|range| range.len() < commands.len()) {
            edits.add(move |case| {
                if number == 0 {
                    forget_input(case, range.clone());
                }
                walk::edit_block(&mut case.program, number, |commands| {
                    _ = commands.drain(range.clone())
                });
            });
        }
    }
}

fn each_command<'a>(
    edits: &mut Edits<'a>,
    mut propose: impl FnMut(&mut Edits<'a>, (usize, usize), &'a Command),
) {
    for (number, commands) in walk::blocks(&edits.case.program).into_iter().enumerate() {
        commands
            .iter()
            .enumerate()
            .for_each(|(position, command)| propose(edits, (number, position), command));
    }
}

fn replace<'a>(
    edits: &mut Edits<'a>,
    (number, position): (usize, usize),
    with: impl Fn() -> Vec<Command> + 'a,
) {
    edits.add(move |case| {
        walk::edit_block(&mut case.program, number, |commands| {
            _ = commands.splice(position..=position, with())
        })
    });
}

/// Puts a block that lies inside a command in the command's place.
pub fn hoist(edits: &mut Edits) {
    each_command(edits, |edits, place, command| {
        inner_blocks(command)
            .into_iter()
            .for_each(|block| replace(edits, place, move || block.clone()));
        if let (
            Command::While(_, body) | Command::Repeat(body, _) | Command::Times(_, body),
            (0, position),
        ) = (command, place)
        {
            (1..=UNROLLED).for_each(|turns| unroll(edits, position, body, turns));
            // The end of one turn, and then the beginning of the next.
            for cut in 1..body.len().min(MAX_ROTATED) {
                replace(edits, place, move || [&body[cut..], &body[..cut]].concat());
            }
        }
        if let Command::While(test, body) = command
            && edits.case.program.dialect != Dialect::Imp
        {
            replace(edits, place, move || vec![Command::If(test.clone(), body.clone(), None)]);
        }
    });
}

/// The blocks at depths 1, 2, 4, 8 and so on, deepest first, so that a deep nest goes quickly.
fn inner_blocks(command: &Command) -> Vec<&Vec<Command>> {
    const ALL_OF_THE_FIRST: usize = 4;
    let mut blocks = Vec::new();
    if let Command::If(_, yes, Some(no)) = command {
        blocks.extend([&**no, &**yes]);
    }
    let numbered = (1usize..).zip(walk::blocks_of(command));
    let chosen =
        numbered.filter(|(number, _)| *number <= ALL_OF_THE_FIRST || number.is_power_of_two());
    blocks.extend(chosen.map(|(_, block)| block));
    blocks.reverse();
    blocks
}

/// Begins the program at a later turn of a top-level loop, and takes only that turn.
fn unroll<'a>(edits: &mut Edits<'a>, position: usize, body: &'a [Command], turns: usize) {
    edits.add(move |case| {
        let (mut state, after) = (input::start(case), case.program.body.split_off(position + 1));
        _ = state
            .execute(&case.program.body[..position])
            .and_then(|()| (0..turns).try_for_each(|_| state.execute(body)));
        restart(case, &state, [body, &after].concat());
    });
}

/// Replaces a command by a shorter one of another kind.
pub fn simplify(edits: &mut Edits) {
    let program = &edits.case.program;
    let (dialect, types, constant) =
        (program.dialect, walk::types(program), constants_for(program));
    // How the dialect shows a value in one command, if it can.
    let show = move |value: &Expr| match dialect {
        Dialect::Imp => Command::Assign(Variable::new(0), value.clone()),
        _ => Command::Write(vec![value.clone()]),
    };
    let can_show = |value: &Expr| match dialect {
        Dialect::Pam => matches!(value, Expr::Variable(_)),
        _ => {
            walk::type_of(value, &types) == Type::Integer
                && (dialect.is_wren() || !program.names.is_empty())
        }
    };
    each_command(edits, |edits, place, command| {
        let own: Vec<&Expr> = match command {
            Command::Assign(_, value)
            | Command::If(value, ..)
            | Command::While(value, _)
            | Command::Repeat(_, value)
            | Command::Times(value, _) => {
                [value].into_iter().chain(walk::operands(value)).collect()
            }
            Command::Write(values) if values.len() > 1 => values.iter().collect(),
            _ => Vec::new(),
        };
        own.into_iter()
            .filter(|value| can_show(value))
            .for_each(|value| replace(edits, place, move || vec![show(value)]));
        if *command != Command::Skip && dialect != Dialect::Pam {
            replace(edits, place, || vec![Command::Skip]);
        }
        let simplest = [Expr::Number(0), Expr::Variable(Variable::new(0))]
            .into_iter()
            .take(1 + program.names.len());
        simplest
            .filter(can_show)
            .take(1)
            .for_each(|value| replace(edits, place, move || vec![show(&value)]));
        match command {
            Command::If(test, yes, Some(no)) if dialect != Dialect::Imp => {
                // The shortest command with two labels.
                replace(edits, place, move || {
                    vec![Command::While(constant(0, Type::Boolean), yes.clone())]
                });
                [yes, no].into_iter().for_each(|kept| {
                    replace(edits, place, move || {
                        vec![Command::If(test.clone(), kept.clone(), None)]
                    })
                });
            }
            Command::Read(targets) if targets.len() > 1 => {
                (0..targets.len()).for_each(|gone| {
                    replace(edits, place, move || vec![Command::Read(without(targets, gone))])
                });
            }
            Command::Write(values) if values.len() > 1 => {
                (0..values.len()).for_each(|gone| {
                    replace(edits, place, move || vec![Command::Write(without(values, gone))])
                });
            }
            &Command::Assign(target, _)
                if place.0 == 0 && types[target.index()] == Type::Integer =>
            {
                take_from_input(edits, place.1, target)
            }
            _ => {}
        }
        // The search finds an input to suit.
        if let &Command::Assign(target, _) = command
            && place.0 > 0
            && dialect != Dialect::Imp
            && types[target.index()] == Type::Integer
        {
            replace(edits, place, move || vec![Command::Read(vec![target])]);
        }
        // A Boolean is shown by a branch.
        if let Command::Assign(_, test)
        | Command::While(test, _)
        | Command::Repeat(_, test)
        | Command::If(test, ..) = command
            && dialect.is_wren()
            && walk::type_of(test, &types) == Type::Boolean
        {
            replace(edits, place, move || {
                vec![Command::If(
                    test.clone(),
                    vec![show(&constant(0, Type::Integer))].into(),
                    None,
                )]
            });
        }
    });
    join_lists(edits);
}

fn without<T: Clone>(items: &[T], gone: usize) -> Vec<T> {
    [&items[..gone], &items[gone + 1..]].concat()
}

/// `read x` is shorter than any assignment.
fn take_from_input(edits: &mut Edits, position: usize, target: Variable) {
    edits.add(move |case| {
        let mut state = input::start(case);
        _ = state.execute(&case.program.body[..=position]);
        let (value, name) =
            (state.store[target.index()].unwrap_or(0), case.program.names[target.index()].clone());
        if case.program.dialect == Dialect::Imp {
            case.program.body.remove(position);
            input::edit(case, |values| {
                *values = values
                    .iter()
                    .filter(|given| given.0 != name)
                    .cloned()
                    .chain([(name.clone(), value)])
                    .collect()
            });
        } else {
            case.program.body[position] = Command::Read(vec![target]);
            input::edit(case, |values| values.insert(state.consumed, (String::new(), value)));
        }
    });
}

/// Makes Pam's `read a; read b` one command.
fn join_lists(edits: &mut Edits) {
    let body = &edits.case.program.body;
    for position in
        (1..body.len()).filter(|_| edits.case.program.dialect == Dialect::Pam).collect::<Vec<_>>()
    {
        let joined = match &body[position - 1..=position] {
            [Command::Read(first), Command::Read(second)] => {
                Command::Read([&first[..], second].concat())
            }
            [Command::Write(first), Command::Write(second)] => {
                Command::Write([&first[..], second].concat())
            }
            _ => continue,
        };
        edits.add(move |case| {
            _ = case.program.body.splice(position - 1..=position, [joined.clone()])
        });
    }
}
