//! Memory as the inner loops want it: aligned scratch buffers, huge pages and prefetching.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::collections::TryReserveError;

use super::{LANE, Lane};

/// Lanes that never straddle a cache line. It grows on demand and keeps its memory.
#[derive(Default)]
pub(crate) struct LaneBuffer(Vec<u8>);

impl LaneBuffer {
    /// The first `count` lanes. What they held is lost when the buffer has to grow.
    pub fn lanes(&mut self, count: usize) -> &mut [Lane] {
        let needed = (count + 1) * LANE;
        if self.0.len() < needed {
            self.0 = vec![0; needed];
        }
        let start = self.0.as_ptr().addr().wrapping_neg() % LANE;
        &mut self.0[start..].as_chunks_mut().0[..count]
    }

    /// At least `len` bytes, and one lane more.
    pub fn padded(&mut self, len: usize) -> &mut [u8] {
        self.lanes(len.div_ceil(LANE) + 1).as_flattened_mut()
    }
}

/// The size of a huge page on the usual systems. They are for memory that is filled once, where
/// faulting in small pages takes longer than decoding.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// An empty vector with room for `len` items, which costs nothing until it is written.
/// Its start has small pages, so that a small input does not pay for clearing a huge one.
pub(crate) fn reserve_huge<T>(len: usize) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    items.try_reserve_exact(len)?;
    let spared = len.min(HUGE_PAGE / 8 / size_of::<T>());
    prefer_huge_pages(&mut items.spare_capacity_mut()[spared..]);
    Ok(items)
}

/// Asks for the huge pages that lie wholly within `memory`. A refusal costs only speed.
#[cfg(target_os = "linux")]
pub(crate) fn prefer_huge_pages<T>(memory: &mut [T]) {
    use rustix::mm::{Advice, madvise};

    let range = memory.as_mut_ptr_range();
    let start = range.start.addr().next_multiple_of(HUGE_PAGE);
    let len = range.end.addr().saturating_sub(start) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the pages lie within `memory`, and this advice leaves their contents as they are.
        let _ = unsafe { madvise(range.start.with_addr(start).cast(), len, Advice::LinuxHugepage) };
    }
}

/// Only Linux takes such advice.
#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_: &mut [T]) {}

/// Asks the CPU to bring `place` into the cache. It changes no result.
#[inline(always)]
pub(crate) fn prefetch<T>(place: &T) {
    prefetch_beyond(place, 0);
}

/// The same for the memory `distance` bytes after `place`, which a loop will soon reach.
#[inline(always)]
pub(crate) fn prefetch_beyond<T>(place: &T, distance: usize) {
    let beyond = std::ptr::from_ref(place).cast::<i8>().wrapping_add(distance);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch takes any address without a fault.
    unsafe {
        _mm_prefetch::<_MM_HINT_T0>(beyond);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = beyond;
}

/// How far ahead the Huffman kernels ask for the memory that they fill.
#[cfg(target_arch = "x86_64")]
pub(super) const OUTPUT_AHEAD: usize = 2048;
