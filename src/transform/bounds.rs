//! The range that a list of integers covers.

use std::ops::RangeInclusive;

/// From the least of `integers` to the greatest. It is inlined, so that each kernel vectorises it.
#[inline(always)]
pub(super) fn bounds(integers: &[i64]) -> RangeInclusive<i64> {
    let widen = |(lowest, highest): (i64, i64), &n: &i64| (lowest.min(n), highest.max(n));
    let (lowest, highest) = integers.iter().fold((i64::MAX, i64::MIN), widen);
    lowest..=highest
}
