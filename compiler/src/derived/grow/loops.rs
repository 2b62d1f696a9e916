//! Brings a loop to turn a few times and then end, by its test and by the last statement of its body.

use super::{Errand, Grower, Name, Order};
use crate::derived::survey::vocabulary::Sort;
use crate::syntax::tree::Node;
use crate::words::Word;

impl Grower<'_> {
    /// Makes the last statement anew, and with `is_idle` or by chance the test too.
    pub fn retune(&mut self, node: Node, is_idle: bool) -> bool {
        let production = self.eval.tree.production(node);
        let sharers = &self.terrain.shapes.sharers[production];
        let mut tests = self
            .model
            .children(&self.model.productions[production])
            .filter(|own| !sharers.contains(&own.0));
        let Some((at, _)) = tests.next() else { return false };
        let test = |grower: &Self| grower.eval.tree.occurrence(node, at as u32);
        let mut name = self.name_in(test(self)).filter(|_| !is_idle && self.dice.percent(55));
        // A test without a name cannot change.
        for _ in 0..3 {
            let size = u32::from(self.dice.percent(15));
            if name.is_none() && self.remake(test(self), Order::sized(size)) {
                name = self.name_in(test(self));
            }
        }
        let step = Order { errand: Some(Errand::Step(name)), ..Order::default() };
        name.is_some() && self.last_item(node).is_none_or(|item| self.remake(item, step) || is_idle)
    }

    /// One of the names in a phrase.
    pub(super) fn name_in(&mut self, node: Node) -> Option<Name> {
        let (tree, stocks) = (&*self.eval.tree, &self.terrain.vocabulary.stocks);
        let (mut names, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            for (&symbol, at) in
                self.model.productions[tree.production(node)].symbols[1..].iter().zip(1..)
            {
                let child = tree.occurrence(node, at);
                match stocks.get(symbol) {
                    Some(stock) if stock.sort == Sort::Name => {
                        names.push((symbol, Word(tree.spellings[child as usize])))
                    }
                    None if child != 0 => pending.push(child),
                    _ => {}
                }
            }
        }
        self.dice.any(&names).copied()
    }

    /// The item of a sequence that ends a node's body.
    fn last_item(&self, mut node: Node) -> Option<Node> {
        let (shapes, tree) = (self.terrain.shapes, &*self.eval.tree);
        let symbols = |node: Node| &self.model.productions[tree.production(node)].symbols;
        let is_list = |node: Node| shapes.roles[symbols(node)[0]].is_list;
        loop {
            let mut children = shapes.sharers[tree.production(node)]
                .iter()
                .rev()
                .map(|&at| tree.occurrence(node, at as u32));
            let child = children.find(|&child| symbols(child).len() > 1)?;
            if is_list(node) && !is_list(child) {
                return Some(child);
            }
            node = child;
        }
    }
}
