//! Persistent sets and maps, as digital search trees over the keys' hashes.
//!
//! A table is its size and a pointer to its root. A tree node is a key, a value and two
//! subtrees. An update copies one path, so an environment costs O(log n) to extend.

use super::heap::{self, Heap};
use super::interpreter::{Evaluated, Interpreter};
use crate::model::{Type, Value};

const KEY: usize = 0;
const VALUE: usize = 1;
const SUBTREES: usize = 2;
const NODE_SIZE: usize = 4;

impl Heap {
    /// The entries of a table, in no useful order.
    pub fn entries(&self, table: Value) -> Vec<(Value, Value)> {
        let mut entries = Vec::with_capacity(heap::length(table));
        let mut pending = vec![heap::pointer(table)];
        while let Some(node) = pending.pop() {
            if node != 0 {
                entries.push((self.cells[node + KEY], self.cells[node + VALUE]));
                pending.extend([0, 1].map(|side| self.cells[node + SUBTREES + side] as usize));
            }
        }
        entries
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

    pub fn find(&mut self, ty: &Type, table: Value, key: Value) -> Evaluated<Option<Value>> {
        let mut hash = self.inspect(|values| values.hash(ty, key))?;
        let mut node = heap::pointer(table);
        while node != 0 {
            if self.equal(ty, self.heap.cells[node + KEY], key)? {
                return Ok(Some(self.heap.cells[node + VALUE]));
            }
            node = self.heap.cells[node + SUBTREES + turn(&mut hash)] as usize;
        }
        Ok(None)
    }

    pub fn put(&mut self, ty: &Type, table: Value, key: Value, value: Value) -> Evaluated {
        let mut hash = self.inspect(|values| values.hash(ty, key))?;
        let (root, mut node) = (self.heap.cells.len(), heap::pointer(table));
        while node != 0 {
            let copy = self.heap.cells.len();
            self.heap.cells.extend_from_within(node..node + NODE_SIZE);
            if self.equal(ty, self.heap.cells[copy + KEY], key)? {
                self.heap.cells[copy + VALUE] = value;
                return Ok(heap::pack(heap::length(table), root));
            }
            let subtree = &mut self.heap.cells[copy + SUBTREES + turn(&mut hash)];
            node = std::mem::replace(subtree, (copy + NODE_SIZE) as Value) as usize;
        }
        self.heap.cells.extend([key, value, 0, 0]);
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
