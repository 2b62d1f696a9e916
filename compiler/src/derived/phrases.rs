//! A program as a tree of phrases, with lists made flat and chains of precedence levels left out.

#![allow(missing_docs, reason = "only the harness uses this, and it is no part of the interface")]

use super::analysis::shapes::{Role, Shapes};
use super::analysis::vocabulary::Vocabulary;
use crate::grammar::Grammar;
use crate::syntax::outline::Outline;
use crate::translation::Engine;
use fixedbitset::FixedBitSet;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    List,
    Phrase,
    /// A token that the grammar spells out.
    Literal,
    Token,
}

/// Parents come before their children.
#[derive(Debug, Clone)]
pub struct Entry {
    pub depth: usize,
    pub form: Form,
    /// The symbol that its place asks for.
    pub place: usize,
    /// The innermost symbol that covers all of it.
    pub symbol: usize,
    pub bytes: Range<usize>,
}

pub struct PhraseReader<'g> {
    grammar: &'g Grammar,
    roles: Vec<Role>,
    /// For each symbol, those that it derives by productions with one symbol, and itself.
    stands_for: Vec<FixedBitSet>,
    engines: Mutex<Vec<Engine<'g>>>,
}

impl<'g> PhraseReader<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let model = &grammar.model;
        let vocabulary = Vocabulary::new(grammar, model);
        let ends_line = |symbol: usize| {
            model.is_terminal(symbol) && vocabulary.plainest(symbol).ends_with('\n')
        };
        let stands_for = |top: usize| {
            let mut found = FixedBitSet::with_capacity(model.symbols.len());
            let mut pending = vec![top];
            while let Some(symbol) = pending.pop() {
                if found.put(symbol) {
                    continue;
                }
                for &production in &model.symbols[symbol].productions {
                    if let [_, only] = model.productions[production].symbols[..] {
                        pending.push(only);
                    }
                }
            }
            found
        };
        PhraseReader {
            grammar,
            roles: Shapes::new(model, ends_line).roles,
            stands_for: (0..model.symbols.len()).map(stands_for).collect(),
            engines: Mutex::default(),
        }
    }

    /// Whether a phrase of `symbol` can stand where `place` is asked for.
    pub fn fits(&self, place: usize, symbol: usize) -> bool {
        self.stands_for[place].contains(symbol)
    }

    /// Whether phrases of any size can stand there.
    pub fn is_open(&self, place: usize) -> bool {
        !self.roles[place].is_small
    }

    pub fn is_expression(&self, place: usize) -> bool {
        let is_operand = |own: usize| self.roles[own].is_operand && self.nests_in_itself(own);
        self.roles[place].is_operand && self.stands_for[place].ones().any(is_operand)
    }

    fn nests_in_itself(&self, symbol: usize) -> bool {
        let model = &self.grammar.model;
        model.symbols[symbol].productions.iter().any(|&production| {
            let right = &model.productions[production].symbols[1..];
            right.len() > 1 && right.iter().any(|&part| self.fits(part, symbol))
        })
    }

    /// What to call a phrase at this place.
    pub fn name(&self, place: usize) -> String {
        let symbol = &self.grammar.model.symbols[place];
        match self.is_expression(place) {
            true => "expression".into(),
            false => symbol.item.as_ref().unwrap_or(&symbol.name).replace('_', " "),
        }
    }

    /// `None` if the text does not parse.
    pub fn read(&self, text: &str) -> Option<Vec<Entry>> {
        let free = || self.engines.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = free().pop();
        let mut engine = spare.unwrap_or_else(|| Engine::new(self.grammar));
        let entries = engine.parse(text, true).ok().map(|()| self.entries(&engine));
        free().push(engine);
        entries
    }

    fn entries(&self, engine: &Engine) -> Vec<Entry> {
        let (model, tree) = (&self.grammar.model, &engine.tree);
        let (outline, mut entries) = (Outline::new(model, tree), Vec::new());
        // Each is a depth, a place, a symbol, its node or token, and the list that it is part of.
        let mut pending = vec![(0, model.start, model.start, tree.root, None)];
        while let Some((depth, place, symbol, node, list)) = pending.pop() {
            if model.is_terminal(symbol) {
                let token = &tree.tokens[node as usize];
                let form = model.literal(symbol).map_or(Form::Token, |_| Form::Literal);
                let bytes = token.start as usize..token.end as usize;
                entries.push(Entry { depth, form, place, symbol, bytes });
                continue;
            }
            let symbols = &model.productions[tree.production(node)].symbols;
            let is_list = self.roles[symbol].is_list;
            if let ([_, only], false) = (&symbols[..], is_list) {
                pending.push((depth, place, *only, tree.occurrence(node, 1), None));
                continue;
            }
            let is_rest = list == Some(symbol);
            if !is_rest {
                let form = if is_list { Form::List } else { Form::Phrase };
                entries.push(Entry {
                    depth,
                    form,
                    place,
                    symbol,
                    bytes: outline.range(tree, node),
                });
            }
            let (below, list) = (depth + usize::from(!is_rest), is_list.then_some(symbol));
            for (at, &child) in symbols.iter().enumerate().skip(1).rev() {
                pending.push((below, child, child, tree.occurrence(node, at as u32), list));
            }
        }
        entries
    }
}
