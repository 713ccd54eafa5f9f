//! How often each symbol occurs in a stretch of a chunk.

use std::ops::AddAssign;

use super::token::{DISTANCE_SYMBOLS, LENGTH_SLOTS, MAIN_SYMBOLS, MIN_LEN, Slot, Token};
use crate::entropy::Histogram;

#[derive(Clone)]
pub(super) struct Counts {
    pub main: [u32; MAIN_SYMBOLS],
    pub distances: [u32; DISTANCE_SYMBOLS],
    /// What the lengths and distances take beyond their symbols.
    pub extra_bits: u32,
    pub tokens: usize,
    /// The bytes that the tokens stand for.
    pub bytes: usize,
}

impl Counts {
    pub const EMPTY: Self = Self {
        main: [0; MAIN_SYMBOLS],
        distances: [0; DISTANCE_SYMBOLS],
        extra_bits: 0,
        tokens: 0,
        bytes: 0,
    };

    pub fn of_literals(bytes: &[u8]) -> Self {
        let mut counts = Self { tokens: bytes.len(), bytes: bytes.len(), ..Self::EMPTY };
        counts.main[..256].copy_from_slice(&Histogram::of(bytes).0);
        counts
    }

    /// The tokens are tagged with their distances' symbols.
    #[inline(always)]
    pub fn of_tokens(tokens: &[Token]) -> Self {
        let (mut values, mut tags) = ([0u32; Token::VALUES], [0u32; Token::TAGS]);
        for token in tokens {
            values[token.value()] += 1;
            tags[token.tag()] += 1;
        }
        let (literals, lengths) = values.split_at(256);
        let bytes = literals.iter().sum::<u32>() as usize;
        let mut counts = Self { tokens: tokens.len(), bytes, ..Self::EMPTY };
        counts.main[..256].copy_from_slice(literals);
        for ((&count, slot), len) in lengths.iter().zip(&LENGTH_SLOTS).zip(MIN_LEN..) {
            counts.main[slot.symbol] += count;
            counts.extra_bits += count * slot.extra_bits;
            counts.bytes += count as usize * len;
        }
        counts.distances.copy_from_slice(&tags[..DISTANCE_SYMBOLS]);
        for (symbol, count) in counts.distances.iter().enumerate() {
            counts.extra_bits += count * Slot::of_distance_symbol(symbol).extra_bits;
        }
        counts
    }

    /// Halves all counts, so that what is added later weighs more.
    pub fn halve(&mut self) {
        self.main.iter_mut().chain(&mut self.distances).for_each(|count| *count /= 2);
        (self.extra_bits, self.tokens, self.bytes) =
            (self.extra_bits / 2, self.tokens / 2, self.bytes / 2);
    }
}

impl AddAssign<&Self> for Counts {
    #[inline(always)]
    fn add_assign(&mut self, other: &Self) {
        self.main.iter_mut().zip(&other.main).for_each(|(sum, count)| *sum += count);
        self.distances.iter_mut().zip(&other.distances).for_each(|(sum, count)| *sum += count);
        self.extra_bits += other.extra_bits;
        self.tokens += other.tokens;
        self.bytes += other.bytes;
    }
}
