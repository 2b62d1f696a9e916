//! Bugs in constant propagation, copy propagation and common subexpressions.

use super::Switches;
use super::commands::{parts, reads, stored};
use faithful::reference::imperative::{Command, Expr, Operator, Variable};

const CONSTANTS: [&str; 6] = [
    "constant-survives-read",
    "constant-survives-branch",
    "constant-enters-loop",
    "constant-leaves-then",
    "constant-leaves-loop",
    "inner-loop-stores-missed",
];
const COMMON: [&str; 5] = [
    "common-enters-loop",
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

    fn repeat(&mut self, command: &mut Command) {
        let (bugs, outside) = (self.bugs, self.clone());
        let (test, bodies) = parts(command);
        for body in bodies {
            let is_missed = |inner: &&Command| {
                bugs.on("inner-loop-stores-missed") && matches!(inner, Command::While(..))
            };
            let seen: Vec<Command> =
                body.iter().filter(|inner| !is_missed(inner)).cloned().collect();
            stored(&seen).into_iter().for_each(|variable| self.forget(variable, true));
            let enters = bugs.on("constant-enters-loop") || bugs.on("common-enters-loop");
            let mut inside = if enters { outside.clone() } else { self.clone() };
            inside.block(body);
            if bugs.on("constant-leaves-loop") {
                *self = inside;
                return;
            }
        }
        test.into_iter().for_each(|test| self.apply(test));
    }

    /// What is known at the end of the first branch.
    fn branch(&self, test: &Expr, yes: &mut [Command], no: &mut [Command]) -> Self {
        let (mut first, mut second) = (self.clone(), self.clone());
        if let Expr::Binary(Operator::Equal | Operator::Unequal, left, right) = test
            && let (Expr::Variable(variable), number @ Expr::Number(_)) = (&***left, &***right)
            && self.bugs.on("unequal-taken-for-equal")
        {
            first.known.push((*variable, number.clone()));
        }
        first.block(yes);
        second.block(no);
        first
    }

    fn block(&mut self, commands: &mut [Command]) {
        let bugs = self.bugs;
        for command in commands {
            let changed = stored(std::slice::from_ref(command));
            if matches!(command, Command::While(..) | Command::Repeat(..) | Command::Times(..)) {
                self.repeat(command);
                continue;
            }
            parts(command).0.into_iter().for_each(|expr| self.apply(expr));
            if let Command::If(test, yes, no) = command {
                let first = self.branch(test, yes, no.as_mut().map_or(&mut [], |no| no));
                if bugs.on("constant-leaves-then")
                    && no.as_ref().is_some_and(|no| stored(no) == stored(yes))
                {
                    *self = first;
                    continue;
                }
            }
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
