//! A value is stored, something that it came from changes, and it is needed again. Branches and
//! loops fall between these steps at random, since that is where a data-flow analysis goes wrong.

use super::conditions::opposite;
use super::kinds::CommandKind;
use super::{Generator, Valued};
use Step::{Change, Store, Use};
use faithful_reference::imperative::{Command, Dialect, Expr, Variable};

/// How deep the steps are nested.
const DEPTH: usize = 2;

#[derive(Clone, Copy)]
enum Step {
    Store,
    Change,
    Use,
}

/// In a loop, a use before the change comes after it too.
const ORDERS: [[Step; 3]; 3] = [[Store, Change, Use], [Store, Use, Change], [Change, Use, Store]];

/// What the steps are about.
struct Plot {
    operand: Variable,
    holder: Variable,
    /// A constant, the operand, or an operation on it.
    value: Expr,
    /// A comparison of the operand, on its boundary.
    test: Expr,
    /// What added to the operand turns the test over.
    crossing: i64,
    /// The operand, or sometimes the holder.
    changed: Variable,
    order: [Step; 3],
    steps_taken: usize,
}

impl Generator<'_, '_> {
    pub fn stale_fact(&mut self, out: &mut Vec<Command>) {
        let (operand, own) = self.changeable(out);
        self.slots[operand.index()].protected = true;
        let holder = self.changeable(out).0;
        self.slots[holder.index()].protected = true;
        let (other, operator, bound) = (self.operand(), self.any_operator(), self.near(own.1));
        let value = match self.dice.below(6) {
            0 => self.special(),
            1 => own.clone(),
            _ => self.join(operator, own.clone(), other),
        };
        let (test, crossing) = self.test_and_crossing(own, bound);
        let mut plot = Plot {
            operand,
            holder,
            value: value.0,
            test,
            crossing,
            changed: if self.dice.percent(20) { holder } else { operand },
            order: self.dice.pick(&ORDERS),
            steps_taken: 0,
        };
        let (before, mut commands) = (self.snapshot(), Vec::new());
        if self.style.commands[CommandKind::While] > 0 && self.dice.percent(40) {
            if self.dice.percent(50) {
                self.step(&mut plot, &mut commands);
            }
            self.scenes_in_loop(&mut plot, DEPTH - 1, &mut commands);
        }
        while plot.steps_taken < plot.order.len() {
            self.scene(&mut plot, DEPTH, &mut commands);
        }
        if self.dice.percent(70) {
            self.print(self.current(holder), &mut commands);
        }
        [operand, holder]
            .map(Variable::index)
            .into_iter()
            .for_each(|index| self.slots[index].protected = false);
        self.settle_or_drop(&before, commands, out);
    }

    /// A comparison that mostly holds, and the least step of its left side that turns it over.
    fn test_and_crossing(&mut self, left: Valued, right: Valued) -> (Expr, i64) {
        let relation = self.relation();
        let holds_after = |step: i64| {
            self.state
                .apply(relation, left.1.saturating_add(step), right.1)
                .is_ok_and(|truth| truth != 0)
        };
        let holds = holds_after(0);
        let crossing =
            [1, -1, 2, -2].into_iter().find(|&step| holds_after(step) != holds).unwrap_or(1);
        let relation = if !holds && self.dice.percent(60) { opposite(relation) } else { relation };
        (self.compare(relation, left, right).0, crossing)
    }

    fn scenes(&mut self, plot: &mut Plot, depth: usize, counts: &[usize]) -> Vec<Command> {
        let mut block = Vec::new();
        (0..self.dice.pick(counts)).for_each(|_| self.scene(plot, depth, &mut block));
        block
    }

    fn scene(&mut self, plot: &mut Plot, depth: usize, out: &mut Vec<Command>) {
        self.fuel -= 2;
        match (depth.checked_sub(1), self.dice.below(10)) {
            (Some(inner), 6 | 7) if self.style.branches => self.scenes_in_branch(plot, inner, out),
            (Some(inner), 8 | 9) if self.style.commands[CommandKind::While] > 0 => {
                self.scenes_in_loop(plot, inner, out)
            }
            _ => self.step(plot, out),
        }
    }

    fn scenes_in_loop(&mut self, plot: &mut Plot, depth: usize, out: &mut Vec<Command>) {
        let turns = self.dice.pick(&[2, 2, 3, 0]);
        self.counting_while(
            turns,
            |generator, _| generator.scenes(plot, depth, &[1, 2, 2, 3]),
            out,
        );
    }

    fn scenes_in_branch(&mut self, plot: &mut Plot, depth: usize, out: &mut Vec<Command>) {
        let test = if self.dice.percent(75) { plot.test.clone() } else { self.atom().0 };
        let (start, yes) = (plot.steps_taken, self.scenes(plot, depth, &[1, 1, 2]));
        let no = (self.dialect == Dialect::Imp || self.dice.percent(50)).then(|| {
            // The other side takes the same steps, or the next ones.
            if self.dice.percent(50) {
                plot.steps_taken = start;
            }
            let mut no = self.scenes(plot, depth, &[1, 1, 2]);
            self.share_an_end(plot, &yes, &mut no);
            no.into()
        });
        out.push(Command::If(test, yes.into(), no));
    }

    /// Makes two branches start alike, or end with one value, which invites moving that out.
    fn share_an_end(&mut self, plot: &Plot, yes: &[Command], no: &mut Vec<Command>) {
        match (self.dice.below(3), yes) {
            (0, [first @ (Command::Assign(..) | Command::Read(_)), ..]) => {
                no.insert(0, first.clone())
            }
            (1, [.., Command::Assign(_, value)]) => {
                let target = self.dice.pick(&[plot.operand, plot.holder]);
                no.push(Command::Assign(target, value.clone()));
            }
            _ => {}
        }
    }

    /// Mostly the next in order.
    fn step(&mut self, plot: &mut Plot, out: &mut Vec<Command>) {
        let step = if self.dice.percent(25) { self.dice.below(3) } else { plot.steps_taken % 3 };
        plot.steps_taken += 1;
        match (plot.order[step], self.dice.below(6)) {
            (Store, 0) => out.push(Command::Assign(plot.operand, plot.value.clone())),
            (Store, _) => out.push(Command::Assign(plot.holder, plot.value.clone())),
            (Change, _) => self.change(plot, out),
            (Use, 0) => self.print(self.current(plot.holder), out),
            (Use, 1 | 2) if self.style.branches => self.probe_with((plot.test.clone(), 1), out),
            (Use, _) => self.print((plot.value.clone(), 0), out),
        }
    }

    fn change(&mut self, plot: &Plot, out: &mut Vec<Command>) {
        let variable = plot.changed;
        out.push(match self.dice.below(6) {
            0 | 2 if self.style.reads && self.dialect != Dialect::Imp => {
                Command::Read(vec![variable])
            }
            1 => Command::Assign(variable, self.special().0),
            _ => Command::Assign(variable, self.stepped(variable, plot.crossing)),
        });
    }
}
