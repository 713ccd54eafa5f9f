//! The memory in which a block that was read from a stream is decoded.

use std::ops::Range;

use bytes::Bytes;

use crate::archive::far::block::{Decoders, FarBlock};
use crate::archive::far::window::Arena;
use crate::archive::far::window::WindowBlocks;
use crate::archive::format::payload::Block;
use crate::archive::memory::decoder_memory;
use crate::block::BlockKind;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::pipeline::{Buffer, ensure_available};

/// A block whose payload has been read and checked.
pub(super) enum Checked {
    /// Its payload is in the buffers.
    Alone(Block),
    Far(FarBlock),
}

impl Checked {
    /// Gives a far block its place in the window of an archive that is read from the front.
    pub fn join(mut self, earlier: &mut WindowBlocks) -> Self {
        if let Self::Far(far) = &mut self {
            far.join(earlier);
        }
        self
    }
}

/// Holds one block, coded and decoded.
#[derive(Default)]
pub(super) struct BlockBuffers {
    payload: Buffer,
    data: Buffer,
    /// Stands in for `data` where a far block is all fresh.
    lent: Option<Bytes>,
    /// The part of `data` that was asked for.
    wanted: Range<usize>,
    /// What the system has promised to the decoder, whose own allocations would abort.
    proven_memory: u64,
}

impl BlockBuffers {
    /// Has `read` fill in the payload of `block`, and checks it. See [`FarBlock::open`] for `arena`.
    pub fn load(
        &mut self,
        block: &Block,
        arena: Option<&mut Arena>,
        kernel: Kernel,
        read: impl FnOnce(&mut [u8]) -> Result<(), Error>,
    ) -> Result<Checked, Error> {
        self.release();
        // A stored payload is its own data.
        let buffer =
            if block.kind == BlockKind::Stored { &mut self.data } else { &mut self.payload };
        let payload = buffer.reset(block.fields.payload_len)?;
        read(payload)?;
        block.check_payload(payload, kernel)?;
        Ok(match block.kind {
            BlockKind::Far => Checked::Far(FarBlock::open(block, payload, arena)?),
            _ => Checked::Alone(*block),
        })
    }

    /// Decodes at least `span` of the block that was loaded last.
    pub fn decode(
        &mut self,
        loaded: &Checked,
        span: Range<usize>,
        decoders: &mut Decoders,
    ) -> Result<(), Error> {
        match loaded {
            Checked::Alone(block) if block.kind == BlockKind::Stored => {}
            Checked::Alone(block) => {
                self.prepare(block, block.fields.data_len)?;
                block.decode(&mut decoders.blocks, self.payload.bytes(), self.data.bytes_mut())?;
            }
            Checked::Far(far) if far.is_all_fresh() => {
                self.prove_memory(&far.block)?;
                self.lent = Some(far.lend(decoders)?);
            }
            Checked::Far(far) => {
                return far.decode(span.clone(), self.prepare(&far.block, span.len())?, decoders);
            }
        }
        self.wanted = span;
        Ok(())
    }

    /// Makes room for `len` bytes of `block`, which become the [`data`](Self::data).
    pub fn prepare(&mut self, block: &Block, len: usize) -> Result<&mut [u8], Error> {
        self.data.reset(len)?;
        self.wanted = 0..len;
        self.prove_memory(block)?;
        Ok(self.data.bytes_mut())
    }

    fn prove_memory(&mut self, block: &Block) -> Result<(), Error> {
        let memory = decoder_memory(block.fields.data_len);
        ensure_available(memory.saturating_sub(self.proven_memory))?;
        self.proven_memory = self.proven_memory.max(memory);
        Ok(())
    }

    /// The bytes that were decoded.
    pub fn data(&self) -> &[u8] {
        &self.lent.as_deref().unwrap_or(self.data.bytes())[self.wanted.clone()]
    }

    /// Forgets the decoded bytes, which may keep a whole chunk of an arena from being freed.
    pub fn release(&mut self) {
        (self.lent, self.wanted) = (None, 0..0);
    }
}
