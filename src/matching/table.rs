//! A hash table of the latest positions of each prefix.
//!
//! An entry's low bits are a position, and the others are more bits of its hash. So one subtraction
//! gives the offset between two entries, and tells from its size whether their prefixes differ.

use super::search::word;
use std::ops::Range;

use crate::kernels::{Haystack, LANE, LOOKAHEAD, lane_marks, prefetch_beyond};

/// Enough for the largest block.
const POSITION_BITS: u32 = 23;
const TAG_BITS: u32 = u32::BITS - POSITION_BITS;

/// The entry of a different prefix yields an offset of this or more, unless the tags collide.
pub(crate) const NO_OFFSET: u32 = 1 << POSITION_BITS;

/// [`Table::index`] inserts one position in this many. It is odd, so as not to fall in step with
/// the elements of an array.
const INDEX_STEP: usize = 5;

/// What a hash table holds, and how large it is.
#[derive(Clone, Copy)]
pub(crate) struct HashParams {
    /// The bytes that go into its hash: at most [`LOOKAHEAD`].
    pub prefix: u32,
    /// The base-2 logarithm of its number of entries, for a long block.
    pub size_log: u32,
    /// It holds one position in 2 to this power, chosen by [`SampleHashes`].
    pub sampling_log: u32,
}

impl HashParams {
    /// A table that takes every position.
    pub const fn dense(prefix: u32, size_log: u32) -> Self {
        Self { prefix, size_log, sampling_log: 0 }
    }

    /// A table that takes samples only. A long match is sure to contain one.
    pub const fn sampled(prefix: u32, size_log: u32, sampling_log: u32) -> Self {
        Self { prefix, size_log, sampling_log }
    }

    /// Its entries for a block of `block_len` bytes. A short block has less to clear.
    pub fn entries(self, block_len: usize) -> usize {
        ((2 * block_len.next_power_of_two()) >> self.sampling_log).min(1 << self.size_log)
    }
}

/// The hash multiplier for each word of a prefix. Shifting one up masks the bytes past the prefix.
type Factors = [u64; LOOKAHEAD / 8];

/// A table that holds `WAYS` positions for each hash.
pub(crate) struct Table<const WAYS: usize> {
    params: HashParams,
    factors: Factors,
    /// A power of two of them. The latest entry comes first.
    rows: Vec<[u32; WAYS]>,
}

/// A table in use: all that a loop should keep in registers.
pub(crate) struct OpenTable<'a, const WAYS: usize> {
    rows: &'a mut [[u32; WAYS]],
    factors: Factors,
    shift: u32,
}

fn factors(prefix: u32) -> Factors {
    let mut factors: Factors = [
        0x9E37_79B9_7F4A_7C15,
        0xC2B2_AE3D_27D4_EB4F,
        0xD6E8_FEB8_6659_FD93,
        0xA076_1D64_78BD_642F,
    ];
    for (start, factor) in (0..).step_by(8).zip(&mut factors) {
        *factor = factor.unbounded_shl(8 * (start + 8u32).saturating_sub(prefix));
    }
    factors
}

impl Table<1> {
    /// Inserts some of the positions in `range`, enough to find its longer repeats. The prefix
    /// fits a word.
    pub fn index(&mut self, haystack: Haystack<'_>, range: Range<usize>) {
        let mut table = self.open();
        for at in range.step_by(INDEX_STEP) {
            table.insert::<1>(at, haystack.chunk(at));
        }
    }
}

impl<const WAYS: usize> Table<WAYS> {
    pub fn new(params: HashParams) -> Self {
        Self { params, factors: factors(params.prefix), rows: Vec::new() }
    }

    /// Hashes at least `len` bytes from now on. Entries for a prefix of another length are not
    /// found meanwhile.
    pub fn set_min_prefix(&mut self, len: u32) {
        self.factors = factors(self.params.prefix.max(len));
    }

    #[inline(always)]
    pub fn params(&self) -> HashParams {
        self.params
    }

    /// The bytes that it takes in this block.
    #[inline(always)]
    pub fn memory(&self) -> usize {
        size_of_val(&self.rows[..])
    }

    /// Empties the table.
    pub fn reset(&mut self, block_len: usize) {
        self.set_min_prefix(0);
        self.rows.clear();
        self.rows.resize((self.params.entries(block_len) / WAYS).max(2), [0; WAYS]);
    }

    #[inline(always)]
    pub fn open(&mut self) -> OpenTable<'_, WAYS> {
        self.open_fraction(0)
    }

    /// Opens only the first of 2^`log` equal parts, which is more likely to stay in the cache.
    #[inline(always)]
    pub fn open_fraction(&mut self, log: u32) -> OpenTable<'_, WAYS> {
        let row_bits = self.rows.len().checked_ilog2().expect("a block has been started");
        let row_bits = row_bits.saturating_sub(log).max(1);
        OpenTable { rows: &mut self.rows, factors: self.factors, shift: u64::BITS - row_bits }
    }
}

impl<const WAYS: usize> OpenTable<'_, WAYS> {
    /// Inserts the position `at`, whose prefix spans the first `WORDS` words of `bytes`. Returns
    /// the offsets to the positions that its row held, nearest first.
    #[inline(always)]
    pub fn insert<const WORDS: usize>(&mut self, at: usize, bytes: &[u8]) -> [u32; WAYS] {
        let hash = self.hash::<WORDS>(bytes);
        let entry = (hash >> TAG_BITS) as u32 & !(NO_OFFSET - 1) | at as u32;
        let row = &mut self.rows[(hash >> self.shift) as usize];
        let earlier = *row;
        row[0] = entry;
        row[1..].copy_from_slice(&earlier[..WAYS - 1]);
        let mut offsets = earlier;
        offsets.iter_mut().for_each(|earlier| *earlier = entry.wrapping_sub(*earlier));
        offsets
    }

    /// Brings the row of the same prefix into the cache.
    #[inline(always)]
    pub fn prefetch<const WORDS: usize>(&self, bytes: &[u8]) {
        let row = (self.hash::<WORDS>(bytes) >> self.shift) as usize;
        prefetch_beyond(&self.rows[0], row * size_of::<[u32; WAYS]>());
    }

    #[inline(always)]
    fn hash<const WORDS: usize>(&self, bytes: &[u8]) -> u64 {
        let mut hash = 0u64;
        for index in 0..WORDS {
            hash = hash.wrapping_add(word(bytes, 8 * index).wrapping_mul(self.factors[index]));
        }
        hash
    }
}

/// Content-defined sampling: a hash of the seven bytes at each position of a lane.
///
/// The bytes alone decide which positions are samples, so two copies of the same data have theirs
/// at the same places. The hash uses only operations that every vector unit has for bytes.
pub(crate) struct SampleHashes([u8; LANE]);

impl SampleHashes {
    #[inline(always)]
    pub fn of(window: &[u8; LANE + LOOKAHEAD]) -> Self {
        let mut hashes = [0; LANE];
        for (at, hash) in hashes.iter_mut().enumerate() {
            let pair = |at: usize| window[at].wrapping_add(window[at + 1].wrapping_mul(4));
            let sum = (pair(at) ^ pair(at + 2).wrapping_mul(2))
                .wrapping_add(pair(at + 4).wrapping_mul(8))
                ^ window[at + 6];
            *hash = sum ^ sum >> 3;
        }
        Self(hashes)
    }

    /// One bit for each position, set for about one in 2^`sampling_log`, which is from 1 to 7.
    #[inline(always)]
    pub fn samples(&self, sampling_log: u32) -> u64 {
        let mask = (1 << sampling_log) - 1;
        lane_marks(&self.0, |hash| hash & mask, 77 & mask)
    }
}
