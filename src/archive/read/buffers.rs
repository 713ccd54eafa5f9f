//! The memory in which a block that was read from a stream is decoded.

use std::ops::Range;

use bytes::Bytes;

use crate::archive::decoders::Decoders;
use crate::archive::far::block::FarBlock;
use crate::archive::far::window::Arena;
use crate::archive::far::window::WindowBlocks;
use crate::archive::format::payload::Block;
use crate::block::BlockKind;
use crate::error::Error;
use crate::pipeline::Buffer;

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
}

impl BlockBuffers {
    /// Has `read` fill in and check the payload of `block`. See [`FarBlock::open`] for `arena`.
    pub fn load(
        &mut self,
        block: &Block,
        arena: Option<&mut Arena>,
        read: impl FnOnce(&mut [u8]) -> Result<(), Error>,
    ) -> Result<Checked, Error> {
        self.release();
        // A stored payload is its own data.
        let buffer =
            if block.kind == BlockKind::Stored { &mut self.data } else { &mut self.payload };
        let payload = buffer.reset(block.fields.payload_len)?;
        read(payload)?;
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
                self.prepare(block.fields.data_len)?;
                decoders.decode(block, self.payload.bytes(), self.data.bytes_mut())?;
            }
            Checked::Far(far) if far.is_all_fresh() => {
                if !far.decode_in_passing(|| self.data.reset(far.own.len()), decoders)? {
                    self.lent = Some(far.lend(decoders)?);
                }
            }
            Checked::Far(far) if far.copies_own_data => {
                let len = far.block.fields.data_len;
                far.decode(0..len, self.prepare(len)?, decoders)?;
            }
            Checked::Far(far) => {
                return far.decode(span.clone(), self.prepare(span.len())?, decoders);
            }
        }
        self.wanted = span;
        Ok(())
    }

    /// Makes room for `len` bytes, which become the [`data`](Self::data).
    pub fn prepare(&mut self, len: usize) -> Result<&mut [u8], Error> {
        self.wanted = 0..0;
        self.data.reset(len).inspect(|_| self.wanted = 0..len)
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
