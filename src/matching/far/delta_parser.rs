//! A lazy parser for a block against an excerpt of the old data.
//!
//! Candidates are weighed by their price. One that goes on near a recent copy is cheap, so small
//! edits cost little; a distant one must be long. Repeats among new bytes are left for the block
//! encoder, which codes those bytes afterwards.

use super::cursors::{CURSORS, Cursor, Cursors, MAX_EDIT_LEN, Origin};
use super::old_index::Alignment;
use crate::kernels::{common_prefix, common_suffix, equal_bytes};
use crate::matching::search::word;

/// Prices are in sixteenths of a bit.
const BIT: i64 = 16;
/// Of a copy in line with the one before it, behind an edit.
const EDIT_PRICE: i64 = 10 * BIT;
/// Of a copy from exactly a cursor.
const CURSOR_PRICE: i64 = 14 * BIT;
/// Of a copy from elsewhere, and of one from the block itself, before the bits of the distance.
const STEP_PRICE: i64 = 19 * BIT;
const OWN_PRICE: i64 = 15 * BIT;
/// Of a match of the block encoder's.
const REPEAT_PRICE: i64 = 21 * BIT;

/// A match of this length ends the search for a better one.
const GOOD_LEN: usize = 128;
/// A match of this length says where the block stands in the old data; shorter ones may be phrases.
const HOME_LEN: usize = 48;
/// Only so far into a gap are the older cursors tried.
const CURSOR_REACH: usize = 32;
/// How far back a match is extended over earlier ones.
const MAX_TAKEOVER: usize = 4 << 10;

const BUCKET_BITS: u32 = 15;
const MAX_WAYS: usize = 4;
const MAX_CHAIN_BITS: u32 = 22;

/// How hard to look.
#[derive(Clone, Copy)]
pub(crate) struct DeltaParams {
    /// The old data on each side of an alignment that is read too.
    pub margin: usize,
    /// The old data on each side of a gap that is hashed: at first, and at most as the gap grows.
    pub radius: (usize, usize),
    /// One old position in so many is hashed, by so many bytes.
    pub stride: usize,
    pub hashed_len: u32,
    /// So many candidates are tried from near the gap, and from the block itself. At most 4.
    pub ways: usize,
    /// If not 0, all of the excerpt is hashed too, and so many candidates from it are tried.
    pub depth: usize,
    /// So many later positions are tried before a short match is taken.
    pub lookahead: usize,
    /// A gap is searched ever more sparsely: the step grows every 2 to this power bytes.
    pub skip_log: u32,
    /// If so many of the next 32 bytes are in line with the latest copy, nothing else is tried.
    pub in_line: u32,
    /// What a new byte is taken to cost, in sixteenths of a bit. A sparse search finds short matches
    /// only in part, so there it pays to undervalue them.
    pub byte_price: i64,
}

/// A copy. Its source counts the excerpt's bytes, and then the block's.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub at: usize,
    pub from: usize,
    pub len: usize,
}

impl Match {
    fn end(self) -> usize {
        self.at + self.len
    }

    fn cursor(self) -> Cursor {
        Cursor { old: (self.from + self.len) as u64, at: self.end() }
    }
}

/// A match, and what it saves.
#[derive(Clone, Copy, Default)]
struct Offer {
    found: Match,
    gain: i64,
}

#[derive(Default)]
pub(super) struct Tables {
    /// The latest positions for each hash: of the old data near the gaps, and of the block.
    near: Vec<[u32; MAX_WAYS]>,
    own: Vec<[u32; MAX_WAYS]>,
    /// Hash chains over the whole excerpt, of positions divided by the stride.
    heads: Vec<u32>,
    chain: Vec<u32>,
}

impl Tables {
    pub fn memory(params: DeltaParams, excerpt_len: usize) -> usize {
        let chained = if params.depth == 0 { 0 } else { excerpt_len / params.stride + 1 };
        size_of::<u32>()
            * (((2 * MAX_WAYS) << BUCKET_BITS) + chained + chained.min(1 << MAX_CHAIN_BITS))
    }

    fn reset(&mut self, params: DeltaParams, old: &[u8], block_len: usize) {
        for buckets in [&mut self.near, &mut self.own] {
            buckets.clear();
            buckets.resize(block_len.next_power_of_two().clamp(1 << 10, 1 << BUCKET_BITS), [0; _]);
        }
        if params.depth > 0 {
            let positions = (0..old.len().saturating_sub(7)).step_by(params.stride);
            self.heads.clear();
            self.heads.resize(1 << positions.len().max(2).ilog2().min(MAX_CHAIN_BITS), 0);
            self.chain.clear();
            self.chain.reserve_exact(positions.len());
            for (number, at) in (0..).zip(positions) {
                self.chain.push(std::mem::replace(slot(&mut self.heads, old, at, 8), number));
            }
        }
    }
}

/// The entry for the `len` bytes at `at`, in a table whose length is a power of two.
#[inline(always)]
fn slot<'a, T>(table: &'a mut [T], bytes: &[u8], at: usize, len: u32) -> &'a mut T {
    let hash = (word(bytes, at) << (64 - 8 * len)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    &mut table[(hash >> (64 - table.len().trailing_zeros())) as usize]
}

/// Enters `at` in its bucket, and returns what that held.
#[inline(always)]
fn insert(table: &mut [[u32; MAX_WAYS]], bytes: &[u8], at: usize, len: u32) -> [u32; MAX_WAYS] {
    let bucket = slot(table, bytes, at, len);
    std::mem::replace(bucket, [at as u32, bucket[0], bucket[1], bucket[2]])
}

pub(super) struct DeltaParser<'a> {
    params: DeltaParams,
    block: &'a [u8],
    old: &'a [u8],
    tables: &'a mut Tables,
    matches: &'a mut Vec<Match>,
    /// From the one that has not yet ended on, or the last. Their shifts lead into the excerpt.
    alignments: &'a [Alignment],
    /// Where the alignment before those ends.
    passed_end: usize,
    /// They count positions in the excerpt, which is near enough for prices.
    cursors: Cursors,
    /// The end of the latest match that was no mere phrase.
    home: Cursor,
    /// What is in the `near` table: around home, and around the next alignment.
    hashed: [(usize, usize); 2],
    gap_start: usize,
    /// Of a new byte: in a long stretch without an alignment, and here.
    stretch_price: i64,
    byte_price: i64,
}

impl<'a> DeltaParser<'a> {
    /// More bytes than this without an alignment are new data, which the block encoder may code far
    /// better whole, as records for example, than the scraps between short copies.
    pub const LONG_STRETCH: usize = 4 << 10;

    /// It bounds the memory. The rest of a block that has more stays new.
    pub fn max_matches(block_len: usize) -> usize {
        block_len / 8 + 1
    }

    /// `sample` has the length of some bytes from long stretches, and their length when coded.
    pub fn new(
        params: DeltaParams,
        (block, old): (&'a [u8], &'a [u8]),
        alignments: &'a [Alignment],
        sample: Option<(usize, usize)>,
        (tables, matches): (&'a mut Tables, &'a mut Vec<Match>),
    ) -> Self {
        tables.reset(params, old, block.len());
        matches.clear();
        matches.reserve_exact(Self::max_matches(block.len()));
        let home = Cursor { old: alignments[0].shift.clamp(0, old.len() as i64) as u64, at: 0 };
        let mut cursors = Cursors::default();
        cursors.recent = [home; CURSORS];
        // The bytes that match are those that code best, so they count at two thirds of the mean.
        let measured =
            sample.map(|(len, coded_len)| 8 * BIT * coded_len as i64 / len as i64 * 2 / 3);
        let byte_price = params.byte_price;
        let stretch_price = measured.map_or(byte_price, |price| price.clamp(1, byte_price));
        let (passed_end, hashed, gap_start) = Default::default();
        Self {
            params,
            block,
            old,
            tables,
            matches,
            alignments,
            passed_end,
            cursors,
            home,
            hashed,
            gap_start,
            stretch_price,
            byte_price,
        }
    }

    #[inline(always)]
    pub fn run(&mut self) {
        let mut at = 0;
        while at + 8 <= self.block.len() && self.matches.len() < Self::max_matches(self.block.len())
        {
            self.follow_alignments(at);
            if at == self.gap_start
                && let Some(found) = self.edit(at)
            {
                self.push(found, Origin::IN_LINE);
                at = self.gap_start;
                continue;
            }
            let mut best = self.search(at);
            if best.gain > 0 && best.found.len < GOOD_LEN {
                for later in (at + 1..self.block.len() - 7).take(self.params.lookahead) {
                    let other = self.search(later);
                    // What it covers beyond the first would have matched something else.
                    let beyond = other.found.end().saturating_sub(best.found.end()) as i64;
                    if other.gain > best.gain + beyond * BIT {
                        best = other;
                    }
                }
            }
            let repeat_len = self.search_own(at, &mut best);
            at = if best.gain <= 0 {
                // An odd step meets every position that the stride has hashed.
                at + (((at - self.gap_start) >> self.params.skip_log).min(14) | 1)
            } else if repeat_len as i64 * self.byte_price - REPEAT_PRICE > best.gain {
                at + repeat_len
            } else {
                self.take(best.found, at);
                self.gap_start
            };
        }
    }

    #[inline(always)]
    fn follow_alignments(&mut self, at: usize) {
        while let [first, rest @ ..] = self.alignments
            && first.end <= at
            && !rest.is_empty()
        {
            (self.passed_end, self.alignments) = (first.end, rest);
        }
        let Alignment { start, end, .. } = self.alignments[0];
        let stretch = match at {
            _ if at < start => start - self.passed_end,
            _ if at >= end => self.block.len() - end,
            _ => 0,
        };
        let is_long = stretch > Self::LONG_STRETCH;
        self.byte_price = if is_long { self.stretch_price } else { self.params.byte_price };
    }

    /// The match that goes on with the latest one behind a few changed bytes, if it is plain enough
    /// to take without a search. Between two builds of a program, most are.
    #[inline(always)]
    fn edit(&self, at: usize) -> Option<Match> {
        let (from, next) = (self.cursors.recent[0].aligned(at) as usize, self.alignments[0]);
        if (next.start..next.end).contains(&at) && at as i64 + next.shift != from as i64 {
            return None;
        }
        let equal =
            equal_bytes(self.block[at..].first_chunk()?, self.old.get(from..)?.first_chunk()?);
        let gap = (equal & equal >> 1 & equal >> 2).trailing_zeros() as usize;
        if equal.count_ones() < self.params.in_line || gap > MAX_EDIT_LEN {
            return None;
        }
        let (at, from) = (at + gap, from + gap);
        Some(Match { at, from, len: common_prefix(&self.old[from..], &self.block[at..]) })
    }

    /// The best match from the old data that covers `at`.
    #[inline(always)]
    fn search(&mut self, at: usize) -> Offer {
        let (mut best, latest) = (Offer::default(), self.cursors.recent[0]);
        let anchored = (at as i64 + self.alignments[0].shift) as usize;
        self.offer(at, latest.aligned(at) as usize, &mut best);
        if anchored != latest.aligned(at) as usize {
            self.offer(at, anchored, &mut best);
        }
        if best.found.len >= GOOD_LEN {
            return best;
        }
        self.offer(at, latest.old as usize, &mut best);
        if at - self.gap_start < CURSOR_REACH {
            for cursor in &self.cursors.recent[1..] {
                self.offer(at, cursor.aligned(at) as usize, &mut best);
                self.offer(at, cursor.old as usize, &mut best);
            }
        }

        let DeltaParams { radius: (least, most), hashed_len, ways, depth, stride, .. } =
            self.params;
        let (radius, centre) = (most.min(least + 4 * (at - self.home.at)), self.home.old as usize);
        self.hash_around(0, centre, radius);
        if anchored < self.old.len() && anchored.abs_diff(centre) > radius {
            self.hash_around(1, anchored, radius);
        }
        let bucket = *slot(&mut self.tables.near, self.block, at, hashed_len);
        for &from in &bucket[..ways] {
            self.offer(at, from as usize, &mut best);
        }
        let mut number =
            if depth > 0 { *slot(&mut self.tables.heads, self.block, at, 8) } else { 0 };
        for _ in 0..depth {
            if number == 0 || best.found.len >= 8 * GOOD_LEN {
                break;
            }
            self.offer(at, number as usize * stride, &mut best);
            number = self.tables.chain[number as usize];
        }
        best
    }

    /// Brings the old data within `radius` of `centre` into the `near` table.
    #[inline(always)]
    fn hash_around(&mut self, which: usize, centre: usize, radius: usize) {
        let DeltaParams { stride, hashed_len, radius: (_, most), .. } = self.params;
        let start = centre.saturating_sub(radius) / 64 * 64;
        let end = (centre + radius).next_multiple_of(64).min(self.old.len().saturating_sub(7));
        let (low, high) = match self.hashed[which] {
            (low, high) if start >= low && end <= high => return,
            (low, high) if start > high || end < low => (start, start),
            overlapping => overlapping,
        };
        for range in [start..low, high..end] {
            for at in range.step_by(stride) {
                insert(&mut self.tables.near, self.old, at, hashed_len);
            }
        }
        // What lies far behind has been overwritten by now.
        self.hashed[which] = (low.clamp(start.saturating_sub(most), start), high.max(end));
    }

    /// Makes the match of `at` with the old data at `from` the `best`, if it is.
    #[inline(always)]
    fn offer(&self, at: usize, from: usize, best: &mut Offer) {
        if from >= self.old.len().saturating_sub(7)
            || (word(self.old, from) ^ word(self.block, at)) << 40 != 0
        {
            return;
        }
        let ahead = common_prefix(&self.old[from..], &self.block[at..]);
        let behind = common_suffix(&self.old[..from], &self.block[self.gap_start..at]);
        let found = Match { at: at - behind, from: from - behind, len: behind + ahead };
        let is_in_line = found.from as u64 == self.cursors.recent[0].aligned(found.at);
        let gain = if is_in_line && found.at - self.gap_start <= MAX_EDIT_LEN {
            found.len as i64 * self.params.byte_price - EDIT_PRICE
        } else if found.len as i64 * self.byte_price - CURSOR_PRICE <= best.gain {
            return;
        } else if is_in_line {
            found.len as i64 * self.byte_price - CURSOR_PRICE
        } else {
            let step = self.cursors.nearest(found.from as u64, found.at).step.unsigned_abs();
            let price =
                step.checked_ilog2().map_or(CURSOR_PRICE, |log| STEP_PRICE + BIT * i64::from(log));
            self.price_in_line(found) - price
        };
        if gain > best.gain {
            *best = Offer { found, gain };
        }
    }

    /// What the bytes of `found` cost without it: as edits in line with the latest copy.
    #[inline(always)]
    fn price_in_line(&self, found: Match) -> i64 {
        /// Beyond this price, the rest is taken to be like the beginning.
        const TELLING_PRICE: i64 = 256 * BIT;
        let from = self.cursors.recent[0].aligned(found.at) as usize;
        let Some(old) = self.old.get(from..).and_then(|old| old.get(..found.len)) else {
            return found.len as i64 * self.byte_price;
        };
        let (mut price, mut done) = (0, 0);
        while done < found.len && price < TELLING_PRICE {
            if old[done] != self.block[found.at + done] {
                (price, done) = (price + self.byte_price, done + 1);
                continue;
            }
            let equal = common_prefix(&old[done..], &self.block[found.at + done..]);
            (price, done) = (price + EDIT_PRICE.min(equal as i64 * self.byte_price), done + equal);
        }
        price * found.len as i64 / done as i64
    }

    /// Offers the matches of `at` with earlier bytes of the block, and enters it for later ones.
    /// Returns the length of the longest that lies wholly in new bytes, which is not offered.
    #[inline(always)]
    fn search_own(&mut self, at: usize, best: &mut Offer) -> usize {
        let bucket = insert(&mut self.tables.own, self.block, at, self.params.hashed_len);
        let mut repeat_len = 0;
        for from in bucket[..self.params.ways].iter().map(|&from| from as usize) {
            // A source in the current gap is new, which matters only against another offer.
            if from >= at
                || from >= self.gap_start && best.gain <= 0
                || word(self.block, from) as u32 != word(self.block, at) as u32
            {
                continue;
            }
            let ahead = common_prefix(&self.block[from..at], &self.block[at..]);
            let next = self.matches.partition_point(|earlier| earlier.end() <= from);
            if self.matches.get(next).is_none_or(|copy| copy.at >= from + ahead) {
                repeat_len = repeat_len.max(ahead);
                continue;
            }
            let behind = common_suffix(&self.block[..from], &self.block[self.gap_start..at]);
            let behind = behind.min(at - from - ahead);
            let found = Match {
                at: at - behind,
                from: self.old.len() + from - behind,
                len: behind + ahead,
            };
            let gain = self.price_in_line(found) - OWN_PRICE - BIT * i64::from((at - from).ilog2());
            if gain > best.gain {
                *best = Offer { found, gain };
            }
        }
        repeat_len
    }

    /// Adds a match that the search at `at` has found.
    #[inline(always)]
    fn take(&mut self, mut found: Match, at: usize) {
        // Bytes made of short copies are new text too, and may come again.
        if found.len < GOOD_LEN / 2 {
            for at in (at + 1..found.end().min(self.block.len() - 7)).step_by(self.params.stride) {
                insert(&mut self.tables.own, self.block, at, self.params.hashed_len);
            }
        }
        if found.from >= self.old.len() {
            self.gap_start = found.end();
            return self.matches.push(found);
        }
        // A match that is found late may cover earlier ones.
        let before = &self.block[found.at.saturating_sub(MAX_TAKEOVER)..found.at];
        let reach = found.at - common_suffix(&self.old[..found.from], before);
        while self.matches.pop_if(|last| last.at >= reach).is_some() {
            let behind = found.at - self.matches.last().map_or(0, |last| last.end()).max(reach);
            found =
                Match { at: found.at - behind, from: found.from - behind, len: found.len + behind };
        }
        self.push(found, self.cursors.nearest(found.from as u64, found.at));
    }

    #[inline(always)]
    fn push(&mut self, found: Match, origin: Origin) {
        if found.len >= HOME_LEN || found.from as u64 == self.home.aligned(found.at) {
            self.home = found.cursor();
        }
        self.cursors.advance(origin, found.len, found.cursor());
        self.gap_start = found.end();
        self.matches.push(found);
    }
}
