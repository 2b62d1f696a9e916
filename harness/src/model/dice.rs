//! The dice of the generators, over a fuzzer's bytes.

use arbitrary::Unstructured;
use enum_map::{EnumArray, EnumMap};
pub use faithful_compiler::dice::Dice;

/// Lends some bytes to dice, and keeps those that they leave.
pub fn with_dice<'b, T>(bytes: &mut Unstructured<'b>, work: impl FnOnce(&mut Dice<'b>) -> T) -> T {
    let mut dice = Dice::new(std::mem::replace(bytes, Unstructured::new(&[])).take_rest());
    let result = work(&mut dice);
    *bytes = Unstructured::new(dice.rest());
    result
}

/// One key of a table of weights.
#[inline]
pub fn draw_key<K: EnumArray<u32>>(dice: &mut Dice, weights: &EnumMap<K, u32>) -> K {
    K::from_usize(dice.weighted(weights.as_slice()))
}
