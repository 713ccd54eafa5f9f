//! A block, split into copies and fresh bytes.

pub(crate) const MIN_COPY_LEN: usize = 32;

/// Some fresh bytes, then a repeat of others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FarCopy {
    /// How many fresh bytes come first.
    pub gap: u32,
    pub len: u32,
    /// 0 for the block's fresh bytes, 1 + an index into its sources, or after those its own data.
    pub source: u32,
    /// Where the repeated bytes begin in that source.
    pub from: u32,
}

/// An earlier block that copies come from.
#[derive(Clone, Copy)]
pub(crate) struct SourceName {
    /// How far before the copying block it begins in the original.
    pub distance: u64,
    /// Of its fresh bytes.
    pub checksum: u32,
}

/// What [`FarMatcher`](super::FarMatcher) makes of a block.
pub(crate) struct Split {
    pub copies: Vec<FarCopy>,
    pub sources: Vec<SourceName>,
    pub fresh_len: usize,
}

impl Split {
    /// Whether a copy repeats the block's own data, and not only fresh bytes.
    pub fn copies_own_data(&self) -> bool {
        self.copies.iter().any(|copy| copy.source as usize > self.sources.len())
    }

    /// Fills `fresh` with the bytes of `block` that no copy covers.
    pub fn gather(&self, mut block: &[u8], mut fresh: &mut [u8]) {
        for copy in &self.copies {
            let gap = fresh.split_off_mut(..copy.gap as usize).expect("gaps are fresh");
            gap.copy_from_slice(&block[..gap.len()]);
            block = &block[gap.len() + copy.len as usize..];
        }
        fresh.copy_from_slice(block);
    }
}
