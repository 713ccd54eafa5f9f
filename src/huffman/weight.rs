//! Weights: how often each symbol occurs.

use super::Error;

/// How often a symbol occurs: a `u32`, `u64` or `u128`.
///
/// Weights are integers so that ties are exact. Scale probabilities to a common denominator.
pub trait Weight: Copy + Ord + Into<u128> + sealed::Arithmetic {}

mod sealed {
    pub trait Arithmetic: Sized + std::ops::Add<Output = Self> {
        const ZERO: Self;
        const MAX: Self;
        fn checked_add(self, other: Self) -> Option<Self>;
        fn saturating_add(self, other: Self) -> Self;
    }
}

macro_rules! impl_weight {
    ($($integer:ty),*) => {$(
        impl Weight for $integer {}

        impl sealed::Arithmetic for $integer {
            const ZERO: Self = 0;
            const MAX: Self = <$integer>::MAX;

            fn checked_add(self, other: Self) -> Option<Self> {
                <$integer>::checked_add(self, other)
            }

            fn saturating_add(self, other: Self) -> Self {
                <$integer>::saturating_add(self, other)
            }
        }
    )*};
}

impl_weight!(u32, u64, u128);

/// How often each byte value occurs in `bytes`.
pub fn byte_counts(bytes: &[u8]) -> [u64; 256] {
    let mut counts = [0; 256];
    for &byte in bytes {
        counts[usize::from(byte)] += 1;
    }
    counts
}

/// The sum of `weights`, if they can make a tree. No node of that tree weighs more.
pub(super) fn checked_total<W: Weight>(weights: &[W]) -> Result<W, Error> {
    if weights.is_empty() {
        return Err(Error::NoSymbols);
    }
    if let Some(index) = weights.iter().position(|&weight| weight == W::ZERO) {
        return Err(Error::ZeroWeight { index });
    }
    weights
        .iter()
        .try_fold(W::ZERO, |sum, &next| sum.checked_add(next))
        .ok_or(Error::WeightOverflow)
}
