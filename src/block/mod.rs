//! One block of input to and from its payload.

use crate::{Fault, Kernel, Level};

/// How a block's payload is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum BlockKind {
    /// The bytes as they are.
    Stored = 0,
    /// Huffman coding alone.
    Huffman = 1,
    /// Byte planes, each Huffman-coded.
    Planes = 2,
    /// LZ77 streams, each Huffman-coded.
    Lz = 3,
    /// Parts with different transforms.
    Mixed = 4,
}

impl BlockKind {
    /// The kind's name in listings.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Huffman => "huffman",
            Self::Planes => "planes",
            Self::Lz => "lz",
            Self::Mixed => "mixed",
        }
    }

    /// The kind with this number in the format, if this version knows it.
    pub(crate) fn from_number(number: u8) -> Option<Self> {
        [Self::Stored, Self::Huffman, Self::Planes, Self::Lz, Self::Mixed]
            .get(usize::from(number))
            .copied()
    }
}

/// What [`BlockEncoder::encode`] wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoded {
    pub kind: BlockKind,
    /// Equal to the input's length for a stored block, and less for every other kind.
    pub payload_len: usize,
    /// CRC-32C of the input.
    pub data_checksum: u32,
}

/// Why a payload does not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PayloadError {
    Corrupt(Fault),
    /// A transform number that a newer version may know.
    UnknownTransform(u8),
}

/// The room that [`BlockEncoder::encode`] needs for `len` bytes of input.
pub(crate) fn encode_room(len: usize) -> usize {
    len + 2 * len.min(32 << 10) + 1024
}

/// Codes blocks, keeping its buffers from one to the next. Creating one allocates nothing.
pub(crate) struct BlockEncoder {}

impl BlockEncoder {
    pub fn new(_level: Level, _kernel: Kernel) -> Self {
        Self {}
    }

    /// Writes the payload for a non-empty `input` at the start of `room`, which holds at least
    /// [`encode_room`] bytes. The rest of `room` is scratch.
    pub fn encode(&mut self, input: &[u8], room: &mut [u8]) -> Encoded {
        room[..input.len()].copy_from_slice(input);
        Encoded {
            kind: BlockKind::Stored,
            payload_len: input.len(),
            data_checksum: crc_fast::crc32_iscsi(input),
        }
    }
}

/// Decodes blocks, keeping its buffers from one to the next. Creating one allocates nothing.
pub(crate) struct BlockDecoder {}

impl BlockDecoder {
    pub fn new(_kernel: Kernel) -> Self {
        Self {}
    }

    /// Fills all of `output` from all of `payload`, and returns the CRC-32C of `output`.
    pub fn decode(
        &mut self,
        kind: BlockKind,
        payload: &[u8],
        output: &mut [u8],
    ) -> Result<u32, PayloadError> {
        if kind != BlockKind::Stored {
            return Err(PayloadError::UnknownTransform(kind as u8));
        }
        if payload.len() != output.len() {
            return Err(PayloadError::Corrupt(Fault::BadLength));
        }
        output.copy_from_slice(payload);
        Ok(crc_fast::crc32_iscsi(output))
    }
}
