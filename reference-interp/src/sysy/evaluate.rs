//! The definition of what expressions mean. Operands go from left to right, and a strict run
//! checks that no other order would differ.

use super::ast::*;
use super::execute::{Flow, Interpreter};
use super::library::Library;
use super::state::{Stop, View};
use super::values::{Value, ZERO_MINUS_ZERO};
use crate::with_stack;

const MAX_CALL_DEPTH: usize = 200_000;

pub(super) enum Argument<'e> {
    Number(Value),
    Array(View),
    Text(&'e str),
}

impl Interpreter<'_> {
    /// Runs parts whose order C leaves open.
    #[inline]
    pub(super) fn unsequenced<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut run: impl FnMut(&mut Self, T) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if !self.strict {
            return parts.into_iter().try_for_each(|part| run(self, part));
        }
        self.effects.open_group(self.state.top());
        let done = parts.into_iter().try_for_each(|part| {
            self.effects.begin_part();
            run(self, part)
        });
        self.effects.close_group();
        done
    }

    #[inline]
    pub(super) fn either_order<A, B>(
        &mut self,
        mut first: impl FnMut(&mut Self) -> Result<A, Stop>,
        mut second: impl FnMut(&mut Self) -> Result<B, Stop>,
    ) -> Result<(A, B), Stop> {
        if !self.strict {
            return Ok((first(self)?, second(self)?));
        }
        let (mut a, mut b) = (None, None);
        self.unsequenced([true, false], |interpreter, is_first| {
            if is_first {
                first(interpreter).map(|done| a = Some(done))
            } else {
                second(interpreter).map(|done| b = Some(done))
            }
        })?;
        Ok(a.zip(b).expect("both parts have run"))
    }

    #[inline]
    pub(super) fn load(&mut self, view: View) -> Result<Value, Stop> {
        self.effects.touch(view.address, false)?;
        self.state.load(view)
    }

    #[inline]
    pub(super) fn store(&mut self, view: View, value: Value) -> Result<(), Stop> {
        self.effects.touch(view.address, true)?;
        self.state.store(view, value, self.strict)
    }

    #[inline]
    pub(super) fn locate(&mut self, place: &Place) -> Result<View, Stop> {
        self.near = place.name;
        let mut view = self.state.view(place.name)?;
        if !place.indices.is_empty() {
            self.unsequenced(place.indices.iter(), |interpreter, index| {
                let index = with_stack(|| interpreter.evaluate(index))?.to_int(false)?;
                interpreter.state.index(view, index, interpreter.strict).map(|part| view = part)
            })?;
        }
        Ok(view)
    }

    /// Evaluates an expression.
    pub fn evaluate(&mut self, expr: &Expr) -> Result<Value, Stop> {
        self.step()?;
        let value = match expr {
            Expr::Int(value, _) => Value::of_numeral(*value, self.strict)?,
            Expr::Float(value, _) => Value::Float(*value),
            Expr::Text(_) => Value::Void,
            Expr::Place(place) => match self.locate(place)? {
                element @ View { rank: 0, .. } => self.load(element)?,
                _ => Value::Void,
            },
            Expr::Call(name, arguments) => with_stack(|| self.call(*name, arguments))?,
            Expr::Group(inner) => with_stack(|| self.evaluate(inner))?,
            Expr::Unary(sign, inner) => {
                with_stack(|| self.evaluate(inner))?.signed(*sign, self.strict)?
            }
            Expr::Binary(operator, left, right) => {
                with_stack(|| self.binary(*operator, left, right))?
            }
        };
        self.watcher.iter_mut().for_each(|watcher| watcher(expr, value));
        Ok(value)
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Result<Value, Stop> {
        let truth = match operator {
            Operator::And => self.evaluate(left)?.is_true()? && self.evaluate(right)?.is_true()?,
            Operator::Or => self.evaluate(left)?.is_true()? || self.evaluate(right)?.is_true()?,
            _ => {
                let (a, b) = self.either_order(
                    |interpreter| interpreter.evaluate(left),
                    |interpreter| interpreter.evaluate(right),
                )?;
                return self.apply(a, operator, b);
            }
        };
        Ok(Value::Int(truth.into()))
    }

    #[inline]
    fn apply(&mut self, a: Value, operator: Operator, b: Value) -> Result<Value, Stop> {
        match a.apply(operator, b, self.strict) {
            Ok(Value::Float(result))
                if self.strict && self.state.products.would_differ(a, operator, b, result) =>
            {
                Err(Stop::Fault(
                    "the result depends on whether a product is rounded before it is added",
                ))
            }
            Err(stop) if self.trusts_compilers && stop == ZERO_MINUS_ZERO => {
                a.apply(operator, b, false)
            }
            result => result,
        }
    }

    fn argument<'e>(&mut self, expr: &'e Expr) -> Result<Argument<'e>, Stop> {
        Ok(match expr.bare() {
            Expr::Text(quoted) => Argument::Text(&quoted[1..quoted.len() - 1]),
            Expr::Place(place) if self.state.view(place.name)?.rank > place.indices.len() => {
                Argument::Array(self.locate(place)?)
            }
            _ => Argument::Number(self.evaluate(expr)?),
        })
    }

    pub(super) fn call(&mut self, name: Name, given: &[Expr]) -> Result<Value, Stop> {
        let mut arguments = Vec::with_capacity(given.len());
        self.unsequenced(given, |interpreter, expr| {
            interpreter.argument(expr).map(|argument| arguments.push(argument))
        })?;
        self.near = name;
        let Some(&Some(function)) = self.functions.get(name.index()) else {
            return self.call_library(
                Library::of(name).ok_or(Stop::Fault("a function is not defined"))?,
                &arguments,
            );
        };
        if self.calls == MAX_CALL_DEPTH {
            return Err(Stop::Limit("calls are nested 200000 deep"));
        }
        let scope = self.state.mark();
        let caller = std::mem::replace(&mut self.state.frame, scope.bindings);
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let view = match argument {
                Argument::Array(view) => view,
                Argument::Number(value) => self
                    .state
                    .allocate(parameter.ty, &[], false)
                    .and_then(|view| self.state.store(view, value, self.strict).map(|()| view))?,
                Argument::Text(_) => return Err(Stop::Fault("only `putf` takes a string")),
            };
            self.state.bind(parameter.name, view, false);
        }
        self.calls += 1;
        let flow = self.block(&function.body)?;
        self.calls -= 1;
        self.state.release(scope);
        self.state.frame = caller;
        match flow {
            _ if function.result == Type::Void => Ok(Value::Void),
            Flow::Return(value) => value.convert(function.result, self.strict),
            _ if self.strict => {
                self.near = function.name;
                Err(Stop::Fault("a function ends without returning its value"))
            }
            _ => Ok(Value::Void),
        }
    }
}
