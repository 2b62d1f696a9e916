//! Reads floating-point numerals, decimal or hexadecimal, rounding once.

use rustc_apfloat::Float;
use rustc_apfloat::ieee::{Double, Single};

pub fn double(text: &str) -> Option<f64> {
    let exact = hexadecimal::<Double>(text).map(|bits| f64::from_bits(bits as u64));
    exact.or_else(|| text.parse().ok())
}

pub fn single(text: &str) -> Option<f32> {
    let exact = hexadecimal::<Single>(text).map(|bits| f32::from_bits(bits as u32));
    exact.or_else(|| text.parse().ok())
}

fn hexadecimal<F: Float>(text: &str) -> Option<u128> {
    text.contains(['x', 'X']).then_some(())?;
    let power = if text.contains(['p', 'P']) { "" } else { "p0" };
    format!("{text}{power}").parse().ok().map(F::to_bits)
}
