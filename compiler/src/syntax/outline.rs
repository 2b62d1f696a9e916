//! The nodes of a tree in a list, for everything that is not the fast path.

use super::tree::{Node, Tree};
use crate::model::Model;
use std::ops::Range;

#[derive(Debug)]
pub struct Entry {
    pub node: Node,
    pub parent: Option<usize>,
    /// The tokens that it covers.
    pub tokens: Range<usize>,
}

/// Parents come before their children, and children run from left to right.
#[derive(Debug)]
pub struct Outline {
    pub entries: Vec<Entry>,
    positions: Vec<u32>,
}

impl Outline {
    pub fn new(model: &Model, tree: &Tree) -> Self {
        let mut outline = Outline { entries: Vec::new(), positions: vec![0; tree.size()] };
        let mut pending = vec![(tree.root, None)];
        while let Some((node, parent)) = pending.pop() {
            let position = outline.entries.len();
            outline.positions[node as usize] = position as u32;
            outline.entries.push(Entry { node, parent, tokens: 0..0 });
            let symbols = &model.productions[tree.production(node)].symbols;
            for at in (1..symbols.len()).rev().filter(|&at| !model.is_terminal(symbols[at])) {
                pending.push((tree.occurrence(node, at as u32), Some(position)));
            }
        }
        for position in (0..outline.entries.len()).rev() {
            let node = outline.entries[position].node;
            let symbols = &model.productions[tree.production(node)].symbols;
            let covered = |at: usize| {
                let child = tree.occurrence(node, at as u32);
                match symbols.get(at) {
                    None => child as usize..child as usize,
                    Some(&symbol) if model.is_terminal(symbol) => {
                        child as usize..child as usize + 1
                    }
                    Some(_) => outline.entries[outline.position(child)].tokens.clone(),
                }
            };
            outline.entries[position].tokens =
                covered(1).start..covered((symbols.len() - 1).max(1)).end;
        }
        outline
    }

    pub fn position(&self, node: Node) -> usize {
        self.positions[node as usize] as usize
    }

    /// The text that a node covers.
    pub fn range(&self, tree: &Tree, node: Node) -> Range<usize> {
        let tokens = &self.entries[self.position(node)].tokens;
        let start = tree.tokens[tokens.start].start as usize;
        start..if tokens.is_empty() { start } else { tree.tokens[tokens.end - 1].end as usize }
    }
}
