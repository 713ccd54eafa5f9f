//! Searching at content-defined samples only, which is many times as fast as a full search and
//! still finds every long repeat.

use std::ops::{ControlFlow, Range};

use super::parse::Parse;
use super::search::Match;
use super::table::{HashParams, SampleHashes, Table};
use crate::kernels::{Haystack, Kernel, LANE, LOOKAHEAD, specialize};

/// One position in 2 to this power is a sample.
const SAMPLING_LOG: u32 = 7;

/// Enough for the samples of some megabytes.
const SIZE_LOG: u32 = 15;

/// A shorter match is no reason to go back to a full search.
const SHORTEST_MATCH: usize = 24;

/// The samples of a block so far, by their first `8 * WORDS` bytes.
pub(crate) struct SampleIndex<const WORDS: usize> {
    table: Table<1>,
    /// The block's length, until the table is first needed and cleared for it.
    uncleared: Option<usize>,
    /// The first position that has not been scanned.
    next: usize,
}

impl<const WORDS: usize> SampleIndex<WORDS> {
    const PARAMS: HashParams = HashParams::sampled(8 * WORDS as u32, SIZE_LOG, SAMPLING_LOG);

    /// The most bytes that one takes.
    pub const MEMORY: usize = size_of::<u32>() << SIZE_LOG;

    pub fn new() -> Self {
        Self { table: Table::new(Self::PARAMS), uncleared: None, next: 0 }
    }

    pub fn start_block(&mut self, len: usize) {
        (self.uncleared, self.next) = (Some(len), 0);
    }

    /// Inserts the samples of `range` that it has not passed yet. `visit` gets the position of each
    /// and its match with the last one like it, of length 0 if there is none, and may stop the scan.
    #[inline(always)]
    pub fn scan<T>(
        &mut self,
        haystack: Haystack<'_>,
        range: Range<usize>,
        mut visit: impl FnMut(usize, Match) -> ControlFlow<T>,
    ) -> Option<T> {
        if let Some(block_len) = self.uncleared.take() {
            // With room to spare, as a short block may have more than its share of samples.
            self.table.reset(block_len.saturating_mul(8));
        }
        let mut table = self.table.open();
        self.next = self.next.max(range.start);
        while self.next < range.end {
            let window: &[u8; LANE + LOOKAHEAD] = haystack.bytes()[self.next..].first_chunk()?;
            let mut samples = SampleHashes::of(window).samples(SAMPLING_LOG);
            while samples != 0 {
                let index = samples.trailing_zeros() as usize;
                let at = self.next + index;
                let offset = table.insert::<WORDS>(at, &window[index..])[0] as usize;
                let equal =
                    if (1..=at).contains(&offset) { haystack.agreement(at, offset) } else { 0 };
                let len = equal.trailing_ones() as usize;
                if let ControlFlow::Break(result) = visit(at, Match { len, offset }) {
                    return Some(result);
                }
                // In a run every position may be a sample, and none has anything new to insert.
                samples &= u64::MAX.unbounded_shl((index + len.max(1)) as u32);
            }
            self.next += LANE;
        }
        None
    }

    /// Inserts the samples of `range`.
    pub fn index(&mut self, kernel: Kernel, haystack: Haystack<'_>, range: Range<usize>) {
        specialize!(kernel, self.scan(haystack, range, |_, _| ControlFlow::<()>::Continue(())));
    }
}

/// Adds the first long match in `range` to `parse`, and returns where to go on. The samples of the
/// unmatched bytes from `since` on are inserted first.
pub(super) fn parse_sparsely(
    samples: &mut SampleIndex<2>,
    parse: &mut Parse<'_>,
    since: usize,
    range: Range<usize>,
) -> usize {
    if range.is_empty() {
        return range.start;
    }
    let haystack = parse.haystack;
    let long_match = |at: usize, Match { len, offset }| {
        let end = at + if len < LOOKAHEAD { len } else { haystack.match_len(at, offset) };
        // One from before the range serves if it reaches well into it.
        let start = at.max(range.start);
        match end >= start + SHORTEST_MATCH {
            true => ControlFlow::Break((start, Match { len: end - start, offset })),
            false => ControlFlow::Continue(()),
        }
    };
    let unscanned = since.max(parse.anchor)..range.end;
    let Some((at, found)) =
        specialize!(parse.kernel, samples.scan(haystack, unscanned, long_match))
    else {
        return range.end;
    };
    parse.push_extended(at, found);
    parse.anchor
}
