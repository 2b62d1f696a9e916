//! All that the proofs of a grammar's productions share.

use crate::grammar::Grammar;
use crate::load::contracts::{self, Contracts};
use crate::machine::Machine;
use crate::model::Model;
use crate::problem::{Remark, Span};
use regex_syntax::hir::{Class, Hir, HirKind};

/// How the machine is run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conventions {
    /// Integers wrap at this width, in the run rules too.
    pub word_bits: Option<u32>,
    /// The input and the output are the variables themselves.
    pub is_on_store: bool,
}

pub struct Setting<'g> {
    pub grammar: &'g Grammar,
    pub model: &'g Model,
    pub contracts: Contracts,
    pub conventions: Conventions,
    pub has_stack: bool,
    /// Whether each symbol is proved apart. Any other is proved as part of the productions that have it.
    pub is_apart: Vec<bool>,
    pub tokens: Vec<Option<Spelling>>,
}

/// What every token of a terminal looks like.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Digits,
    /// A letter, and then letters and digits.
    Name,
}

impl<'g> Setting<'g> {
    pub fn new(grammar: &'g Grammar, conventions: Conventions) -> Result<Self, Remark> {
        let (model, definition) = (&grammar.model, &grammar.definition);
        let contracts = contracts::check(definition, model, grammar.words.clone())
            .map_err(|flaw| flaw.locate(&grammar.files))?;
        let is_apart = |symbol: usize| {
            !contracts.of[symbol].is_empty() || is_recursive(model, &contracts, symbol)
        };
        let spelling = |symbol: usize| {
            let token =
                definition.tokens.iter().find(|own| own.name.text == model.symbols[symbol].name)?;
            let mut parser = regex_syntax::ParserBuilder::new();
            spelling(
                &parser
                    .case_insensitive(definition.ignore_case)
                    .build()
                    .parse(&token.pattern.text)
                    .ok()?,
            )
        };
        Ok(Setting {
            is_apart: (0..model.symbols.len()).map(is_apart).collect(),
            tokens: (0..model.terminals).map(spelling).collect(),
            has_stack: grammar.machine() == Some(Machine::Stack),
            grammar,
            model,
            contracts,
            conventions,
        })
    }

    /// A part of the grammar, in backquotes on one line.
    pub fn quote(&self, Span { file, start, end }: Span) -> String {
        let words: Vec<&str> =
            self.grammar.files[file].text[start..end].split_whitespace().collect();
        format!("`{}`", words.join(" "))
    }
}

/// Whether it derives itself without passing a symbol that has a contract.
fn is_recursive(model: &Model, contracts: &Contracts, symbol: usize) -> bool {
    let (mut pending, mut is_seen) = (vec![symbol], vec![false; model.symbols.len()]);
    while let Some(next) = pending.pop() {
        for &production in &model.symbols[next].productions {
            for (_, child) in model.children(&model.productions[production]) {
                if contracts.of[child].is_empty() && !std::mem::replace(&mut is_seen[child], true) {
                    pending.push(child);
                }
            }
        }
    }
    is_seen[symbol]
}

fn spelling(pattern: &Hir) -> Option<Spelling> {
    let first = match pattern.kind() {
        HirKind::Concat(parts) => &parts[0],
        _ => pattern,
    };
    let is_begun = first.properties().minimum_len().is_some_and(|length| length > 0);
    if is_begun && has_only(pattern, u8::is_ascii_digit) {
        Some(Spelling::Digits)
    } else {
        (is_begun
            && has_only(first, u8::is_ascii_alphabetic)
            && has_only(pattern, u8::is_ascii_alphanumeric))
        .then_some(Spelling::Name)
    }
}

fn has_only(pattern: &Hir, is_allowed: fn(&u8) -> bool) -> bool {
    match pattern.kind() {
        HirKind::Literal(literal) => literal.0.iter().all(is_allowed),
        HirKind::Class(class) => {
            let bytes = match class {
                Class::Bytes(bytes) => Some(bytes.clone()),
                Class::Unicode(characters) => characters.to_byte_class(),
            };
            bytes.is_some_and(|all| {
                all.iter().flat_map(|own| own.start()..=own.end()).all(|byte| is_allowed(&byte))
            })
        }
        other => other.subs().iter().all(|part| has_only(part, is_allowed)),
    }
}
