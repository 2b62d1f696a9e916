//! Terms of SMT-LIB. What can be settled without a solver is settled as they are built.

use crate::notation::ast::{Arithmetic, Relation};
use std::fmt;
use std::rc::Rc;

/// What every script needs. SMT-LIB's own division rounds a negative dividend away from zero.
pub const PRELUDE: &str = "(set-option :produce-models true)
(set-logic ALL)
(declare-datatype Name ((name (stem Int) (casing Int) (zeros Int) (number Int) (suffix Int))))
(define-fun quotient ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
";

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Term {
    Int(i128),
    Bool(bool),
    /// With no arguments, an unknown.
    Apply(Rc<str>, Rc<[Term]>),
}

pub const TRUE: Term = Term::Bool(true);
pub const FALSE: Term = Term::Bool(false);
pub const ZERO: Term = Term::Int(0);

impl Term {
    pub fn apply<const N: usize>(function: &str, arguments: [&Term; N]) -> Term {
        Term::Apply(function.into(), arguments.into_iter().cloned().collect())
    }

    fn arguments_of(&self, function: &str) -> &[Term] {
        match self {
            Term::Apply(own, arguments) if **own == *function => arguments,
            _ => &[],
        }
    }

    /// It and all the terms inside it.
    pub fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if let Term::Apply(_, arguments) = term {
                pending.extend(arguments.iter());
            }
            Some(term)
        })
    }

    /// It as a sum of a term and a constant.
    fn offset(&self) -> (&Term, i128) {
        match (self, self.arguments_of("+")) {
            (Term::Int(value), _) => (&ZERO, *value),
            (_, [base, Term::Int(value)]) => (base, *value),
            _ => (self, 0),
        }
    }

    /// By how much it exceeds another, if that is plain to see.
    pub fn distance_from(&self, other: &Term) -> Option<i128> {
        let ((a, from_a), (b, from_b)) = (self.offset(), other.offset());
        from_a.checked_sub(from_b).filter(|_| a == b)
    }

    pub fn plus(&self, constant: i128) -> Term {
        let (base, offset) = self.offset();
        match (base, offset.checked_add(constant)) {
            (Term::Int(0), Some(sum)) => Term::Int(sum),
            (_, Some(0)) => base.clone(),
            (_, Some(sum)) => Term::apply("+", [base, &Term::Int(sum)]),
            (_, None) => Term::apply("+", [self, &Term::Int(constant)]),
        }
    }

    /// A divisor must not be 0.
    pub fn calculate(&self, operation: Arithmetic, other: &Term) -> Term {
        use Arithmetic::*;
        let folded = match (operation, self, other) {
            (Add, term, Term::Int(value)) | (Add, Term::Int(value), term) => {
                Some(term.plus(*value))
            }
            (Subtract, term, Term::Int(value)) => value.checked_neg().map(|own| term.plus(own)),
            (Multiply, Term::Int(a), Term::Int(b)) => a.checked_mul(*b).map(Term::Int),
            (Divide, Term::Int(a), Term::Int(b)) => a.checked_div(*b).map(Term::Int),
            _ => None,
        };
        folded.unwrap_or_else(|| match operation {
            Add => Term::apply("+", [self, other]),
            Subtract => Term::apply("-", [self, other]),
            // A product with a truth value is linear, which a solver may not see.
            Multiply => match (self.arguments_of("ite"), other.arguments_of("ite")) {
                (_, [test, yes, no]) => {
                    test.choose(&self.calculate(Multiply, yes), &self.calculate(Multiply, no))
                }
                ([_, _, _], _) => other.calculate(Multiply, self),
                _ => Term::apply("*", [self, other]),
            },
            Divide => Term::apply("quotient", [self, other]),
            Remainder => {
                self.calculate(Subtract, &self.calculate(Divide, other).calculate(Multiply, other))
            }
        })
    }

    /// In two's complement with so many bits.
    pub fn wrapped(&self, bits: Option<u32>) -> Term {
        let Some(bits) = bits else { return self.clone() };
        let half = 1 << (bits - 1);
        match self {
            Term::Int(value) => Term::Int(value << (128 - bits) >> (128 - bits)),
            _ => Term::apply("mod", [&self.plus(half), &Term::Int(2 * half)]).plus(-half),
        }
    }

    pub fn fits(&self, bits: u32) -> Term {
        let half = 1 << (bits - 1);
        Term::Int(-half).at_most(self).and(&self.at_most(&Term::Int(half - 1)))
    }

    pub fn equals(&self, other: &Term) -> Term {
        match (self, other, self.arguments_of("ite")) {
            _ if self == other => TRUE,
            (Term::Bool(_), Term::Bool(_), _) => FALSE,
            (_, Term::Int(0), [test, Term::Int(1), Term::Int(0)]) => test.not(),
            _ if self.distance_from(other).is_some() => FALSE,
            _ => Term::apply("=", [self, other]),
        }
    }

    pub fn at_most(&self, other: &Term) -> Term {
        match self.distance_from(other) {
            Some(distance) => Term::Bool(distance <= 0),
            None => Term::apply("<=", [self, other]),
        }
    }

    pub fn compare(&self, relation: Relation, other: &Term) -> Term {
        match relation {
            Relation::Equal => self.equals(other),
            Relation::Unequal => self.equals(other).not(),
            Relation::AtMost => self.at_most(other),
            Relation::Greater => self.at_most(other).not(),
            Relation::AtLeast => other.at_most(self),
            Relation::Less => other.at_most(self).not(),
        }
    }

    pub fn not(&self) -> Term {
        match (self, self.arguments_of("not")) {
            (Term::Bool(value), _) => Term::Bool(!value),
            (_, [inner]) => inner.clone(),
            _ => Term::apply("not", [self]),
        }
    }

    pub fn and(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Bool(true), term) | (term, Term::Bool(true)) => term.clone(),
            (Term::Bool(false), _) | (_, Term::Bool(false)) => FALSE,
            _ => Term::apply("and", [self, other]),
        }
    }

    pub fn or(&self, other: &Term) -> Term {
        self.not().and(&other.not()).not()
    }

    pub fn implies(&self, other: &Term) -> Term {
        self.not().or(other)
    }

    fn choose(&self, yes: &Term, no: &Term) -> Term {
        match self {
            Term::Bool(holds) => if *holds { yes } else { no }.clone(),
            _ => Term::apply("ite", [self, yes, no]),
        }
    }

    /// 1 if it is true, and else 0.
    pub fn as_number(&self) -> Term {
        self.choose(&Term::Int(1), &ZERO)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Int(value @ 0..) => write!(out, "{value}"),
            Term::Int(value) => write!(out, "(- {})", value.unsigned_abs()),
            Term::Bool(value) => write!(out, "{value}"),
            Term::Apply(symbol, arguments) if arguments.is_empty() => write!(out, "{symbol}"),
            Term::Apply(function, arguments) => {
                write!(out, "({function}")?;
                arguments.iter().try_for_each(|argument| write!(out, " {argument}"))?;
                write!(out, ")")
            }
        }
    }
}
