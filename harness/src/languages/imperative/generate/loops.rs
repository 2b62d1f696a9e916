//! Loops. A body is made in the state of its first turn, and then the whole loop is tried.

use super::conditions::opposite;
use super::{Generator, Snapshot, Valued};
use faithful_reference::imperative::Operator::{self, *};
use faithful_reference::imperative::{Command, Dialect, Expr, Type, Variable};

/// A counter, and how it runs.
struct Counter {
    variable: Variable,
    first: i64,
    step: i64,
    turns: i64,
}

impl Generator<'_, '_> {
    pub fn turns(&mut self) -> i64 {
        match self.depth {
            0 if self.dice.percent(4) => self.dice.pick(&[9, 17, 33, 70, 130, 260]),
            _ => self.dice.pick(&[1, 0, 2, 2, 3, 3, 4, 5]),
        }
    }

    /// Starts a counter, from the value that some variable has or from a new one.
    fn counter(&mut self, turns: i64, out: &mut Vec<Command>) -> Counter {
        let variable = self.target(Type::Integer);
        let kept = self.state.store[variable.index()]
            .filter(|value| value.unsigned_abs() < 1000 && self.dice.percent(40));
        let step = self.dice.pick(&[1, 1, 1, -1, -1, 2, -2, 3]);
        let first = kept.unwrap_or_else(|| {
            let first = self.dice.pick(&[0, 0, 1, 2]) + if step < 0 { -step * turns } else { 0 };
            self.store(variable, self.constant(first), out);
            first
        });
        Counter { variable, first, step, turns }
    }

    /// A comparison that holds until the counter has taken its turns, or its opposite.
    fn still_running(&mut self, counter: &Counter, negated: bool) -> Expr {
        let &Counter { variable, first, step, turns } = counter;
        let strict = if step > 0 { Less } else { Greater };
        let is_plain = self.dialect == Dialect::Imp && !self.style.booleans;
        // The counter need not land on its bound, and may begin beyond it.
        let slack = step.signum() * self.dice.between(0, step.abs() - i64::from(turns > 0));
        let (relation, bound): (Operator, i64) = match self.dice.below(if is_plain { 1 } else { 5 })
        {
            0..=2 => (strict, first + step * turns - slack),
            3 => (if step > 0 { AtMost } else { AtLeast }, first + step * (turns - 1)),
            _ => (Unequal, first + step * turns),
        };
        self.slots[variable.index()].protected = true;
        let mut bound = self.with_value(bound);
        if mentions(&bound.0, variable) {
            bound = self.constant(bound.1);
        }
        self.compare(
            if negated { opposite(relation) } else { relation },
            (Expr::Variable(variable), first),
            bound,
        )
        .0
    }

    /// A body that steps the counter, mostly at its end.
    fn stepping_body(
        &mut self,
        counter: &Counter,
        make: impl FnOnce(&mut Self, Variable) -> Vec<Command>,
    ) -> Vec<Command> {
        let (variable, mut body) = (counter.variable, Vec::new());
        let step = (self.stepped(variable, counter.step), counter.first + counter.step);
        self.slots[variable.index()].protected = true;
        if self.dice.percent(20) {
            self.store(variable, step, &mut body);
            body.append(&mut make(self, variable));
        } else {
            body = make(self, variable);
            self.store(variable, step, &mut body);
        }
        self.slots[variable.index()].protected = false;
        body
    }

    /// Keeps a loop that ends well. Of any other, the first turn is kept, which is known to.
    fn settle(&mut self, before: &Snapshot, whole: Command, out: &mut Vec<Command>) {
        let (after_one_turn, mut whole) = (self.snapshot(), vec![whole]);
        if self.try_from(before, &whole) {
            out.append(&mut whole);
        } else if let Some(
            Command::While(_, body) | Command::Repeat(body, _) | Command::Times(_, body),
        ) = whole.pop()
        {
            self.restore(&after_one_turn);
            out.append(&mut body.into_inner());
        }
    }

    pub fn while_loop(&mut self, out: &mut Vec<Command>) {
        let turns = self.turns();
        if self.dice.percent(15) {
            // Any condition at all: it is false at once, or the body happens to end it.
            let before = self.snapshot();
            let test = self.any_condition().0;
            let body = self.block();
            return self.settle_or_drop(&before, vec![Command::While(test, body.into())], out);
        }
        self.counting_while(turns, |generator, _| generator.block(), out);
    }

    /// Keeps commands that end well from an earlier state, or none of them.
    pub fn settle_or_drop(
        &mut self,
        before: &Snapshot,
        mut whole: Vec<Command>,
        out: &mut Vec<Command>,
    ) {
        if self.try_from(before, &whole) { out.append(&mut whole) } else { self.mark(out) }
    }

    /// Gives the counter.
    pub fn counting_while(
        &mut self,
        turns: i64,
        make: impl FnOnce(&mut Self, Variable) -> Vec<Command>,
        out: &mut Vec<Command>,
    ) -> Variable {
        let counter = self.counter(turns, out);
        let mut test = self.still_running(&counter, false);
        let flag = (self.style.booleans && self.dialect.is_wren() && self.dice.percent(12))
            .then(|| self.fresh(Type::Boolean));
        if let Some(flag) = flag {
            self.store(flag, (test.clone(), (turns > 0).into()), out);
        } else if self.style.booleans && self.dice.percent(20) {
            test = self.strengthened(test);
        }
        let before = self.snapshot();
        let mut body = self.stepping_body(&counter, make);
        if let Some(flag) = flag {
            let running = std::mem::replace(&mut test, Expr::Variable(flag));
            let value = self.value_of(&running).unwrap_or(0);
            self.store(flag, (running, value), &mut body);
        }
        self.settle(&before, Command::While(test, body.into()), out);
        counter.variable
    }

    /// The test, joined with a condition that does not change it at first.
    fn strengthened(&mut self, test: Expr) -> Expr {
        let (operator, neutral) = self.dice.pick(&[(And, true), (And, true), (Or, false)]);
        let other = self.condition_that_is(neutral).0;
        if self.dice.percent(50) {
            Expr::binary(operator, test, other)
        } else {
            Expr::binary(operator, other, test)
        }
    }

    pub fn repeat_loop(&mut self, out: &mut Vec<Command>) {
        let turns = self.turns().max(1);
        let counter = self.counter(turns, out);
        let before = self.snapshot();
        let body = self.stepping_body(&counter, |generator, _| generator.block());
        if self.dice.percent(25) {
            let test = self.any_condition().0;
            return self.settle_or_drop(&before, vec![Command::Repeat(body.into(), test)], out);
        }
        let done = self.still_running(&counter, true);
        self.slots[counter.variable.index()].protected = false;
        self.settle(&before, Command::Repeat(body.into(), done), out);
    }

    pub fn counted_loop(&mut self, out: &mut Vec<Command>) {
        let turns = if self.dice.percent(12) { self.dice.between(-2, -1) } else { self.turns() };
        let (free, value) = self.any_integer();
        let count: Valued =
            if (-3..8).contains(&value) { (free, value) } else { self.with_value(turns) };
        let before = self.snapshot();
        let body = self.block();
        self.settle(&before, Command::Times(count.0, body.into()), out);
    }
}

fn mentions(expr: &Expr, variable: Variable) -> bool {
    *expr == Expr::Variable(variable)
        || crate::languages::imperative::walk::operands(expr)
            .iter()
            .any(|part| mentions(part, variable))
}
