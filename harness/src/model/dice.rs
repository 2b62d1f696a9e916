//! Choices, drawn from bytes. When the bytes run out, every choice is the first and simplest.

use arbitrary::Unstructured;
use enum_map::{EnumArray, EnumMap};

pub struct Dice<'a, 'b>(pub &'a mut Unstructured<'b>);

impl Dice<'_, '_> {
    #[inline]
    fn byte(&mut self) -> usize {
        self.0.bytes(1).map_or(0, |bytes| bytes[0].into())
    }

    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        match bound {
            0..=64 => (self.byte() * bound) >> 8,
            _ => ((self.byte() << 8 | self.byte()) * bound) >> 16,
        }
    }

    #[inline]
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    #[inline]
    pub fn percent(&mut self, chance: u32) -> bool {
        (255 - self.byte() as u32) * 100 + 50 < chance * 256
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// The index of one weight, or 0 if all are zero.
    #[inline]
    pub fn weighted(&mut self, weights: &[u32]) -> usize {
        let mut rest = (self.byte() as u32 * 2 + 1) * weights.iter().sum::<u32>() / 512;
        let passes = |&weight: &u32| rest.checked_sub(weight).map(|left| rest = left).is_none();
        weights.iter().position(passes).unwrap_or(0)
    }

    /// One row of a table, in which each has whether it is possible and its weight.
    pub fn row<T: Copy, const N: usize>(&mut self, table: [(bool, u32, T); N]) -> T {
        table[self.weighted(&table.map(|(possible, weight, _)| weight * u32::from(possible)))].2
    }

    /// One key of a table of weights.
    #[inline]
    pub fn kind<K: EnumArray<u32>>(&mut self, weights: &EnumMap<K, u32>) -> K {
        K::from_usize(self.weighted(weights.as_slice()))
    }

    /// Swarm testing: a program leaves out some features and overdoes a few others.
    pub fn swarm(&mut self, allowed: bool, weight: u32) -> u32 {
        self.pick(&[0, 0, 0, 1, 1, 1, 1, 1, 2, 4]) * weight * u32::from(allowed)
    }

    pub fn bits(&mut self) -> u64 {
        self.0.arbitrary().unwrap_or(0)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, last - self.below(last + 1)));
    }
}
