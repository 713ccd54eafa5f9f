//! A chunk behind its history, between margins that spare the parsers from testing for its ends.

use std::ops::Range;

use crate::gzip::deflate::token::WINDOW;
use crate::kernels::{STEP, Vectors, extend_match};

/// The most bytes in a chunk.
pub(in crate::gzip) const MAX_CHUNK: usize = 512 << 10;

/// Zeros on either side. They are compared and hashed, but never part of a match.
const MARGIN: usize = 512;
/// The position of a chunk's first byte.
pub(super) const START: usize = MARGIN + WINDOW;
pub(super) const CAPACITY: usize = START + MAX_CHUNK + MARGIN;

/// Fresh zeroed memory costs nothing until it is touched. The fixed length makes checks of an index
/// cheap, or needless.
pub(super) fn zeroed<T: Clone + Default, const LEN: usize>() -> Box<[T; LEN]> {
    vec![T::default(); LEN].try_into().ok().expect("the lengths agree")
}

/// The memory that a [`Text`] lives in.
pub(super) struct TextBuffer {
    bytes: Box<[u8; CAPACITY]>,
    filled: Range<usize>,
}

impl TextBuffer {
    pub fn new() -> Self {
        Self { bytes: zeroed(), filled: START..START }
    }

    pub fn load(&mut self, history: &[u8], chunk: &[u8]) {
        self.filled = START - history.len()..START + chunk.len();
        let mut at = self.filled.start - MARGIN;
        for part in [&[0; MARGIN], history, chunk, &[0; MARGIN]] {
            self.bytes[at..][..part.len()].copy_from_slice(part);
            at += part.len();
        }
    }

    #[inline(always)]
    pub fn text(&self) -> Text<'_> {
        Text { bytes: &self.bytes, first: self.filled.start, end: self.filled.end }
    }
}

/// A view of a [`TextBuffer`]. All positions in the parsers are indexes of its bytes.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub bytes: &'a [u8; CAPACITY],
    /// Where the history starts.
    pub first: usize,
    /// Where the chunk ends.
    pub end: usize,
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn array<const LEN: usize>(self, at: usize) -> &'a [u8; LEN] {
        assert!(at <= CAPACITY - LEN);
        self.bytes[at..].first_chunk().expect("checked above")
    }

    /// The [`STEP`] bytes before `at`, and those from it on.
    #[inline(always)]
    pub fn around(self, at: usize) -> [&'a [u8; STEP]; 2] {
        let (halves, _) = self.array::<{ 2 * STEP }>(at - STEP).as_chunks();
        [&halves[0], &halves[1]]
    }

    /// The earliest position that a match at `at` can copy from.
    #[inline(always)]
    pub fn window_start(self, at: usize) -> usize {
        self.first.max(at - WINDOW)
    }

    /// Where a match that goes on from `at` ends, or `limit`.
    #[inline(always)]
    pub fn match_end(
        self,
        vectors: impl Vectors,
        at: usize,
        distance: usize,
        limit: usize,
    ) -> usize {
        let end = extend_match(
            at,
            at.max(limit - STEP),
            #[inline(always)]
            |at| vectors.equal_prefix(self.array(at), self.array(at - distance)),
        );
        end.min(limit)
    }

    /// Where a match that leads up to `at` starts, or `limit`.
    #[inline(always)]
    pub fn match_start(
        self,
        vectors: impl Vectors,
        at: usize,
        distance: usize,
        limit: usize,
    ) -> usize {
        let limit = limit.max(self.first + distance);
        let len = extend_match(
            0,
            at.saturating_sub(limit + STEP),
            #[inline(always)]
            |done| {
                let start = at - done - STEP;
                vectors.equal_suffix(self.array(start), self.array(start - distance))
            },
        );
        limit.max(at - len)
    }
}
