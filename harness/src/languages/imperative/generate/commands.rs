//! Simple commands, and the choice among all kinds.

use super::kinds::CommandKind;
use super::{Generator, Valued};
use faithful_reference::imperative::{Command, Dialect, Expr, Operator, Type, Variable};

const MAX_DEPTH: usize = 4;

impl Generator<'_, '_> {
    /// Adds one command, or a few that belong together.
    pub fn command(&mut self, out: &mut Vec<Command>) {
        self.fuel -= 1;
        let may_nest = self.depth < MAX_DEPTH && self.fuel > 0;
        let weights = self.style.commands.map(|kind, weight| match (kind, self.focus) {
            (CommandKind::Assignment, Some(_)) => 3,
            (CommandKind::Read, Some(_)) => 2 * u32::from(self.style.reads),
            (_, None) if may_nest || !kind.holds_others() => weight,
            _ => 0,
        });
        let kind = crate::model::draw_key(self.dice, &weights);
        match kind {
            CommandKind::Assignment => self.assignment(out),
            CommandKind::Write => self.write(out),
            CommandKind::Read => self.read(out),
            CommandKind::Skip => out.push(Command::Skip),
            CommandKind::Branch => self.branch(out),
            CommandKind::While => self.while_loop(out),
            CommandKind::Repeat => self.repeat_loop(out),
            CommandKind::Counted => self.counted_loop(out),
            CommandKind::Flag => self.flag(out),
            CommandKind::Repetition => self.repetition(out),
            CommandKind::Idiom => self.idiom(out),
            CommandKind::Probe => self.probe(out),
            CommandKind::StaleFact => self.stale_fact(out),
        }
        // What a branch or a loop has changed is shown where its paths meet.
        if let (true, Some(changed)) = (kind.holds_others(), self.last_stored) {
            self.unless_seen(changed, out);
        }
    }

    pub fn block(&mut self) -> Vec<Command> {
        let mut commands = Vec::new();
        self.depth += 1;
        if self.depth > MAX_DEPTH + 1 {
            self.mark(&mut commands);
        } else {
            (0..self.dice.pick(&[1, 1, 1, 2, 2, 3])).for_each(|_| self.command(&mut commands));
        }
        self.depth -= 1;
        commands
    }

    pub fn target(&mut self, ty: Type) -> Variable {
        if let Some(focus) = self.focus.take().filter(|focus| {
            self.slots[focus.index()].ty == ty && !self.slots[focus.index()].protected
        }) {
            return focus;
        }
        let has_room = self.slots.len() < self.style.variables;
        // A variable that is first set inside a branch is seldom of use afterwards.
        let wants_new = has_room && self.dice.percent(if self.depth == 0 { 50 } else { 10 });
        let old = if wants_new {
            None
        } else {
            self.any_variable(|slot, _| slot.ty == ty && !slot.protected)
        };
        old.unwrap_or_else(|| self.fresh(ty))
    }

    pub fn store(&mut self, target: Variable, (expr, value): Valued, out: &mut Vec<Command>) {
        out.push(Command::Assign(target, expr));
        self.note_stored(target, value);
    }

    pub fn note_stored(&mut self, target: Variable, value: i64) {
        self.state.store[target.index()] = Some(value);
        (self.slots[target.index()].unseen, self.last_stored) = (true, Some(target));
    }

    /// A target, whose old value is perhaps shown first.
    fn overwritten(&mut self, ty: Type, out: &mut Vec<Command>) -> Variable {
        let target = self.target(ty);
        self.unless_seen(target, out)
    }

    fn unless_seen(&mut self, target: Variable, out: &mut Vec<Command>) -> Variable {
        if self.slots[target.index()].unseen && self.dice.percent(self.style.shown_in_time) {
            self.show(target, out);
        }
        target
    }

    pub fn assignment(&mut self, out: &mut Vec<Command>) {
        let target = self.target(Type::Integer);
        if let Some(old) = self.state.store[target.index()].filter(|_| self.dice.percent(25)) {
            let (operand, operator) = (self.any_integer(), self.any_operator());
            let updated = self.join(operator, (Expr::Variable(target), old), operand);
            return self.store(target, updated, out);
        }
        self.unless_seen(target, out);
        let value = self.any_integer();
        self.store(target, value, out);
    }

    fn flag(&mut self, out: &mut Vec<Command>) {
        if !self.dialect.is_wren() {
            return self.assignment(out);
        }
        let target = self.overwritten(Type::Boolean, out);
        let value = self.any_condition();
        self.store(target, value, out);
    }

    pub fn write(&mut self, out: &mut Vec<Command>) {
        let count = if self.style.write_lists { self.dice.pick(&[1, 1, 2, 3]) } else { 1 };
        if count > 1 {
            return out.push(Command::Write((0..count).map(|_| self.any_integer().0).collect()));
        }
        let value = self.any_integer();
        self.print(value, out);
    }

    /// Makes a value reach the output, as the dialect allows.
    pub fn print(&mut self, value: Valued, out: &mut Vec<Command>) {
        if self.dialect.is_wren()
            || (self.dialect == Dialect::Pam && matches!(value.0, Expr::Variable(_)))
        {
            return out.push(Command::Write(vec![value.0]));
        }
        // IMP shows only its last store, so it keeps each value in a variable of its own.
        let is_new = self.dialect == Dialect::Imp && self.slots.len() < 24;
        let holder = if is_new { self.fresh(Type::Integer) } else { self.target(Type::Integer) };
        self.store(holder, value, out);
        self.slots[holder.index()].protected |= is_new;
        if self.dialect == Dialect::Pam {
            self.show(holder, out);
        }
    }

    /// The shortest command that leaves a trace.
    pub fn mark(&mut self, out: &mut Vec<Command>) {
        let number = self.dice.between(0, 63);
        self.print(self.constant(number), out);
    }

    pub fn show(&mut self, variable: Variable, out: &mut Vec<Command>) {
        let Some(value) = self.state.store[variable.index()] else { return };
        self.slots[variable.index()].unseen = false;
        let write = |value| vec![Command::Write(vec![Expr::Number(value)])].into();
        match self.slots[variable.index()].ty {
            Type::Integer => self.print((Expr::Variable(variable), value), out),
            Type::Boolean if self.style.branches => {
                out.push(Command::If(Expr::Variable(variable), write(1), Some(write(0))))
            }
            Type::Boolean => {}
        }
    }

    /// Ends the program by showing every variable.
    pub fn show_all(&mut self, out: &mut Vec<Command>) {
        let start = out.len();
        if self.dialect != Dialect::Imp {
            // The one stored last comes first, where a peephole can reach it.
            let first = self.last_stored.map_or(0, Variable::index);
            for index in (first..self.slots.len()).chain(0..first) {
                // A store is dead only if nothing shows it.
                if index == first || !(self.style.reticent && self.dice.percent(60)) {
                    self.show(Variable::new(index), out);
                }
            }
        }
        if self.dialect == Dialect::Pam && out.len() > start && self.dice.percent(50) {
            let values = out.drain(start..).flat_map(|command| {
                if let Command::Write(values) = command { values } else { vec![] }
            });
            let joined = Command::Write(values.collect());
            out.push(joined);
        }
        if out.is_empty() {
            self.mark(out);
        }
    }

    fn read(&mut self, out: &mut Vec<Command>) {
        let count = match self.dialect {
            Dialect::Imp => return self.assignment(out),
            Dialect::Pam => self.dice.pick(&[1, 1, 2, 3]),
            _ => 1,
        };
        let targets = (0..count).map(|_| self.overwritten(Type::Integer, out)).collect();
        self.read_into(targets, out);
    }

    pub fn read_into(&mut self, targets: Vec<Variable>, out: &mut Vec<Command>) {
        self.supply_input(targets.len());
        for &target in &targets {
            self.note_stored(target, self.state.input[self.state.consumed] as i64);
            self.state.consumed += 1;
        }
        out.push(Command::Read(targets));
    }

    /// A command for a place that must have one and should do little.
    pub fn bump(&mut self, variable: Variable, out: &mut Vec<Command>) {
        let (own, step) = (self.current(variable), self.dice.between(1, 9));
        let bumped = self.join(Operator::Add, own, self.constant(step));
        self.store(variable, bumped, out);
    }
}
