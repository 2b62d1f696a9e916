//! Whether a result depends on fusing a multiplication with an addition, which C allows.
//!
//! Optimisers fuse across statements and calls, so a product is known again by its value.

use super::ast::Operator;
use super::values::Value;
use rustc_hash::FxHashMap;

/// A long run forgets its older products.
const MAX_PRODUCTS: usize = 1 << 12;

/// The exact size of each product that was rounded, by the bits of its rounded size.
#[derive(Debug, Clone, Default)]
pub(super) struct Products(FxHashMap<u32, f64>);

impl Products {
    /// Notes an operation, and tells whether fusing would have given another result.
    pub fn would_differ(&mut self, a: Value, operator: Operator, b: Value, result: f32) -> bool {
        let (Ok(a), Ok(b)) = (a.to_float(), b.to_float()) else { return false };
        let b = if operator == Operator::Subtract { -b } else { b };
        match operator {
            Operator::Multiply => {
                self.note((f64::from(a) * f64::from(b)).abs(), result.abs());
                false
            }
            Operator::Add | Operator::Subtract => {
                [(a, b), (b, a)].into_iter().any(|(product, term)| {
                    self.exact(product)
                        .is_some_and(|exact| (exact + f64::from(term)) as f32 != result)
                })
            }
            _ => false,
        }
    }

    fn note(&mut self, exact: f64, rounded: f32) {
        if self.0.len() == MAX_PRODUCTS {
            self.0.clear();
        }
        if exact != f64::from(rounded) {
            self.0.insert(rounded.to_bits(), exact);
        }
    }

    fn exact(&self, rounded: f32) -> Option<f64> {
        self.0.get(&rounded.abs().to_bits()).map(|size| size.copysign(rounded.into()))
    }
}
