//! What libFuzzer does to an input, to get the next one.
//!
//! Its own changes begin with a few bytes, which make programs too small to show much, and keep
//! near programs that have passed. So most inputs are drawn afresh, and the rest are guided.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// A generator draws a program's habits first, and its phrases from the bytes that follow.
const MOST_KEPT: usize = 512;

/// Changes the first `size` bytes of `data` into at most `most`, and says how many.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed.into());
    let kept = match random.next_u32() % 8 {
        0 => return libfuzzer_sys::fuzzer_mutate(data, size, most),
        1 => (random.next_u32() as usize % MOST_KEPT).min(size).min(most),
        _ => 0,
    };
    random.fill_bytes(&mut data[kept..most]);
    most
}
