//! Checks contracts. Only a proof needs them, and they may name actions that only a proof brings.

use super::merge::Definition;
use super::rules::names;
use super::typing::{Checker, Scope};
use crate::model::{Model, Op, Type};
use crate::notation::ast::{self, Clause, ExprKind, Name};
use crate::problem::{Flaw, Span};
use crate::words::Words;

/// The variables of its expressions are the attributes of its symbol, in the order of their slots.
#[derive(Default)]
pub struct Contract {
    /// It applies only where the inherited attribute in this slot has this value.
    pub given: Option<(usize, Op)>,
    pub behaviour: Option<Behaviour>,
    pub requires: Vec<(Op, Span)>,
    pub ensures: Vec<(Op, Span)>,
    pub changes: Option<NameSet>,
    pub defines: Option<NameSet>,
    pub loads_if_single: Option<Span>,
}

/// The action that the code carries out.
pub struct Behaviour {
    pub action: usize,
    pub result: Delivery,
}

/// What becomes of an action's value. One that has a value changes no variable, and does no input or output.
pub enum Delivery {
    Nothing,
    /// It is left in the accumulator, or on the stack.
    Value,
    /// If it is false, the code jumps to this label.
    Jump(Op),
}

/// The names that a number gives, where it passes a test. The number is the last variable of both.
pub struct NameSet {
    pub name: Op,
    pub test: Op,
    pub span: Span,
}

/// Where the machine keeps what the run rules keep in their store. The variable of both is a token's text.
pub struct Variables {
    pub token: usize,
    pub location: Op,
    pub key: Op,
}

pub struct Contracts {
    /// Those of each symbol.
    pub of: Vec<Vec<Contract>>,
    pub variables: Option<Variables>,
    pub words: Words,
}

pub fn check(definition: &Definition, model: &Model, words: Words) -> Result<Contracts, Flaw> {
    let names = names(definition, model)?;
    let mut checker = Checker::new(model, &names, words);
    let mut of: Vec<Vec<Contract>> = model.symbols.iter().map(|_| Vec::new()).collect();
    let mut files = vec![None; of.len()];
    for contract in &definition.contracts {
        let file = contract.symbols[0].span.file;
        for name in definition.members(&contract.symbols) {
            let symbol = symbol_called(model, name, false)?;
            // A later file's contracts for a symbol take the place of an earlier file's.
            if files[symbol].replace(file) != Some(file) {
                of[symbol].clear();
            }
            of[symbol].push(checker.contract(contract, symbol)?);
        }
    }
    let variables = definition.variables.as_ref().map(|own| checker.variables(own, definition));
    Ok(Contracts { of, variables: variables.transpose()?, words: checker.words })
}

fn symbol_called(model: &Model, name: &Name, is_token: bool) -> Result<usize, Flaw> {
    let found = model.symbols.iter().position(|symbol| symbol.name == name.text);
    found.filter(|&symbol| model.is_terminal(symbol) == is_token).ok_or_else(|| {
        let kind = if is_token { "token" } else { "nonterminal" };
        name.span.says(format!("there is no {kind} `{}`", name.text))
    })
}

impl Checker<'_> {
    fn contract(&mut self, stated: &ast::Contract, symbol: usize) -> Result<Contract, Flaw> {
        let mut contract = Contract::default();
        self.scope = Scope::default();
        if let Some((name, value)) = &stated.given {
            let mut attributes = self.model.attributes_of(symbol).enumerate();
            let (slot, attribute) = attributes
                .find(|(_, own)| own.inherited && own.name == name.text)
                .ok_or_else(|| name.span.says("expected an inherited attribute of the symbol"))?;
            contract.given = Some((slot, self.check(value, &attribute.ty)?));
        }
        let attributes = self.model.attributes_of(symbol);
        self.scope.variables = attributes.map(|own| (own.name.clone(), own.ty.clone())).collect();
        for &(ref clause, span) in &stated.clauses {
            let mut behave =
                |action, result| contract.behaviour.replace(Behaviour { action, result }).is_some();
            let is_repeated = match clause {
                Clause::Does(name) => {
                    behave(self.action(name, symbol, &[Type::NOTHING])?, Delivery::Nothing)
                }
                Clause::Gives(name) => {
                    behave(self.action(name, symbol, &[Type::Int, Type::Bool])?, Delivery::Value)
                }
                Clause::Jumps { label, unless } => behave(
                    self.action(unless, symbol, &[Type::Bool])?,
                    Delivery::Jump(self.check(label, &Type::Text)?),
                ),
                Clause::Changes(set) => {
                    contract.changes.replace(self.name_set(set, span)?).is_some()
                }
                Clause::Defines(set) => {
                    contract.defines.replace(self.name_set(set, span)?).is_some()
                }
                Clause::LoadsIfSingle => contract.loads_if_single.replace(span).is_some(),
                Clause::Requires(test) => {
                    contract.requires.push((self.check(test, &Type::Bool)?, span));
                    false
                }
                Clause::Ensures(test) => {
                    contract.ensures.push((self.check(test, &Type::Bool)?, span));
                    false
                }
            };
            if is_repeated {
                return Err(span.says("this contract already has a clause of this kind"));
            }
        }
        match (contract.loads_if_single, contract.behaviour.as_ref().map(|own| &own.result)) {
            (None, _) | (_, Some(Delivery::Value)) => Ok(contract),
            (Some(span), _) => Err(span.says("this clause needs a `gives` beside it")),
        }
    }

    fn action(&self, name: &Name, symbol: usize, results: &[Type]) -> Result<usize, Flaw> {
        let found = self.model.meaning.actions.iter().position(|own| {
            own.name == name.text
                && own.symbols.contains(&symbol)
                && own.parameters.is_empty()
                && results.contains(&own.result)
        });
        found.ok_or_else(|| {
            let results: Vec<String> = results.iter().map(|ty| self.model.type_name(ty)).collect();
            name.span.says(format!(
                "expected an action of `{}` that has no parameters and gives {}",
                self.model.symbols[symbol].name,
                results.join(" or ")
            ))
        })
    }

    fn name_set(&mut self, set: &ast::NameSet, span: Span) -> Result<NameSet, Flaw> {
        self.scope.variables.push((set.number.text.clone(), Type::Int));
        let (name, test) =
            (self.check(&set.name, &Type::Text)?, self.check(&set.test, &Type::Bool)?);
        self.scope.variables.pop();
        Ok(NameSet { name, test, span })
    }

    fn variables(
        &mut self,
        own: &ast::Variables,
        definition: &Definition,
    ) -> Result<Variables, Flaw> {
        let is_store = |(typed, first): &(ast::Typed, ast::Expr)| {
            typed.name.text == own.store.text
                && self.names.states[0].1 == Type::Map(Type::Text.into(), Type::Int.into())
                && matches!(first.kind, ExprKind::Map(_) | ExprKind::Set(_))
                && first.parts().is_empty()
        };
        if !matches!(&definition.states[..], [only] if is_store(only)) {
            let store = &own.store.text;
            let message = format!(
                "a proof needs `state {store}: {{string: int}} = {{}}`, and no other state"
            );
            return Err(own.store.span.says(message));
        }
        self.scope =
            Scope { variables: vec![(own.name.text.clone(), Type::Text)], ..Scope::default() };
        Ok(Variables {
            token: symbol_called(self.model, &own.token, true)?,
            location: self.check(&own.location, &Type::Text)?,
            key: self.check(&own.key, &Type::Text)?,
        })
    }
}
