//! Coding a block before its place in the archive is known.

use super::plan;
use super::prepass::Shape;
use crate::archive::far;
use crate::archive::format::frame::{BlockFields, MAX_HEAD_LEN};
use crate::archive::format::header::{HEADER_LEN, Header};
use crate::archive::format::payload;
use crate::block::BlockEncoder;
use crate::entropy::{StreamEncoder, Tuning};
use crate::error::Error;
use crate::options::CompressOptions;
use crate::pipeline::{ALIGNMENT, Buffer, ensure_available};

/// Space in front of a payload for the header and the head, so that one write takes all three.
const HEADROOM: usize = (HEADER_LEN + MAX_HEAD_LEN).next_multiple_of(ALIGNMENT);

/// A coded block that has yet to learn its place.
#[derive(Default)]
pub(super) struct Packed {
    buffer: Buffer,
    pub fields: BlockFields,
}

impl Packed {
    fn room(&mut self, len: usize) -> Result<&mut [u8], Error> {
        Ok(&mut self.buffer.reset(HEADROOM + len)?[HEADROOM..])
    }

    /// The payload, after `front_len` bytes for the caller to fill.
    pub fn with_front(&mut self, front_len: usize) -> &mut [u8] {
        &mut self.buffer.bytes_mut()[HEADROOM - front_len..HEADROOM + self.fields.payload_len]
    }
}

/// A block encoder, and the length of block that it is known to have the memory for.
struct Proven {
    encoder: BlockEncoder,
    len: usize,
}

impl Proven {
    fn new(options: &CompressOptions) -> Self {
        Self { encoder: plan::block_encoder(options), len: 0 }
    }

    /// Asks the system first, since the encoder's own allocations would abort.
    fn for_block(&mut self, len: usize) -> Result<&mut BlockEncoder, Error> {
        if len > self.len {
            let memory = |len| self.encoder.memory(len);
            ensure_available(memory(len) - memory(self.len))?;
            self.len = len;
        }
        Ok(&mut self.encoder)
    }
}

/// Codes blocks on one thread.
pub(super) struct Coder {
    header: Header,
    usual: Proven,
    /// For blocks with many copies, if those get another level.
    after_copies: Option<Proven>,
    lists: StreamEncoder,
    fresh: Buffer,
    /// A full block of zeros, which is coded only once.
    zeros: Option<(BlockFields, Vec<u8>)>,
}

impl Coder {
    pub fn new(options: &CompressOptions) -> Self {
        let (header, level) = (plan::header(options), plan::level_after_copies(options.level));
        let has_two_levels = header.window.is_some() && level != options.level;
        Self {
            header,
            usual: Proven::new(options),
            after_copies: has_two_levels.then(|| Proven::new(&options.clone().level(level))),
            lists: StreamEncoder::new(options.kernel, Tuning::BALANCED),
            fresh: Buffer::default(),
            zeros: None,
        }
    }

    /// Codes a non-empty `input`, which may be anything if the shape says that it is zeros.
    pub fn pack(&mut self, input: &[u8], shape: Shape, packed: &mut Packed) -> Result<(), Error> {
        if let Shape::Zeros = shape {
            return self.pack_zeros(packed);
        }
        packed.fields = self.encode(input, shape, packed.room(payload::room(input.len()))?)?;
        Ok(())
    }

    fn pack_zeros(&mut self, packed: &mut Packed) -> Result<(), Error> {
        let (fields, payload) = match self.zeros.take() {
            Some(coded) => coded,
            None => {
                let len = self.header.block_size;
                let room = packed.room(payload::room(len))?;
                ensure_available(len as u64)?;
                let fields = self.encode(&vec![0; len], Shape::Zeros, room)?;
                (fields, room[..fields.payload_len].to_vec())
            }
        };
        packed.room(payload.len())?.copy_from_slice(&payload);
        packed.fields = fields;
        self.zeros = Some((fields, payload));
        Ok(())
    }

    /// Codes a non-empty `input` at the start of `room`, which holds [`payload::room`] bytes.
    pub fn encode(
        &mut self,
        input: &[u8],
        shape: Shape,
        room: &mut [u8],
    ) -> Result<BlockFields, Error> {
        let split = match &shape {
            Shape::Split(split) => {
                split.gather(input, self.fresh.reset(split.fresh_len)?);
                Some((split, self.fresh.bytes()))
            }
            Shape::Plain | Shape::Zeros => None,
        };
        let has_many = split.is_some_and(|(split, _)| split.has_many_copies(input.len()));
        let proven = self.after_copies.as_mut().filter(|_| has_many).unwrap_or(&mut self.usual);
        let blocks = proven.for_block(input.len())?;
        Ok(match self.header.window {
            None => payload::encode(blocks, input, room),
            Some(window) => {
                far::payload::encode(input, split, window, (blocks, &mut self.lists), room)
            }
        })
    }
}
