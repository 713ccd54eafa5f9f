//! The totals of archives.

use std::collections::BTreeMap;

use crate::block::BlockKind;
use crate::error::OldId;
use crate::options::Window;

/// The totals of an archive, or of several joined ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The length of the archives, zero padding included.
    pub compressed_bytes: u64,
    /// The length of the original.
    pub original_bytes: u64,
    /// How many blocks there are of each kind that occurs.
    pub blocks: BTreeMap<BlockKind, u64>,
    /// How many archives are joined.
    pub archives: u64,
    /// The largest window, if there are long archives. Decoding takes about that much more memory.
    pub window: Option<Window>,
    /// The old data that the first patch needs, if there are patches.
    pub old: Option<OldId>,
    /// The size of the blocks that were written, if a lack of memory made them smaller than the
    /// level's. See [`adapt_memory`](crate::CompressOptions::adapt_memory).
    pub smaller_blocks: Option<u64>,
}

impl Summary {
    pub(crate) fn count_block(&mut self, kind: BlockKind, data_len: usize) {
        *self.blocks.entry(kind).or_default() += 1;
        self.original_bytes += data_len as u64;
    }
}
