//! The arena for the compound values of one translation.
//!
//! A sequence is its length and a pointer: to its items, or to two sequences that it joins. So
//! concatenation is O(1). Code is a sequence of instructions, each a flat sequence of words with
//! its origin in the cell before. A record is a tag and a pointer to its fields. A `cell` of run
//! rules is a pointer to its contents, which are followed by a serial number and a flag.

use crate::model::Value;
use crate::words::Words;

const JOINED: Value = 1 << 63;
pub const EMPTY: Value = 0;
pub const CELL_SIZE: usize = 2;

#[derive(Debug, Clone)]
pub struct Heap {
    pub cells: Vec<Value>,
    pub words: Words,
    pending: Vec<Value>,
    /// How many `cell`s have been made. A cell's hash must not change when the collector moves it.
    serials: Value,
    /// Where a flat sequence has taken the place of two halves, and those halves.
    flattenings: Vec<(usize, [Value; 2])>,
}

#[inline]
pub fn is_joined(sequence: Value) -> bool {
    sequence & JOINED != 0
}

#[inline]
pub fn pack(length_or_tag: usize, pointer: usize) -> Value {
    (length_or_tag as Value) << 32 | pointer as Value
}

/// The length of a sequence, set or map, or the tag of a record.
#[inline]
pub fn length(value: Value) -> usize {
    ((value & !JOINED) >> 32) as usize
}

#[inline]
pub fn pointer(value: Value) -> usize {
    value as u32 as usize
}

impl Heap {
    pub fn new(words: Words) -> Self {
        // Cell 0 is never handed out, so that 0 can mean "none".
        Heap { cells: vec![0], words, pending: Vec::new(), serials: 0, flattenings: Vec::new() }
    }

    pub fn reset(&mut self, stems: usize) {
        self.cells.truncate(1);
        self.words.truncate(stems);
        self.serials = 0;
        self.flattenings.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Value>() + self.words.bytes()
    }

    #[inline]
    pub fn new_cell(&mut self, contents: Value) -> usize {
        self.serials += 1;
        self.cells.extend([contents, self.serials << 1]);
        self.cells.len() - CELL_SIZE
    }

    pub fn serial(&self, cell: usize) -> Value {
        self.cells[cell + 1] >> 1
    }

    /// Sets the flag by which the collector notes a cell only once, and gives what it was.
    #[inline]
    pub fn set_assigned(&mut self, cell: usize, is_assigned: bool) -> bool {
        let old = self.cells[cell + 1];
        self.cells[cell + 1] = old & !1 | Value::from(is_assigned);
        old & 1 == 1
    }

    /// Leaves no sequence before `end` pointing to a flat copy that was made later.
    pub fn forget_flattenings(&mut self, end: usize) {
        for (at, halves) in self.flattenings.drain(..).filter(|(at, _)| *at < end) {
            self.cells[at..at + 2].copy_from_slice(&halves);
        }
    }

    #[inline]
    pub fn reserve(&mut self, cells: usize) -> usize {
        let start = self.cells.len();
        self.cells.resize(start + cells, 0);
        start
    }

    pub fn sequence(&mut self, items: impl IntoIterator<Item = Value>) -> Value {
        let start = self.cells.len();
        self.cells.extend(items);
        pack(self.cells.len() - start, start)
    }

    #[inline]
    pub fn append(&mut self, left: Value, right: Value) -> Value {
        if length(left) == 0 {
            return right;
        } else if length(right) == 0 {
            return left;
        }
        self.cells.extend([left, right]);
        JOINED | pack(length(left) + length(right), self.cells.len() - 2)
    }

    /// The same sequence with its items side by side. The work is remembered.
    #[inline]
    pub fn flatten(&mut self, sequence: Value) -> Value {
        if sequence & JOINED == 0 { sequence } else { self.flatten_joined(sequence) }
    }

    fn flatten_joined(&mut self, sequence: Value) -> Value {
        let halves = pointer(sequence);
        if self.cells[halves + 1] == EMPTY {
            return self.cells[halves];
        }
        // Filled from the back, since most sequences grow at their end.
        let start = self.reserve(length(sequence));
        let mut end = self.cells.len();
        let mut part = sequence;
        loop {
            while part & JOINED != 0 {
                self.pending.push(self.cells[pointer(part)]);
                part = self.cells[pointer(part) + 1];
            }
            for from in (pointer(part)..pointer(part) + length(part)).rev() {
                end -= 1;
                self.cells[end] = self.cells[from];
            }
            let Some(next) = self.pending.pop() else { break };
            part = next;
        }
        let flat = pack(length(sequence), start);
        self.flattenings.push((halves, [self.cells[halves], self.cells[halves + 1]]));
        self.cells[halves..halves + 2].copy_from_slice(&[flat, EMPTY]);
        flat
    }

    #[inline]
    pub fn items(&self, flat: Value) -> &[Value] {
        &self.cells[pointer(flat)..pointer(flat) + length(flat)]
    }

    /// The items of any sequence, in order.
    pub fn walk(&self, sequence: Value) -> impl Iterator<Item = Value> {
        let mut pending = vec![sequence];
        let flat_parts = std::iter::from_fn(move || {
            let mut part = pending.pop()?;
            while part & JOINED != 0 {
                pending.push(self.cells[pointer(part) + 1]);
                part = self.cells[pointer(part)];
            }
            Some(self.items(part))
        });
        flat_parts.flatten().copied()
    }

    /// The last item of a sequence that is not empty.
    pub fn last(&self, mut sequence: Value) -> Value {
        while sequence & JOINED != 0 {
            let halves = &self.cells[pointer(sequence)..];
            sequence = if halves[1] == EMPTY { halves[0] } else { halves[1] };
        }
        self.cells[pointer(sequence) + length(sequence) - 1]
    }
}
