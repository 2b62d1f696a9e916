//! Evaluates the notation's expressions on values that are only partly known.

use super::path::{Role, Step};
use super::state::{MAX_SIZE, Mode, Part, Prover, Segment, Store, Value};
use super::term::{FALSE, TRUE, Term, ZERO};
use super::text::{NO_DIGITS, Parts, Stem, Text};
use crate::model::{Builtin, Op, Type};
use crate::notation::ast::Arithmetic;
use crate::words::Word;

/// Calls nest no deeper, unless they recur.
const MAX_DEPTH: usize = 24;

/// The parameters and `let` values of an expression, and the node whose rule it is part of.
#[derive(Default)]
pub struct Frame {
    pub node: usize,
    pub variables: Vec<Value>,
}

impl Prover<'_> {
    pub fn int(&mut self, value: Value) -> Step<Term> {
        match value {
            Value::Int(term) => Ok(term),
            Value::Constant(bits) => Ok(Term::Int((bits as i64).into())),
            _ => Err(self.path.unsupported("this value in the place of an integer")),
        }
    }

    pub fn bool(&mut self, value: Value) -> Step<Term> {
        match value {
            Value::Bool(term) => Ok(term),
            Value::Constant(bits) => Ok(Term::Bool(bits != 0)),
            _ => Err(self.path.unsupported("this value in the place of a truth value")),
        }
    }

    pub fn text(&mut self, value: Value) -> Step<Text> {
        match value {
            Value::Text(text) => Ok(text),
            Value::Constant(bits) => {
                Ok(Text::Literal(self.setting.contracts.words.text(Word(bits)).into()))
            }
            _ => Err(self
                .path
                .unsupported("a string that passes a contract, or a token of this form")),
        }
    }

    pub fn code(&mut self, value: Value) -> Step<Vec<Segment>> {
        match value {
            Value::Code(segments) => Ok(segments),
            _ => Err(self.path.unsupported("sequences, or a second attribute with code")),
        }
    }

    pub fn store(&mut self, value: Value) -> Step<Store> {
        match value {
            Value::Store(store) => Ok(store),
            _ => Err(self.path.unsupported("any collection but the store")),
        }
    }

    /// An expression's value, as one of the conversions above gives it.
    pub fn get<T>(
        &mut self,
        convert: fn(&mut Self, Value) -> Step<T>,
        op: &Op,
        frame: &mut Frame,
    ) -> Step<T> {
        self.evaluate(op, frame).and_then(|value| convert(self, value))
    }

    pub fn evaluate(&mut self, op: &Op, frame: &mut Frame) -> Step<Value> {
        Ok(match op {
            Op::Constant(bits) => Value::Constant(*bits),
            Op::Variable(index) => frame.variables[*index as usize].clone(),
            Op::Attribute(place) => self.attribute(frame.node, *place)?,
            Op::Token(at) => match &self.nodes[frame.node].parts[*at as usize] {
                Part::Token(Some(text)) => Value::Text((**text).clone()),
                _ => Value::Opaque,
            },
            Op::Let(both) => {
                let value = self.evaluate(&both[0], frame)?;
                frame.variables.push(value);
                let result = self.evaluate(&both[1], frame)?;
                frame.variables.pop();
                result
            }
            Op::If(_, parts) => {
                let arm = if self.holds(&parts[0], frame)? { 1 } else { 2 };
                self.evaluate(&parts[arm], frame)?
            }
            Op::And(both) if self.holds(&both[0], frame)? => self.evaluate(&both[1], frame)?,
            Op::And(_) => Value::Bool(FALSE),
            Op::Or(both) if !self.holds(&both[0], frame)? => self.evaluate(&both[1], frame)?,
            Op::Or(_) => Value::Bool(TRUE),
            Op::Not(test) => Value::Bool(self.get(Self::bool, test, frame)?.not()),
            Op::Int(operation, both) => {
                let (a, b) =
                    (self.get(Self::int, &both[0], frame)?, self.get(Self::int, &both[1], frame)?);
                Value::Int(self.calculate(*operation, &a, &b)?)
            }
            Op::Same(both) => {
                let (a, b) = (self.evaluate(&both[0], frame)?, self.evaluate(&both[1], frame)?);
                Value::Bool(self.same(a, b)?)
            }
            Op::Compare(relation, typed) if typed.0 == Type::Int => {
                let (a, b) = (
                    self.get(Self::int, &typed.1[0], frame)?,
                    self.get(Self::int, &typed.1[1], frame)?,
                );
                Value::Bool(a.compare(*relation, &b))
            }
            Op::Decimal(number) => {
                Value::Text(Text::decimal(self.get(Self::int, number, frame)?))
            }
            Op::Join(both) => {
                let (a, b) = (
                    self.get(Self::text, &both[0], frame)?,
                    self.get(Self::text, &both[1], frame)?,
                );
                Value::Text(a.join(&b).ok_or_else(|| {
                    self.path.unsupported("a name that is put together in this way")
                })?)
            }
            Op::Append(all) => {
                let parts = all.iter().map(|part| self.get(Self::code, part, frame));
                let code = Some(parts.collect::<Step<Vec<_>>>()?.concat())
                    .filter(|own| own.len() <= MAX_SIZE);
                Value::Code(
                    code.ok_or_else(|| self.path.unsupported("so much code in one production"))?,
                )
            }
            Op::Code(instructions) => {
                let mut segments = Vec::new();
                for words in instructions {
                    let words = words.iter().map(|word| self.get(Self::text, word, frame));
                    segments.push(Segment::Instruction(words.collect::<Step<_>>()?));
                }
                Value::Code(segments)
            }
            Op::Sequence(items) => Value::Sequence(self.arguments(items, frame)?),
            Op::Call(function, arguments) => {
                let variables = self.arguments(arguments, frame)?;
                let body = &self.setting.model.functions[*function as usize].body;
                let result = self.call(body, Frame { node: 0, variables: variables.clone() })?;
                if let (Value::Text(name), [Value::Int(number)]) = (&result, &variables[..]) {
                    self.origins.push((name.clone(), number.clone()));
                }
                result
            }
            Op::Builtin(builtin, typed) => {
                let arguments = self.arguments(&typed.1, frame)?;
                self.builtin(*builtin, &typed.0, &arguments)?
            }
            // The missing `else` of a command.
            Op::Record(_, fields) if fields.is_empty() && self.mode == Mode::Running => {
                Value::Opaque
            }
            Op::Command(command, parts) => self.command(*command, parts, frame)?,
            _ => return Err(self.path.unsupported("floats, records or collections")),
        })
    }

    pub fn holds(&mut self, test: &Op, frame: &mut Frame) -> Step<bool> {
        self.get(Self::bool, test, frame).map(|test| self.path.decide(&test))
    }

    pub fn arguments(&mut self, all: &[Op], frame: &mut Frame) -> Step<Vec<Value>> {
        all.iter().map(|argument| self.evaluate(argument, frame)).collect()
    }

    pub fn call(&mut self, body: &Op, mut frame: Frame) -> Step<Value> {
        if self.depth == MAX_DEPTH {
            return Err(self.path.unsupported("a function that calls itself"));
        }
        self.depth += 1;
        let result = self.evaluate(body, &mut frame);
        self.depth -= 1;
        result
    }

    pub fn same(&mut self, a: Value, b: Value) -> Step<Term> {
        match (a, b) {
            (Value::Constant(a), Value::Constant(b)) => Ok(Term::Bool(a == b)),
            (Value::Int(a), b) | (b, Value::Int(a)) => Ok(a.equals(&self.int(b)?)),
            (Value::Bool(a), b) | (b, Value::Bool(a)) => Ok(a.equals(&self.bool(b)?)),
            (Value::Text(a), b) | (b, Value::Text(a)) => {
                self.text(b).and_then(|b| self.same_text(&a, &b))
            }
            _ => Err(self.path.unsupported("a comparison of such values")),
        }
    }

    fn calculate(&mut self, operation: Arithmetic, a: &Term, b: &Term) -> Step<Term> {
        if matches!(operation, Arithmetic::Divide | Arithmetic::Remainder) {
            self.path.require(&b.equals(&ZERO).not(), || "a rule may divide by zero".into())?;
        }
        self.checked(a.calculate(operation, b))
    }

    fn checked(&mut self, value: Term) -> Step<Term> {
        self.require_small(&value)?;
        match self.mode {
            Mode::Running => return Ok(self.wrap(&value)),
            Mode::Specifying => {}
            Mode::Translating => self
                .path
                .require(&value.fits(i64::BITS), || "an integer in a rule may overflow".into())?,
        }
        Ok(value)
    }

    pub fn length(&self, code: &[Segment]) -> Term {
        code.iter().fold(ZERO, |sum, segment| match segment {
            Segment::Instruction(_) => sum.plus(1),
            Segment::Child(child) => sum.calculate(Arithmetic::Add, &self.children[*child].length),
        })
    }

    fn builtin(&mut self, builtin: Builtin, ty: &Type, arguments: &[Value]) -> Step<Value> {
        let (first, second) = (arguments[0].clone(), arguments.get(1).cloned());
        Ok(match (builtin, ty, second) {
            (Builtin::Length, Type::Code, _) => {
                Value::Int(self.code(first).map(|own| self.length(&own))?)
            }
            (Builtin::Word, _, Some(Value::Constant(index))) => {
                Value::Text(self.code(first).and_then(|own| self.word_of(&own, index as usize))?)
            }
            (Builtin::Upper | Builtin::Lower, ..) => {
                Value::Text(self.text(first)?.recased(builtin == Builtin::Upper))
            }
            (Builtin::Stem, ..) => Value::Text(self.text(first).and_then(|own| self.stem(own))?),
            (Builtin::Text, Type::Text, _) | (Builtin::Int, Type::Int, None) => first,
            (Builtin::Text, Type::Int, _) => Value::Text(Text::decimal(self.int(first)?)),
            (Builtin::Int, Type::Text, None) => match self.text(first)?.constant() {
                Some(value) => Value::Int(self.checked(value)?),
                None => return Err(self.path.fail("`int` may be given what is no numeral".into())),
            },
            (Builtin::Wrap, _, Some(Value::Constant(bits @ 1..=64))) => {
                Value::Int(self.int(first)?.wrapped(Some(bits as u32)))
            }
            (Builtin::Contains | Builtin::Index | Builtin::Put, Type::Map(..), Some(name)) => {
                let (store, name) = (self.store(first)?, self.text(name)?);
                let key = self.key(&name)?;
                match builtin {
                    Builtin::Contains => Value::Bool(store.has(&key)),
                    Builtin::Put => {
                        Value::Store(store.with(&key, &self.int(arguments[2].clone())?))
                    }
                    _ => {
                        self.path.require(&store.has(&key), || {
                            "a run rule may look up a name that the store lacks".into()
                        })?;
                        Value::Int(self.value_of(&store, &key))
                    }
                }
            }
            (Builtin::Contains, Type::Sequence(_), Some(wanted)) => {
                let Value::Sequence(items) = first else {
                    return Err(self.path.unsupported("a sequence that is not written out"));
                };
                let found = items.iter().map(|item| self.same(item.clone(), wanted.clone()));
                Value::Bool(
                    found.collect::<Step<Vec<_>>>()?.iter().fold(FALSE, |any, own| any.or(own)),
                )
            }
            (Builtin::Error, ..) => return Err(self.path.fail("a rule may call `error`".into())),
            _ => {
                let name = format!("{builtin:?}").to_lowercase();
                return Err(self
                    .path
                    .unsupported(&format!("`{name}` of {}", self.setting.model.type_name(ty))));
            }
        })
    }

    fn stem(&mut self, text: Text) -> Step<Text> {
        Ok(match text {
            Text::Literal(text) => {
                Text::Literal(text.trim_end_matches(|c: char| c.is_ascii_digit()).into())
            }
            Text::Parts(parts) if !parts.suffix.is_empty() => Text::Parts(parts),
            Text::Parts(Parts { stem: Stem::Literal(stem), number, .. }) => {
                Text::Literal(if self.path.decide(&ZERO.at_most(&number)) {
                    stem
                } else {
                    stem + "-"
                })
            }
            Text::Parts(parts) => {
                Text::Parts(Parts { zeros: Term::Int(NO_DIGITS), number: ZERO, ..parts })
            }
        })
    }

    /// A word of the first instruction. A child shows it only if its contract has `loads if single`.
    fn word_of(&mut self, code: &[Segment], index: usize) -> Step<Text> {
        let words = match code.first() {
            Some(Segment::Instruction(words)) => words.clone(),
            Some(&Segment::Child(child)) => self.single_instruction(child)?.into(),
            None => Vec::new(),
        };
        words.get(index).cloned().ok_or_else(|| {
            self.path.fail("`word` may be asked for a word that is not there".into())
        })
    }

    fn single_instruction(&mut self, child: usize) -> Step<[Text; 2]> {
        let own = &self.children[child];
        let (name, occurrence, is_single) =
            (own.name.clone(), own.occurrence, own.length.equals(&Term::Int(1)));
        let contracts = &self.setting.contracts.of[own.symbol];
        let is_promised =
            !contracts.is_empty() && contracts.iter().all(|own| own.loads_if_single.is_some());
        if !is_promised || self.mode != Mode::Translating || !self.path.decide(&is_single) {
            return Err(self.path.fail(format!(
                "a rule looks into the code of `{name}`, and no contract says what is there"
            )));
        }
        let operand =
            match (self.children[child].operand.clone(), &self.setting.contracts.variables) {
                (Some(operand), _) => operand,
                (None, Some(_)) if self.path.choose(2) == 0 => {
                    let variable = self.name(&format!("`{name}`"), occurrence);
                    self.declare_variable(format!("`{name}`"), variable)?
                }
                (None, _) => {
                    let (zeros, number) = (
                        self.path.fresh("Int"),
                        self.path.shown(format!("`{name}`"), Role::Numeral, occurrence),
                    );
                    self.path.assume(ZERO.at_most(&zeros));
                    Text::numeral(zeros, number)
                }
            };
        self.children[child].operand = Some(operand.clone());
        Ok([Text::Literal(self.load_mnemonic().into()), operand])
    }

    pub fn load_mnemonic(&self) -> &'static str {
        if self.setting.has_stack { "PUSH" } else { "LOAD" }
    }
}
