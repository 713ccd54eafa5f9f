//! Measuring matches, a chunk of 32 bytes at a time.

use super::masks::equal_bytes;

/// The bytes in a chunk, which a match finder may load at once.
pub(crate) const LOOKAHEAD: usize = 32;

/// Follows a match from the position `at` on, and returns the position at which it ends.
///
/// `equal_at` tells how many bytes match at the start of the chunk at a position. It is asked about
/// none past `last`, which is at least `at`, so the result is at most `last + LOOKAHEAD`.
#[inline(always)]
pub(crate) fn extend_match(mut at: usize, last: usize, equal_at: impl Fn(usize) -> usize) -> usize {
    loop {
        let equal = equal_at(at);
        if equal < LOOKAHEAD || at == last {
            return at + equal;
        }
        // The last chunk overlaps bytes that are known to match.
        at = last.min(at + LOOKAHEAD);
    }
}

/// How many bytes are equal at the start of `a` and `b`.
#[inline(always)]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let Some(last) = a.len().min(b.len()).checked_sub(LOOKAHEAD) else {
        return a.iter().zip(b).take_while(|(a, b)| a == b).count();
    };
    extend_match(
        0,
        last,
        #[inline(always)]
        |done| {
            let [a, b] = [a, b].map(|bytes| bytes[done..].first_chunk().expect("a chunk"));
            equal_bytes(a, b).trailing_ones() as usize
        },
    )
}

/// How many bytes are equal at the end of `a` and `b`.
#[inline(always)]
pub(crate) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let Some(last) = a.len().min(b.len()).checked_sub(LOOKAHEAD) else {
        return a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    };
    extend_match(
        0,
        last,
        #[inline(always)]
        |done| {
            let [a, b] =
                [a, b].map(|bytes| bytes[..bytes.len() - done].last_chunk().expect("a chunk"));
            equal_bytes(a, b).leading_ones() as usize
        },
    )
}

/// Bytes that are at least [`LOOKAHEAD`] long. Slicing them would check both ends of each load,
/// which is a fifth of a matcher's instructions.
#[derive(Clone, Copy)]
pub(crate) struct Haystack<'a> {
    bytes: &'a [u8],
    /// `bytes.len() - LOOKAHEAD`.
    last: usize,
}

impl<'a> Haystack<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        Some(Self { bytes, last: bytes.len().checked_sub(LOOKAHEAD)? })
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.bytes[..self.last + LOOKAHEAD]
    }

    /// The last position that has a whole chunk.
    #[inline(always)]
    pub fn last(self) -> usize {
        self.last
    }

    /// # Panics
    /// If `at` is past [`last`](Self::last).
    #[inline(always)]
    pub fn chunk(self, at: usize) -> &'a [u8; LOOKAHEAD] {
        assert!(at <= self.last);
        // SAFETY: `at + LOOKAHEAD` is at most `bytes.len()`, and an array of bytes has no alignment.
        unsafe { &*self.bytes.as_ptr().add(at).cast() }
    }

    /// The first eight bytes of the chunk at `at`, first byte lowest.
    #[inline(always)]
    pub fn word(self, at: usize) -> u64 {
        u64::from_le_bytes(self.chunk(at).as_chunks().0[0])
    }

    /// One bit for each byte of the chunk at `at`, set if it equals the byte `offset` before it.
    #[inline(always)]
    pub fn agreement(self, at: usize, offset: usize) -> u32 {
        equal_bytes(self.chunk(at.wrapping_sub(offset)), self.chunk(at))
    }

    /// How many bytes from `at` on equal those `offset` before them. `at` has a whole chunk.
    #[inline(always)]
    pub fn match_len(self, at: usize, offset: usize) -> usize {
        let end = extend_match(
            at,
            self.last,
            #[inline(always)]
            |at| self.agreement(at, offset).trailing_ones() as usize,
        );
        end - at
    }
}
