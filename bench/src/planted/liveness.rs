//! Bugs in the analysis that finds dead stores.

use super::Switches;
use faithful::reference::imperative::{Command, Expr, Operator};
use std::collections::BTreeSet;

const BUGS: [&str; 4] =
    ["back-edge-not-live", "else-not-live", "loop-test-not-live", "dead-division-removed"];

type Live = BTreeSet<usize>;

pub fn remove_dead_stores(commands: &mut [Command], bugs: Switches) {
    if BUGS.iter().any(|bug| bugs.on(bug)) {
        block(commands, &mut Live::new(), bugs);
    }
}

/// Adds what an expression reads, and tells whether it divides.
fn uses(expr: &Expr, live: &mut Live) -> bool {
    match expr {
        Expr::Binary(operator, left, right) => {
            uses(left, live) | uses(right, live) | (*operator == Operator::Divide)
        }
        Expr::Negate(inner) | Expr::Not(inner) | Expr::Group(inner) => uses(inner, live),
        Expr::Variable(variable) => {
            live.insert(variable.index());
            false
        }
        _ => false,
    }
}

fn all_uses(commands: &mut [Command], live: &mut Live) {
    for (exprs, blocks) in commands.iter_mut().map(super::commands::parts) {
        exprs.into_iter().for_each(|expr| _ = uses(expr, live));
        blocks.into_iter().for_each(|block| all_uses(block, live));
    }
}

fn block(commands: &mut [Command], live: &mut Live, bugs: Switches) {
    for command in commands.iter_mut().rev() {
        match command {
            Command::Assign(target, value) => {
                let is_live = live.remove(&target.index());
                let divides = uses(value, live);
                // Any other value is still computed, since it may read an unset variable.
                if !is_live && divides && bugs.on("dead-division-removed") {
                    *command = Command::Skip;
                } else if !is_live {
                    *command = Command::If(value.clone(), vec![Command::Skip].into(), None);
                }
            }
            Command::If(test, yes, no) => {
                let mut otherwise = live.clone();
                no.iter_mut().for_each(|no| block(no, &mut otherwise, bugs));
                let after = live.clone();
                block(yes, live, bugs);
                live.extend(if bugs.on("else-not-live") { after } else { otherwise });
                uses(test, live);
            }
            Command::While(test, body) => {
                let mut inside = live.clone();
                uses(test, &mut inside);
                if !bugs.on("back-edge-not-live") {
                    all_uses(body, &mut inside);
                }
                if !bugs.on("loop-test-not-live") {
                    live.extend(&inside);
                }
                all_uses(body, live);
                block(body, &mut inside, bugs);
            }
            other => all_uses(std::slice::from_mut(other), live),
        }
    }
}
