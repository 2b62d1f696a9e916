//! Splits a program into tokens, by the part of the automaton that texts have reached so far.
//!
//! Mostly a token ends where its state has no move, and that byte begins the next token. The table
//! says so in its entries, so the loop runs through token ends without a branch.

use super::scanner::{SKIPPED, Scanner, Token};
use crate::problem::Problem;
use regex_automata::Anchored;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::Cache;
use regex_automata::util::start;
use rustc_hash::FxHashMap;

const NO_TOKEN: u32 = u32::MAX;
const START: usize = 0;
const BLOCK: usize = 64;
const BYTES: usize = 256;

/// What a state does with a byte.
#[derive(Clone, Copy, PartialEq)]
struct Entry {
    /// Where the entries of the next state begin.
    next: u32,
    /// The terminal of the token that ends before this byte.
    ended: u32,
}

impl Entry {
    /// No move, and no token that ends here and is followed by another.
    const STUCK: Entry = Entry { next: u32::MAX / 2, ended: NO_TOKEN };
    const UNKNOWN: Entry = Entry { next: u32::MAX / 2 + 1, ended: NO_TOKEN };
}

struct Row {
    terminal: u32,
    /// Absent in the start row.
    state: Option<LazyStateID>,
}

pub struct Transitions<'a> {
    scanner: &'a Scanner,
    cache: Cache,
    rows: Vec<Row>,
    entries: Vec<Entry>,
    numbers: FxHashMap<LazyStateID, usize>,
}

impl<'a> Transitions<'a> {
    pub fn new(scanner: &'a Scanner) -> Self {
        Transitions {
            scanner,
            cache: scanner.automaton.create_cache(),
            rows: vec![Row { terminal: NO_TOKEN, state: None }],
            entries: vec![Entry::UNKNOWN; BYTES],
            numbers: FxHashMap::default(),
        }
    }

    pub fn scan(&mut self, text: &str, out: &mut Vec<Token>) -> Result<(), Problem> {
        out.clear();
        let mut start = 0;
        while start < text.len() {
            start = self.run_through(text.as_bytes(), start, out);
            let token = self.longest_match(text, start)?;
            out.extend(Some(token).filter(|token| token.terminal != SKIPPED));
            start = token.end as usize;
        }
        let end = out.last().map_or(0, |token| token.end);
        out.push(Token { terminal: 0, start: end, end });
        Ok(())
    }

    /// Takes the tokens that known entries settle, and returns where the next one begins.
    fn run_through(&self, bytes: &[u8], from: usize, out: &mut Vec<Token>) -> usize {
        let (mut row, mut start) = (START, from as u32);
        let mut found = [Token { terminal: 0, start, end: start }; BLOCK];
        for (block, offset) in bytes[from..].chunks(BLOCK).zip((from as u32..).step_by(BLOCK)) {
            let mut count = 0;
            for (&byte, at) in block.iter().zip(offset..) {
                let Some(&Entry { next, ended }) = self.entries.get(row + usize::from(byte)) else {
                    out.extend(&found[..count]);
                    return start as usize;
                };
                found[count % BLOCK] = Token { terminal: ended, start, end: at };
                count += usize::from(ended < SKIPPED);
                start = std::hint::select_unpredictable(ended == NO_TOKEN, start, at);
                row = next as usize;
            }
            out.extend(&found[..count]);
        }
        start as usize
    }

    fn longest_match(&mut self, text: &str, start: usize) -> Result<Token, Problem> {
        let (mut row, mut token) = (START, None);
        for (end, &byte) in (start + 1..).zip(&text.as_bytes()[start..]) {
            let too_many = || Problem {
                range: start..start,
                message: "the grammar's tokens need too many states here".into(),
            };
            let entry = self.entry(row, byte).ok_or_else(too_many)?;
            if entry == Entry::STUCK || entry.ended != NO_TOKEN {
                break;
            }
            row = entry.next as usize / BYTES;
            if self.rows[row].terminal != NO_TOKEN {
                token = Some(Token {
                    terminal: self.rows[row].terminal,
                    start: start as u32,
                    end: end as u32,
                });
            }
        }
        token.ok_or_else(|| {
            let found = text[start..].chars().next().unwrap_or_default();
            Problem {
                range: start..start + found.len_utf8(),
                message: format!("no token begins with {found:?} here"),
            }
        })
    }

    fn entry(&mut self, from: usize, byte: u8) -> Option<Entry> {
        let place = from * BYTES + usize::from(byte);
        if self.entries[place] == Entry::UNKNOWN {
            self.entries[place] = match (self.follow(from, byte)?, self.rows[from].terminal) {
                (Some(row), _) => Entry { next: (row * BYTES) as u32, ended: NO_TOKEN },
                (None, NO_TOKEN) => Entry::STUCK,
                (None, ended) => match self.entry(START, byte)? {
                    Entry::STUCK => Entry::STUCK,
                    onward => Entry { ended, ..onward },
                },
            };
        }
        Some(self.entries[place])
    }

    /// The row after a byte, if there is a move. The outer `None` means that the cache is full.
    fn follow(&mut self, from: usize, byte: u8) -> Option<Option<usize>> {
        let Scanner { automaton, terminals } = self.scanner;
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let state = self.rows[from]
            .state
            .or_else(|| automaton.start_state(&mut self.cache, &anchored).ok())?;
        let state = automaton.next_state(&mut self.cache, state, byte).ok()?;
        if let Some(&known) = self.numbers.get(&state) {
            return Some(Some(known));
        }
        // The automaton reports a match one step late, so ask what would match if the text ended.
        let ended = automaton.next_eoi_state(&mut self.cache, state).ok()?;
        let matches = if ended.is_match() { automaton.match_len(&self.cache, ended) } else { 0 };
        let first = (0..matches).map(|nth| automaton.match_pattern(&self.cache, ended, nth)).min();
        if first.is_none() && (state.is_dead() || (state.is_match() && self.is_dead_end(state)?)) {
            return Some(None);
        }
        self.numbers.insert(state, self.rows.len());
        self.entries.extend([Entry::UNKNOWN; BYTES]);
        self.rows.push(Row {
            terminal: first.map_or(NO_TOKEN, |pattern| terminals[pattern]),
            state: Some(state),
        });
        Some(Some(self.rows.len() - 1))
    }

    /// Whether a state exists only to report the match before it.
    fn is_dead_end(&mut self, state: LazyStateID) -> Option<bool> {
        let automaton = &self.scanner.automaton;
        let mut bytes =
            automaton.byte_classes().representatives(..).filter_map(|unit| unit.as_u8());
        bytes.try_fold(true, |dead, byte| {
            Some(dead && automaton.next_state(&mut self.cache, state, byte).ok()?.is_dead())
        })
    }
}
