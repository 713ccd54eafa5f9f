//! Splitting one block into copies and fresh bytes.
//!
//! Anchors find where a repeat begins. Behind an edit, the repeat is looked for right where it
//! left off. A run of copies that the block has had before becomes one copy of the block's own
//! data, so that a chain of revisions costs each edit once.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::anchors::{Anchor, Anchors, Density, REACH};
use super::recent::Recent;
use super::ring::Ring;
use super::split::{FarCopy, MIN_COPY_LEN, SourceName, Split};
use super::table::Table;
use crate::checksum::crc32c;
use crate::error::Error;
use crate::kernels::{common_prefix, common_suffix};

/// The shortest copy that an anchor begins. A shorter one saves too little for its interruption of
/// the fresh bytes.
const LEAST_LEN: usize = 128;
/// From no further back in its own block, with no copy in between, none is taken: data with such a
/// period would be cut into a copy for each turn.
const VERY_NEAR: usize = 16 << 10;
/// Behind a copy, its source is tried again at these distances, give or take the slack.
const RESUME_AT: [usize; 3] = [12, 40, 80];
const RESUME_SLACK: usize = 16;
/// A copy of the block's data must stand for so many copies, since it makes every range of the
/// block need all of the block's sources.
const LEAST_SPARED: usize = 8;
/// The table of where copies end has at most 2 to this power entries.
const ENDS_LOG: u32 = 16;

/// What a copy costs in bytes: its fields, and the harm of cutting the fresh bytes, a record in two
/// perhaps. Little of that counts if it resumes another, or stands for a match of the block's own.
const COPY_COST: usize = 16;
const CHEAP_COPY_COST: usize = 3;
/// Of the repeats that the block's own matcher could reach, it is taken to miss one in so many, if
/// they make up over a quarter of the block and so crowd its tables. Otherwise it misses none.
const NEAR_SHARE: usize = 6;
/// Copies must save one in so many of a block's bytes. Without any, it decodes faster.
const LEAST_SHARE: usize = 512;
/// So much of the copied bytes is coded, to learn what they would cost.
pub(super) const SAMPLE_LEN: usize = 64 << 10;

/// Tells how many bytes some take when they are coded on their own.
pub(crate) type Measure<'a> = dyn FnMut(&[u8]) -> Result<usize, Error> + 'a;

/// A block's fresh bytes in the ring.
pub(super) struct Earlier {
    /// Where the block begins in the input.
    pub offset: u64,
    pub address: u64,
    pub position: usize,
    pub len: usize,
    /// Found when the block is first a source.
    pub checksum: OnceLock<u32>,
}

impl Earlier {
    /// A block that has no fresh bytes yet.
    pub fn new(offset: u64, address: u64, position: usize) -> Self {
        Self { offset, address, position, len: 0, checksum: OnceLock::new() }
    }
}

/// What a copy repeats.
#[derive(Clone, Copy)]
enum Source<'a> {
    /// The fresh bytes of the block itself.
    Own,
    /// The block's data so far, copies included.
    Data,
    Earlier(&'a Earlier),
}

/// A copy, before the sources are numbered.
#[derive(Clone, Copy)]
struct Found<'a> {
    at: usize,
    gap: usize,
    len: usize,
    source: Source<'a>,
    from: usize,
    /// Whether no copy before it in the block ends with the same source byte.
    is_first: bool,
    /// Whether it goes on with the source of the copy before it.
    resumes: bool,
}

/// One block, as far as it has been split.
pub(super) struct FarParser<'a> {
    block: &'a [u8],
    /// Its length may lack the end of the current gap.
    own: Earlier,
    earlier: &'a Recent<Earlier>,
    ring: &'a mut Ring,
    copies: Vec<Found<'a>>,
    /// Where a copy ended in the block, by a hash of where its source did.
    ends: Vec<u32>,
    /// Where the bytes after the latest copy begin: in the block, and among the fresh ones.
    gap_start: usize,
    gap_from: usize,
}

impl<'a> FarParser<'a> {
    pub fn new(
        block: &'a [u8],
        own: Earlier,
        earlier: &'a Recent<Earlier>,
        ring: &'a mut Ring,
    ) -> Self {
        let (copies, ends, gap_start, gap_from) = Default::default();
        Self { block, own, earlier, ring, copies, ends, gap_start, gap_from }
    }

    /// Enters the anchors of the fresh bytes in `table`. All bytes are fresh unless it `may_copy`.
    #[inline(always)]
    pub fn run(&mut self, table: &mut Table, density: Density, may_copy: bool) {
        let (mut anchors, mut start) = (Anchors::new(), 0);
        while start + REACH <= self.block.len() {
            let end = anchors.find(self.block, start, density);
            for anchor in anchors.found() {
                table.prefetch((anchor.hash >> 32) as u32);
            }
            for &Anchor { at, hash } in anchors.found() {
                let Some(gap) = (at as usize).checked_sub(self.gap_start) else { continue };
                let (hash, here) =
                    ((hash >> 32) as u32, self.own.address + (self.gap_from + gap) as u64);
                if let Some(there) = table.set(hash, here as u32)
                    && may_copy
                    && let Some(found) =
                        self.measure(at as usize, here, (here as u32).wrapping_sub(there))
                {
                    table.set(hash, there);
                    self.take(found);
                    while let Some(found) = self.resume() {
                        self.take(found);
                    }
                }
            }
            start = end.max(self.gap_start);
            // Now, while they are in the cache.
            self.fill_to(start);
        }
    }

    /// Brings the block's fresh bytes up to the position `at`, or back to it.
    #[inline(always)]
    fn fill_to(&mut self, at: usize) {
        let len = self.gap_from + at - self.gap_start;
        let missing = len.saturating_sub(self.own.len);
        self.ring.put(self.own.position + self.own.len, &self.block[at - missing..at]);
        self.own.len = len;
    }

    #[inline(always)]
    fn bytes_of(&self, source: Source<'_>) -> &[u8] {
        match source {
            Source::Own => self.ring.get(self.own.position, self.own.len),
            Source::Data => self.block,
            Source::Earlier(block) => self.ring.get(block.position, block.len),
        }
    }

    /// The copy that covers `at`, whose address would be `here`, if it is worth taking.
    #[inline(always)]
    fn measure(&mut self, at: usize, here: u64, distance: u32) -> Option<Found<'a>> {
        let there = here.checked_sub(distance.into())?;
        let (source, from) = match there.checked_sub(self.own.address) {
            Some(_) if distance as usize <= VERY_NEAR.min(at - self.gap_start) => return None,
            Some(from) => {
                self.fill_to(at);
                (Source::Own, from as usize)
            }
            None => {
                let source = self.earlier.last_where(|block| block.address <= there)?;
                (Source::Earlier(source), (there - source.address) as usize)
            }
        };
        self.extend(at, source, from).filter(|found| found.len >= LEAST_LEN)
    }

    /// The match of the bytes around `at` with those around `from` in `source`.
    #[inline(always)]
    fn extend(&self, at: usize, source: Source<'a>, from: usize) -> Option<Found<'a>> {
        // A copy may not overlap its source. That also keeps the comparisons short where data has a
        // period.
        let longest = match source {
            Source::Own => (self.gap_from + at - self.gap_start).checked_sub(from)?,
            Source::Data => at.checked_sub(from)?,
            Source::Earlier(_) => self.block.len(),
        };
        let (before, after) = self.bytes_of(source).split_at_checked(from)?;
        let ahead = common_prefix(&after[..longest.min(after.len())], &self.block[at..]);
        if ahead < size_of::<u64>() {
            return None;
        }
        let behind =
            common_suffix(before, &self.block[self.gap_start.max(at.saturating_sub(longest))..at]);
        let (at, from, len) = (at - behind, from - behind, longest.min(behind + ahead));
        Some(Found {
            at,
            gap: at - self.gap_start,
            len,
            source,
            from,
            is_first: true,
            resumes: false,
        })
    }

    /// The copy that goes on with the latest one behind a short edit, if there is one.
    #[inline(always)]
    fn resume(&self) -> Option<Found<'a>> {
        let last = self.copies.last()?;
        let bytes = self.bytes_of(last.source);
        for ahead in RESUME_AT {
            let (at, aligned) = (self.gap_start + ahead, last.from + last.len + ahead);
            let wanted = self.block.get(at..)?.first_chunk::<8>()?;
            // The nearest first: 0, -1, 1, -2 and so on.
            for turn in 0..=2 * RESUME_SLACK {
                let from =
                    if turn % 2 == 0 { aligned + turn / 2 } else { aligned - turn.div_ceil(2) };
                if bytes.get(from..).and_then(<[u8]>::first_chunk) == Some(wanted)
                    && let Some(found) = self.extend(at, last.source, from)
                    && found.len >= MIN_COPY_LEN
                {
                    return Some(Found { resumes: true, ..found });
                }
            }
        }
        None
    }

    #[inline(always)]
    fn take(&mut self, mut found: Found<'a>) {
        let end = found.at + found.len;
        if let Some(earlier_end) = self.note_end(found) {
            // From a little before the ends, since a match must have some bytes ahead.
            let back = size_of::<u64>();
            let echo = self.extend(end - back, Source::Data, earlier_end - back);
            found.is_first = echo.is_none();
            found = echo
                .filter(|echo| echo.len > found.len && self.spares_copies(*echo))
                .unwrap_or(found);
        }
        self.fill_to(found.at);
        (self.gap_start, self.gap_from) = (found.at + found.len, self.own.len);
        // It may cover the copy before it as well, unless it would then overlap its source.
        while let Some(last) = self.copies.last().filter(|_| found.gap == 0)
            && !matches!(found.source, Source::Data)
            && self.bytes_of(found.source)[..found.from].ends_with(&self.block[last.at..found.at])
        {
            let (len, from) = (found.len + last.len, found.from - last.len);
            found = Found { at: last.at, gap: last.gap, len, from, ..found };
            self.copies.pop();
        }
        self.copies.push(found);
    }

    /// Whether the source of `echo`, a copy of the block's data, is itself made of many copies.
    #[inline(always)]
    fn spares_copies(&self, echo: Found<'_>) -> bool {
        let first = self.copies.partition_point(|copy| copy.at + copy.len <= echo.from);
        let covered = self.copies[first..].iter().take_while(|copy| copy.at < echo.from + echo.len);
        let counts = |(index, copy): (usize, &Found<'_>)| {
            index + 1 >= LEAST_SPARED || matches!(copy.source, Source::Data)
        };
        covered.enumerate().any(counts)
    }

    /// Enters where `found` ends, and returns the end of a copy that seems to share its last byte.
    #[inline(always)]
    fn note_end(&mut self, found: Found<'_>) -> Option<usize> {
        let address = match found.source {
            Source::Own => self.own.address,
            Source::Data => return None,
            Source::Earlier(block) => block.address,
        };
        let log = self.block.len().ilog2().min(ENDS_LOG);
        self.ends.resize(1 << log, 0);
        let hash = (address + (found.from + found.len) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slot = &mut self.ends[(hash >> (u64::BITS - log)) as usize];
        Some(std::mem::replace(slot, (found.at + found.len) as u32) as usize).filter(|&end| end > 0)
    }

    /// How many bytes the copies cover.
    pub fn copied_len(&self) -> usize {
        self.gap_start - self.gap_from
    }

    /// Whether the copies clearly save more than they cost. `measure` tells how many bytes some
    /// take when they are coded on their own.
    pub fn copies_pay(&self, measure: &mut Measure<'_>) -> Result<bool, Error> {
        // The block's own matcher could not have had the first copy of bytes from another block.
        // Those from the block itself, it finds for the most part.
        let (mut far_len, mut cost, mut sample) = (0, 0, Vec::new());
        for copy in &self.copies {
            let is_new = copy.is_first && !matches!(copy.source, Source::Data);
            let is_far = is_new && matches!(copy.source, Source::Earlier(_));
            far_len += if is_far { copy.len } else { 0 };
            cost += if is_new && !copy.resumes { COPY_COST } else { CHEAP_COPY_COST };
            let wanted = if is_new { copy.len.min(SAMPLE_LEN - sample.len()) } else { 0 };
            sample.extend_from_slice(&self.block[copy.at..][..wanted]);
        }
        let near_len = Some(self.copied_len() - far_len).filter(|&len| len > self.block.len() / 4);
        let saved_len = far_len + near_len.unwrap_or(0) / NEAR_SHARE;
        if saved_len < self.block.len() / LEAST_SHARE || sample.is_empty() {
            return Ok(false);
        }
        // Among their like in a whole block, the bytes may code twice as well as in the sample.
        Ok(saved_len as u64 * measure(&sample)? as u64 / 2 > (cost * sample.len()) as u64)
    }

    pub fn finish(mut self) -> Split {
        self.fill_to(self.block.len());
        let (mut sources, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |source: &Earlier| {
            *numbers.entry(source.offset).or_insert_with(|| {
                let fresh = self.bytes_of(Source::Earlier(source));
                let checksum = *source.checksum.get_or_init(|| crc32c(fresh));
                sources.push(SourceName { distance: self.own.offset - source.offset, checksum });
                sources.len() as u32
            })
        };
        let mut copies = Vec::from_iter(self.copies.iter().map(|found| FarCopy {
            gap: found.gap as u32,
            len: found.len as u32,
            source: match found.source {
                Source::Own => 0,
                Source::Data => u32::MAX,
                Source::Earlier(source) => number(source),
            },
            from: found.from as u32,
        }));
        // The block's data has the number after the last source's.
        copies.iter_mut().for_each(|copy| copy.source = copy.source.min(sources.len() as u32 + 1));
        Split { copies, sources, fresh_len: self.own.len }
    }
}
