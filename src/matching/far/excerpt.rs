//! The parts of the old data that one block is matched against, end to end in memory.

use std::ops::Range;

use super::old_index::Alignment;
use crate::error::Error;
use crate::kernels::prefer_huge_pages;

/// Fills a buffer with the old data from a position on.
pub(crate) type ReadOld<'a> = dyn FnMut(u64, &mut [u8]) -> Result<(), Error> + 'a;

#[derive(Default)]
pub(super) struct Excerpt {
    /// Never shrinks, so that it is cleared only once.
    buffer: Vec<u8>,
    /// In order and apart: each range of the old data, and where it begins in the buffer.
    ranges: Vec<(Range<u64>, usize)>,
}

impl Excerpt {
    /// The longest excerpt for a block of `block_len` bytes. A short block gets some context too.
    pub fn max_len(block_len: usize) -> usize {
        3 * block_len.max(64 << 10)
    }

    /// Reads what lies around the `alignments` of a block of `block_len` bytes, in one pass from
    /// front to back. Each is followed as far as its neighbours, and up to `margin` bytes further.
    pub fn load(
        &mut self,
        alignments: &[Alignment],
        (block_len, old_len): (usize, u64),
        margin: usize,
        read: &mut ReadOld<'_>,
    ) -> Result<(), Error> {
        let most = Self::max_len(block_len);
        // Without margins, the alignments cover no byte of the block more than twice.
        let mut margin = margin as i64;
        loop {
            self.choose(alignments, (block_len, old_len), margin);
            if self.len() <= most || margin == 0 {
                break;
            }
            margin /= 2;
        }
        let len = self.len();
        if self.buffer.len() < len {
            // Freed first, and with room to spare, which costs nothing until it is touched.
            self.buffer = Vec::new();
            self.buffer = vec![0; most.max(len)];
            prefer_huge_pages(&mut self.buffer);
        }
        self.ranges.iter().try_for_each(|(range, at)| {
            read(range.start, &mut self.buffer[*at..][..(range.end - range.start) as usize])
        })
    }

    fn choose(
        &mut self,
        alignments: &[Alignment],
        (block_len, old_len): (usize, u64),
        margin: i64,
    ) {
        self.ranges.clear();
        self.ranges.extend(alignments.iter().enumerate().map(|(index, alignment)| {
            let start = index
                .checked_sub(1)
                .map_or(0, |before| alignments[before].end.min(alignment.start));
            let end = alignments.get(index + 1).map_or(block_len, |next| next.start);
            let [start, end] = [start as i64 - margin, end as i64 + margin]
                .map(|at| (at + alignment.shift).clamp(0, old_len as i64) as u64);
            (start..end, 0)
        }));
        self.ranges.sort_unstable_by_key(|(range, _)| range.start);
        self.ranges.dedup_by(|(next, _), (kept, _)| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        let mut len = 0;
        for (range, at) in &mut self.ranges {
            *at = len;
            len += (range.end - range.start) as usize;
        }
    }

    fn len(&self) -> usize {
        self.ranges.last().map_or(0, |(range, at)| at + (range.end - range.start) as usize)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len()]
    }

    /// The shift of `alignment`, as one that leads into the excerpt.
    pub fn shift_of(&self, Alignment { start, shift, .. }: Alignment) -> i64 {
        let position = (start as i64 + shift) as u64;
        let index = self.ranges.partition_point(|(range, _)| range.start <= position);
        let (range, at) = &self.ranges[index.saturating_sub(1)];
        shift - range.start as i64 + *at as i64
    }

    /// For the byte at `at`: its position in the old data, the bytes of its range before it, and
    /// the number of those from it on.
    pub fn locate(&self, at: usize) -> (u64, &[u8], usize) {
        let (range, start) =
            &self.ranges[self.ranges.partition_point(|&(_, start)| start <= at) - 1];
        let position = range.start + (at - start) as u64;
        (position, &self.buffer[*start..at], (range.end - position) as usize)
    }
}
