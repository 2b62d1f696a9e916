//! Listings: instructions as rows of words, from a grammar or from a text.

use super::three_address::{self, records};
use super::{Machine, Malformed, RecordForm};
use crate::bundle;
use crate::heap::{self, Heap};
use crate::model::Value;
use crate::problem::Problem;
use crate::words::{Word, Words, plain_dashes};
use std::ops::Range;

/// Mnemonics to read as others: pairs of the spelling found and the one meant.
pub type Aliases = [(String, String)];

/// A view of some code.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    heap: &'a Heap,
    instructions: &'a [Value],
}

impl<'a> Listing<'a> {
    pub(crate) fn new(heap: &'a Heap, flat: Value) -> Self {
        Listing { heap, instructions: heap.items(flat) }
    }

    /// The number of instructions.
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    /// Whether there is no instruction.
    pub fn is_empty(&self) -> bool {
        self.instructions.is_empty()
    }

    pub(crate) fn words(&self) -> &'a Words {
        &self.heap.words
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &'a [Value] {
        self.heap.items(self.instructions[index])
    }

    /// The node that made an instruction.
    pub(crate) fn origin(&self, index: usize) -> Value {
        self.heap.cells[heap::pointer(self.instructions[index]) - 1]
    }

    /// One word of one instruction.
    pub fn word(&self, instruction: usize, word: usize) -> String {
        self.words().text(Word(self.row(instruction)[word])).into_owned()
    }

    /// The last word of an instruction, which on the accumulator machine is its operand.
    pub fn last_word(&self, instruction: usize) -> String {
        self.word(instruction, self.row(instruction).len() - 1)
    }

    /// One instruction, as its machine prints it.
    pub fn line(&self, machine: Machine, index: usize) -> String {
        let mut line = String::new();
        self.write_line(machine, index, &mut line);
        line
    }

    fn write_line(&self, machine: Machine, index: usize, out: &mut String) {
        let (words, row) = (self.words(), self.row(index));
        let sign = |at: usize| {
            Some(Word(row[at]))
                .filter(|word| word.number().is_none())
                .map_or("", |word| words.stem(word))
        };
        for (at, &word) in row.iter().enumerate() {
            let prefix = || matches!(sign(at - 1), "&" | "*") && (at == 1 || sign(at - 2) == "=");
            let tight = at == 0
                || matches!(sign(at), ":" | "," | "[" | "]")
                || sign(at - 1) == "["
                || prefix();
            if !tight && machine != Machine::Text {
                out.push(' ');
            }
            words.write(Word(word), out);
        }
    }

    /// The whole listing, an instruction a line.
    pub fn text(&self, machine: Machine) -> String {
        let mut text = String::new();
        for index in 0..self.len() {
            self.write_line(machine, index, &mut text);
            text.push('\n');
        }
        text
    }

    /// Three-address code as a table of records.
    pub fn records(&self, form: RecordForm) -> Result<String, Malformed> {
        records::write(*self, form)
    }
}

/// A listing that was read from a text.
pub struct ListingText {
    heap: Heap,
    code: Value,
    lines: Vec<Range<usize>>,
}

impl ListingText {
    /// Splits a text into instructions. Whether they make sense is for the loader to say.
    pub fn read(machine: Machine, text: &str) -> Result<Self, Problem> {
        let blanked =
            (machine == Machine::JackVm).then(|| super::jack::blank_comments(text)).transpose()?;
        let (text, mut start) = (blanked.as_deref().unwrap_or(text), 0);
        let numbered = text.split_inclusive('\n').map(|line| {
            start += line.len();
            (start - line.len()..start - line.len() + line.trim_end().len(), line)
        });
        let mut heap = Heap::new(Words::new());
        let (mut rows, mut lines) = (Vec::new(), Vec::new());
        let mut add = |range: Range<usize>, words: Vec<&str>| {
            if !words.is_empty() {
                let words: Vec<Value> =
                    words.into_iter().map(|word| heap.words.intern(word).0).collect();
                rows.push(heap.sequence(words));
                lines.push(range);
            }
        };
        if machine == Machine::JackVm {
            numbered.for_each(|(range, line)| match bundle::name_in(line) {
                // It says whose the static variables are.
                Some(_) => add(range, vec![line.trim_end()]),
                None => add(range, line.split_whitespace().collect()),
            });
        } else if machine != Machine::ThreeAddress {
            numbered
                .for_each(|(range, line)| add(range, split(&plain_dashes(without_comment(line)))));
        } else if records::is_records(text) {
            records::read(numbered)?
                .into_iter()
                .for_each(|(range, line)| add(range, three_address::split(&line)));
        } else {
            numbered
                .for_each(|(range, line)| add(range, three_address::split(&plain_dashes(line))));
        }
        let code = heap.sequence(rows);
        Ok(ListingText { heap, code, lines })
    }

    /// The instructions.
    pub fn listing(&self) -> Listing<'_> {
        Listing::new(&self.heap, self.code)
    }

    /// Points a loader's complaint at its line of the text.
    pub fn locate(&self, malformed: Malformed) -> Problem {
        let range = self.lines.get(malformed.instruction).cloned().unwrap_or_default();
        Problem { range, message: malformed.message }
    }
}

pub fn without_comment(line: &str) -> &str {
    let line = line.split_once("--").map_or(line, |(code, _)| code);
    let line = line.split_once("//").map_or(line, |(code, _)| code);
    line.split_once([';', '#', '%']).map_or(line, |(code, _)| code)
}

/// Words part at white space, and a colon is a word of its own.
fn split(line: &str) -> Vec<&str> {
    let pieces = line.split_whitespace().flat_map(|word| word.split_inclusive(':'));
    let words =
        pieces.flat_map(|piece| piece.strip_suffix(':').map_or([piece, ""], |label| [label, ":"]));
    words.filter(|word| !word.is_empty()).collect()
}
