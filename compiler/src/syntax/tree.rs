//! A parse tree and its attribute values, in one array.
//!
//! Node `n` has its header at cell `n`, occurrence `k` at cell `n - k`, and slot `s` at cell
//! `n + 1 + s`. The header's low half is `n` itself, so occurrence 0 needs no special case. The
//! cell of a terminal holds a token's index; an empty production keeps there the next token's.

use super::scanner::Token;
use crate::model::{Model, Place, Production, Value};
use rustc_hash::{FxHashMap, FxHashSet};

pub type Node = u32;

/// One way to parse a phrase.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reading {
    pub production: u32,
    pub children: Vec<u32>,
    /// The token at which each child begins.
    pub starts: Vec<u32>,
}

#[derive(Debug, Default)]
pub struct Tree {
    cells: Vec<Value>,
    pub tokens: Vec<Token>,
    /// In a tree that is grown and not parsed, each token's word.
    pub spellings: Vec<Value>,
    pub root: Node,
    /// The readings of each ambiguous node, best first.
    pub readings: FxHashMap<Node, Vec<Reading>>,
}

impl Tree {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.readings.clear();
    }

    /// Adds a node. The children come last first.
    #[inline]
    pub fn add(
        &mut self,
        production: u32,
        children: impl Iterator<Item = u32>,
        slots: usize,
    ) -> Node {
        self.cells.extend(children.map(Value::from));
        let node = self.cells.len() as Node;
        self.cells.push(header(node, production));
        self.cells.extend(std::iter::repeat_n(0, slots));
        node
    }

    pub fn attach(&mut self, parent: Node, occurrence: u32, child: u32) {
        self.cells[(parent - occurrence) as usize] = child.into();
    }

    /// Makes an ambiguous node read another way. It was made with room for any.
    pub fn choose(&mut self, node: Node, reading: usize) {
        let Reading { production, children, .. } = &self.readings[&node][reading];
        self.cells[node as usize] = header(node, *production);
        for (index, &child) in children.iter().enumerate() {
            self.cells[node as usize - 1 - index] = child.into();
        }
    }

    /// Gives each parent its own copy of a child. Hidden left recursion shares empty phrases.
    pub fn unshare(&mut self, model: &Model) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self.root];
        while let Some(node) = pending.pop() {
            for (at, symbol) in model.children(&model.productions[self.production(node)]) {
                let mut child = self.occurrence(node, at as u32);
                if !seen.insert(child) {
                    let production = self.production(child);
                    let Production { symbols, locals, .. } = &model.productions[production];
                    let own =
                        (1..symbols.len().max(2) as u32).rev().map(|at| self.occurrence(child, at));
                    let slots = model.symbols[symbol].attributes.len() + locals.len();
                    child = self.add(production as u32, own.collect::<Vec<_>>().into_iter(), slots);
                    self.cells[node as usize - at] = child.into();
                }
                pending.push(child);
            }
        }
    }

    #[inline]
    pub fn production(&self, node: Node) -> usize {
        (self.cells[node as usize] >> 32) as usize
    }

    #[inline]
    pub fn occurrence(&self, node: Node, occurrence: u32) -> u32 {
        self.cells[(node - occurrence) as usize] as u32
    }

    /// Identifies an attribute instance.
    #[inline]
    pub fn cell(&self, node: Node, place: Place) -> usize {
        (self.occurrence(node, place.occurrence) + 1 + place.slot) as usize
    }

    #[inline]
    pub fn get(&self, node: Node, place: Place) -> Value {
        self.cells[self.cell(node, place)]
    }

    #[inline]
    pub fn set(&mut self, node: Node, place: Place, value: Value) {
        let cell = self.cell(node, place);
        self.cells[cell] = value;
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }
}

fn header(node: Node, production: u32) -> Value {
    Value::from(production) << 32 | Value::from(node)
}
