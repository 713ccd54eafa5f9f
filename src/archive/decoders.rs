//! What one thread decodes blocks of any kind with.

use super::format::payload::{Block, PayloadDecoder};
use super::patch::PatchDecoder;
use crate::block::BlockKind;
use crate::entropy::StreamDecoder;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::options::{DecompressOptions, OldData};

/// Creating them allocates nothing.
pub(crate) struct Decoders {
    pub blocks: PayloadDecoder,
    /// For the lists of copies in far blocks.
    pub lists: StreamDecoder,
    patches: PatchDecoder,
}

impl Decoders {
    pub fn new(options: &DecompressOptions) -> Self {
        Self::with(options.kernel, options.old.clone())
    }

    fn with(kernel: Kernel, old: Option<OldData>) -> Self {
        let (blocks, lists) = (PayloadDecoder::new(kernel), StreamDecoder::new(kernel));
        Self { blocks, lists, patches: PatchDecoder::new(old) }
    }

    /// Frees their buffers.
    pub fn reset(&mut self) {
        *self = Self::with(self.blocks.kernel, self.patches.old.take());
    }

    /// Decodes the checked `payload` of a block that needs no other into all of `output`.
    pub fn decode(
        &mut self,
        block: &Block,
        payload: &[u8],
        output: &mut [u8],
    ) -> Result<(), Error> {
        match block.kind {
            BlockKind::Patch => self.patches.decode(block, payload, &mut self.blocks, output),
            _ => block.decode(&mut self.blocks, payload, output),
        }
    }
}
