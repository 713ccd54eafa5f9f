//! Vector operations that the compiler does not find by itself, for the DEFLATE match finder.
//!
//! Its loops are safe code, generic over [`Vectors`]. [`Portable`] defines the results.

#[cfg(target_arch = "x86_64")]
mod avx2;

use std::hint::select_unpredictable;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;

/// Bytes that are compared at once.
pub(crate) const STEP: usize = super::LOOKAHEAD;
/// Values that [`Vectors::keep_rising`] takes at once.
pub(crate) const GROUP: usize = 8;

/// Where [`Vectors::keep_rising`] writes. Each has room for all the values, which are under 2^16.
pub(crate) struct Rising<'a> {
    /// The values that are kept. What follows them is unspecified.
    pub values: &'a mut [u32],
    /// Where each of them stood.
    pub places: &'a mut [u16],
    /// For each place, how many were kept up to and including it.
    pub ranks: &'a mut [[u16; GROUP]],
}

/// One instruction set's operations. Holding a value proves that this CPU can run them.
pub(crate) trait Vectors: Copy {
    /// How many bytes agree, counting from the first.
    fn equal_prefix(self, a: &[u8; STEP], b: &[u8; STEP]) -> usize;

    /// How many bytes agree, counting from the last.
    fn equal_suffix(self, a: &[u8; STEP], b: &[u8; STEP]) -> usize;

    /// The bits of each value that are in `mask`, or 65,535 if that is less. `mask` is under 2^31.
    fn narrow(self, values: &[u32; STEP], mask: u32) -> [u16; STEP];

    /// For each value, 255 if it is at most `limit` and 0 if not.
    fn at_most(self, values: &[u32; STEP], limit: u32) -> [u8; STEP];

    /// Keeps each of `values` that is above `floor` and above all before it, and returns how many.
    /// All are under 2^31, and are zero afterwards.
    fn keep_rising(self, values: &mut [[u32; GROUP]], floor: u32, kept: Rising<'_>) -> usize;
}

/// Safe Rust for any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Portable {
    pub fn new() -> Self {
        Self
    }
}

/// The bits that differ in each half, first byte lowest.
#[inline(always)]
fn differences(a: &[u8; STEP], b: &[u8; STEP]) -> [u128; 2] {
    let half = |bytes: &[u8; STEP], half: usize| u128::from_le_bytes(bytes.as_chunks().0[half]);
    [half(a, 0) ^ half(b, 0), half(a, 1) ^ half(b, 1)]
}

impl Vectors for Portable {
    #[inline(always)]
    fn equal_prefix(self, a: &[u8; STEP], b: &[u8; STEP]) -> usize {
        let [first, second] = differences(a, b).map(u128::trailing_zeros);
        (first + select_unpredictable(first == u128::BITS, second, 0)) as usize / 8
    }

    #[inline(always)]
    fn equal_suffix(self, a: &[u8; STEP], b: &[u8; STEP]) -> usize {
        let [first, second] = differences(a, b).map(u128::leading_zeros);
        (second + select_unpredictable(second == u128::BITS, first, 0)) as usize / 8
    }

    #[inline(always)]
    fn narrow(self, values: &[u32; STEP], mask: u32) -> [u16; STEP] {
        values.map(|value| (value & mask).min(u16::MAX.into()) as u16)
    }

    #[inline(always)]
    fn at_most(self, values: &[u32; STEP], limit: u32) -> [u8; STEP] {
        values.map(|value| if value <= limit { u8::MAX } else { 0 })
    }

    fn keep_rising(self, values: &mut [[u32; GROUP]], mut floor: u32, kept: Rising<'_>) -> usize {
        let mut len = 0;
        let ranks = kept.ranks.as_flattened_mut();
        for (place, (value, rank)) in values.as_flattened_mut().iter_mut().zip(ranks).enumerate() {
            let value = std::mem::take(value);
            (kept.values[len], kept.places[len]) = (value, place as u16);
            len += usize::from(value > floor);
            floor = floor.max(value);
            *rank = len as u16;
        }
        len
    }
}
