//! Conditional commands.

use super::kinds::CommandKind;
use super::{Generator, Valued};
use faithful_reference::imperative::{Command, Dialect};

impl Generator<'_, '_> {
    pub fn branch(&mut self, out: &mut Vec<Command>) {
        let test = self.any_condition();
        let has_else = self.dice.percent(55);
        self.branch_on(test, has_else, out);
    }

    /// The shortest command that shows a condition.
    pub fn probe(&mut self, out: &mut Vec<Command>) {
        let test = self.any_condition();
        self.probe_with(test, out);
    }

    pub fn probe_with(&mut self, (test, holds): Valued, out: &mut Vec<Command>) {
        let yes = self.marked(holds != 0);
        let no = (self.dialect == Dialect::Imp).then(|| self.marked(holds == 0).into());
        out.push(Command::If(test, yes.into(), no));
    }

    /// A block that only leaves a trace.
    pub fn marked(&mut self, is_reached: bool) -> Vec<Command> {
        let mut block = Vec::new();
        if is_reached {
            self.mark(&mut block)
        } else {
            self.unreached(|generator| generator.mark(&mut block))
        }
        block
    }

    pub fn branch_on(&mut self, (test, holds): Valued, has_else: bool, out: &mut Vec<Command>) {
        self.focus = self.focus.or(match self.dice.below(4) {
            1 => self.last_stored,
            2 => self.operand_of(&test),
            _ => None,
        });
        if !has_else && self.dialect != Dialect::Imp {
            let body = if holds != 0 { self.block() } else { self.unreached(Self::block) };
            return out.push(Command::If(test, body.into(), None));
        }
        let mut other = self.unreached(Self::block);
        let mut taken = Vec::new();
        // Branches that are alike, wholly or at one end, invite a translator to merge them.
        if self.style.commands[CommandKind::Repetition] > 0 && self.dice.percent(40) {
            let part = self.dice.pick(&[0, 0, other.len() - 1]);
            if self.dice.percent(30) {
                self.mark(&mut taken);
            }
            self.echo(other[part..].to_vec(), &mut taken);
        }
        if taken.is_empty() || self.dice.percent(20) {
            taken.append(&mut self.block());
        }
        if holds == 0 {
            std::mem::swap(&mut taken, &mut other);
        }
        out.push(Command::If(test, taken.into(), Some(other.into())));
    }
}
