//! The fresh bytes of the window, in memory that is used over and over.

use std::collections::TryReserveError;

use crate::kernels::reserve_huge;

/// An *address* counts the bytes that have passed through it. A block's bytes are contiguous.
pub(super) struct Ring {
    /// Grows to the capacity as it is first written.
    bytes: Vec<u8>,
    capacity: u64,
    block_size: u64,
}

impl Ring {
    /// The oldest block reaches past the window, the latest is being added, and less than a block
    /// is left unused at the end.
    pub fn capacity(window: u64, block_size: usize) -> u64 {
        window + 3 * block_size as u64
    }

    pub fn new(window: u64, block_size: usize) -> Result<Self, TryReserveError> {
        let capacity = Self::capacity(window, block_size);
        Ok(Self {
            bytes: reserve_huge(capacity as usize)?,
            capacity,
            block_size: block_size as u64,
        })
    }

    /// The first address from `address` on that has room for a block.
    pub fn room_from(&self, address: u64) -> u64 {
        let left = self.capacity - address % self.capacity;
        if left < self.block_size { address + left } else { address }
    }

    /// Where `address` lies.
    pub fn position(&self, address: u64) -> usize {
        (address % self.capacity) as usize
    }

    #[inline(always)]
    pub fn get(&self, position: usize, len: usize) -> &[u8] {
        &self.bytes[position..position + len]
    }

    /// All before `position` must have been written.
    #[inline(always)]
    pub fn put(&mut self, position: usize, bytes: &[u8]) {
        let (over, beyond) = bytes.split_at(bytes.len().min(self.bytes.len() - position));
        self.bytes[position..][..over.len()].copy_from_slice(over);
        self.bytes.extend_from_slice(beyond);
    }
}
