//! An index of the old data's anchors, which tells what parts of it a new block resembles.

use std::collections::TryReserveError;

use super::anchors::{Anchor, Anchors, Density, HASHED_LEN, REACH, ROOM};
use crate::kernels::{Kernel, prefetch, reserve_huge, specialize};

/// The most entries. Longer old data gets fewer anchors, and so only longer repeats are found.
const MAX_ENTRIES: u64 = 1 << 22;
/// An entry is a position, and above it some bits of the hash.
const POSITION_BITS: u32 = 48;

/// An alignment is resumed behind so many others, that cover so many bytes. Each one that is kept
/// costs a read of the old data; each that is dropped may have been a true move.
const MAX_STRAYS: usize = 8;
const MAX_STRAY_LEN: usize = 2 << 10;

/// Anchors of a block that all lie at one distance from their twins in the old data.
#[derive(Clone, Copy)]
pub(super) struct Alignment {
    /// In the block, from the first anchor to the end of the last one's hashed bytes.
    pub start: usize,
    pub end: usize,
    /// A position in the old data, less that in the block.
    pub shift: i64,
}

/// Which positions are anchors, for old data of some length.
#[derive(Clone, Copy)]
pub(crate) struct Sampling {
    pub old_len: u64,
    density: Density,
    /// An anchor counts only if these bits of its hash are zeros. They are neither the top ones,
    /// which choose its entry, nor the 16 lowest, which the entry keeps.
    mask: u64,
    entries: usize,
    kernel: Kernel,
}

/// The anchors of a stretch of the old data, which any thread may find.
#[derive(Default)]
pub(crate) struct AnchorList(Vec<Anchor>);

impl Sampling {
    pub fn new(old_len: u64, kernel: Kernel) -> Self {
        // Dense anchors find more of a short file, where they cost little.
        let is_short = old_len <= MAX_ENTRIES * Density::Full as u64 / 4;
        let density = if is_short { Density::Full } else { Density::Sparse };
        let anchors = (old_len / density as u64).next_power_of_two().max(1 << 10);
        let entries = anchors.min(MAX_ENTRIES);
        Self {
            old_len,
            density,
            mask: (anchors / entries - 1) << 16,
            entries: entries as usize,
            kernel,
        }
    }

    /// The memory that the index takes.
    pub fn memory(self) -> u64 {
        (self.entries * size_of::<u64>()) as u64
    }

    /// Replaces `list` with the anchors of `bytes`. They take at most half as much memory.
    pub fn find(self, bytes: &[u8], list: &mut AnchorList) {
        list.0.clear();
        specialize!(self.kernel, self.append(bytes, &mut list.0));
    }

    #[inline(always)]
    fn append(self, bytes: &[u8], list: &mut Vec<Anchor>) {
        let (mut anchors, mut start) = (Anchors::new(), 0);
        // Data with a short period can be made of anchors.
        let most = bytes.len() / 2 / size_of::<Anchor>();
        while start + REACH <= bytes.len() && list.len() + ROOM <= most.max(1024) {
            start = anchors.find(bytes, start, self.density);
            for &anchor in anchors.found() {
                let is_repeat = list.last().is_some_and(|last| last.hash == anchor.hash);
                list.extend((anchor.hash & self.mask == 0 && !is_repeat).then_some(anchor));
            }
        }
    }
}

/// A position in the old data for each hash of an anchor.
pub(crate) struct OldIndex {
    pub sampling: Sampling,
    entries: Vec<u64>,
}

impl OldIndex {
    /// So many anchors ahead, the entry is fetched into the cache.
    const PREFETCH: usize = 16;

    pub fn new(sampling: Sampling) -> Result<Self, TryReserveError> {
        let mut entries = reserve_huge(sampling.entries)?;
        entries.resize(sampling.entries, 0);
        Ok(Self { sampling, entries })
    }

    fn slot(&self, anchor: Anchor) -> usize {
        (anchor.hash >> (u64::BITS - self.entries.len().ilog2())) as usize
    }

    fn prefetch(&self, list: &AnchorList, index: usize) {
        if let Some(&ahead) = list.0.get(index + Self::PREFETCH) {
            prefetch(&self.entries[self.slot(ahead)]);
        }
    }

    /// Enters the anchors of the stretch that begins at `offset`.
    pub fn add(&mut self, offset: u64, list: &AnchorList) {
        for (index, &anchor) in list.0.iter().enumerate() {
            self.prefetch(list, index);
            let (slot, position) = (self.slot(anchor), offset + u64::from(anchor.at));
            self.entries[slot] = (anchor.hash << POSITION_BITS) | (position % (1 << POSITION_BITS));
        }
    }

    /// Replaces `alignments` with those of a block that has these anchors, in order.
    pub(super) fn align(&self, list: &AnchorList, alignments: &mut Vec<Alignment>) {
        alignments.clear();
        for (index, &anchor) in list.0.iter().enumerate() {
            self.prefetch(list, index);
            let position = self.entries[self.slot(anchor)] ^ anchor.hash << POSITION_BITS;
            if position >> POSITION_BITS != 0 {
                continue;
            }
            let start = anchor.at as usize;
            let (end, shift) = (start + HASHED_LEN, position as i64 - start as i64);
            // Bytes that occur twice in the old data may point at the wrong place. An alignment
            // that goes on behind such strays replaces them.
            let mut recent = alignments.iter().rev().take(MAX_STRAYS + 1);
            let resumed = recent.position(|earlier| earlier.shift == shift);
            match resumed.map(|strays| (strays, alignments.len() - 1 - strays)) {
                Some((strays, index))
                    if strays == 0 || start < alignments[index].end + MAX_STRAY_LEN =>
                {
                    alignments[index].end = end;
                    alignments.truncate(index + 1);
                }
                _ => alignments.push(Alignment { start, end, shift }),
            }
        }
    }
}
