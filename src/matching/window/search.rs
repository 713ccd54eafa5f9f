//! Finding the spans that a cheap parse needs, in few searches.
//!
//! The *frontier* is the farthest end of any span so far. A span that goes further must hold the
//! gram that ends one byte past the frontier, so only that gram's links are followed, and each find
//! is extended backwards. This turns up longer repeats and overlapping ones alike. And since that
//! gram broke a repeat, it tends to be rare: four of its places do the work of dozens of others.

use std::hint::{black_box, select_unpredictable as select};
use std::ops::Range;

use super::links::{BATCH, LatestTriples, Ring};
use super::spans::{Found, Reach};
use super::text::{Text, WINDOW};
use super::token::{MAX_LEN, MIN_LEN};
use crate::kernels::{STEP, Vectors};

const LANES: usize = 8;

/// How hard to search.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// How many places of a gram are tried: 1, 2, or a multiple of 4.
    pub depth: u32,
    /// How far before the frontier the next search is. At 3, its gram ends one byte past it.
    pub overlap: usize,
    /// The least way from one search to the next.
    pub stride: usize,
}

/// Notes, for each position of `segment`, the last of the same three bytes within `reach`. Nothing
/// has been found yet.
#[inline(always)]
pub(super) fn find_triples(
    text: Text<'_>,
    segment: Range<usize>,
    triples: &mut LatestTriples,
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
            let Reach(packed) = Reach::new((start + MIN_LEN) as u32 + index as u32, change);
            // The last segment's last batch may have entered this very position.
            batch[index] = if change.wrapping_sub(1) < reach { packed } else { 0 };
        }
    }
    found[segment.len().saturating_sub(MIN_LEN - 1)..segment.len().next_multiple_of(BATCH)].fill(0);
}

/// Tries `WIDTH` places in each step. Unless it is `DEEP`, a search is one step.
#[derive(Clone, Copy)]
struct Lane<const WIDTH: usize, const DEEP: bool> {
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
    pub links: Ring<'a>,
    pub segment: Range<usize>,
    pub effort: Effort,
}

impl<V: Vectors> Search<'_, V> {
    #[inline(always)]
    pub fn run(self, found: &mut Found) {
        match self.effort.depth {
            1 => self.run_lanes::<1, false>(found),
            2 => self.run_lanes::<2, false>(found),
            4 => self.run_lanes::<4, false>(found),
            _ => self.run_lanes::<4, true>(found),
        }
    }

    #[inline(always)]
    fn run_lanes<const WIDTH: usize, const DEEP: bool>(self, found: &mut Found) {
        let Range { start, end } = self.segment;
        let (first, share) = (start.max(self.text.first + 1), (end - start).div_ceil(LANES));
        let mut lanes: [Lane<WIDTH, DEEP>; LANES] = std::array::from_fn(|lane| Lane {
            at: (first + lane * share) as u32,
            end: end.min(first + (lane + 1) * share) as u32,
            sources: [0; WIDTH],
            covered: 0,
            steps_left: self.effort.depth / WIDTH as u32,
            best: 0,
        });
        // Near the text's ends, no length is taken on trust. Hidden, so as to stay one comparison.
        let is_inner = start >= self.text.first + WINDOW + STEP && end + STEP <= self.text.end;
        let trusted = black_box(if is_inner { STEP } else { 0 });
        // Two short loops, so that the CPU has several lanes in view at a time.
        let mut busy = LANES;
        while busy > 0 {
            let mut index = 0;
            while index < busy {
                if self.aim(&mut lanes[index % LANES]) {
                    index += 1;
                } else {
                    busy -= 1;
                    lanes[index % LANES] = lanes[busy % LANES];
                }
            }
            for lane in &mut lanes[..busy] {
                self.compare(lane, trusted, found);
            }
        }
    }

    /// Moves on to a hit and looks up its sources, unless the lane has ended.
    #[inline(always)]
    fn aim<const WIDTH: usize, const DEEP: bool>(&self, lane: &mut Lane<WIDTH, DEEP>) -> bool {
        let at = lane.at as usize + self.links.misses(self.vectors, lane.at as usize);
        if at >= lane.end as usize {
            return false;
        }
        lane.at = at as u32;
        let horizon = self.text.horizon(at);
        let mut source = if DEEP { at - lane.covered as usize } else { at };
        for slot in &mut lane.sources {
            source = self.links.source(source, horizon);
            *slot = source as u32;
        }
        if DEEP {
            let goes_on = self.links.source(source, horizon) > horizon;
            lane.steps_left = select(goes_on, lane.steps_left - 1, 0);
        }
        true
    }

    /// Notes a span for each source. Lengths under `trusted` need no second look.
    #[inline(always)]
    fn compare<const WIDTH: usize, const DEEP: bool>(
        &self,
        lane: &mut Lane<WIDTH, DEEP>,
        trusted: usize,
        found: &mut Found,
    ) {
        let Self { vectors, text, ref segment, effort, .. } = *self;
        let at = lane.at as usize;
        let offset = at - segment.start;
        let [before, after] = text.around(at).map(|bytes| *bytes);
        let mut best = if DEEP { lane.best } else { 0 };
        for source in lane.sources {
            let [source_before, source_after] = text.around(source as usize);
            let mut behind = vectors.equal_suffix(&before, source_before);
            let mut ahead = vectors.equal_prefix(&after, source_after);
            let distance = lane.at - source;
            if behind | ahead >= trusted {
                if Reach(best).end() >= offset + MAX_LEN {
                    break;
                }
                // Far enough for a repeat of full length to cross the segment's end.
                let limit = text.end.min(segment.end + MAX_LEN + MIN_LEN);
                ahead = text.repeat_end(vectors, at, distance as usize, limit) - at;
                behind = at - text.repeat_start(vectors, at, distance as usize, segment.start);
            }
            let Reach(packed) = Reach::new((offset + ahead) as u32, distance);
            let slot = &mut found[STEP + offset - behind];
            *slot = packed.max(*slot);
            best = best.max(packed);
        }
        let frontier = segment.start + Reach(best).end();
        let onward = (at + effort.stride).max(frontier - effort.overlap) as u32;
        if DEEP {
            let stays = (lane.steps_left > 0) & (frontier < at + MAX_LEN);
            lane.covered = select(stays, lane.at - lane.sources[WIDTH - 1], 0);
            lane.steps_left = select(stays, lane.steps_left, effort.depth / WIDTH as u32);
            (lane.at, lane.best) = (select(stays, lane.at, onward), best);
        } else {
            lane.at = onward;
        }
    }
}
