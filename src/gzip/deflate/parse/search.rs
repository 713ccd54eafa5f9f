//! Finding the matches that the optimal parser chooses from, in few searches.
//!
//! A *span* is a match that is extended as far as it goes in both directions, and the *frontier* is
//! the farthest end of any span so far. A span that goes further must hold the hashed bytes that end
//! one byte past the frontier, so only their chain is followed, and each candidate is extended
//! backwards. This turns up longer matches and overlapping ones alike. And since those bytes broke a
//! match, they tend to be rare: four of their candidates do the work of dozens of others.

use std::hint::{black_box, select_unpredictable as select};
use std::ops::Range;

use super::chains::{BATCH, Ring, TripleHeads};
use super::text::{Text, zeroed};
use crate::gzip::deflate::levels::Effort;
use crate::gzip::deflate::token::{MAX_LEN, MIN_LEN, WINDOW};
use crate::kernels::{GROUP, Rising, STEP, Vectors};

const CURSORS: usize = 8;

/// The most positions that are parsed at one set of prices.
pub(super) const SEGMENT: usize = 16 << 10;

/// A span without its start, packed so that the greater is the better: it ends later, or else is
/// nearer. Positions count from the segment's start, and an end may lie beyond the segment's.
#[derive(Clone, Copy)]
pub(super) struct SpanEnd(pub u32);

impl SpanEnd {
    #[inline(always)]
    pub fn new(end: u32, distance: u32) -> Self {
        Self((end << 16).wrapping_add(WINDOW as u32).wrapping_sub(distance))
    }

    #[inline(always)]
    pub fn end(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    pub fn distance(self) -> usize {
        WINDOW - usize::from(self.0 as u16)
    }
}

/// The best [`SpanEnd`] found for each start, from [`STEP`] before the segment on. It is all zeros
/// between segments.
pub(super) type Found = [u32; STEP + SEGMENT];

/// Spans in the order of their starts. One that lies inside another is left out, unless they end
/// together and it is the nearer. So their ends are in order too.
pub(super) struct Spans {
    pub len: usize,
    pub starts: Box<[u16; SEGMENT]>,
    pub ends: Box<[u32; SEGMENT]>,
    /// For each position, how many spans start at or before it.
    pub started: Box<[u16; SEGMENT + 1]>,
}

impl Spans {
    pub fn new() -> Self {
        Self { len: 0, starts: zeroed(), ends: zeroed(), started: zeroed() }
    }

    /// Empties `found` into these.
    #[inline(always)]
    pub fn collect(&mut self, vectors: impl Vectors, found: &mut Found, segment_len: usize) {
        let (early, inside) = found.split_at_mut(STEP);
        inside[0] = early.iter_mut().map(std::mem::take).fold(inside[0], u32::max);
        let groups = &mut inside.as_chunks_mut().0[..segment_len.div_ceil(GROUP)];
        let kept = Rising {
            values: &mut self.ends[..],
            places: &mut self.starts[..],
            ranks: self.started.as_chunks_mut().0,
        };
        self.len = vectors.keep_rising(groups, SpanEnd::new(0, 1).0, kept);
        self.started[segment_len] = self.len as u16;
    }
}

/// Notes, for each position of `segment`, the last of the same three bytes within `reach`. Nothing
/// has been found yet.
#[inline(always)]
pub(super) fn find_triples(
    text: Text<'_>,
    segment: Range<usize>,
    triples: &mut TripleHeads,
    reach: u32,
    found: &mut Found,
) {
    let found = &mut found[STEP..];
    for (batch, start) in
        found.as_chunks_mut::<BATCH>().0.iter_mut().zip((0..segment.len()).step_by(BATCH))
    {
        let changes = triples.enter(text, segment.start + start);
        for index in 0..BATCH {
            let change = changes[index];
            let SpanEnd(packed) = SpanEnd::new((start + MIN_LEN) as u32 + index as u32, change);
            // The last segment's last batch may have entered this very position.
            batch[index] = if change.wrapping_sub(1) < reach { packed } else { 0 };
        }
    }
    found[segment.len().saturating_sub(MIN_LEN - 1)..segment.len().next_multiple_of(BATCH)].fill(0);
}

/// Tries `WIDTH` candidates in each step. Unless it is `DEEP`, a search is one step.
#[derive(Clone, Copy)]
struct Cursor<const WIDTH: usize, const DEEP: bool> {
    at: u32,
    end: u32,
    sources: [u32; WIDTH],
    /// How far back the earlier steps of this search came.
    covered: u32,
    steps_left: u32,
    /// Its end is the frontier.
    best: u32,
}

pub(super) struct Search<'a, V> {
    pub vectors: V,
    pub text: Text<'a>,
    pub chains: Ring<'a>,
    pub segment: Range<usize>,
    pub effort: Effort,
}

impl<V: Vectors> Search<'_, V> {
    #[inline(always)]
    pub fn run(self, found: &mut Found) {
        match self.effort.depth {
            1 => self.run_cursors::<1, false>(found),
            2 => self.run_cursors::<2, false>(found),
            4 => self.run_cursors::<4, false>(found),
            _ => self.run_cursors::<4, true>(found),
        }
    }

    #[inline(always)]
    fn run_cursors<const WIDTH: usize, const DEEP: bool>(self, found: &mut Found) {
        let Range { start, end } = self.segment;
        let (first, share) = (start.max(self.text.first + 1), (end - start).div_ceil(CURSORS));
        let mut cursors: [Cursor<WIDTH, DEEP>; CURSORS] = std::array::from_fn(|cursor| Cursor {
            at: (first + cursor * share) as u32,
            end: end.min(first + (cursor + 1) * share) as u32,
            sources: [0; WIDTH],
            covered: 0,
            steps_left: self.effort.depth / WIDTH as u32,
            best: 0,
        });
        // Near the text's ends, every length is measured again within bounds. `black_box` keeps
        // this to one comparison in the loop.
        let is_inner = start >= self.text.first + WINDOW + STEP && end + STEP <= self.text.end;
        let trusted = black_box(if is_inner { STEP } else { 0 });
        // Two short loops, so that the CPU has several cursors in view at a time.
        let mut busy = CURSORS;
        while busy > 0 {
            let mut index = 0;
            while index < busy {
                if self.find_candidates(&mut cursors[index % CURSORS]) {
                    index += 1;
                } else {
                    busy -= 1;
                    cursors[index % CURSORS] = cursors[busy % CURSORS];
                }
            }
            for cursor in &mut cursors[..busy] {
                self.compare(cursor, trusted, found);
            }
        }
    }

    /// Moves on to a hit and looks up its sources, unless the cursor has ended.
    #[inline(always)]
    fn find_candidates<const WIDTH: usize, const DEEP: bool>(
        &self,
        cursor: &mut Cursor<WIDTH, DEEP>,
    ) -> bool {
        let at = cursor.at as usize + self.chains.misses(self.vectors, cursor.at as usize);
        if at >= cursor.end as usize {
            return false;
        }
        cursor.at = at as u32;
        let window_start = self.text.window_start(at);
        let mut source = if DEEP { at - cursor.covered as usize } else { at };
        for slot in &mut cursor.sources {
            source = self.chains.source(source, window_start);
            *slot = source as u32;
        }
        if DEEP {
            let goes_on = self.chains.source(source, window_start) > window_start;
            cursor.steps_left = select(goes_on, cursor.steps_left - 1, 0);
        }
        true
    }

    /// Notes a span for each source. A length of `trusted` or more is measured again in full.
    #[inline(always)]
    fn compare<const WIDTH: usize, const DEEP: bool>(
        &self,
        cursor: &mut Cursor<WIDTH, DEEP>,
        trusted: usize,
        found: &mut Found,
    ) {
        let Self { vectors, text, ref segment, effort, .. } = *self;
        let at = cursor.at as usize;
        let offset = at - segment.start;
        let [before, after] = text.around(at).map(|bytes| *bytes);
        let mut best = if DEEP { cursor.best } else { 0 };
        for source in cursor.sources {
            let [source_before, source_after] = text.around(source as usize);
            let mut behind = vectors.equal_suffix(&before, source_before);
            let mut ahead = vectors.equal_prefix(&after, source_after);
            let distance = cursor.at - source;
            if behind | ahead >= trusted {
                if SpanEnd(best).end() >= offset + MAX_LEN {
                    break;
                }
                // Far enough for a match of full length to cross the segment's end.
                let limit = text.end.min(segment.end + MAX_LEN + MIN_LEN);
                ahead = text.match_end(vectors, at, distance as usize, limit) - at;
                behind = at - text.match_start(vectors, at, distance as usize, segment.start);
            }
            let SpanEnd(packed) = SpanEnd::new((offset + ahead) as u32, distance);
            let slot = &mut found[STEP + offset - behind];
            *slot = packed.max(*slot);
            best = best.max(packed);
        }
        let frontier = segment.start + SpanEnd(best).end();
        let onward = (at + effort.stride).max(frontier - effort.overlap) as u32;
        if DEEP {
            let stays = (cursor.steps_left > 0) & (frontier < at + MAX_LEN);
            cursor.covered = select(stays, cursor.at - cursor.sources[WIDTH - 1], 0);
            cursor.steps_left = select(stays, cursor.steps_left, effort.depth / WIDTH as u32);
            (cursor.at, cursor.best) = (select(stays, cursor.at, onward), best);
        } else {
            cursor.at = onward;
        }
    }
}
