//! Frees what a run no longer needs.
//!
//! Values have no tags, and the interpreter keeps some on Rust's stack, so the whole heap is never
//! traced. A *region* is all that was made since a loop or a call began. Between two turns, or at
//! the return, only two things can point into it: the result, and older cells that were assigned
//! meanwhile. Both have known types. What they reach slides down, in order, and the rest is freed.

use crate::heap::{self, Heap};
use crate::model::{Model, Type, Value};
use crate::words::Word;

/// A region is left alone until it has so many bytes.
const MIN_REGION: usize = 1 << 20;

/// What a live cell holds, and so how it is rewritten.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Dead,
    Plain,
    Pointer,
    TwoPointers,
    Word,
}

#[derive(Default)]
pub struct Collector {
    /// The cells that have been assigned, each with the index of its type.
    assigned: Vec<(usize, u32)>,
    /// The size of the heap before which no call's region is collected.
    due: usize,
}

#[derive(Clone, Copy)]
pub struct Region {
    cells: usize,
    stems: usize,
    bytes: usize,
    /// The size of the heap at which a loop collects it again.
    due: usize,
}

impl Region {
    #[inline]
    pub fn begin(heap: &Heap) -> Self {
        let bytes = heap.bytes();
        let (cells, stems) = (heap.cells.len(), heap.words.stems());
        Region { cells, stems, bytes, due: bytes + MIN_REGION }
    }

    #[inline]
    pub fn is_due(&self, heap: &Heap) -> bool {
        heap.bytes() > self.due
    }
}

impl Collector {
    #[inline]
    pub fn note_assignment(&mut self, heap: &mut Heap, cell: usize, ty: u32) {
        if !heap.set_assigned(cell, true) {
            self.assigned.push((cell, ty));
        }
    }

    /// What survives one return is not traced again at each of the next.
    pub fn is_due(&self, heap: &Heap) -> bool {
        heap.bytes() > self.due
    }

    /// Gives the result at its new place.
    pub fn collect(
        &mut self,
        model: &Model,
        heap: &mut Heap,
        region: &mut Region,
        (result, ty): (Value, &Type),
    ) -> Value {
        heap.forget_flattenings(region.cells);
        self.assigned.retain(|&(cell, _)| {
            heap.set_assigned(cell, cell < region.cells);
            cell < region.cells
        });
        let type_of = |index: u32| &model.meaning.assigned_types[index as usize];
        let roots = self.assigned.iter().map(|&(cell, ty)| (heap.cells[cell], type_of(ty)));
        let live = Marker::new(model, heap, region).trace(roots.chain([(result, ty)]));
        let moves = Moves::new(region, &live);
        for &(cell, ty) in &self.assigned {
            heap.cells[cell] = moves.apply(mark_of(type_of(ty)), heap.cells[cell]);
        }
        let mut end = region.cells;
        for (cell, &mark) in (region.cells..).zip(&live.cells) {
            if mark != Mark::Dead {
                heap.cells[end] = moves.apply(mark, heap.cells[cell]);
                end += 1;
            }
        }
        heap.cells.truncate(end);
        heap.words.retain(region.stems, &live.stems);
        let traced = heap.bytes() - region.bytes + self.assigned.len() * size_of::<Value>();
        self.due = heap.bytes() + MIN_REGION.max(traced);
        region.due = self.due;
        moves.apply(mark_of(ty), result)
    }
}

fn mark_of(ty: &Type) -> Mark {
    match ty {
        Type::Int | Type::Float | Type::Bool | Type::Phrase(_) => Mark::Plain,
        Type::Text => Mark::Word,
        _ => Mark::Pointer,
    }
}

/// The cells and the stems of a region, from its beginning.
struct Live {
    cells: Vec<Mark>,
    stems: Vec<bool>,
}

struct Marker<'a> {
    model: &'a Model,
    heap: &'a Heap,
    region: Region,
    live: Live,
    pending: Vec<(Value, &'a Type)>,
}

impl<'a> Marker<'a> {
    fn new(model: &'a Model, heap: &'a Heap, region: &Region) -> Self {
        let live = Live {
            cells: vec![Mark::Dead; heap.cells.len() - region.cells],
            stems: vec![false; heap.words.stems() - region.stems],
        };
        Marker { model, heap, region: *region, live, pending: Vec::new() }
    }

    fn trace(mut self, roots: impl Iterator<Item = (Value, &'a Type)>) -> Live {
        self.pending.extend(roots);
        while let Some((value, ty)) = self.pending.pop() {
            self.scan(value, ty);
        }
        self.live
    }

    /// True if the cell is in the region, and had no mark.
    fn mark(&mut self, cell: usize, mark: Mark) -> bool {
        let Some(index) = cell.checked_sub(self.region.cells) else { return false };
        std::mem::replace(&mut self.live.cells[index], mark) == Mark::Dead
    }

    fn visit(&mut self, cell: usize, ty: &'a Type) {
        if self.mark(cell, mark_of(ty)) && mark_of(ty) != Mark::Plain {
            self.pending.push((self.heap.cells[cell], ty));
        }
    }

    fn scan(&mut self, value: Value, ty: &'a Type) {
        let start = heap::pointer(value);
        let items = start..start + heap::length(value);
        match ty {
            Type::Int | Type::Float | Type::Bool | Type::Phrase(_) => {}
            Type::Text => {
                if let Some(index) = Word(value).stem().checked_sub(self.region.stems) {
                    self.live.stems[index] = true;
                }
            }
            _ if start < self.region.cells => {}
            Type::Cell(contents) => {
                self.visit(start, contents);
                self.mark(start + 1, Mark::Plain);
            }
            Type::Tuple(parts) => (start..).zip(parts).for_each(|(cell, ty)| self.visit(cell, ty)),
            Type::Data(data) => {
                let fields = &self.model.data[*data].constructors[heap::length(value)].fields;
                (start..).zip(fields).for_each(|(cell, (_, ty))| self.visit(cell, ty));
            }
            Type::Sequence(_) | Type::Code if heap::is_joined(value) => {
                (start..start + 2).for_each(|half| self.visit(half, ty));
            }
            Type::Sequence(item) => items.for_each(|cell| self.visit(cell, item)),
            Type::Code => items.for_each(|cell| self.scan_instruction(cell)),
            Type::Set(key) => self.scan_table(start, ty, [key, &Type::Int]),
            Type::Map(key, value) => self.scan_table(start, ty, [key, value]),
        }
    }

    fn scan_instruction(&mut self, cell: usize) {
        let words = self.heap.cells[cell];
        self.mark(cell, Mark::Pointer);
        self.mark(heap::pointer(words) - 1, Mark::Plain);
        let cells = (heap::pointer(words)..).take(heap::length(words));
        cells.for_each(|word| self.visit(word, &Type::Text));
    }

    fn scan_table(&mut self, node: usize, table: &'a Type, [key, value]: [&'a Type; 2]) {
        if self.mark(node, Mark::Pointer) {
            self.mark(node + 1, Mark::TwoPointers);
            let entry = self.heap.cells[node] as usize;
            self.visit(entry, key);
            self.visit(entry + 1, value);
            self.pending.extend(self.heap.subtrees(node).map(|below| (below as Value, table)));
        }
    }
}

/// Where each cell and each stem of a region goes.
struct Moves {
    region: Region,
    cells: Vec<u32>,
    stems: Vec<u32>,
}

impl Moves {
    fn new(region: &Region, live: &Live) -> Self {
        fn places(first: usize, is_live: impl Iterator<Item = bool>) -> Vec<u32> {
            let mut next = first as u32;
            // An empty sequence may point just past the end.
            let place = |is_live| {
                let place = next;
                next += u32::from(is_live);
                place
            };
            is_live.chain([false]).map(place).collect()
        }
        Moves {
            region: *region,
            cells: places(region.cells, live.cells.iter().map(|&mark| mark != Mark::Dead)),
            stems: places(region.stems, live.stems.iter().copied()),
        }
    }

    fn apply(&self, mark: Mark, value: Value) -> Value {
        let moved = |old: usize, first: usize, places: &[u32]| {
            old.checked_sub(first).map_or(old, |index| places[index] as usize)
        };
        let cell = |old| moved(old, self.region.cells, &self.cells);
        let (high, low) = ((value >> 32) as usize, heap::pointer(value));
        match mark {
            Mark::Dead | Mark::Plain => value,
            Mark::Pointer => heap::pack(high, cell(low)),
            Mark::TwoPointers => heap::pack(cell(high), cell(low)),
            Mark::Word => heap::pack(moved(high, self.region.stems, &self.stems), low),
        }
    }
}
