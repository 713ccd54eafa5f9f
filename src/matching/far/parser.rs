//! Splitting one block into copies and fresh bytes.
//!
//! Copies are kept few and long. What the block's own matcher can reach, it codes more cheaply, and
//! bytes that stay fresh make longer sources for later copies.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::anchors::{Anchor, Anchors, Density, HASHED_LEN, REACH};
use super::recent::Recent;
use super::ring::Ring;
use super::split::{FarCopy, MIN_COPY_LEN, SourceName, Split};
use super::table::Table;
use crate::checksum::crc32c;
use crate::kernels::{common_prefix, common_suffix};

/// A copy is at least twice as long as the anchors lie apart, unless it follows another this
/// closely, as the rest of an edited repeat does.
const CLOSE_GAP: usize = 64;
/// From less far back in its own block, only a long copy is taken.
const NEAR: usize = 1 << 20;
const LONG_LEN: usize = 2048;
/// From no further back, with no copy in between, none is: data with such a period would be cut
/// into a copy for each turn.
const VERY_NEAR: usize = 16 << 10;

const _: () = assert!(HASHED_LEN >= MIN_COPY_LEN);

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

/// A copy, before the sources are numbered.
struct Found<'a> {
    at: usize,
    gap: usize,
    len: usize,
    /// `None` for the block itself.
    source: Option<&'a Earlier>,
    from: usize,
}

/// One block, as far as it has been split.
pub(super) struct FarParser<'a> {
    block: &'a [u8],
    /// Its length may lack the end of the current gap.
    own: Earlier,
    earlier: &'a Recent<Earlier>,
    ring: &'a mut Ring,
    density: Density,
    copies: Vec<Found<'a>>,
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
        density: Density,
    ) -> Self {
        Self { block, own, earlier, ring, density, copies: Vec::new(), gap_start: 0, gap_from: 0 }
    }

    #[inline(always)]
    pub fn run(&mut self, table: &mut Table) {
        let (mut anchors, mut start) = (Anchors::new(), 0);
        while start + REACH <= self.block.len() {
            let end = anchors.find(self.block, start, self.density);
            for anchor in anchors.found() {
                table.prefetch((anchor.hash >> 32) as u32);
            }
            for &Anchor { at, hash } in anchors.found() {
                let hash = (hash >> 32) as u32;
                let Some(gap) = (at as usize).checked_sub(self.gap_start) else { continue };
                let here = self.own.address + (self.gap_from + gap) as u64;
                if let Some(there) = table.set(hash, here as u32)
                    && let Some(found) =
                        self.measure(at as usize, here, (here as u32).wrapping_sub(there))
                {
                    // After a short copy the entry stays spoilt. So a phrase that keeps coming is
                    // soon left fresh, for the block's own matcher to find from then on.
                    if found.len >= LONG_LEN {
                        table.set(hash, there);
                    }
                    self.take(found);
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
    fn fresh_of(&self, source: Option<&Earlier>) -> &[u8] {
        let source = source.unwrap_or(&self.own);
        self.ring.get(source.position, source.len)
    }

    /// The copy that covers `at`, whose address would be `here`, if it is worth taking.
    #[inline(always)]
    fn measure(&mut self, at: usize, here: u64, distance: u32) -> Option<Found<'a>> {
        let (there, distance) = (here.checked_sub(distance.into())?, distance as usize);
        let (source, from) = match there.checked_sub(self.own.address) {
            Some(_) if distance <= VERY_NEAR.min(at - self.gap_start) => return None,
            Some(from) => {
                self.fill_to(at);
                (None, from as usize)
            }
            None => {
                let source = self.earlier.last_where(|block| block.address <= there)?;
                (Some(source), (there - source.address) as usize)
            }
        };
        let (before, after) = self.fresh_of(source).split_at_checked(from)?;
        let ahead = common_prefix(after, &self.block[at..]);
        if ahead < HASHED_LEN {
            return None;
        }
        // The bytes that a copy covers stop being fresh, so it may not overlap its source. That also
        // keeps the comparisons short where data has a period.
        let longest = if source.is_none() { distance } else { self.block.len() };
        let earliest = self.gap_start.max(at.saturating_sub(longest));
        let behind = common_suffix(before, &self.block[earliest..at]);
        let (at, len) = (at - behind, longest.min(behind + ahead));
        let gap = at - self.gap_start;
        let least = match source {
            _ if gap <= CLOSE_GAP && !self.copies.is_empty() => HASHED_LEN,
            None if distance < NEAR => LONG_LEN,
            _ => 2 * self.density as usize,
        };
        (len >= least).then_some(Found { at, gap, len, source, from: from - behind })
    }

    #[inline(always)]
    fn take(&mut self, mut found: Found<'a>) {
        self.fill_to(found.at);
        (self.gap_start, self.gap_from) = (found.at + found.len, self.own.len);
        // It may cover the copy before it as well.
        while let Some(last) = self.copies.last().filter(|_| found.gap == 0)
            && self.fresh_of(found.source)[..found.from].ends_with(&self.block[last.at..found.at])
        {
            let (len, from) = (found.len + last.len, found.from - last.len);
            found = Found { at: last.at, gap: last.gap, len, from, ..found };
            self.copies.pop();
        }
        self.copies.push(found);
    }

    pub fn finish(mut self) -> Split {
        self.fill_to(self.block.len());
        let (mut sources, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |source: &Earlier| {
            *numbers.entry(source.offset).or_insert_with(|| {
                let checksum = *source.checksum.get_or_init(|| crc32c(self.fresh_of(Some(source))));
                sources.push(SourceName { distance: self.own.offset - source.offset, checksum });
                sources.len() as u32
            })
        };
        let copies = Vec::from_iter(self.copies.iter().map(|found| FarCopy {
            gap: found.gap as u32,
            len: found.len as u32,
            source: found.source.map_or(0, &mut number),
            from: found.from as u32,
        }));
        Split { copies, sources, fresh_len: self.own.len }
    }
}
