//! The same thing twice, with a change between: what optimisers get wrong.

use super::Generator;
use crate::languages::imperative::walk::{self, Part, PartMut};
use faithful_reference::imperative::{Command, Expr, Type, Variable};

impl Generator<'_, '_> {
    pub fn repetition(&mut self, out: &mut Vec<Command>) {
        match self.dice.below(8) {
            1 | 2 => self.repeated_value(out),
            5.. if self.depth < 2 => self.stale_fact(out),
            3 if self.style.branches && self.depth < 3 => self.repeated_test(out),
            _ => self.repeated_command(out),
        }
    }

    /// One of the variables that an expression reads.
    pub fn operand_of(&mut self, expr: &Expr) -> Option<Variable> {
        let (mut chosen, mut seen) = (None, 0);
        walk::expr(expr, None, &mut |part| {
            if let Part::Expr(Expr::Variable(variable), _) = part {
                seen += 1;
                chosen = if self.dice.below(seen) == 0 { Some(*variable) } else { chosen };
            }
        });
        chosen
    }

    /// Stores a value, changes something that it came from or went to, and computes it again.
    fn repeated_value(&mut self, out: &mut Vec<Command>) {
        let operators = self.dice.pick(&[1, 1, 1, 0, 2]);
        let (value, holder) = (self.integer(operators), self.target(Type::Integer));
        let mut again = value.0.clone();
        self.store(holder, value, out);
        self.focus = self.operand_of(&again).filter(|_| self.dice.percent(80)).or(Some(holder));
        match self.dice.below(5) {
            0 => self.vary(&mut again),
            1 if self.style.branches && self.depth < 3 => self.branch(out),
            _ => self.command(out),
        }
        self.focus = None;
        if let Some(value) =
            Some(&again).filter(|again| self.is_pure(again)).and_then(|again| self.value_of(again))
        {
            self.print((again, value), out);
        }
    }

    /// Two branches on one test, the first of which may change it.
    fn repeated_test(&mut self, out: &mut Vec<Command>) {
        let (test, has_else) = (self.condition(0), self.dice.percent(30));
        let again = test.0.clone();
        self.focus = self.operand_of(&again);
        self.branch_on(test, has_else, out);
        if let Some(holds) =
            Some(&again).filter(|again| self.is_pure(again)).and_then(|again| self.value_of(again))
        {
            self.branch_on((again, holds), has_else, out);
        }
    }

    fn repeated_command(&mut self, out: &mut Vec<Command>) {
        let back = self.dice.below(out.len().min(4));
        let earlier = out.iter().rev().nth(back).filter(|earlier| {
            matches!(earlier, Command::Assign(..) | Command::Write(_)) || self.fuel > 10
        });
        let length = out.len();
        if let Some(earlier) = earlier.cloned() {
            self.echo(vec![earlier], out);
        }
        if out.len() == length {
            self.assignment(out);
        }
    }

    /// Adds some earlier commands again, perhaps with one small change, if they run well here.
    pub fn echo(&mut self, mut commands: Vec<Command>, out: &mut Vec<Command>) {
        let mut until_change = if self.dice.percent(60) { self.dice.below(4) } else { usize::MAX };
        walk::block_mut(&mut commands, &mut |part| match part {
            PartMut::Expr(expr, _) => {
                self.fuel -= 1;
                if until_change == 0 {
                    self.vary(expr);
                }
                until_change = until_change.wrapping_sub(1);
            }
            PartMut::Target(target) => {
                let ty = self.slots[target.index()].ty;
                if until_change < 4 && self.dice.percent(40) {
                    *target = self
                        .any_variable(|slot, _| slot.ty == ty && !slot.protected)
                        .unwrap_or(*target);
                    until_change = usize::MAX;
                }
                self.slots[target.index()].unseen = true;
            }
            _ => {}
        });
        if self.try_from(&self.snapshot(), &commands) {
            out.append(&mut commands);
        }
    }
}
