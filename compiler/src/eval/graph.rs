//! The dependency graph of one tree, and evaluation in topological order.
//!
//! This is the plain definition of what a grammar computes. Plans are tested against it.

use super::interpreter::{Evaluated, Interpreter};
use crate::model::{Model, Rule};
use crate::syntax::outline::Outline;
use crate::syntax::tree::{Node, Tree};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// One rule at one node.
#[derive(Debug)]
pub struct Instance {
    pub node: Node,
    pub rule: usize,
    /// The instances that define what it reads.
    pub needs: Vec<usize>,
}

#[derive(Debug)]
pub struct Graph {
    pub instances: Vec<Instance>,
}

impl Instance {
    pub fn rule<'a>(&self, model: &'a Model, tree: &Tree) -> &'a Rule {
        &model.productions[tree.production(self.node)].rules[self.rule]
    }
}

impl Graph {
    pub fn new(model: &Model, tree: &Tree, outline: &Outline) -> Self {
        let mut instances = Vec::new();
        let mut definer = vec![0; tree.size()];
        for node in outline.entries.iter().map(|entry| entry.node) {
            for (rule, stated) in model.productions[tree.production(node)].rules.iter().enumerate()
            {
                if let Some(place) = stated.target() {
                    definer[tree.cell(node, place)] = instances.len();
                }
                instances.push(Instance { node, rule, needs: Vec::new() });
            }
        }
        for instance in &mut instances {
            let reads = instance.rule(model, tree).reads.iter();
            instance.needs = reads.map(|&place| definer[tree.cell(instance.node, place)]).collect();
        }
        Graph { instances }
    }

    /// Instances on or behind a cycle are left out. A condition goes as soon as it can.
    pub fn order(&self, model: &Model, tree: &Tree) -> Vec<usize> {
        let mut waiting: Vec<usize> =
            self.instances.iter().map(|instance| instance.needs.len()).collect();
        let mut users = vec![Vec::new(); waiting.len()];
        for (user, instance) in self.instances.iter().enumerate() {
            instance.needs.iter().for_each(|&need| users[need].push(user));
        }
        let key = |index: usize| {
            Reverse((self.instances[index].rule(model, tree).target().is_some(), index))
        };
        let mut ready: BinaryHeap<_> =
            (0..waiting.len()).filter(|&index| waiting[index] == 0).map(key).collect();
        let mut order = Vec::with_capacity(waiting.len());
        while let Some(Reverse((_, index))) = ready.pop() {
            order.push(index);
            for &user in &users[index] {
                waiting[user] -= 1;
                if waiting[user] == 0 {
                    ready.push(key(user));
                }
            }
        }
        order
    }

    /// Marks the `goals` and all that they need.
    pub fn slice(&self, goals: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut needed = vec![false; self.instances.len()];
        let mut pending: Vec<usize> = goals.into_iter().collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut needed[index], true) {
                pending.extend(&self.instances[index].needs);
            }
        }
        needed
    }
}

impl Interpreter<'_> {
    pub fn follow_graph(&mut self) -> Evaluated<()> {
        let graph = Graph::new(self.model, self.tree, &Outline::new(self.model, self.tree));
        let order = graph.order(self.model, self.tree);
        for instance in order.iter().map(|&index| &graph.instances[index]) {
            (self.node, self.rule) = (instance.node, instance.rule);
            self.apply(instance.rule(self.model, self.tree))?;
        }
        if order.len() < graph.instances.len() {
            return Err(self.error("the attributes of this tree depend on each other in a circle"));
        }
        Ok(())
    }
}
