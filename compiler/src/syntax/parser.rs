//! The LR parser. It keeps one plain stack, and hands over to [`Forks`] only at a conflict.

use super::fork::Forks;
use super::scanner::Token;
use super::stack::{Frame, Stuck};
use super::table::{Action, Shape, Table};
use super::tree::{Node, Tree};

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
        while let Some(&Token { terminal, .. }) = tree.tokens.get(at) {
            let mut action = table.action(state, terminal);
            while let Action::Reduce(production) = action {
                let shape = &table.shapes[production as usize];
                let base = stack.len() - shape.length as usize;
                (state, action) = if complete {
                    let state = table.goto(stack[base - 1].state, shape.left);
                    (state, table.action(state, terminal))
                } else {
                    table.shortcut(stack[base - 1].state, shape.left, terminal)
                };
                let child = add_node(tree, production, shape, stack, at);
                stack.truncate(base);
                stack.push(Frame { state, child });
            }
            if let Action::Shift(next) = action {
                state = next;
                stack.push(Frame { state, child: at as u32 });
                at += 1;
            } else if action == Action::Error {
                return Err(Stuck::Unexpected(at, vec![state]));
            } else {
                at = self.forks.run(table, tree, stack, at)?;
                state = stack[stack.len() - 1].state;
            }
        }
        tree.root = stack[1].child;
        Ok(())
    }
}

/// A node over the top of the stack, before the token `at`.
#[inline(always)]
fn add_node(tree: &mut Tree, production: u32, shape: &Shape, stack: &[Frame], at: usize) -> Node {
    let (length, slots) = (shape.length as usize, shape.slots as usize);
    match stack.last_chunk() {
        Some([a, b, c, d]) if shape.is_small => {
            tree.add_small(production, [d.child, c.child, b.child, a.child], length, slots)
        }
        _ if length == 0 => tree.add(production, [at as u32].into_iter(), slots),
        _ => tree.add(production, stack.iter().rev().take(length).map(|frame| frame.child), slots),
    }
}
