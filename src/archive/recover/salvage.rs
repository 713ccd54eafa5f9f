//! Decoding as much of a block as its sources allow.

use std::ops::Range;

use crate::archive::decoders::Decoders;
use crate::archive::far::block::FarBlock;
use crate::archive::far::window::WindowBlocks;
use crate::archive::format::header::Header;
use crate::archive::format::payload::Block;
use crate::archive::memory::{self, Fit};
use crate::block::BlockKind;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::Buffer;

/// Decodes the blocks that are left of one archive after another.
pub(super) struct Salvager {
    decoders: Decoders,
    earlier: WindowBlocks,
    data: Buffer,
}

impl Salvager {
    pub fn new(options: &DecompressOptions) -> Self {
        Self {
            decoders: Decoders::new(options),
            earlier: WindowBlocks::default(),
            data: Buffer::default(),
        }
    }

    pub fn begin_archive(&mut self) {
        self.earlier = WindowBlocks::default();
    }

    /// The bytes of `block`, and the parts of them that are zeros because their source is lost.
    pub fn decode(
        &mut self,
        block: &Block,
        payload: &[u8],
        options: &DecompressOptions,
    ) -> Result<(&[u8], Vec<Range<usize>>), Error> {
        block.check_payload(payload, options.kernel)?;
        // The header may be lost, so each block's own word counts.
        let header = Header { block_size: block.fields.data_len, ..block.header };
        if memory::admit(&Block { header, ..*block }, options)? == Fit::Tight {
            self.data = Buffer::default();
            self.decoders.reset();
        }
        let (data, decoders) = (self.data.reset(block.fields.data_len)?, &mut self.decoders);
        if block.kind != BlockKind::Far {
            decoders.decode(block, payload, data)?;
            return Ok((data, Vec::new()));
        }
        let mut far = FarBlock::open(block, payload, None)?;
        // Only what decodes goes in the window.
        far.own.bytes(&mut decoders.blocks)?;
        far.join(&mut self.earlier);

        let extents = far.extents(decoders)?;
        // What repeats the block's own data is given up as soon as any source is lost.
        let orphans =
            extents.within(0..data.len()).filter(|&extent| match far.is_own_data(extent) {
                true => !far.has_all_sources(),
                false => far.sources[extent.source()].is_none(),
            });
        let lost = Vec::from_iter(orphans.map(|extent| extent.span()));
        let mut start = 0;
        for gap in lost.iter().cloned().chain(std::iter::once(data.len()..data.len())) {
            far.assemble(&extents, start, &mut data[start..gap.start], decoders)?;
            start = gap.end;
            data[gap].fill(0);
        }
        Ok((data, lost))
    }
}
