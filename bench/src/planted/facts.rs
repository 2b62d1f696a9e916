//! Bugs in constant propagation, copy propagation and common subexpressions.

use super::Switches;
use super::commands::{parts, reads, stored};
use faithful::reference::imperative::{Command, Expr, Operator, Variable};

const CONSTANTS: [&str; 3] =
    ["constant-survives-read", "constant-survives-branch", "constant-enters-loop"];
const COMMON: [&str; 4] = [
    "common-survives-assignment",
    "common-survives-read",
    "common-commutes-minus",
    "common-ignores-operator",
];

/// Each variable that is known to hold the value of an expression.
#[derive(Clone)]
struct Facts<'a> {
    known: Vec<(Variable, Expr)>,
    bugs: Switches<'a>,
}

pub fn propagate(commands: &mut [Command], bugs: Switches) {
    Facts { known: Vec::new(), bugs }.block(commands);
}

impl Facts<'_> {
    fn forget(&mut self, changed: Variable, operands_too: bool) {
        self.known.retain(|(holder, value)| {
            *holder != changed && !(operands_too && reads(value, changed))
        });
    }

    fn block(&mut self, commands: &mut [Command]) {
        let bugs = self.bugs;
        for command in commands {
            let changed = stored(std::slice::from_ref(command));
            if matches!(command, Command::While(..) | Command::Repeat(..) | Command::Times(..)) {
                let outside = self.clone();
                changed.iter().for_each(|&variable| self.forget(variable, true));
                let (test, body) = parts(command);
                test.into_iter().for_each(|test| self.apply(test));
                body.into_iter().for_each(|body| {
                    if bugs.on("constant-enters-loop") { outside.clone() } else { self.clone() }
                        .block(body)
                });
                continue;
            }
            let (exprs, blocks) = parts(command);
            exprs.into_iter().for_each(|expr| self.apply(expr));
            blocks.into_iter().for_each(|block| self.clone().block(block));
            match command {
                Command::Read(_) if bugs.on("constant-survives-read") => {}
                Command::If(..) if bugs.on("constant-survives-branch") => {}
                Command::Assign(target, value) => {
                    self.forget(
                        *target,
                        !bugs.on("copy-survives-assignment")
                            && !bugs.on("common-survives-assignment"),
                    );
                    self.known.extend(
                        (self.is_tracked(value) && !reads(value, *target))
                            .then(|| (*target, value.clone())),
                    );
                }
                other => {
                    let operands_too =
                        !(matches!(other, Command::Read(_)) && bugs.on("common-survives-read"));
                    changed.into_iter().for_each(|variable| self.forget(variable, operands_too));
                }
            }
        }
    }

    fn is_tracked(&self, value: &Expr) -> bool {
        match value {
            Expr::Number(_) => CONSTANTS.iter().any(|bug| self.bugs.on(bug)),
            Expr::Variable(_) => self.bugs.on("copy-survives-assignment"),
            Expr::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, ..) => {
                COMMON.iter().any(|bug| self.bugs.on(bug))
            }
            _ => false,
        }
    }

    fn apply(&self, expr: &mut Expr) {
        let replacement = self.known.iter().find_map(|(holder, value)| match (&*expr, value) {
            (Expr::Variable(used), Expr::Number(_) | Expr::Variable(_)) => {
                (used == holder).then(|| value.clone())
            }
            (Expr::Binary(own, a, b), Expr::Binary(other, c, d)) => {
                let same_operator = own == other
                    || (self.bugs.on("common-ignores-operator") && own.result() == other.result());
                let same_operands =
                    (a, b) == (c, d) || (self.bugs.on("common-commutes-minus") && (a, b) == (d, c));
                (same_operator && same_operands).then_some(Expr::Variable(*holder))
            }
            _ => None,
        });
        match (replacement, expr) {
            (Some(replacement), expr) => *expr = replacement,
            (_, Expr::Binary(_, left, right)) => {
                [left, right].into_iter().for_each(|side| self.apply(side))
            }
            (_, Expr::Negate(inner) | Expr::Not(inner) | Expr::Group(inner)) => self.apply(inner),
            _ => {}
        }
    }
}
