//! Persistent sets and maps, as digital search trees over the keys' hashes.
//!
//! A table is its size and a pointer to its root. An update copies one path, so an environment
//! costs O(log n) to extend. To keep that small, a tree node is only two cells: a pointer to a key
//! and its value, and the pointers to both subtrees.

use super::interpreter::{Evaluated, Interpreter, Miss};
use super::observer::Event;
use crate::heap::{self, Heap};
use crate::model::{Type, Value};
use crate::words::Word;

impl Heap {
    /// The entries of a table, in no useful order.
    pub fn entries(&self, table: Value) -> Vec<(Value, Value)> {
        let mut entries = Vec::with_capacity(heap::length(table));
        let mut pending = vec![heap::pointer(table)];
        while let Some(node) = pending.pop() {
            if node != 0 {
                entries.push(self.entry(node));
                pending.extend(self.subtrees(node));
            }
        }
        entries
    }

    /// The entry that the bits of `path`, below its highest, lead to or towards. There must be one.
    pub fn some_entry(&self, table: Value, mut path: usize) -> (Value, Value) {
        let mut node = heap::pointer(table);
        while path > 1 {
            let subtrees = self.subtrees(node);
            let Some(below) = [path & 1, !path & 1].into_iter().find(|&side| subtrees[side] != 0)
            else {
                break;
            };
            (node, path) = (subtrees[below], path >> 1);
        }
        self.entry(node)
    }

    fn entry(&self, node: usize) -> (Value, Value) {
        let entry = self.cells[node] as usize;
        (self.cells[entry], self.cells[entry + 1])
    }

    pub(super) fn subtrees(&self, node: usize) -> [usize; 2] {
        [heap::length(self.cells[node + 1]), heap::pointer(self.cells[node + 1])]
    }

    fn add_node(&mut self, entry: Value, [left, right]: [usize; 2]) {
        self.cells.extend([entry, heap::pack(left, right)]);
    }
}

/// Which subtree to take next.
fn turn(hash: &mut u64) -> usize {
    *hash = hash.rotate_left(1);
    (*hash & 1) as usize
}

impl Interpreter<'_> {
    #[inline]
    pub fn equal(&mut self, ty: &Type, a: Value, b: Value) -> Evaluated<bool> {
        if a == b || matches!(ty, Type::Int | Type::Text | Type::Bool) {
            return Ok(a == b);
        }
        self.inspect(|values| values.compare(ty, a, b).is_eq())
    }

    #[inline]
    fn hash(&mut self, ty: &Type, key: Value) -> Evaluated<u64> {
        match ty {
            Type::Text => Ok(self.heap.words.hash(Word(key))),
            _ => self.inspect(|values| values.hash(ty, key)),
        }
    }

    #[inline]
    pub fn find_name(&mut self, table: Value, name: Word) -> Option<Value> {
        let (mut hash, mut node) = (self.heap.words.hash(name), heap::pointer(table));
        while node != 0 {
            let (known, value) = self.heap.entry(node);
            if known == name.0 {
                self.notify(Event::Load(self.heap.cells[node] as usize));
                return Some(value);
            }
            node = self.heap.subtrees(node)[turn(&mut hash)];
        }
        self.note_miss(name, table, false);
        None
    }

    #[inline]
    pub(super) fn note_miss(&mut self, key: Word, among: Value, is_sequence: bool) {
        if let Some(misses) = self.scratch.misses.as_mut().filter(|_| key != Word::EMPTY) {
            misses.push(Miss { node: self.node, key, among, is_sequence });
        }
    }

    pub fn find(&mut self, ty: &Type, table: Value, key: Value) -> Evaluated<Option<Value>> {
        if *ty == Type::Text {
            return Ok(self.find_name(table, Word(key)));
        }
        let mut hash = self.hash(ty, key)?;
        let mut node = heap::pointer(table);
        while node != 0 {
            let (known, value) = self.heap.entry(node);
            if self.equal(ty, known, key)? {
                self.notify(Event::Load(self.heap.cells[node] as usize));
                return Ok(Some(value));
            }
            node = self.heap.subtrees(node)[turn(&mut hash)];
        }
        Ok(None)
    }

    pub fn put(&mut self, ty: &Type, table: Value, key: Value, value: Value) -> Evaluated {
        let mut hash = self.hash(ty, key)?;
        let entry = heap::pointer(self.heap.sequence([key, value])) as Value;
        let (root, mut node) = (self.heap.cells.len(), heap::pointer(table));
        while node != 0 {
            let mut subtrees = self.heap.subtrees(node);
            if self.equal(ty, self.heap.entry(node).0, key)? {
                self.notify(Event::Shadow(self.heap.cells[node] as usize));
                self.heap.add_node(entry, subtrees);
                return Ok(heap::pack(heap::length(table), root));
            }
            let after_this_copy = self.heap.cells.len() + 2;
            let below = std::mem::replace(&mut subtrees[turn(&mut hash)], after_this_copy);
            self.heap.add_node(self.heap.cells[node], subtrees);
            node = below;
        }
        self.heap.add_node(entry, [0, 0]);
        Ok(heap::pack(heap::length(table) + 1, root))
    }

    /// Where both have a key, the right one's value wins. The smaller is added to the larger.
    pub fn union(&mut self, ty: &Type, left: Value, right: Value) -> Evaluated {
        let right_is_larger = heap::length(right) > heap::length(left);
        let (mut table, smaller) = if right_is_larger { (right, left) } else { (left, right) };
        self.spend(heap::length(smaller))?;
        for (key, value) in self.heap.entries(smaller) {
            if !right_is_larger || self.find(ty, table, key)?.is_none() {
                table = self.put(ty, table, key, value)?;
            }
        }
        Ok(table)
    }
}
