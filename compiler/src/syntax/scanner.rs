//! Splits a program into tokens: the longest match wins, and then a literal over a pattern.

use crate::load::merge::Definition;
use crate::model::Model;
use crate::notation::ast::Name;
use crate::problem::{Flaw, Problem, Span};
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::hybrid::{CacheError, LazyStateID};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

const SKIPPED: u32 = u32::MAX - 1;
const NO_TOKEN: u32 = u32::MAX;
const SIZE_LIMIT: usize = 8 << 20;

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub terminal: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Debug)]
pub struct Scanner {
    automaton: DFA,
    /// The terminal that each pattern gives.
    terminals: Vec<u32>,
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

    pub fn scan(
        &self,
        known: &mut Transitions,
        text: &str,
        out: &mut Vec<Token>,
    ) -> Result<(), Problem> {
        out.clear();
        let bytes = text.as_bytes();
        let mut start = 0;
        while start < bytes.len() {
            let (mut state, mut terminal, mut end) = (START, NO_TOKEN, start);
            for (at, &byte) in (start + 1..).zip(&bytes[start..]) {
                state = match known.rows[state].next[usize::from(byte)] {
                    UNKNOWN => known.learn(self, state, byte).map_err(|_| Problem {
                        range: start..start,
                        message: "the grammar's tokens need too many states here".into(),
                    })?,
                    next => next as usize,
                };
                if state == DEAD {
                    break;
                }
                if known.rows[state].terminal != NO_TOKEN {
                    (terminal, end) = (known.rows[state].terminal, at);
                }
            }
            match terminal {
                NO_TOKEN => return Err(unexpected(text, start)),
                SKIPPED => {}
                _ => out.push(Token { terminal, start: start as u32, end: end as u32 }),
            }
            start = end;
        }
        let end = out.last().map_or(0, |token| token.end);
        out.push(Token { terminal: 0, start: end, end });
        Ok(())
    }
}

fn unexpected(text: &str, at: usize) -> Problem {
    let found = text[at..].chars().next().unwrap_or_default();
    Problem {
        range: at..at + found.len_utf8(),
        message: format!("no token begins with {found:?} here"),
    }
}

fn pattern(source: &Name, ignore_case: bool) -> Result<Hir, Flaw> {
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

const DEAD: usize = 0;
const START: usize = 1;
const UNKNOWN: u32 = u32::MAX;

/// The part of the automaton that texts have reached so far, as a plain table.
pub struct Transitions {
    cache: Cache,
    rows: Vec<Row>,
    numbers: FxHashMap<LazyStateID, usize>,
}

struct Row {
    next: [u32; 256],
    terminal: u32,
    /// Absent in the dead and the start row.
    state: Option<LazyStateID>,
}

impl Transitions {
    pub fn new(scanner: &Scanner) -> Self {
        let rows =
            [DEAD, START].map(|_| Row { next: [UNKNOWN; 256], terminal: NO_TOKEN, state: None });
        let cache = scanner.automaton.create_cache();
        Transitions { cache, rows: rows.into(), numbers: FxHashMap::default() }
    }

    #[cold]
    fn learn(
        &mut self,
        scanner: &Scanner,
        from: usize,
        byte: u8,
    ) -> Result<usize, Box<dyn std::error::Error>> {
        let automaton = &scanner.automaton;
        let state = match self.rows[from].state {
            Some(state) => state,
            None => automaton
                .start_state(&mut self.cache, &start::Config::new().anchored(Anchored::Yes))?,
        };
        let state = automaton.next_state(&mut self.cache, state, byte)?;
        let to = match self.numbers.get(&state) {
            _ if state.is_dead() => DEAD,
            Some(&known) => known,
            None => self.add_row(scanner, state)?,
        };
        self.rows[from].next[usize::from(byte)] = to as u32;
        Ok(to)
    }

    fn add_row(&mut self, scanner: &Scanner, state: LazyStateID) -> Result<usize, CacheError> {
        // The automaton reports a match one step late, so ask what would match if the text ended.
        let automaton = &scanner.automaton;
        let ended = automaton.next_eoi_state(&mut self.cache, state)?;
        let matches = if ended.is_match() { automaton.match_len(&self.cache, ended) } else { 0 };
        let first = (0..matches).map(|nth| automaton.match_pattern(&self.cache, ended, nth)).min();
        let terminal = first.map_or(NO_TOKEN, |pattern| scanner.terminals[pattern]);
        self.numbers.insert(state, self.rows.len());
        self.rows.push(Row { next: [UNKNOWN; 256], terminal, state: Some(state) });
        Ok(self.rows.len() - 1)
    }
}
