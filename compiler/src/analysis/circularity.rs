//! Decides exactly whether some tree has a cycle, by Knuth's test, and finds a smallest one.
//!
//! A subtree matters to its context only by which of its root's attributes need which. Subtrees
//! are built smallest first, one for each such behaviour, and having a cycle is one behaviour.

use super::dependencies::{Dependencies, Relation};
use crate::model::{Model, Place};
use crate::problem::{Flaw, Span};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The problem is exponential at worst, so a grammar can be made to exceed this.
const MAX_SUBTREES: usize = 200_000;
const MAX_LINES: usize = 60;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Subtree {
    nodes: usize,
    production: usize,
    /// For each nonterminal of the right side, an index among that symbol's subtrees.
    children: Vec<usize>,
    /// `None` when it has a cycle.
    behaviour: Option<Relation>,
}

struct Test<'a> {
    model: &'a Model,
    found: Vec<Vec<Subtree>>,
    queue: BinaryHeap<Reverse<Subtree>>,
    built: usize,
}

pub fn check(model: &Model) -> Result<(), Flaw> {
    let mut test = Test {
        model,
        found: vec![Vec::new(); model.symbols.len()],
        queue: BinaryHeap::new(),
        built: 0,
    };
    for production in 0..model.productions.len() {
        test.combine(production, None, &mut Vec::new())?;
    }
    while let Some(Reverse(subtree)) = test.queue.pop() {
        let symbol = model.productions[subtree.production].symbols[0];
        if symbol == model.start && subtree.behaviour.is_none() {
            return Err(test.report(&subtree));
        } else if test.found[symbol].iter().any(|known| known.behaviour == subtree.behaviour) {
            continue;
        }
        test.found[symbol].push(subtree);
        for (index, production) in model.productions.iter().enumerate() {
            for (nth, _) in
                model.children(production).enumerate().filter(|(_, child)| child.1 == symbol)
            {
                test.combine(index, Some(nth), &mut Vec::new())?;
            }
        }
    }
    Ok(())
}

impl Test<'_> {
    /// Queues each subtree of a production that has the newest subtree as its child `newest`.
    fn combine(
        &mut self,
        production: usize,
        newest: Option<usize>,
        children: &mut Vec<usize>,
    ) -> Result<(), Flaw> {
        let Some((_, symbol)) =
            self.model.children(&self.model.productions[production]).nth(children.len())
        else {
            return self.enqueue(production, children.clone());
        };
        let known = self.found[symbol].len();
        for child in if newest == Some(children.len()) { known - 1 } else { 0 }..known {
            children.push(child);
            self.combine(production, newest, children)?;
            children.pop();
        }
        Ok(())
    }

    fn children<'s>(&'s self, subtree: &'s Subtree) -> impl Iterator<Item = (usize, &'s Subtree)> {
        let symbols = self.model.children(&self.model.productions[subtree.production]);
        symbols
            .zip(&subtree.children)
            .map(|((at, symbol), &child)| (at, &self.found[symbol][child]))
    }

    /// The root's graph with the children's behaviours in it, unless a child has a cycle.
    fn graph(&self, subtree: &Subtree) -> Option<Dependencies> {
        let mut graph = Dependencies::new(self.model, &self.model.productions[subtree.production]);
        for (occurrence, child) in self.children(subtree) {
            graph.paste(occurrence, child.behaviour.as_ref()?);
        }
        Some(graph)
    }

    fn enqueue(&mut self, production: usize, children: Vec<usize>) -> Result<(), Flaw> {
        self.built += 1;
        if self.built > MAX_SUBTREES {
            return Err(Span::default()
                .says(format!("circularity is not decided after {MAX_SUBTREES} subtrees")));
        }
        let mut subtree = Subtree { nodes: 1, production, children, behaviour: None };
        subtree.nodes =
            self.children(&subtree).fold(1, |nodes, (_, child)| child.nodes.saturating_add(nodes));
        subtree.behaviour = self.graph(&subtree).and_then(|mut graph| {
            let symbol = self.model.productions[production].symbols[0];
            let mut behaviour = Relation::new(self.model.symbols[symbol].attributes.len());
            graph.close().then(|| graph.project(0, &mut behaviour)).map(|_| behaviour)
        });
        self.queue.push(Reverse(subtree));
        Ok(())
    }

    fn report(&self, root: &Subtree) -> Flaw {
        let mut culprit = root;
        while let Some((_, child)) =
            self.children(culprit).find(|(_, child)| child.behaviour.is_none())
        {
            culprit = child;
        }
        let production = &self.model.productions[culprit.production];
        let cycle = self.graph(culprit).and_then(|graph| graph.cycle()).unwrap_or_default();
        let name = |place: &Place| self.model.place_name(production, *place);
        let cycle: Vec<String> = cycle.iter().chain(cycle.first()).map(name).collect();
        let mut lines = Vec::new();
        self.draw(root, 1, &mut lines);
        let (cycle, tree) = (cycle.join(" -> "), lines.join("\n"));
        production.span.says(format!(
            "the grammar is circular: {cycle}\na smallest tree with a cycle:\n{tree}"
        ))
    }

    fn draw(&self, subtree: &Subtree, depth: usize, lines: &mut Vec<String>) {
        if lines.len() < MAX_LINES {
            lines.push("  ".repeat(depth) + &self.model.productions[subtree.production].signature);
            self.children(subtree).for_each(|(_, child)| self.draw(child, depth + 1, lines));
        }
    }
}
