//! Bugs in loop transformations.

use super::Switches;
use super::commands::{reads, stored};
use faithful::reference::imperative::Command::{self, *};
use faithful::reference::imperative::{Expr, Operator};

pub fn transformed(test: &Expr, body: &[Command], bugs: Switches) -> Option<Vec<Command>> {
    let repeating = |body: &[Command]| While(test.clone(), body.to_vec().into());
    let is_set_plainly = |expr: &Expr| {
        let plain = body.iter().filter(|command| matches!(command, Assign(..)));
        stored(&plain.cloned().collect::<Vec<_>>()).into_iter().any(|set| reads(expr, set))
    };
    let is_counted = matches!(test, Expr::Binary(Operator::Less, _, bound) if matches!(***bound, Expr::Number(_)));
    Some(match &body[0] {
        _ if bugs.on("loop-tested-at-bottom") => {
            vec![Repeat(body.to_vec().into(), Expr::Not(test.clone().into()))]
        }
        Assign(_, Expr::Number(_)) if bugs.on("invariant-hoisted") => {
            vec![body[0].clone(), repeating(&body[1..])]
        }
        _ if bugs.on("unrolled-without-remainder") && is_counted => {
            vec![repeating(&[body, body].concat())]
        }
        Assign(target, value @ Expr::Binary(..))
            if bugs.on("invariant-ignores-branches")
                && !is_set_plainly(value)
                && !stored(&body[1..]).contains(target) =>
        {
            let once = vec![body[0].clone(), Repeat(body[1..].to_vec().into(), not(test))];
            vec![If(test.clone(), once.into(), None)]
        }
        If(switch, yes, no) if bugs.on("unswitched-too-soon") && !is_set_plainly(switch) => {
            let with = |branch: &[Command]| vec![repeating(&[branch, &body[1..]].concat())].into();
            let no = no.as_ref().map_or(&[][..], |no| no);
            let chosen = If(switch.clone(), with(yes), Some(with(no)));
            vec![If(test.clone(), vec![chosen].into(), None)]
        }
        Assign(counter, Expr::Binary(Operator::Add, own, _))
            if bugs.on("counting-loop-closed") && body.len() == 1 && reads(own, *counter) =>
        {
            match test {
                Expr::Binary(Operator::Less, left, bound) if left == own => {
                    vec![Assign(*counter, Expr::clone(bound))]
                }
                _ => return None,
            }
        }
        _ => return None,
    })
}

fn not(test: &Expr) -> Expr {
    Expr::Not(test.clone().into())
}

/// Two loops over one range as one, whether or not the second needs all of the first.
pub fn fuse(commands: &mut Vec<Command>) {
    if let [.., start @ Assign(..), While(a, first), again, While(b, second)] = &commands[..]
        && (start, a, first.last()) == (again, b, second.last())
    {
        let both = While(a.clone(), [&first[..first.len() - 1], second].concat().into());
        commands.splice(commands.len() - 3.., [both]);
    }
}
