//! What surrounds the DEFLATE data in a member of a gzip file (RFC 1952).

use crate::error::{Damage, Error};

/// The bytes that begin every gzip file.
pub const MAGIC: [u8; 2] = [0x1F, 0x8B];

/// The only compression method.
pub(super) const DEFLATE: u8 = 8;

/// The totals of a gzip file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The length of the file, zero padding included.
    pub compressed_bytes: u64,
    /// The length of the original, which may be over the 4 GiB that a member can state.
    pub original_bytes: u64,
    /// How many members are joined.
    pub members: u64,
}

/// gzip's CRC-32, over bytes that come a few at a time.
pub(super) struct Crc32(crc_fast::Digest);

impl Default for Crc32 {
    fn default() -> Self {
        Self(crc_fast::Digest::new(crc_fast::CrcAlgorithm::Crc32IsoHdlc))
    }
}

impl Crc32 {
    pub fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub fn value(&self) -> u32 {
        self.0.finalize() as u32
    }

    /// How many bytes it covers.
    pub fn covered(&self) -> u64 {
        self.0.get_amount()
    }
}

/// The end of a member.
#[derive(Clone, Copy)]
pub(super) struct Trailer {
    checksum: u32,
    /// The original's length modulo 2^32.
    len: u32,
}

impl Trailer {
    pub fn of(original: &Crc32) -> Self {
        Self { checksum: original.value(), len: original.covered() as u32 }
    }

    pub fn from_bytes(bytes: [u8; 8]) -> Self {
        let both = u64::from_le_bytes(bytes);
        Self { checksum: both as u32, len: (both >> 32) as u32 }
    }

    pub fn to_bytes(self) -> [u8; 8] {
        (u64::from(self.len) << 32 | u64::from(self.checksum)).to_le_bytes()
    }

    /// Checks the bytes that were decoded from the member at `offset`.
    pub fn check(self, decoded: &Crc32, offset: u64) -> Result<(), Error> {
        let got = Self::of(decoded);
        if self.checksum != got.checksum {
            Err(Damage::DataChecksum { expected: self.checksum, got: got.checksum }.at(offset))
        } else if self.len != got.len {
            Err(Damage::DataLength { expected: self.len, got: got.len }.at(offset))
        } else {
            Ok(())
        }
    }
}
