//! The match finder of the lazy and optimal parsers: several hash tables, for ever longer prefixes.
//!
//! A table remembers the latest positions of each prefix, so it gives the nearest matches of at
//! least that length. That is nearly all that a hash chain or a binary tree would find, and no
//! lookup waits for another: a batch of positions is inserted at once, without a branch and with
//! its cache misses overlapping. The work for a position is fixed, so no input can make it slow.

use std::ops::Range;

use super::table::{HashParams, NO_OFFSET, SampleHashes, Table};
use crate::kernels::{Haystack, Kernel, LANE, LOOKAHEAD, lane_marks, prefetch, specialize};

/// Positions that are inserted together.
const BATCH: usize = LANE;

/// A table of up to so many bytes is near enough in the cache to need no prefetching.
const CACHED_TABLE: usize = 256 << 10;

/// More than any finder has entries for one position.
pub(crate) const MOST_CANDIDATES: usize = 64;

/// What one table gave for each position of a batch, nearest first, and none for a few past it.
type Offsets<const WAYS: usize> = [[u32; WAYS]; BATCH + 8];

/// The bytes of a batch's prefixes.
type Window = [u8; BATCH + LOOKAHEAD];

/// `TABLES` tables that hold `WAYS` positions for each hash.
pub(crate) struct Finder<const TABLES: usize, const WAYS: usize> {
    tables: [Table<WAYS>; TABLES],
    backfill: usize,
    offsets: [Offsets<WAYS>; TABLES],
    promising: u64,
    start: usize,
    end: usize,
}

impl<const TABLES: usize, const WAYS: usize> Finder<TABLES, WAYS> {
    /// Of the positions inside a long match, only the last `backfill` will be inserted.
    pub fn new(tables: [HashParams; TABLES], backfill: usize) -> Self {
        const { assert!(TABLES * WAYS < MOST_CANDIDATES) };
        let (tables, offsets) = (tables.map(Table::new), [[[NO_OFFSET; _]; _]; _]);
        Self { tables, backfill, offsets, promising: 0, start: 0, end: 0 }
    }

    /// Empties the tables. The first position has nothing to match, and is never inserted.
    pub fn reset(&mut self, block_len: usize) {
        self.tables.iter_mut().for_each(|table| table.reset(block_len));
        (self.start, self.end) = (1, 1);
    }

    /// Makes the first table find no matches shorter than `len`.
    pub fn set_min_prefix(&mut self, len: u32) {
        self.tables[0].set_min_prefix(len);
    }

    /// The first position of the latest batch.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The position after it.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.end
    }

    /// One bit for each position of the batch from `at` on, set if it likely has a match.
    #[inline(always)]
    pub fn promising(&self, at: usize) -> u64 {
        self.promising >> (at - self.start)
    }

    /// What `table` has for the position `skip` after `at`, which is in the batch. No offset is
    /// zero. One that lies within the block is likely a match.
    #[inline(always)]
    pub fn offsets(&self, table: usize, at: usize, skip: usize) -> &[u32; WAYS] {
        &self.offsets[table][(at - self.start) % BATCH + skip]
    }

    /// The offsets of the likely matches at `at`, nearest first. They are fetched into the cache.
    #[inline(always)]
    pub fn candidates<'a>(
        &self,
        haystack: Haystack<'_>,
        at: usize,
        room: &'a mut [u32; MOST_CANDIDATES],
    ) -> &'a [u32] {
        let mut count = 0;
        for table in 0..TABLES {
            // What is nearer than the last of a shorter prefix has been listed with it.
            let listed = if count > 0 { room[(count - 1) % MOST_CANDIDATES] } else { 0 };
            for &offset in self.offsets(table, at, 0) {
                room[count % MOST_CANDIDATES] = offset;
                count += usize::from(offset.wrapping_sub(listed + 1) < at as u32 - listed);
            }
        }
        for &offset in &room[..count] {
            prefetch(haystack.chunk(at - offset as usize));
        }
        &room[..count]
    }

    /// Inserts the positions in `range`, which no parser will search.
    pub fn index(&mut self, kernel: Kernel, haystack: Haystack<'_>, range: Range<usize>) {
        for at in range.clone().step_by(self.backfill.min(BATCH)) {
            self.reach(kernel, haystack, at, range.end);
        }
    }

    /// Inserts batches until one holds `at`, but no position from `limit` on.
    #[inline(always)]
    pub fn reach(&mut self, kernel: Kernel, haystack: Haystack<'_>, at: usize, limit: usize) {
        while self.end <= at {
            self.start = self.end.max(at.saturating_sub(self.backfill));
            self.end = limit.min(self.start + BATCH);
            specialize!(kernel, {
                self.insert_batch(&haystack.bytes()[self.start..]);
                if at < self.end {
                    self.summarise();
                    self.prefetch_batch(&haystack.bytes()[self.end..]);
                }
            });
        }
    }

    #[inline(always)]
    fn insert_batch(&mut self, bytes: &[u8]) {
        let mut padded: Window;
        let window = match bytes.first_chunk() {
            Some(window) => window,
            None => {
                padded = [0; _];
                padded[..bytes.len()].copy_from_slice(bytes);
                &padded
            }
        };
        let (hashes, whole_batch) =
            (SampleHashes::of(window), u64::MAX >> (self.start + BATCH - self.end));
        for (table, offsets) in self.tables.iter_mut().zip(&mut self.offsets) {
            let HashParams { prefix, sampling_log, .. } = table.params();
            let chosen = if sampling_log == 0 {
                whole_batch
            } else {
                whole_batch & hashes.samples(sampling_log)
            };
            match prefix.div_ceil(8) {
                1 => insert_chosen::<1, WAYS>(table, window, self.start, chosen, offsets),
                2 => insert_chosen::<2, WAYS>(table, window, self.start, chosen, offsets),
                _ => insert_chosen::<4, WAYS>(table, window, self.start, chosen, offsets),
            }
        }
    }

    /// Asks for the rows of the next batch, which then arrive while the parser works on this one.
    #[inline(always)]
    fn prefetch_batch(&mut self, bytes: &[u8]) {
        let Some(window) = bytes.first_chunk() else { return };
        let hashes = SampleHashes::of(window);
        for table in self.tables.iter_mut().filter(|table| table.memory() > CACHED_TABLE) {
            let HashParams { prefix, sampling_log, .. } = table.params();
            let chosen = if sampling_log == 0 { u64::MAX } else { hashes.samples(sampling_log) };
            match prefix.div_ceil(8) {
                1 => prefetch_chosen::<1, WAYS>(table, window, chosen),
                2 => prefetch_chosen::<2, WAYS>(table, window, chosen),
                _ => prefetch_chosen::<4, WAYS>(table, window, chosen),
            }
        }
    }

    /// Marks the positions that have a candidate. A match found at a sample likely starts earlier,
    /// so the positions just before a sample get its offset too.
    #[inline(always)]
    fn summarise(&mut self) {
        let mut nearest = [NO_OFFSET; BATCH];
        for (table, offsets) in self.tables.iter().zip(&mut self.offsets) {
            for (nearest, ways) in nearest.iter_mut().zip(&*offsets) {
                *nearest = ways.iter().fold(*nearest, |nearest, &offset| nearest.min(offset));
            }
            if table.params().sampling_log > 0 {
                share_backwards::<1, WAYS>(offsets);
                share_backwards::<2, WAYS>(offsets);
            }
            if table.params().sampling_log > 1 {
                share_backwards::<4, WAYS>(offsets);
            }
        }
        self.promising = lane_marks(&nearest, |offset| u8::from(offset < NO_OFFSET), 1);
    }
}

/// Gives each position that has no offset the one found `DISTANCE` further on.
#[inline(always)]
fn share_backwards<const DISTANCE: usize, const WAYS: usize>(offsets: &mut Offsets<WAYS>) {
    let offsets = offsets.as_flattened_mut();
    for at in 0..BATCH * WAYS {
        let (own, later) = (offsets[at], offsets[at + DISTANCE * WAYS]);
        offsets[at] = if own < NO_OFFSET { own } else { later };
    }
}

/// Inserts the positions from `start` on whose bits are set in `chosen`.
#[inline(always)]
fn insert_chosen<const WORDS: usize, const WAYS: usize>(
    table: &mut Table<WAYS>,
    window: &Window,
    start: usize,
    mut chosen: u64,
    offsets: &mut Offsets<WAYS>,
) {
    let mut table = table.open();
    if chosen == u64::MAX {
        // In eights, which the compiler unrolls.
        for eight in (0..BATCH).step_by(8) {
            for index in (0..8).map(|index| eight + index) {
                offsets[index] = table.insert::<WORDS>(start + index, &window[index..]);
            }
        }
        return;
    }
    offsets[..BATCH].fill([NO_OFFSET; _]);
    while chosen != 0 {
        let index = chosen.trailing_zeros() as usize;
        offsets[index] = table.insert::<WORDS>(start + index, &window[index..]);
        chosen &= chosen - 1;
    }
}

#[inline(always)]
fn prefetch_chosen<const WORDS: usize, const WAYS: usize>(
    table: &mut Table<WAYS>,
    window: &Window,
    mut chosen: u64,
) {
    let table = table.open();
    if chosen == u64::MAX {
        return (0..BATCH).for_each(|index| table.prefetch::<WORDS>(&window[index..]));
    }
    while chosen != 0 {
        table.prefetch::<WORDS>(&window[chosen.trailing_zeros() as usize..]);
        chosen &= chosen - 1;
    }
}
