//! Builds any phrase of a production, with unknown tokens and children, and evaluates its attributes.

use super::evaluate::Frame;
use super::path::{Role, Step};
use super::setting::Spelling;
use super::state::{Child, Mode, Node, Part, Prover, Segment, Value, Variable};
use super::term::{Term, ZERO};
use super::text::{NO_DIGITS, Parts, Stem, Text};
use crate::model::{Attribute, Effect, Place, Type};
use crate::notation::ast::Arithmetic;

/// An integer attribute may exceed those that it is made from by at most `MAX_GROWTH`. So in a program
/// of fewer than `MAX_PHRASES` phrases, all fit in `SIZE_BITS`, and leave room for a rule's arithmetic.
const MAX_GROWTH: i128 = 1 << 16;
pub const MAX_PHRASES: u32 = 1 << 22;
const SIZE_BITS: u32 = 46;

impl<'g> Prover<'g> {
    /// Gives the new node. `top` is the occurrence in the first node that it is part of.
    pub fn grow(
        &mut self,
        index: usize,
        parent: Option<(usize, usize)>,
        top: Option<usize>,
    ) -> Step<usize> {
        let (setting, node) = (self.setting, self.nodes.len());
        let production = &setting.model.productions[index];
        self.path.productions.push(index);
        self.nodes.push(Node {
            production,
            parent,
            parts: vec![Part::Node(node)],
            values: Vec::new(),
        });
        for (at, &symbol) in production.symbols.iter().enumerate().skip(1) {
            let (name, occurrence) = (&production.labels[at], top.unwrap_or(at));
            let part = if setting.model.is_terminal(symbol) {
                Part::Token(self.token(symbol, name, occurrence)?.map(Box::new))
            } else if setting.is_apart[symbol] {
                Part::Child(self.child(symbol, name, (node, at), occurrence)?)
            } else {
                let alternatives = &setting.model.symbols[symbol].productions;
                let chosen = alternatives[self.path.choose(alternatives.len())];
                Part::Node(self.grow(chosen, Some((node, at)), Some(occurrence))?)
            };
            self.nodes[node].parts.push(part);
        }
        Ok(node)
    }

    fn token(&mut self, terminal: usize, label: &str, occurrence: usize) -> Step<Option<Text>> {
        let label = format!("`{label}`");
        Ok(match self.setting.tokens[terminal] {
            None => None,
            Some(Spelling::Digits) => {
                let (zeros, number) =
                    (self.path.fresh("Int"), self.path.shown(label, Role::Numeral, occurrence));
                self.path.assume(
                    ZERO.at_most(&zeros).and(&ZERO.at_most(&number)).and(&number.fits(i64::BITS)),
                );
                Some(Text::numeral(zeros, number))
            }
            Some(Spelling::Name) => {
                let name = self.name(&label, occurrence);
                if self
                    .setting
                    .contracts
                    .variables
                    .as_ref()
                    .is_some_and(|own| own.token == terminal)
                {
                    self.declare_variable(label, name.clone())?;
                }
                Some(name)
            }
        })
    }

    /// Any name.
    pub fn name(&mut self, meaning: &str, occurrence: usize) -> Text {
        let roles = [Role::Letters, Role::Casing, Role::Zeros, Role::Number];
        let [letters, casing, zeros, number] =
            roles.map(|role| self.path.shown(meaning.into(), role, occurrence));
        let has_digits = ZERO.at_most(&zeros).and(&ZERO.at_most(&number));
        let has_none = zeros.equals(&Term::Int(NO_DIGITS)).and(&number.equals(&ZERO));
        self.path.assume(has_digits.or(&has_none).and(&Term::Int(1).at_most(&letters)));
        Text::Parts(Parts {
            stem: Stem::Unknown { letters, casing },
            zeros,
            number,
            suffix: String::new(),
        })
    }

    /// Where the machine keeps a variable, and under which key the run rules do.
    pub fn places_of(&mut self, variable: &Text) -> Step<(Text, Text)> {
        let Some(variables) = &self.setting.contracts.variables else {
            return Err(self.path.fail("there is no `variables` line".into()));
        };
        let frame = &mut Frame { node: 0, variables: vec![Value::Text(variable.clone())] };
        Ok((
            self.get(Self::text, &variables.location, frame)?,
            self.get(Self::text, &variables.key, frame)?,
        ))
    }

    /// Gives its location.
    pub fn declare_variable(&mut self, name: String, variable: Text) -> Step<Text> {
        let (location, key) = self.in_mode(Mode::Specifying, |own| own.places_of(&variable))?;
        let key = self.key(&key)?;
        self.variables.push(Variable { name, location: location.clone(), key });
        Ok(location)
    }

    fn child(
        &mut self,
        symbol: usize,
        name: &str,
        parent: (usize, usize),
        occurrence: usize,
    ) -> Step<usize> {
        let (model, child) = (self.setting.model, self.children.len());
        if self.setting.contracts.of[symbol].is_empty()
            && !model.symbols[symbol].attributes.is_empty()
        {
            return Err(self
                .path
                .fail(format!("`{}` has no contract", model.symbols[symbol].name)));
        }
        let (code, mut length, mut attributes) = (self.code_slot(symbol), ZERO, Vec::new());
        for (slot, attribute) in model.attributes_of(symbol).enumerate() {
            let meaning = format!("{name}.{}", attribute.name);
            attributes.push(if Some(slot) == code {
                length = self.size(format!("`length({meaning})`"));
                self.path.assume(ZERO.at_most(&length));
                Value::Code(vec![Segment::Child(child)])
            } else if attribute.inherited {
                Value::Opaque
            } else {
                self.unknown(attribute, format!("`{meaning}`"))
            });
        }
        let (name, results) = (name.to_owned(), Vec::new());
        self.children.push(Child {
            name,
            symbol,
            parent,
            occurrence,
            contract: None,
            attributes,
            length,
            operand: None,
            results,
        });
        Ok(child)
    }

    /// That of the attribute that a symbol's contract speaks of.
    pub fn code_slot(&self, symbol: usize) -> Option<usize> {
        self.setting
            .model
            .attributes_of(symbol)
            .position(|own| !own.inherited && own.ty == Type::Code)
    }

    pub fn unknown(&mut self, attribute: &Attribute, meaning: String) -> Value {
        match attribute.ty {
            Type::Int => Value::Int(self.size(meaning)),
            Type::Bool => Value::Bool(self.path.fresh("Bool")),
            _ => Value::Opaque,
        }
    }

    fn size(&mut self, meaning: String) -> Term {
        let size = self.path.shown(meaning, Role::Size, 0);
        self.path.assume(size.fits(SIZE_BITS));
        size
    }

    pub fn attribute(&mut self, node: usize, place: Place) -> Step<Value> {
        let Node { production, parent, ref values, ref parts } = self.nodes[node];
        let (at, slot) = (place.occurrence as usize, place.slot as usize);
        if let Some((_, value)) = values.iter().find(|(own, _)| *own == place) {
            return Ok(value.clone());
        }
        let Some(rule) = production.rules.iter().find(|rule| rule.target() == Some(place)) else {
            return match (&parts[at], parent) {
                (_, Some((parent, own))) if at == 0 => {
                    self.attribute(parent, Place::new(own, slot))
                }
                (_, None) if at == 0 => Ok(self.attributes[slot].clone()),
                (&Part::Node(below), _) => self.attribute(below, Place::new(0, slot)),
                (&Part::Child(child), _) => Ok(self.children[child].attributes[slot].clone()),
                (Part::Token(_), _) => Ok(Value::Opaque),
            };
        };
        let frame = &mut Frame { node, variables: Vec::new() };
        let value = self.in_mode(Mode::Translating, |own| own.evaluate(&rule.value, frame))?;
        self.nodes[node].values.push((place, value.clone()));
        Ok(value)
    }

    /// Evaluates every rule, since even one whose value is never used may fail.
    pub fn decorate(&mut self) -> Step<()> {
        for node in 0..self.nodes.len() {
            for rule in &self.nodes[node].production.rules {
                match rule.effect {
                    Effect::Define(place) => _ = self.attribute(node, place)?,
                    Effect::Require(_) => {
                        let holds = self.get(
                            Self::bool,
                            &rule.value,
                            &mut Frame { node, variables: Vec::new() },
                        )?;
                        self.path.require(&holds, || "a condition may reject a program".into())?;
                    }
                }
            }
        }
        let model = self.setting.model;
        for child in 0..self.children.len() {
            let Child { symbol, parent: (node, at), .. } = self.children[child];
            for (slot, attribute) in
                model.attributes_of(symbol).enumerate().filter(|own| own.1.inherited)
            {
                self.children[child].attributes[slot] =
                    self.passed_on(node, Place::new(at, slot), attribute)?;
            }
        }
        let own = model.attributes_of(self.nodes[0].production.symbols[0]);
        for (slot, attribute) in own.enumerate().filter(|own| !own.1.inherited) {
            self.attributes[slot] = self.passed_on(0, Place::new(0, slot), attribute)?;
        }
        Ok(())
    }

    /// An attribute that the proof of another production takes for granted.
    fn passed_on(&mut self, node: usize, place: Place, attribute: &Attribute) -> Step<Value> {
        let value = self.attribute(node, place)?;
        if attribute.ty == Type::Int && (self.contract.is_some() || place.occurrence > 0) {
            let size = |term: &Term| Term::apply("abs", [term]);
            let term = self.int(value.clone())?;
            let is_unknown =
                |own: &&Term| matches!(own, Term::Apply(_, arguments) if arguments.is_empty());
            let sizes = term
                .descendants()
                .filter(is_unknown)
                .filter(|own| self.path.facts.contains(&own.fits(SIZE_BITS)));
            let is_modest = sizes.chain([&ZERO]).fold(Term::Bool(false), |any, source| {
                any.or(&match term.distance_from(source) {
                    Some(distance) => Term::Bool(distance.abs() <= MAX_GROWTH),
                    None => size(&term)
                        .calculate(Arithmetic::Subtract, &size(source))
                        .at_most(&Term::Int(MAX_GROWTH)),
                })
            });
            self.path.require(&is_modest, || {
                format!("`{}` may grow so fast that it overflows", attribute.name)
            })?;
        }
        Ok(value)
    }
}
