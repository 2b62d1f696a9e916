//! The automaton for a grammar's tokens. The longest match wins, and then a literal over a pattern.

use crate::load::merge::Definition;
use crate::model::Model;
use crate::notation::ast::Name;
use crate::problem::{Flaw, Span};
use regex_automata::MatchKind;
use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::{Hir, HirKind};

pub const SKIPPED: u32 = u32::MAX - 1;
const SIZE_LIMIT: usize = 8 << 20;

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub terminal: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Debug)]
pub struct Scanner {
    pub(super) automaton: DFA,
    /// The terminal that each pattern gives.
    pub(super) terminals: Vec<u32>,
}

impl Scanner {
    pub fn new(definition: &Definition, model: &Model) -> Result<Self, Flaw> {
        let mut patterns = Vec::new();
        let mut terminals = Vec::new();
        for (terminal, symbol) in model.symbols[..model.terminals].iter().enumerate().skip(1) {
            let declared = definition.tokens.iter().find(|token| token.name.text == symbol.name);
            patterns.push(match declared {
                Some(token) => pattern(&token.pattern, definition.ignore_case)?,
                None => {
                    let text = regex_syntax::escape(&symbol.name[1..symbol.name.len() - 1]);
                    // Without Unicode, ignoring case does not make the Kelvin sign a `k`.
                    let text = if text.is_ascii() { format!("(?-u){text}") } else { text };
                    pattern(&Name { text, span: symbol.span }, definition.ignore_case)?
                }
            });
            terminals.push(terminal as u32);
        }
        for skip in &definition.skips {
            patterns.push(pattern(skip, definition.ignore_case)?);
            terminals.push(SKIPPED);
        }
        let too_big =
            |error: String| Span::default().says(format!("the tokens are too big: {error}"));
        let shape = thompson::Config::new().which_captures(WhichCaptures::None);
        let nfa = (thompson::Compiler::new().configure(shape.nfa_size_limit(Some(SIZE_LIMIT))))
            .build_many_from_hir(&patterns)
            .map_err(|error| too_big(error.to_string()))?;
        // A cleared cache would invalidate the states that `Transitions` remembers.
        let config = DFA::config().match_kind(MatchKind::All).minimum_cache_clear_count(Some(0));
        let automaton = (DFA::builder().configure(config.cache_capacity(SIZE_LIMIT)))
            .build_from_nfa(nfa)
            .map_err(|error| too_big(error.to_string()))?;
        Ok(Scanner { automaton, terminals })
    }
}

pub fn pattern(source: &Name, ignore_case: bool) -> Result<Hir, Flaw> {
    let mut parser = regex_syntax::ParserBuilder::new().case_insensitive(ignore_case).build();
    let hir = parser.parse(&source.text).map_err(|error| {
        let explanation = error.to_string();
        let cause = explanation.rsplit("error: ").next().unwrap_or_default();
        source.span.says(format!("this is not a regular expression: {cause}"))
    })?;
    let cause = if hir.properties().minimum_len() == Some(0) {
        "matches the empty text"
    } else if !hir.properties().look_set().is_empty() {
        "uses an anchor or a word boundary, and tokens have no context"
    } else if has_lazy_repetition(&hir) {
        "has a lazy repetition, but a token is always the longest match"
    } else {
        return Ok(hir);
    };
    Err(source.span.says(format!("this pattern {cause}")))
}

fn has_lazy_repetition(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(has_lazy_repetition)
}
