//! Shows that a production keeps its contract, given that its children keep theirs.

use super::evaluate::Frame;
use super::path::{Step, Stop};
use super::processor::Event;
use super::state::{Mode, Part, Prover, Segment, Value};
use super::term::{TRUE, Term, ZERO};
use super::text::Text;
use crate::load::contracts::{Behaviour, Delivery};
use crate::model::{Op, Type};
use crate::problem::Span;

impl<'g> Prover<'g> {
    pub fn prove(&mut self, production: usize) -> Step<()> {
        let (setting, contract) = (self.setting, self.contract);
        let symbol = setting.model.productions[production].symbols[0];
        for (slot, attribute) in setting.model.attributes_of(symbol).enumerate() {
            let value = match contract.and_then(|own| own.given.as_ref()) {
                Some((given, value)) if *given == slot => {
                    self.evaluate(value, &mut Frame::default())?
                }
                _ if attribute.inherited => {
                    self.unknown(attribute, format!("`{}`", attribute.name))
                }
                _ => Value::Opaque,
            };
            self.attributes.push(value);
        }
        let (requires, ensures) =
            contract.map_or((&[][..], &[][..]), |own| (&own.requires, &own.ensures));
        let required = self.all_of(requires, &self.attributes.clone())?;
        self.path.assume(required);

        self.grow(production, None, None)?;
        if contract.is_none() {
            self.require_distinct_variables()?;
        }
        self.decorate()?;
        self.rely_on_children()?;
        for (clause, span) in ensures {
            let holds = self.test(clause, &self.attributes.clone())?;
            self.path.require(&holds, || format!("{} may not hold", setting.quote(*span)))?;
        }
        let whole =
            setting.model.meaning.actions.iter().position(|own| own.symbols.contains(&symbol));
        let whole = whole.map(|action| Behaviour { action, result: Delivery::Nothing });
        let behaviour = contract.map_or(whole.as_ref(), |own| own.behaviour.as_ref());
        match (behaviour, self.code_slot(symbol)) {
            (Some(behaviour), Some(slot)) => {
                let code = self.code(self.attributes[slot].clone())?;
                self.compare(&code, behaviour)
            }
            (None, None) => Ok(()),
            _ => Err(self.path.fail("a symbol needs both code and an action, or neither".into())),
        }
    }

    fn test(&mut self, clause: &Op, attributes: &[Value]) -> Step<Term> {
        self.in_every_case(|own| {
            own.get(Self::bool, clause, &mut Frame { node: 0, variables: attributes.to_vec() })
        })
    }

    fn all_of(&mut self, clauses: &[(Op, Span)], attributes: &[Value]) -> Step<Term> {
        clauses
            .iter()
            .try_fold(TRUE, |all, (clause, _)| Ok(all.and(&self.test(clause, attributes)?)))
    }

    /// Takes each child's contract for granted, and shows that the child gets what it requires.
    fn rely_on_children(&mut self) -> Step<()> {
        let (setting, mut relied) = (self.setting, Vec::new());
        for child in 0..self.children.len() {
            let (symbol, attributes) =
                (self.children[child].symbol, self.children[child].attributes.clone());
            for contract in &setting.contracts.of[symbol] {
                if let Some((slot, value)) = &contract.given {
                    let value = self.evaluate(value, &mut Frame::default())?;
                    let applies = self.same(attributes[*slot].clone(), value)?;
                    if !self.path.decide(&applies) {
                        continue;
                    }
                }
                let required = self.all_of(&contract.requires, &attributes)?;
                let ensured = self.all_of(&contract.ensures, &attributes)?;
                self.path.assume(required.implies(&ensured));
                self.children[child].contract = Some(contract);
                relied.extend(contract.requires.iter().map(|clause| (child, clause)));
                break;
            }
            if self.children[child].contract.is_none() && !setting.contracts.of[symbol].is_empty() {
                return Err(self.no_contract(child));
            }
        }
        for (child, (clause, span)) in relied {
            let holds = self.test(clause, &self.children[child].attributes.clone())?;
            let name = &self.children[child].name;
            self.path.require(&holds, || {
                format!("`{name}` may not get what it {}", setting.quote(*span))
            })?;
        }
        Ok(())
    }

    fn no_contract(&mut self, child: usize) -> Stop {
        self.path.fail(format!("no contract says what `{}` does here", self.children[child].name))
    }

    pub fn behaviour_of(&mut self, child: usize) -> Step<&'g Behaviour> {
        let behaviour = self.children[child].contract.and_then(|own| own.behaviour.as_ref());
        behaviour.ok_or_else(|| self.no_contract(child))
    }

    pub fn exit_of(&mut self, child: usize) -> Step<Option<Text>> {
        let behaviour = self.behaviour_of(child)?;
        self.exit(behaviour, self.children[child].attributes.clone())
    }

    fn exit(&mut self, behaviour: &Behaviour, variables: Vec<Value>) -> Step<Option<Text>> {
        let Delivery::Jump(label) = &behaviour.result else { return Ok(None) };
        self.in_mode(Mode::Specifying, |own| {
            own.get(Self::text, label, &mut Frame { node: 0, variables })
        })
        .map(Some)
    }

    fn require_load_if_single(&mut self, code: &[Segment]) -> Step<()> {
        let Some(span) = self.contract.and_then(|own| own.loads_if_single) else { return Ok(()) };
        let is_load = match code {
            [Segment::Child(child)] => {
                self.children[*child].contract.is_some_and(|own| own.loads_if_single.is_some())
            }
            [Segment::Instruction(words)] => {
                matches!(&words[..], [Text::Literal(first), operand] if first == self.load_mnemonic() && self.is_plain(operand))
            }
            _ => false,
        };
        let holds = self.length(code).equals(&Term::Int(1)).implies(&Term::Bool(is_load));
        self.path.require(&holds, || format!("{} may not hold", self.setting.quote(span)))
    }

    /// Runs the run rule and the code side by side, from one store.
    fn compare(&mut self, code: &[Segment], behaviour: &Behaviour) -> Step<()> {
        let exit = self.exit(behaviour, self.attributes.clone())?;
        let labels = self.load(code, exit.as_ref())?;
        self.require_order(&labels, exit.as_ref())?;
        self.require_load_if_single(code)?;

        let (action, before) =
            (&self.setting.model.meaning.actions[behaviour.action], self.store.clone());
        let result = self
            .in_mode(Mode::Running, |own| own.invoke(&Part::Node(0), behaviour.action, Vec::new()));
        if !matches!(behaviour.result, Delivery::Nothing)
            && (self.meetings > 0 || self.store != before)
        {
            return Err(self.path.unsupported(&format!(
                "an action such as `{}`, with both a value and an effect",
                action.name
            )));
        }
        let value = match (result, &action.result) {
            (Err(Stop::Fault), _) => return self.meet(&Event::Fault, &ZERO),
            (value, Type::Bool) => self.bool(value?)?.as_number(),
            (value, Type::Int) if self.contract.is_some() => self.int(value?)?,
            (value, ty) if *ty == Type::NOTHING => value.map(|_| ZERO)?,
            _ => return Err(self.path.unsupported("a program that has a value")),
        };
        let jumps = exit.is_some() && self.path.decide(&value.equals(&ZERO));
        self.meet(if jumps { &Event::Exit } else { &Event::End }, &ZERO)?;
        if let Delivery::Value = behaviour.result {
            let is_given = self.pop()?.equals(&value);
            self.path.require(&is_given, || format!("`gives {}` may not hold", action.name))?;
        }
        if self.setting.has_stack && self.contract.is_some() && !self.processor.stack.is_empty() {
            return Err(self.path.fail("the code may leave too much on the stack".into()));
        }
        self.require_same_store("at the end")
    }
}
