//! Bugs in dead-store removal, branch merging and loop transformations.

use super::{Switches, expressions};
use faithful::reference::imperative::Command::{self, *};
use faithful::reference::imperative::{Expr, Operator, Variable};

/// A command's own expressions, and the blocks directly inside it.
pub fn parts(command: &mut Command) -> (Vec<&mut Expr>, Vec<&mut Vec<Command>>) {
    match command {
        Skip | Read(_) => (vec![], vec![]),
        Assign(_, value) => (vec![value], vec![]),
        Write(values) => (values.iter_mut().collect(), vec![]),
        If(test, yes, no) => {
            (vec![test], [yes].into_iter().chain(no).map(|block| &mut **block).collect())
        }
        While(test, body) | Repeat(body, test) | Times(test, body) => (vec![test], vec![body]),
    }
}

pub fn reads(expr: &Expr, variable: Variable) -> bool {
    match expr {
        Expr::Binary(_, left, right) => reads(left, variable) || reads(right, variable),
        Expr::Negate(inner) | Expr::Not(inner) | Expr::Group(inner) => reads(inner, variable),
        other => *other == Expr::Variable(variable),
    }
}

/// The variables that some commands may set.
pub fn stored(commands: &[Command]) -> Vec<Variable> {
    let of = |command: &Command| match command {
        Assign(target, _) => vec![*target],
        Read(targets) => targets.clone(),
        If(_, yes, no) => [yes].into_iter().chain(no).flat_map(|block| stored(block)).collect(),
        While(_, body) | Repeat(body, _) | Times(_, body) => stored(body),
        Skip | Write(_) => vec![],
    };
    commands.iter().flat_map(of).collect()
}

pub fn rewrite(commands: &mut Vec<Command>, bugs: Switches) {
    for mut command in std::mem::take(commands) {
        let (exprs, blocks) = parts(&mut command);
        exprs.into_iter().for_each(|expr| expressions::rewrite(expr, bugs));
        blocks.into_iter().for_each(|block| rewrite(block, bugs));
        match commands.last().and_then(|previous| fused(previous, &command, bugs)) {
            Some(both) => _ = commands.splice(commands.len() - 1.., [both]),
            None => commands.extend(transformed(&command, bugs).unwrap_or_else(|| vec![command])),
        }
    }
}

/// One command in place of two neighbours.
fn fused(first: &Command, second: &Command, bugs: Switches) -> Option<Command> {
    let is_dead = match (first, second) {
        (Assign(..), _) if first == second && bugs.on("repeated-assignment-dropped") => true,
        (Assign(x, _), Assign(y, _)) => bugs.on("dead-store-ignores-own-use") && x == y,
        (Assign(x, _), If(test, yes, None)) => {
            bugs.on("dead-store-before-branch")
                && !reads(test, *x)
                && matches!(&yes[0], Assign(y, value) if x == y && !reads(value, *x))
        }
        (Read(targets), Assign(y, value)) => {
            bugs.on("dead-read-removed") && targets[..] == [*y] && !reads(value, *y)
        }
        (If(a, first, None), If(b, second, None)) if bugs.on("same-tests-merged") && a == b => {
            return Some(If(a.clone(), [&first[..], second].concat().into(), None));
        }
        _ => false,
    };
    is_dead.then(|| second.clone())
}

/// The commands with every numeral made 0.
fn shape(commands: &[Command]) -> Vec<Command> {
    fn blank(expr: &mut Expr) {
        match expr {
            Expr::Number(value) => *value = 0,
            Expr::Binary(_, left, right) => [left, right].into_iter().for_each(|side| blank(side)),
            _ => {}
        }
    }
    let mut commands = commands.to_vec();
    commands.iter_mut().flat_map(|command| parts(command).0).for_each(blank);
    commands
}

fn transformed(command: &Command, bugs: Switches) -> Option<Vec<Command>> {
    Some(match command {
        If(_, yes, Some(no)) if bugs.on("branches-merged-by-shape") && shape(yes) == shape(no) => {
            yes.to_vec()
        }
        If(test, yes, Some(no)) if bugs.on("common-head-hoisted") && yes[0] == no[0] => {
            vec![
                yes[0].clone(),
                If(test.clone(), yes[1..].to_vec().into(), Some(no[1..].to_vec().into())),
            ]
        }
        If(outer, yes, Some(no)) if bugs.on("nested-tests-joined") => match &yes[..] {
            [If(inner, body, None)] => vec![If(
                Expr::binary(Operator::And, outer.clone(), inner.clone()),
                body.clone(),
                Some(no.clone()),
            )],
            _ => return None,
        },
        While(test, body) if bugs.on("loop-tested-at-bottom") => {
            vec![Repeat(body.clone(), Expr::Not(test.clone().into()))]
        }
        While(test, body)
            if bugs.on("invariant-hoisted") && matches!(body[0], Assign(_, Expr::Number(_))) =>
        {
            vec![body[0].clone(), While(test.clone(), body[1..].to_vec().into())]
        }
        While(test @ Expr::Binary(Operator::Less, _, bound), body)
            if bugs.on("unrolled-without-remainder") && matches!(***bound, Expr::Number(_)) =>
        {
            vec![While(test.clone(), [&body[..], body].concat().into())]
        }
        Read(targets) if bugs.on("pam-read-list-reversed") => {
            vec![Read(targets.iter().rev().copied().collect())]
        }
        Write(values) if bugs.on("pam-write-list-cut-at-2") => {
            vec![Write(values.iter().take(2).cloned().collect())]
        }
        _ => return None,
    })
}
