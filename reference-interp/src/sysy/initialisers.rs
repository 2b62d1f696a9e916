//! Which element each value of an initialiser goes to.

use super::ast::{Expr, Initial};
use crate::with_stack;

impl Initial {
    /// Each value with the offset of its element, or `None` if there are too many. `sizes` are
    /// the element counts of the whole, and of its parts down to 1.
    pub(super) fn elements(&self, sizes: &[usize]) -> Option<Vec<(usize, &Expr)>> {
        let mut elements = Vec::new();
        self.lay_out(sizes, 0, &mut elements).map(|_| elements)
    }

    /// Whether some braces hold no part of the array, but one element.
    pub(super) fn has_braced_scalar(&self, sizes: &[usize]) -> bool {
        let Initial::List(items) = self else { return false };
        let mut next = 0usize;
        let is_amiss = |item: &Initial| {
            let part = &sizes[part_at(next, sizes)..];
            next += if matches!(item, Initial::List(_)) { part[0] } else { 1 };
            with_stack(|| item.has_braced_scalar(part))
        };
        sizes.len() == 1 || items.iter().any(is_amiss)
    }

    /// Returns the offset after it.
    fn lay_out<'a>(
        &'a self,
        sizes: &[usize],
        start: usize,
        elements: &mut Vec<(usize, &'a Expr)>,
    ) -> Option<usize> {
        let items = match self {
            Initial::List(items) => items,
            Initial::Value(value) => {
                elements.push((start, value));
                return Some(start + 1);
            }
        };
        let mut next = start;
        for item in items.iter() {
            let part = part_at(next, sizes);
            next = with_stack(|| item.lay_out(&sizes[part..], next, elements))?;
        }
        Some(start + sizes[0]).filter(|&end| next <= end)
    }
}

/// Inner braces fill the largest part that begins at their offset.
fn part_at(offset: usize, sizes: &[usize]) -> usize {
    (1..sizes.len()).find(|&part| offset.is_multiple_of(sizes[part])).unwrap_or(0)
}
