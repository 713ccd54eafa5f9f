//! Hash chains: each position has a *link*, the distance to the last one with the same hash.
//!
//! They are built in a pass of their own, so that it has no branch and waits for no parser.

use std::hint::{black_box, select_unpredictable};
use std::iter::zip;
use std::ops::Range;

use super::text::{CAPACITY, Text, zeroed};
use crate::gzip::deflate::token::WINDOW;
use crate::kernels::{STEP, Vectors};

/// The fewest bytes that are hashed for a link.
pub(super) const MIN_HASH_LEN: usize = 4;
/// Positions that are looked up together.
pub(super) const BATCH: usize = 256;
/// Links are kept for this many positions, so a `u16` indexes them.
const RING: usize = 1 << 16;
/// The longest segment whose links fit beside those of its window.
pub(super) const MAX_SEGMENT: usize = RING - WINDOW - BATCH;

const POSITION_BITS: u32 = 20;
/// With so many slots, the hash and the tag together tell any two strings of three bytes apart.
const MIN_SLOTS: usize = 1 << (24 - (32 - POSITION_BITS));
const _: () = assert!(CAPACITY + 2 * WINDOW < 1 << POSITION_BITS);

/// The head of each chain: its latest position, and above that a tag, which is the low bits of the
/// hashed bytes. A *hit* is a link whose two ends have the same tag and lie within the window.
pub(super) struct Heads<const SLOTS: usize> {
    slots: Box<[u32; SLOTS]>,
    multiplier: u64,
    /// Leaves as many bits of a product as there are slots in use.
    shift: u32,
    changes: [u32; BATCH],
}

pub(super) type TripleHeads = Heads<{ 1 << 15 }>;

impl<const SLOTS: usize> Heads<SLOTS> {
    pub fn new() -> Self {
        Self { slots: zeroed(), multiplier: 0, shift: 0, changes: [0; BATCH] }
    }

    /// Forgets all positions. From now on, `hash_len` bytes are hashed, at most eight.
    pub fn restart(&mut self, text: Text<'_>, hash_len: usize) {
        // For a short text, clearing all the slots would take longer than the rest.
        let slots = (8 * (text.end - text.first)).next_power_of_two().clamp(MIN_SLOTS, SLOTS);
        self.slots[..slots].fill(0);
        self.multiplier = 0x1F3D_5B79_9E37_79B1 << (64 - 8 * hash_len);
        self.shift = 64 - slots.ilog2();
    }

    /// Enters the batch from `first` on, and returns each entry less the one that it replaces. That
    /// is the distance between them, with high bits added if their tags differ.
    #[inline(always)]
    pub fn enter(&mut self, text: Text<'_>, first: usize) -> &[u32; BATCH] {
        let (bytes, slots) = (text.array::<{ BATCH + 8 }>(first), &mut *self.slots);
        // Counted from a window before the text, so that an empty slot is out of reach. Without
        // `black_box`, the compiler would spend more instructions on saving the addition.
        let (mut position, step) = ((WINDOW + first) as u32, black_box(1));
        let Self { multiplier, shift, .. } = *self;
        for eight in (0..BATCH / 8).map(|eight| 8 * eight) {
            for index in eight..eight + 8 {
                let hash_len =
                    u64::from_le_bytes(*bytes[index..].first_chunk().expect("a hash_len"));
                let hash = hash_len.wrapping_mul(multiplier) >> shift;
                let entry = (hash_len as u32) << POSITION_BITS | position;
                self.changes[index] =
                    entry.wrapping_sub(std::mem::replace(&mut slots[hash as usize % SLOTS], entry));
                position += step;
            }
        }
        &self.changes
    }
}

pub(super) struct Chains {
    distances: Box<[u16; RING]>,
    hits: Box<[u8; RING + STEP]>,
    heads: Heads<{ 1 << 16 }>,
    /// The first position that has no link yet.
    linked: usize,
}

impl Chains {
    pub fn new() -> Self {
        let mut hits: Box<[u8; _]> = zeroed();
        hits[RING..].fill(u8::MAX);
        Self { distances: zeroed(), hits, heads: Heads::new(), linked: 0 }
    }

    /// Starts the chains again from the window before `at`, with a hash of `hash_len` bytes.
    pub fn restart(&mut self, text: Text<'_>, at: usize, hash_len: usize) {
        self.heads.restart(text, hash_len);
        self.linked = text.window_start(at) / BATCH * BATCH;
    }

    /// Links the positions before `end`, and the rest of their batch.
    #[inline(always)]
    pub fn extend(&mut self, vectors: impl Vectors, text: Text<'_>, end: usize) {
        while self.linked < end {
            let links = zip(
                batch(&mut self.distances[..], self.linked),
                batch(&mut self.hits[..], self.linked),
            );
            let changes = self.heads.enter(text, self.linked);
            for (changes, (distances, hits)) in changes.as_chunks().0.iter().zip(links) {
                *distances = vectors.narrow(changes, (1 << POSITION_BITS) - 1);
                *hits = vectors.at_most(changes, WINDOW as u32);
            }
            self.linked += BATCH;
        }
    }

    /// Links each position of `segment` that has no hit to the same three bytes, if they are within
    /// `reach`. The segment starts a batch.
    #[inline(always)]
    pub fn add_triples(
        &mut self,
        vectors: impl Vectors,
        text: Text<'_>,
        segment: Range<usize>,
        triples: &mut TripleHeads,
        reach: u32,
    ) {
        for first in segment.step_by(BATCH) {
            let links =
                zip(batch(&mut self.distances[..], first), batch(&mut self.hits[..], first));
            let changes = triples.enter(text, first);
            for (changes, (distances, hits)) in changes.as_chunks().0.iter().zip(links) {
                let (near, is_near) =
                    (vectors.narrow(changes, 0xFFFF), vectors.at_most(changes, reach));
                for index in 0..STEP {
                    let takes = (is_near[index] & !hits[index]) as i8 as u16;
                    distances[index] = near[index] & takes | distances[index] & !takes;
                    hits[index] |= is_near[index];
                }
            }
        }
    }

    #[inline(always)]
    pub fn ring(&self) -> Ring<'_> {
        Ring { distances: &self.distances, hits: &self.hits }
    }
}

/// The part of a ring that holds the batch from `first` on.
#[inline(always)]
fn batch<T>(ring: &mut [T], first: usize) -> &mut [[T; STEP]] {
    ring.as_chunks_mut::<BATCH>().0[first % RING / BATCH].as_chunks_mut().0
}

/// The links of the latest [`RING`] positions, for reading.
#[derive(Clone, Copy)]
pub(super) struct Ring<'a> {
    /// To the last position with the same hash. It may be out of reach, or have other bytes.
    distances: &'a [u16; RING],
    /// 255 where that position is within reach and has the same tag, and past the end.
    hits: &'a [u8; RING + STEP],
}

impl Ring<'_> {
    /// The position that `at` is linked to, or `window_start` if that is later. Any position from
    /// `window_start` on is a valid source for as many bytes as agree, so no caller needs a branch.
    #[inline(always)]
    pub fn source(self, at: usize, window_start: usize) -> usize {
        let source = at.wrapping_sub(self.distances[at % RING].into());
        // Not `max`, which the compiler would turn into a branch.
        select_unpredictable(source as i32 > window_start as i32, source, window_start)
    }

    /// How many positions from `at` on have no hit, up to [`STEP`].
    #[inline(always)]
    pub fn misses(self, vectors: impl Vectors, at: usize) -> usize {
        vectors.equal_prefix(self.hits[at % RING..].first_chunk().expect("padded"), &[0; STEP])
    }

    /// The same, up to eight.
    #[inline(always)]
    pub fn few_misses(self, at: usize) -> usize {
        let hits = u64::from_le_bytes(*self.hits[at % RING..].first_chunk().expect("padded"));
        hits.trailing_zeros() as usize / 8
    }
}
