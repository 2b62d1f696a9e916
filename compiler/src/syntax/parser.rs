//! The LR parser. It keeps one plain stack, and hands over to [`Forks`] only at a conflict.

use super::fork::Forks;
use super::stack::{Frame, Stuck};
use super::table::{Action, Table};
use super::tree::Tree;

#[derive(Default)]
pub struct Parser {
    stack: Vec<Frame>,
    forks: Forks,
}

impl Parser {
    /// Builds the tree of `tree.tokens`. Unless it must be `complete`, it lacks transparent nodes.
    pub fn parse(&mut self, table: &Table, tree: &mut Tree, complete: bool) -> Result<(), Stuck> {
        let stack = &mut self.stack;
        tree.clear();
        stack.clear();
        stack.push(Frame { state: 0, child: 0 });
        self.forks.budget_for(tree.tokens.len());
        let (mut at, mut state) = (0, 0);
        while let Some(token) = tree.tokens.get(at) {
            match table.action(state, token.terminal) {
                Action::Shift(next) => {
                    state = next;
                    stack.push(Frame { state, child: at as u32 });
                    at += 1;
                }
                Action::Reduce(production) => {
                    let shape = table.shapes[production as usize];
                    let base = stack.len() - shape.length as usize;
                    state = table.goto(stack[base - 1].state, shape.left);
                    if shape.transparent && !complete {
                        stack[base].state = state;
                        continue;
                    }
                    let child = if shape.length == 0 {
                        tree.add(production, [at as u32].into_iter(), shape.slots as usize)
                    } else {
                        let children = stack[base..].iter().rev().map(|frame| frame.child);
                        tree.add(production, children, shape.slots as usize)
                    };
                    stack.truncate(base);
                    stack.push(Frame { state, child });
                }
                Action::Fork(_) => {
                    at = self.forks.run(table, tree, stack, at)?;
                    state = stack[stack.len() - 1].state;
                }
                Action::Error => return Err(Stuck::Unexpected(at, vec![state])),
            }
        }
        tree.root = stack[1].child;
        Ok(())
    }
}
