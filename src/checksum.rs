//! CRC-32C, the one checksum of the format.

use crc_fast::{CrcAlgorithm, Digest};

use crate::kernels::Kernel;

/// The CRC-32C of a few `bytes`, for which no kernel would pay.
pub(crate) fn crc32c(bytes: &[u8]) -> u32 {
    crc_fast::crc32_iscsi(bytes)
}

/// The CRC-32C of `bytes`.
pub(crate) fn crc32c_with(kernel: Kernel, bytes: &[u8]) -> u32 {
    let mut checksum = RunningChecksum::with(kernel);
    checksum.update(bytes);
    checksum.value()
}

/// The CRC-32C of two stretches end to end, from their own and the length of the second. It takes
/// about as long as a checksum of a megabyte.
pub(crate) fn crc32c_joined(first: u32, second: u32, second_len: u64) -> u32 {
    // Such as the checksum of nothing, which spares a short input the wait.
    if first == 0 {
        return second;
    }
    crc_fast::checksum_combine(CrcAlgorithm::Crc32Iscsi, first.into(), second.into(), second_len)
        as u32
}

/// A CRC-32C over bytes that come a few at a time.
pub(crate) struct RunningChecksum {
    kernel: Kernel,
    state: u32,
}

impl RunningChecksum {
    pub fn with(kernel: Kernel) -> Self {
        Self { kernel, state: u32::MAX }
    }

    pub fn update(&mut self, bytes: &[u8]) {
        let bytes = self.kernel.advance_crc32c(&mut self.state, bytes);
        let mut digest = Digest::new_with_init_state(CrcAlgorithm::Crc32Iscsi, self.state.into());
        digest.update(bytes);
        self.state = digest.get_state() as u32;
    }

    /// Goes on as if over `len` bytes with this `checksum`.
    pub fn join(&mut self, checksum: u32, len: u64) {
        self.state = !crc32c_joined(self.value(), checksum, len);
    }

    pub fn value(&self) -> u32 {
        !self.state
    }
}
