//! Dependency graphs over the attributes of one symbol, or of one production.

use crate::model::{Model, Place, Production};
use fixedbitset::FixedBitSet;

/// A pair `(from, to)` says that `to` needs `from`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Relation {
    size: usize,
    bits: FixedBitSet,
}

impl Relation {
    pub fn new(size: usize) -> Self {
        Relation { size, bits: FixedBitSet::with_capacity(size * size) }
    }

    pub fn holds(&self, from: usize, to: usize) -> bool {
        self.bits[from * self.size + to]
    }

    /// Returns whether the pair is new.
    fn add(&mut self, from: usize, to: usize) -> bool {
        !self.bits.put(from * self.size + to)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.bits.ones().map(|bit| (bit / self.size, bit % self.size))
    }
}

/// The graph of a production: a vertex for each attribute of each occurrence, and each local.
#[derive(Debug, Clone)]
pub struct Dependencies {
    /// The first vertex of each occurrence.
    offsets: Vec<usize>,
    pub relation: Relation,
}

impl Dependencies {
    pub fn new(model: &Model, production: &Production) -> Self {
        let (mut offsets, mut size) = (Vec::new(), 0);
        for (occurrence, &symbol) in production.symbols.iter().enumerate() {
            offsets.push(size);
            size += model.symbols[symbol].attributes.len();
            size += if occurrence == 0 { production.locals.len() } else { 0 };
        }
        let mut graph = Dependencies { offsets, relation: Relation::new(size) };
        for rule in &production.rules {
            let Some(target) = rule.target() else { continue };
            for &read in &rule.reads {
                graph.relation.add(graph.vertex(read), graph.vertex(target));
            }
        }
        graph
    }

    fn vertex(&self, place: Place) -> usize {
        self.offsets[place.occurrence as usize] + place.slot as usize
    }

    fn place(&self, vertex: usize) -> Place {
        let occurrence = self.offsets.partition_point(|&offset| offset <= vertex) - 1;
        Place::new(occurrence, vertex - self.offsets[occurrence])
    }

    /// Adds what a symbol's attributes need of each other. Returns whether any of it is new.
    pub fn paste(&mut self, occurrence: usize, among: &Relation) -> bool {
        let offset = self.offsets[occurrence];
        among
            .pairs()
            .fold(false, |news, (from, to)| news | self.relation.add(offset + from, offset + to))
    }

    /// The reverse of [`Self::paste`].
    pub fn project(&self, occurrence: usize, among: &mut Relation) -> bool {
        let (offset, mut news) = (self.offsets[occurrence], false);
        for from in 0..among.size {
            for to in (0..among.size).filter(|to| self.relation.holds(offset + from, offset + to)) {
                news |= among.add(from, to);
            }
        }
        news
    }

    /// Takes the transitive closure, and returns whether it is free of cycles.
    pub fn close(&mut self) -> bool {
        let Relation { size, bits } = &mut self.relation;
        let mut onward = Vec::new();
        for via in 0..*size {
            onward.clear();
            onward.extend((0..*size).filter(|to| bits[via * *size + to]));
            for from in 0..*size {
                if bits[from * *size + via] {
                    onward.iter().for_each(|to| bits.insert(from * *size + to));
                }
            }
        }
        (0..self.relation.size).all(|vertex| !self.relation.holds(vertex, vertex))
    }

    /// A shortest cycle, each place needed by the next.
    pub fn cycle(&self) -> Option<Vec<Place>> {
        let vertices = 0..self.relation.size;
        let through = |start: usize| {
            let mut paths = std::collections::VecDeque::from([vec![start]]);
            let mut seen = vec![false; vertices.len()];
            while let Some(path) = paths.pop_front() {
                for next in
                    vertices.clone().filter(|&next| self.relation.holds(path[path.len() - 1], next))
                {
                    if next == start {
                        return Some(path);
                    } else if !std::mem::replace(&mut seen[next], true) {
                        paths.push_back([&path[..], &[next]].concat());
                    }
                }
            }
            None
        };
        let shortest = vertices.clone().filter_map(through).min_by_key(Vec::len)?;
        Some(shortest.into_iter().map(|vertex| self.place(vertex)).collect())
    }
}
