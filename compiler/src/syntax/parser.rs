//! The LR parser. It keeps one plain stack, and hands over to [`Forks`] only at a conflict.

use super::fork::Forks;
use super::table::{Action, Table};
use super::tree::Tree;
use crate::model::Model;
use crate::problem::Problem;

const MAX_EXPECTED: usize = 8;

#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub state: u32,
    /// A node, or a token's index.
    pub child: u32,
}

/// Why the parser stopped at a token.
pub enum Stuck {
    /// None of these states can take it.
    Unexpected(usize, Vec<u32>),
    TooAmbiguous(usize),
}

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

impl Stuck {
    pub fn explain(&self, model: &Model, table: &Table, tree: &Tree, text: &str) -> Problem {
        let (Stuck::Unexpected(at, _) | Stuck::TooAmbiguous(at)) = self;
        let token = tree.tokens[*at];
        let range = token.start as usize..token.end as usize;
        let Stuck::Unexpected(_, states) = self else {
            return Problem {
                range,
                message: "the text is too ambiguous to parse within the budget".into(),
            };
        };
        let fits = |terminal: &usize| {
            states.iter().any(|&state| table.action(state, *terminal as u32) != Action::Error)
        };
        let expected =
            (0..model.terminals).filter(fits).map(|terminal| &*model.symbols[terminal].name);
        let expected: Vec<&str> = expected.collect();
        let found = match token.terminal {
            0 => "end of the text".to_owned(),
            _ => format!("`{}`", text[range.clone()].chars().take(40).collect::<String>()),
        };
        let message = match expected.len() {
            1..=MAX_EXPECTED => format!("unexpected {found}; expected {}", expected.join(" or ")),
            _ => format!("unexpected {found}"),
        };
        Problem { range, message }
    }
}
