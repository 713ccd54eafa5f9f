//! What the container's writer and reader both go by: its constants, and the values that the
//! frames so far fix for the next one.

use std::io::Read;

use crate::block::BlockKind;
use crate::checksum::crc32c;
use crate::error::Error;

pub(super) const MAGIC: [u8; 4] = [0xF5, 0x68, 0x66, 0x7A];
pub(super) const VERSION: u8 = 1;
/// The version of a long archive, and the kind of all its blocks.
pub(super) const LONG_VERSION: u8 = 2;
pub(super) const FAR_BLOCK: u8 = 8;
/// The same for a patch.
pub(super) const PATCH_VERSION: u8 = 3;
pub(super) const PATCH_BLOCK: u8 = 9;
pub(super) const HEADER_SIZE: usize = 10;
pub(super) const MARKER: [u8; 2] = [0xF7, 0xB5];

/// The kinds of frame that are not blocks.
pub(super) const INDEX_FRAME: u8 = 14;
pub(super) const END_FRAME: u8 = 15;

/// The kinds of block that stand alone, by number.
pub(super) const BLOCK_KINDS: [BlockKind; 6] = [
    BlockKind::Stored,
    BlockKind::Huffman,
    BlockKind::Planes,
    BlockKind::Lz,
    BlockKind::Mixed,
    BlockKind::Records,
];

const BLOCKS_PER_INDEX: u64 = 1024;

/// The size of a frame's head.
pub(super) fn head_size(kind: u8, w: usize) -> usize {
    match kind {
        INDEX_FRAME => 21 + 3 * w,
        END_FRAME => 16 + 3 * w,
        _ => 29 + 2 * w,
    }
}

/// Where the next frame of an archive stands.
#[derive(Default)]
pub(super) struct Place {
    /// The data checksum of the first block, once there has been one.
    pub(super) tag: Option<u32>,
    pub(super) history: u32,
    pub(super) offset: u64,
    pub(super) position: u64,
    /// The position of the last index frame, or 0.
    pub(super) link: u64,
    /// The body of the next index frame, so far.
    pub(super) entries: Vec<u8>,
    /// How many blocks that body lists.
    pub(super) count: u64,
    blocks: u64,
}

impl Place {
    /// The fewest bytes that hold both the offset and the position.
    pub(super) fn w(&self) -> usize {
        8 - self.offset.max(self.position).leading_zeros() as usize / 8
    }

    /// Whether the next frame must be an index frame, whatever follows it.
    pub(super) fn index_is_full(&self) -> bool {
        self.count == BLOCKS_PER_INDEX
    }

    /// Whether an index frame must come before an end frame.
    pub(super) fn lacks_index(&self) -> bool {
        self.blocks >= 2 && self.count > 0
    }

    /// Whether a block may come next. An index frame that is not full follows only the last block.
    pub(super) fn allows_block(&self) -> bool {
        let listed = self.blocks - self.count;
        !self.index_is_full() && listed.is_multiple_of(BLOCKS_PER_INDEX)
    }

    /// Moves past a block whose head and payload take `size` bytes.
    pub(super) fn pass_block(&mut self, size: usize, data_length: usize, data_checksum: u32) {
        self.entries.extend(self.offset.to_le_bytes());
        self.entries.extend(self.position.to_le_bytes());
        self.entries.extend(data_checksum.to_le_bytes());
        self.count += 1;
        self.blocks += 1;

        self.tag.get_or_insert(data_checksum);
        self.history = crc32c(&[self.history.to_le_bytes(), data_checksum.to_le_bytes()].concat());
        self.offset += data_length as u64;
        self.position += size as u64;
    }

    /// Moves past the index frame that lists the blocks since the last one.
    pub(super) fn pass_index(&mut self) {
        self.link = self.position;
        self.position += (head_size(INDEX_FRAME, self.w()) + self.entries.len()) as u64;
        self.entries.clear();
        self.count = 0;
    }
}

/// The next `size` bytes, or fewer if the input ends first.
pub(super) fn read_up_to(reader: impl Read, size: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(size as u64).read_to_end(&mut bytes).map_err(Error::Read)?;
    Ok(bytes)
}
