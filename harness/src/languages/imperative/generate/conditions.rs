//! Conditions.

use super::kinds::{ConditionKind, IntegerKind};
use super::{Generator, Valued};
use faithful_reference::imperative::Operator::{self, *};
use faithful_reference::imperative::{Dialect, Expr, Type};

const RELATIONS: [Operator; 6] = [Less, AtMost, Equal, Unequal, AtLeast, Greater];

/// The relation that holds with the operands swapped.
fn mirrored(relation: Operator) -> Operator {
    match relation {
        Less => Greater,
        AtMost => AtLeast,
        AtLeast => AtMost,
        Greater => Less,
        other => other,
    }
}

/// The relation that holds exactly when this one does not.
pub fn opposite(relation: Operator) -> Operator {
    match relation {
        Less => AtLeast,
        AtMost => Greater,
        Equal => Unequal,
        Unequal => Equal,
        AtLeast => Less,
        _ => AtMost,
    }
}

impl Generator<'_, '_> {
    pub fn any_condition(&mut self) -> Valued {
        let connectives = self.dice.below(self.style.operators.min(4) + 1);
        let (test, value) = self.condition(connectives);
        if self.style.conditions[ConditionKind::Repeated] > 0 {
            self.remember(Type::Boolean, &test);
        }
        (test, value)
    }

    pub fn condition(&mut self, connectives: usize) -> Valued {
        self.fuel -= 1;
        let mut weights = self.style.conditions;
        if connectives == 0 {
            weights[ConditionKind::Connective] = 0;
        } else if weights[ConditionKind::Connective] > 0 {
            weights[ConditionKind::Comparison] /= 4;
        }
        let made = match crate::model::draw_key(self.dice, &weights) {
            ConditionKind::Connective => Some(self.connective(connectives - 1)),
            ConditionKind::Not if self.fuel > 0 => {
                Some(self.condition(connectives.saturating_sub(1)))
                    .map(|(test, value)| (Expr::Not(test.into()), 1 - value))
            }
            ConditionKind::Variable => self.variable(Type::Boolean),
            ConditionKind::Truth => Some(self.truth()),
            ConditionKind::Repeated => self.recall(Type::Boolean),
            ConditionKind::Coincidence => Some(self.coinciding_condition()),
            _ => None,
        };
        let (test, value) = made.unwrap_or_else(|| self.comparison());
        let grouped = self.style.integers[IntegerKind::Grouped] > 0
            && self.dialect != Dialect::Pam
            && self.dice.percent(10);
        (if grouped { Expr::Group(test.into()) } else { test }, value)
    }

    fn connective(&mut self, inside: usize) -> Valued {
        let on_the_left = self.dice.below(inside + 1);
        let left = self.condition(on_the_left);
        // A fault on the right tells whether that side is evaluated.
        self.fault_in = self.fault_in.map(|leaves| leaves / 4);
        let right = self.condition(inside - on_the_left);
        self.connect(left, right)
    }

    pub fn truth(&mut self) -> Valued {
        let truth = self.dice.percent(50);
        (Expr::Truth(truth), truth.into())
    }

    pub fn connect(&mut self, (left, a): Valued, (right, b): Valued) -> Valued {
        let (operator, value) = if self.dice.percent(50) { (And, a & b) } else { (Or, a | b) };
        (Expr::binary(operator, left, right), value)
    }

    fn comparison(&mut self) -> Valued {
        let operators = self.dice.below(self.style.operators.min(3) + 1) * self.dice.below(2);
        let left = self.integer(operators);
        let right = match self.dice.below(10) {
            0..=4 => self.near(left.1),
            5 => self.constant(0),
            6 if self.is_pure(&left.0) && self.dice.percent(40) => left.clone(),
            _ => {
                let operators = self.dice.below(self.style.operators.min(2) + 1);
                self.integer(operators)
            }
        };
        self.any_relation(left, right)
    }

    pub fn relation(&mut self) -> Operator {
        self.dice.pick(&RELATIONS)
    }

    pub fn any_relation(&mut self, left: Valued, right: Valued) -> Valued {
        let relation = self.relation();
        self.compare(relation, left, right)
    }

    /// `left relation right`, or the nearest that the dialect can say. Its value is the true one.
    pub fn compare(&mut self, relation: Operator, left: Valued, right: Valued) -> Valued {
        let in_imp = self.dialect == Dialect::Imp;
        if in_imp && matches!(relation, AtMost | AtLeast | Unequal) {
            let (test, value) = self.compare(opposite(relation), left, right);
            return if self.style.booleans {
                (Expr::Not(test.into()), 1 - value)
            } else {
                (test, value)
            };
        }
        let value = self.state.apply(relation, left.1, right.1).unwrap_or(0);
        let may_turn = !in_imp && self.style.integers[IntegerKind::SideEffect] == 0;
        if (in_imp && relation == Greater) || (may_turn && self.dice.percent(25)) {
            return (Expr::binary(mirrored(relation), right.0, left.0), value);
        }
        (Expr::binary(relation, left.0, right.0), value)
    }

    /// A short condition with this truth.
    pub fn condition_that_is(&mut self, truth: bool) -> Valued {
        let left = self
            .variable(Type::Integer)
            .filter(|(_, value)| value.unsigned_abs() < self.style.largest as u64);
        let left = left.unwrap_or_else(|| self.constant(1));
        let (relation, offset) = self.dice.pick(&[(Less, 1i64), (Equal, 0), (Greater, -1)]);
        let right = self.constant(left.1 + if truth { offset } else { 1 - offset.abs() });
        self.compare(relation, left, right)
    }
}
