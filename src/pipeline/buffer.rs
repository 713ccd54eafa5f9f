//! Reusable memory for one block.

use super::memory::ensure_available;
use crate::error::Error;
use crate::kernels::{HUGE_PAGE, prefer_huge_pages};

/// Vector loads and stores are fastest when they do not straddle cache lines.
pub(crate) const ALIGNMENT: usize = 64;

/// A large buffer begins with so many bytes in small pages, which is all that a small input touches.
const SMALL_START: usize = 128 << 10;

/// Bytes that start on a cache line, and are never cleared between uses.
#[derive(Default)]
pub(crate) struct Buffer {
    memory: Vec<u8>,
    start: usize,
    len: usize,
}

impl Buffer {
    /// Makes the buffer `len` bytes long, with unspecified contents.
    pub fn reset(&mut self, len: usize) -> Result<&mut [u8], Error> {
        if self.memory.len() - self.start < len {
            *self = Self::default();
            // Fresh zeroed memory costs nothing until it is touched, so rounding up is cheap.
            self.allocate(len.next_power_of_two().min(len.next_multiple_of(256 << 10)))?;
        }
        self.len = len;
        Ok(self.bytes_mut())
    }

    fn allocate(&mut self, capacity: usize) -> Result<(), Error> {
        let (alignment, lead) =
            if capacity < 2 * HUGE_PAGE { (ALIGNMENT, 0) } else { (HUGE_PAGE, SMALL_START) };
        ensure_available((capacity + lead + alignment) as u64)?;
        self.memory = vec![0; capacity + lead + alignment];
        self.start = (self.memory.as_ptr().addr() + lead).wrapping_neg() % alignment;
        self.memory.truncate(self.start + lead + capacity);
        prefer_huge_pages(&mut self.memory[self.start + lead..]);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn bytes(&self) -> &[u8] {
        &self.memory[self.start..][..self.len]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.memory[self.start..][..self.len]
    }
}
