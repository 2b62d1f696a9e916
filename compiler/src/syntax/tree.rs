//! A parse tree and its attribute values, in one array.
//!
//! Node `n` has its header at cell `n`, occurrence `k` at cell `n - k`, and slot `s` at cell
//! `n + 1 + s`. The header's low half is `n` itself, so occurrence 0 needs no special case. The
//! cell of a terminal holds a token's index; an empty production keeps there the next token's.

use super::scanner::Token;
use crate::model::{Model, Place, Production, Value};
use crate::words::Words;
use rustc_hash::{FxHashMap, FxHashSet};

pub type Node = u32;

/// The most that a small node has.
pub const FEW_CHILDREN: usize = 4;
pub const FEW_SLOTS: usize = 7;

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
    pub cells: Vec<Value>,
    /// How many cells lie before the first node, for the compact code to use.
    registers: usize,
    pub tokens: Vec<Token>,
    /// Each token's word: in a tree that is grown and not parsed, and in one that runs.
    pub spellings: Vec<Value>,
    pub root: Node,
    /// The readings of each ambiguous node, best first.
    pub readings: FxHashMap<Node, Vec<Reading>>,
}

impl Tree {
    pub fn with_registers(values: &[Value]) -> Self {
        Tree { cells: values.to_vec(), registers: values.len(), ..Tree::default() }
    }

    pub fn clear(&mut self) {
        self.cells.truncate(self.registers);
        self.spellings.clear();
        self.readings.clear();
    }

    /// Looks up each token once, and not each time that its phrase runs.
    pub fn spell(&mut self, text: &str, words: &mut Words) {
        let known = self.tokens.iter().skip(self.spellings.len());
        let texts = known.map(|token| &text[token.start as usize..token.end as usize]);
        self.spellings.extend(texts.map(|text| words.intern(text).0));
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

    /// The same for a small node, whose children are the first `count` of `latest`. Its steps do
    /// not depend on the node, so the processor has nothing to guess.
    #[inline]
    pub fn add_small(
        &mut self,
        production: u32,
        latest: [u32; FEW_CHILDREN],
        count: usize,
        slots: usize,
    ) -> Node {
        let node = self.cells.len() + count;
        let cell = |at| latest.get(at).map_or(0, |&child: &u32| child.into());
        self.cells.extend(std::array::from_fn::<Value, { FEW_CHILDREN + 1 + FEW_SLOTS }, _>(cell));
        self.cells[node] = header(node as Node, production);
        self.cells.truncate(node + 1 + slots);
        node as Node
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
