//! What both parsers have: the frames of a stack, and a reason for stopping.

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
