//! What surrounds the DEFLATE data in a member of a gzip file (RFC 1952).

use crc_fast::{CrcAlgorithm, Digest};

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
#[derive(Clone, Copy, Default)]
pub(super) struct Crc32 {
    pub value: u32,
    /// How many bytes it covers.
    pub covered: u64,
}

impl Crc32 {
    pub fn of(bytes: &[u8]) -> Self {
        let mut checksum = Self::default();
        checksum.update(bytes);
        checksum
    }

    pub fn update(&mut self, bytes: &[u8]) {
        let state = u64::from(!self.value);
        let mut digest = Digest::new_with_init_state(CrcAlgorithm::Crc32IsoHdlc, state);
        digest.update(bytes);
        (self.value, self.covered) = (digest.finalize() as u32, self.covered + bytes.len() as u64);
    }

    /// Goes on as if over the bytes of `later`.
    pub fn join(&mut self, later: Self) {
        self.value = zlib_rs::crc32::crc32_combine(self.value, later.value, later.covered);
        self.covered += later.covered;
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
        Self { checksum: original.value, len: original.covered as u32 }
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
