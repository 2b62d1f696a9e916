//! Walks a tree by its plan, on a stack of its own.

use super::interpreter::{Evaluated, Interpreter};
use super::plan::{Plan, Step};

impl Interpreter<'_> {
    /// The start symbol has no inherited attribute, so one visit to the root does everything.
    pub fn follow(&mut self, plan: &Plan) -> Evaluated<()> {
        self.scratch.visits.clear();
        let mut node = self.tree.root;
        let mut next = plan.entry(self.tree.production(node), 0);
        loop {
            next += 1;
            match plan.steps[next as usize - 1] {
                Step::Copy { from, to } => self.tree.set(node, to, self.tree.get(node, from)),
                Step::Rule(rule) => {
                    (self.node, self.rule) = (node, rule as usize);
                    self.apply(
                        &self.model.productions[self.tree.production(node)].rules[rule as usize],
                    )?;
                }
                Step::Visit { occurrence, visit } => {
                    self.scratch.visits.push((node, next));
                    node = self.tree.occurrence(node, occurrence);
                    next = plan.entry(self.tree.production(node), visit);
                }
                Step::Leave => match self.scratch.visits.pop() {
                    Some(caller) => (node, next) = caller,
                    None => return Ok(()),
                },
            }
        }
    }
}
