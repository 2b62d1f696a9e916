//! Choices, drawn from bytes.
//!
//! A search that backs up needs new choices even when the bytes have run out, so a generator of
//! numbers then takes over. It is seeded by the bytes, of which everything stays a function.

pub struct Dice<'a> {
    bytes: std::slice::Iter<'a, u8>,
    state: u64,
}

impl<'a> Dice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let state = bytes.iter().take(8).fold(0, |state, &byte| state << 8 | u64::from(byte));
        Dice { bytes: bytes.iter(), state }
    }

    pub fn seeded(seed: u64) -> Self {
        Dice { bytes: [].iter(), state: seed }
    }

    #[inline]
    fn byte(&mut self) -> usize {
        if let Some(&byte) = self.bytes.next() {
            return byte.into();
        }
        // The multiplier and the increment are Knuth's.
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 56) as usize
    }

    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        match bound {
            0..=32 => (self.byte() * bound) >> 8,
            _ => ((self.byte() << 8 | self.byte()) * bound) >> 16,
        }
    }

    pub fn between(&mut self, low: u32, high: u32) -> u32 {
        low + self.below((high - low + 1) as usize) as u32
    }

    #[inline]
    pub fn percent(&mut self, chance: u32) -> bool {
        chance > 0 && (255 - self.byte() as u32) * 100 + 50 < chance * 256
    }

    /// How many times in a row something with this chance comes about.
    pub fn streak(&mut self, chance: u32) -> u32 {
        (0..64).take_while(|_| self.percent(chance)).count() as u32
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn any<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.below(items.len()))
    }

    /// One of the items that have a weight.
    pub fn weighted<T: Copy>(
        &mut self,
        items: impl Iterator<Item = (T, f32)> + Clone,
    ) -> Option<T> {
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
}
