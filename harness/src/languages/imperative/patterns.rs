//! How the parts of a program lie to each other: finer than traits, and without names.

use super::walk::{self, Part};
use faithful_reference::imperative::{Command, Expr, Operator, Program, Variable};
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::mem::{Discriminant, discriminant};

/// An expression, without its operands.
#[derive(Hash, Clone, Copy)]
enum Head {
    Binary(u8),
    /// 0, 1, any other small one, or a large one's number of bytes.
    Numeral(u32),
    Other(Discriminant<Expr>),
}

/// What a command does with a variable.
#[derive(Hash, Clone, Copy, PartialEq)]
enum Access {
    Use,
    Read,
    Assign,
}

#[derive(Hash)]
enum Pattern {
    Operand {
        outer: Head,
        side: usize,
        inner: Head,
    },
    /// Two equal parts, among an operation's operands and theirs.
    Coincidence {
        outer: Head,
        places: (usize, usize),
    },
    Assigned(Discriminant<Expr>),
    Inner {
        outer: Discriminant<Command>,
        side: usize,
        inner: Discriminant<Command>,
    },
    /// Two commands in a row that are equal, or set one variable, or test one condition.
    Neighbours {
        kinds: [Discriminant<Command>; 2],
        are_equal: bool,
    },
    /// An access after a store, each directly inside some kind of command.
    Flow([(Access, Option<Discriminant<Command>>); 2]),
}

struct Collector {
    all: Vec<u64>,
    last_store: Vec<Option<(Access, Option<Discriminant<Command>>)>>,
}

pub fn of(program: &Program) -> Vec<u64> {
    let mut collector = Collector { all: Vec::new(), last_store: vec![None; program.names.len()] };
    collector.block(&program.body, None);
    collector.all
}

fn head(expr: &Expr) -> Head {
    match *expr {
        Expr::Binary(operator, ..) if operator.operands() != operator.result() => {
            Head::Binary(Operator::Less as u8)
        }
        Expr::Binary(operator, ..) => Head::Binary(operator as u8),
        Expr::Number(value @ 128..) => Head::Numeral(3 + (value.ilog2() + 1) / 8),
        Expr::Number(value) => Head::Numeral(value.min(2) as u32),
        _ => Head::Other(discriminant(expr)),
    }
}

impl Collector {
    fn add(&mut self, pattern: Pattern) {
        self.all.push(FxBuildHasher.hash_one(pattern));
    }

    fn block(&mut self, commands: &[Command], within: Option<Discriminant<Command>>) {
        for pair in commands.windows(2) {
            let are_related = match pair {
                [
                    Command::If(a, ..) | Command::While(a, _),
                    Command::If(b, ..) | Command::While(b, _),
                ] => a == b,
                [first, second] => target(first).is_some_and(|set| target(second) == Some(set)),
                _ => false,
            };
            if are_related || pair[0] == pair[1] {
                let kinds = [discriminant(&pair[0]), discriminant(&pair[1])];
                self.add(Pattern::Neighbours { kinds, are_equal: pair[0] == pair[1] });
            }
        }
        faithful_reference::with_stack(|| {
            commands.iter().for_each(|command| self.command(command, within))
        });
    }

    fn command(&mut self, command: &Command, within: Option<Discriminant<Command>>) {
        let outer = discriminant(command);
        match command {
            Command::Skip => {}
            Command::Assign(target, value) => {
                self.add(Pattern::Assigned(discriminant(value)));
                self.expr(value, within);
                self.access(*target, Access::Assign, within);
            }
            Command::Read(targets) => {
                targets.iter().for_each(|&target| self.access(target, Access::Read, within))
            }
            Command::Write(values) => values.iter().for_each(|value| self.expr(value, within)),
            Command::If(test, yes, no) => {
                self.expr(test, within);
                [yes]
                    .into_iter()
                    .chain(no)
                    .enumerate()
                    .for_each(|(side, block)| self.inner(outer, side, block));
            }
            Command::While(test, body)
            | Command::Repeat(body, test)
            | Command::Times(test, body) => {
                self.expr(test, within);
                self.inner(outer, 0, body);
            }
        }
    }

    fn inner(&mut self, outer: Discriminant<Command>, side: usize, block: &[Command]) {
        block
            .iter()
            .for_each(|inner| self.add(Pattern::Inner { outer, side, inner: discriminant(inner) }));
        self.block(block, Some(outer));
    }

    fn access(
        &mut self,
        variable: Variable,
        access: Access,
        within: Option<Discriminant<Command>>,
    ) {
        if let Some(store) = self.last_store[variable.index()] {
            self.add(Pattern::Flow([store, (access, within)]));
        }
        if access != Access::Use {
            self.last_store[variable.index()] = Some((access, within));
        }
    }

    fn expr(&mut self, whole: &Expr, within: Option<Discriminant<Command>>) {
        walk::expr(whole, None, &mut |part| match part {
            Part::Expr(Expr::Variable(variable), _) => self.access(*variable, Access::Use, within),
            Part::Expr(expr, _) => self.operation(expr),
            _ => {}
        });
    }

    fn operation(&mut self, expr: &Expr) {
        let (outer, operands) = (head(expr), walk::operands(expr));
        if let Head::Numeral(3..) = outer {
            self.add(Pattern::Operand { outer, side: 0, inner: outer });
        }
        for (side, operand) in operands.iter().enumerate().filter(|(_, operand)| {
            !matches!(operand, Expr::Variable(_) | Expr::Number(0 | 1) | Expr::Truth(_))
        }) {
            self.add(Pattern::Operand { outer, side, inner: head(operand) });
        }
        let [left, right] = operands[..] else { return };
        let parts = |side| [side].into_iter().chain(walk::operands(side)).enumerate();
        for (first, part) in parts(left).filter(|(_, part)| !matches!(part, Expr::Number(0 | 1))) {
            for (second, _) in parts(right).filter(|(_, other)| *other == part) {
                self.add(Pattern::Coincidence { outer, places: (first, second) });
            }
        }
    }
}

fn target(command: &Command) -> Option<Variable> {
    match command {
        Command::Assign(target, _) => Some(*target),
        Command::Read(targets) => targets.last().copied(),
        _ => None,
    }
}
