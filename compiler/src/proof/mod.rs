//! Turns the claim that a grammar is right for every program into questions for an SMT solver.
//!
//! A grammar is right if each production is, given that its children are. Each production is run on
//! unknown tokens and children, once for each way through its rules and its code.

#![allow(missing_docs, reason = "only the harness uses this, and it is no part of the interface")]

mod code;
mod evaluate;
mod names;
mod overlay;
mod path;
mod phrase;
mod processor;
mod production;
mod running;
mod setting;
mod state;
mod term;
mod text;
mod variation;

pub use overlay::with_meaning;
pub use path::{Obligation, Role, Unknown};
pub use phrase::MAX_PHRASES;
pub use setting::Conventions;
pub use term::PRELUDE;
pub use variation::{Counterexample, Variation};

use crate::grammar::Grammar;
use crate::load::contracts::Contract;
use crate::problem::Remark;
use path::Choices;
use rustc_hash::FxHashSet;
use setting::Setting;
use state::Prover;

/// A production with more cases than this is not proved.
const MAX_PATHS: usize = 20_000;

/// What must be shown of one production.
pub struct Lemma {
    /// The production, and then those that are proved as part of it.
    pub productions: Vec<usize>,
    pub obligations: Vec<Obligation>,
}

/// The grammar must have run rules, and a machine with an accumulator or a stack.
pub fn lemmas(grammar: &Grammar, conventions: Conventions) -> Result<Vec<Lemma>, Remark> {
    let (setting, nothing) = (Setting::new(grammar, conventions)?, Contract::default());
    let mut lemmas = Vec::new();
    for (index, production) in grammar.model.productions.iter().enumerate() {
        let symbol = production.symbols[0];
        let mut contracts: Vec<_> = setting.contracts.of[symbol].iter().map(Some).collect();
        if contracts.is_empty() && setting.is_apart[symbol] {
            contracts.push(Some(&nothing));
        }
        contracts.extend((symbol == grammar.model.start).then_some(None));
        lemmas.extend(contracts.into_iter().map(|contract| lemma(&setting, index, contract)));
    }
    Ok(lemmas)
}

fn lemma(setting: &Setting, production: usize, contract: Option<&Contract>) -> Lemma {
    let mut lemma = Lemma { productions: vec![production], obligations: Vec::new() };
    let (mut choices, mut scripts) = (Choices::default(), FxHashSet::default());
    for count in 1.. {
        let mut prover = Prover::new(setting, contract, choices);
        if count > MAX_PATHS {
            prover.path.unsupported("a production with so many cases");
        } else {
            // However it stops, what it needs is among its obligations.
            _ = prover.prove(production);
        }
        let path = prover.path;
        lemma
            .obligations
            .extend(path.obligations.into_iter().filter(|own| scripts.insert(own.script.clone())));
        for own in path.productions {
            lemma.productions.extend((!lemma.productions.contains(&own)).then_some(own));
        }
        choices = path.choices;
        if count > MAX_PATHS || !choices.advance() {
            break;
        }
    }
    lemma
}
