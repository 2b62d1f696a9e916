//! Settles conflicts between operators by a grammar's table of precedence.

use crate::model::{Model, Production};
use crate::notation::ast::Fixity;

#[derive(Debug, PartialEq, Eq)]
pub enum Resolution {
    Shift,
    Reduce,
    /// The two operators must not follow each other without brackets.
    Neither,
}

/// The level and the fixity of a terminal, before an operand or after one.
fn level(model: &Model, terminal: usize, is_prefix: bool) -> Option<(usize, Fixity)> {
    let fits = |(fixity, terminals): &(Fixity, Vec<usize>)| {
        (*fixity == Fixity::Prefix) == is_prefix && terminals.contains(&terminal)
    };
    model.precedence.iter().position(fits).map(|level| (level, model.precedence[level].0))
}

/// What to do where a production could end, and `next` could go on. `None` if the table does not say.
pub fn resolve(model: &Model, production: &Production, next: usize) -> Option<Resolution> {
    let mut right = production.symbols[1..].iter().enumerate();
    let (own, fixity) = right.find_map(|(at, &symbol)| level(model, symbol, at == 0))?;
    let (other, _) = level(model, next, false)?;
    Some(match fixity {
        _ if own != other => {
            if own > other {
                Resolution::Reduce
            } else {
                Resolution::Shift
            }
        }
        Fixity::Right => Resolution::Shift,
        Fixity::None => Resolution::Neither,
        Fixity::Left | Fixity::Prefix => Resolution::Reduce,
    })
}
