//! Bugs in rewrites of branches and of neighbouring commands.

use super::{Switches, expressions, loops};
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
        if bugs.on("loops-fused") {
            loops::fuse(commands);
        }
        if bugs.on("swap-loses-its-spare") {
            shorten_swap(commands);
        }
    }
}

/// `t := a; a := b; b := t` as an exchange in place, though `t` may be read later.
fn shorten_swap(commands: &mut Vec<Command>) {
    use Expr::Variable as Of;
    if let [.., Assign(t, Of(a)), Assign(a2, Of(b)), Assign(b2, Of(t2))] = commands[..]
        && (a, b, t) == (a2, b2, t2)
        && a != b
    {
        let step = |target, operator| Assign(target, Expr::binary(operator, Of(a), Of(b)));
        let exchange =
            [step(a, Operator::Add), step(b, Operator::Subtract), step(a, Operator::Subtract)];
        commands.splice(commands.len() - 3.., exchange);
    }
}

/// One command in place of two neighbours.
fn fused(first: &Command, second: &Command, bugs: Switches) -> Option<Command> {
    let is_dead = match (first, second) {
        (Assign(..), _) if first == second && bugs.on("repeated-assignment-dropped") => true,
        (Write(_), _) => first == second && bugs.on("repeated-write-dropped"),
        (
            Assign(x, Expr::Binary(Operator::Add, a, b)),
            Assign(y, Expr::Binary(Operator::Subtract, c, d)),
        ) if bugs.on("steps-joined")
            && x == y
            && a == c
            && ***a == Expr::Variable(*x)
            && matches!(***d, Expr::Number(_)) =>
        {
            let sum = Expr::Binary(Operator::Add, b.clone(), d.clone());
            return Some(Assign(*x, Expr::Binary(Operator::Add, a.clone(), sum.into())));
        }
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
        If(test, yes, Some(no)) if bugs.on("tails-merged-by-value") => {
            match (yes.last()?, no.last()?) {
                (tail @ Assign(_, a), Assign(_, b)) if a == b => {
                    let head = |block: &[Command]| block[..block.len() - 1].to_vec().into();
                    vec![If(test.clone(), head(yes), Some(head(no))), tail.clone()]
                }
                _ => return None,
            }
        }
        If(Expr::Binary(Operator::Less, a, b), yes, Some(no))
            if bugs.on("empty-then-inverted") && yes[..] == [Skip] =>
        {
            vec![If(Expr::Binary(Operator::Greater, a.clone(), b.clone()), no.clone(), None)]
        }
        If(outer, yes, no) if bugs.on("inner-test-assumed") => {
            let assume = |command: &Command| match command {
                If(inner, body, _) if inner == outer => body.to_vec(),
                other => vec![other.clone()],
            };
            vec![If(
                outer.clone(),
                yes.iter().flat_map(assume).collect::<Vec<_>>().into(),
                no.clone(),
            )]
        }
        While(test, body) => return loops::transformed(test, body, bugs),
        Read(targets) if bugs.on("pam-read-list-reversed") => {
            vec![Read(targets.iter().rev().copied().collect())]
        }
        Write(values) if bugs.on("pam-write-list-cut-at-2") => {
            vec![Write(values.iter().take(2).cloned().collect())]
        }
        _ => return None,
    })
}
