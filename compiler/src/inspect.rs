//! Plain descriptions of the last translation: its tokens, its tree, and what fired.

use crate::eval::graph::Graph;
use crate::eval::interpreter::Fired;
use crate::eval::values::Values;
use crate::model::{Place, Production};
use crate::syntax::outline::Outline;
use crate::syntax::tree::Node;
use crate::translation::Engine;
use std::ops::Range;

/// One node of the parse tree. Nodes are numbered in preorder.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TreeNode {
    /// An index into [`Grammar::points`](crate::Grammar::points).
    pub production: usize,
    /// `None` at the root.
    pub parent: Option<usize>,
    /// The text that it covers.
    pub range: Range<usize>,
    /// The functions and branches that ran for it, as indices into the points.
    pub fired: Vec<usize>,
    /// Whether one of its rules failed.
    pub failed: bool,
}

/// What a traced translation did.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Trace {
    /// Empty when the text did not parse.
    pub nodes: Vec<TreeNode>,
    /// For each instruction, the node that made it.
    pub origins: Vec<usize>,
}

/// A symbol of the decorated tree.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decorated {
    /// A nonterminal, or a token's text in quotes.
    pub symbol: String,
    /// An index into the list that this is part of.
    pub parent: Option<usize>,
    /// Its attributes and locals.
    pub attributes: Vec<Instance>,
}

/// One attribute of one node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Instance {
    /// The attribute.
    pub name: String,
    /// Whether it flows down.
    pub inherited: bool,
    /// Its value, in the notation.
    pub value: String,
    /// Its number in an order of evaluation, from 1.
    pub order: usize,
    /// The numbers of the instances that its rule reads.
    pub needs: Vec<usize>,
}

impl Engine<'_> {
    /// Each token's terminal and place.
    pub fn tokens(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.tree.tokens.iter().filter(|token| token.terminal != 0).map(|token| {
            (
                &*self.grammar.model.symbols[token.terminal as usize].name,
                token.start as usize..token.end as usize,
            )
        })
    }

    /// The name and value of each attribute of the root, after a translation that succeeded.
    pub fn root_attributes(&self) -> Vec<(String, String)> {
        const MAX_PARTS: usize = 10_000_000;
        let model = &self.grammar.model;
        let values = Values::new(model, &self.heap, MAX_PARTS);
        let value = |slot| self.tree.get(self.tree.root, Place::new(0, slot));
        let attributes = model.attributes_of(model.start).enumerate();
        attributes
            .map(|(slot, attribute)| {
                (attribute.name.clone(), values.text(&attribute.ty, value(slot)))
            })
            .collect()
    }

    /// Gives a number for each branch that the last translation took, and for each node's
    /// production and its place under its parent's. It needs no trace.
    pub fn cover(&self, mut feature: impl FnMut(usize)) {
        let (model, tree) = (&self.grammar.model, &self.tree);
        let (productions, branches) = (model.productions.len(), model.branches.len());
        let mut pending = Vec::from_iter(self.parsed.then_some(tree.root));
        while let Some(node) = pending.pop() {
            let production = tree.production(node);
            feature(production);
            for (at, _) in model.children(&model.productions[production]) {
                let child = tree.occurrence(node, at as u32);
                feature(
                    branches
                        + (at * productions + production) * productions
                        + tree.production(child),
                );
                pending.push(child);
            }
        }
        let taken =
            self.scratch.taken.iter().enumerate().filter(|(_, taken)| **taken && self.parsed);
        taken.for_each(|(branch, _)| feature(productions + branch));
    }

    /// What fired in a translation with [`Detail::Traced`](crate::Detail), rejected or not.
    pub fn trace(&self) -> Trace {
        if !self.parsed {
            return Trace::default();
        }
        let (model, tree) = (&self.grammar.model, &self.tree);
        let outline = Outline::new(model, tree);
        let mut nodes = Vec::with_capacity(outline.entries.len());
        for entry in &outline.entries {
            let (production, range) =
                (tree.production(entry.node), outline.range(tree, entry.node));
            nodes.push(TreeNode {
                production,
                parent: entry.parent,
                range,
                fired: Vec::new(),
                failed: false,
            });
        }
        for &(node, fired) in &self.scratch.fired {
            let point = model.productions.len()
                + match fired {
                    Fired::Function(function) => function as usize,
                    Fired::Branch(branch) => model.functions.len() + branch as usize,
                };
            let known = &mut nodes[outline.position(node)].fired;
            if !known.contains(&point) {
                known.push(point);
            }
        }
        for failure in &self.scratch.failures {
            nodes[outline.position(failure.node)].failed = true;
        }
        let listing = self.listing();
        let origins = (0..listing.len())
            .map(|index| outline.position(listing.origin(index) as Node))
            .collect();
        Trace { nodes, origins }
    }

    /// The tree in preorder, after a traced translation that succeeded. A value is cut short
    /// after `max_parts` items.
    pub fn decorated_tree(&self, text: &str, max_parts: usize) -> Vec<Decorated> {
        let (model, tree) = (&self.grammar.model, &self.tree);
        let graph = Graph::new(model, tree, &Outline::new(model, tree));
        let mut numbers = vec![0; graph.instances.len()];
        let mut definers = vec![0; tree.size()];
        let defined =
            |index: usize| Some((index, graph.instances[index].rule(model, tree).target()?));
        for (number, (index, place)) in
            (1..).zip(graph.order(model, tree).into_iter().filter_map(defined))
        {
            numbers[index] = number;
            definers[tree.cell(graph.instances[index].node, place)] = index;
        }
        let instance = |node, production: &Production, slot| {
            let place = Place::new(0, slot);
            let ((name, ty), index) =
                (model.slot(production, place), definers[tree.cell(node, place)]);
            let mut value = String::new();
            Values::new(model, &self.heap, max_parts).write(ty, tree.get(node, place), &mut value);
            let inherited =
                model.attribute_at(production, place).is_some_and(|attribute| attribute.inherited);
            let needs = graph.instances[index].needs.iter().map(|&need| numbers[need]).collect();
            Instance { name: name.to_owned(), inherited, value, order: numbers[index], needs }
        };
        let mut all = Vec::new();
        let mut pending = vec![(model.start, tree.root, None)];
        while let Some((symbol, node, parent)) = pending.pop() {
            if model.is_terminal(symbol) {
                let token = tree.tokens[node as usize];
                let symbol = format!("{:?}", &text[token.start as usize..token.end as usize]);
                all.push(Decorated { symbol, parent, attributes: Vec::new() });
                continue;
            }
            let production = &model.productions[tree.production(node)];
            let right = production.symbols.iter().enumerate().skip(1).rev();
            pending.extend(
                right.map(|(at, &symbol)| {
                    (symbol, tree.occurrence(node, at as u32), Some(all.len()))
                }),
            );
            let slots = 0..model.symbols[symbol].attributes.len() + production.locals.len();
            let mut attributes: Vec<_> =
                slots.map(|slot| instance(node, production, slot)).collect();
            attributes.sort_by_key(|instance| !instance.inherited);
            all.push(Decorated { symbol: model.symbols[symbol].name.clone(), parent, attributes });
        }
        all
    }
}
