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

/// A CRC-32C over bytes that come a few at a time.
pub(crate) struct RunningChecksum {
    kernel: Kernel,
    state: u32,
}

impl RunningChecksum {
    pub fn new() -> Self {
        Self::with(Kernel::default())
    }

    pub fn with(kernel: Kernel) -> Self {
        Self { kernel, state: u32::MAX }
    }

    pub fn update(&mut self, bytes: &[u8]) {
        let bytes = self.kernel.advance_crc32c(&mut self.state, bytes);
        let mut digest = Digest::new_with_init_state(CrcAlgorithm::Crc32Iscsi, self.state.into());
        digest.update(bytes);
        self.state = digest.get_state() as u32;
    }

    pub fn value(&self) -> u32 {
        !self.state
    }
}
