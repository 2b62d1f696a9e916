//! Choices, drawn from bytes. Every generator uses these, so that a fuzzer can steer it.

#![allow(missing_docs, reason = "only the harness uses this, and it is no part of the interface")]

pub struct Dice<'a> {
    bytes: &'a [u8],
    /// The state of a generator of numbers that takes over when the bytes run out. Without one,
    /// every choice is then the first and simplest.
    state: Option<u64>,
}

impl<'a> Dice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Dice { bytes, state: None }
    }

    /// For a search that backs up, and so needs new choices. They are still a function of the bytes.
    pub fn endless(bytes: &'a [u8]) -> Self {
        let seed = bytes.iter().take(8).fold(0, |seed, &byte| seed << 8 | u64::from(byte));
        Dice { bytes, ..Dice::seeded(seed) }
    }

    pub fn seeded(seed: u64) -> Self {
        Dice { bytes: &[], state: Some(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ seed >> 32) }
    }

    /// The bytes that it has not used.
    pub fn rest(&self) -> &'a [u8] {
        self.bytes
    }

    pub fn is_spent(&self) -> bool {
        self.bytes.is_empty()
    }

    #[inline]
    fn byte(&mut self) -> usize {
        if let Some(&byte) = self.bytes.split_off_first() {
            return byte.into();
        }
        let Some(state) = &mut self.state else { return 0 };
        // The multiplier and the increment are Knuth's.
        *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (*state >> 56) as usize
    }

    pub fn bits(&mut self) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|_| self.byte() as u8))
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

    /// The same for a count.
    pub fn count(&mut self, least: u32, most: u32) -> u32 {
        self.between(least.into(), most.into()) as u32
    }

    #[inline]
    pub fn percent(&mut self, chance: u32) -> bool {
        (255 - self.byte() as u32) * 100 + 50 < chance * 256
    }

    /// The same for a chance that need not be whole.
    pub fn chance(&mut self, percent: f32) -> bool {
        (65_535 - self.below(65_536)) as f32 * 100.0 < percent * 65_536.0
    }

    /// How many times in a row something with this chance comes about.
    pub fn streak(&mut self, chance: u32) -> u32 {
        (0..64).take_while(|_| self.percent(chance)).count() as u32
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn any<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.below(items.len()))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, last - self.below(last + 1)));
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

    /// One of the items that have a weight, however many they are and however far apart the weights.
    pub fn choose<T: Copy>(&mut self, items: impl Iterator<Item = (T, f32)> + Clone) -> Option<T> {
        let items = items.filter(|&(_, weight)| weight > 0.0);
        let (count, total) =
            items.clone().fold((0, 0.0), |(count, total), (_, weight)| (count + 1, total + weight));
        let mut rest = if count > 1 { total * self.below(1 << 16) as f32 / 65536.0 } else { 0.0 };
        let mut chosen = None;
        for (item, weight) in items {
            (chosen, rest) = (Some(item), rest - weight);
            if rest < 0.0 {
                break;
            }
        }
        chosen
    }

    /// Swarm testing: a program leaves out some features and overdoes a few others.
    pub fn swarm(&mut self, allowed: bool, weight: u32) -> u32 {
        self.pick(&[0, 0, 0, 1, 1, 1, 1, 1, 2, 4]) * weight * u32::from(allowed)
    }
}

#[cfg(test)]
mod tests {
    use super::Dice;

    #[test]
    fn without_bytes_every_choice_is_the_first() {
        let dice = &mut Dice::new(&[]);
        assert_eq!((dice.below(1000), dice.percent(99), dice.streak(90)), (0, false, 0));
        assert_eq!(dice.choose([('a', 0.0), ('b', 0.1), ('c', 9.0)].into_iter()), Some('b'));
    }

    #[test]
    fn choices_follow_their_weights() {
        let (dice, mut counts) = (&mut Dice::seeded(1), [0; 3]);
        for _ in 0..4000 {
            counts[dice.choose([1.0, 0.0, 3.0].into_iter().enumerate()).unwrap()] += 1;
        }
        assert!((900..1100).contains(&counts[0]) && counts[1] == 0, "{counts:?}");
    }
}
