//! The repeats of one segment, each as long as it goes in both directions.

use super::text::{WINDOW, zeroed};
use crate::kernels::{GROUP, Rising, STEP, Vectors};

/// The most positions that are parsed at one set of prices.
pub(super) const SEGMENT: usize = 16 << 10;

/// A span without its start, packed so that the greater is the better: it ends later, or else is
/// nearer. Positions count from the segment's start, and an end may lie beyond the segment's.
#[derive(Clone, Copy)]
pub(super) struct Reach(pub u32);

impl Reach {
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

/// The best [`Reach`] found for each start, from [`STEP`] before the segment on. It is all zeros
/// between segments.
pub(super) type Found = [u32; STEP + SEGMENT];

/// Spans in the order of their starts. One that lies inside another is left out, unless they end
/// together and it is the nearer. So their ends are in order too.
pub(super) struct Spans {
    pub len: usize,
    pub starts: Box<[u16; SEGMENT]>,
    pub reaches: Box<[u32; SEGMENT]>,
    /// For each position, how many spans start at or before it.
    pub started: Box<[u16; SEGMENT + 1]>,
}

impl Spans {
    pub fn new() -> Self {
        Self { len: 0, starts: zeroed(), reaches: zeroed(), started: zeroed() }
    }

    /// Empties `found` into these.
    #[inline(always)]
    pub fn collect(&mut self, vectors: impl Vectors, found: &mut Found, segment_len: usize) {
        let (early, inside) = found.split_at_mut(STEP);
        inside[0] = early.iter_mut().map(std::mem::take).fold(inside[0], u32::max);
        let groups = &mut inside.as_chunks_mut().0[..segment_len.div_ceil(GROUP)];
        let kept = Rising {
            values: &mut self.reaches[..],
            places: &mut self.starts[..],
            ranks: self.started.as_chunks_mut().0,
        };
        self.len = vectors.keep_rising(groups, Reach::new(0, 1).0, kept);
        self.started[segment_len] = self.len as u16;
    }
}
