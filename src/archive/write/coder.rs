//! Coding a block before its place in the archive is known.

use std::sync::Arc;

use super::prepass::{LazyOld, Shape};
use crate::archive::far;
use crate::archive::format::frame::{BlockFields, MAX_HEAD_LEN};
use crate::archive::format::header::HEADER_LEN;
use crate::archive::format::payload::{self, PayloadEncoder};
use crate::archive::patch::PatchEncoder;
use crate::entropy::{StreamEncoder, Tuning};
use crate::error::Error;
use crate::options::{CompressOptions, Window};
use crate::pipeline::{ALIGNMENT, Buffer, ensure_available};

/// Space in front of a payload for the header and the head, so that one write takes all three.
const HEADROOM: usize = (HEADER_LEN + MAX_HEAD_LEN).next_multiple_of(ALIGNMENT);

/// One block on its way from the pre-pass to the framer.
#[derive(Default)]
pub(super) struct Coded {
    pub shape: Shape,
    /// `None` if the block is empty, and so has no frame.
    pub fields: Option<BlockFields>,
    buffer: Buffer,
}

impl Coded {
    fn room(&mut self, len: usize) -> Result<&mut [u8], Error> {
        Ok(&mut self.buffer.reset(HEADROOM + len)?[HEADROOM..])
    }

    /// The payload and all after it, behind `front_len` bytes for the caller to fill.
    pub fn with_front(&mut self, front_len: usize) -> &mut [u8] {
        &mut self.buffer.bytes_mut()[HEADROOM - front_len..]
    }
}

/// Codes blocks on one thread.
pub(super) struct Coder {
    window: Option<Window>,
    patch: Option<(Arc<LazyOld>, PatchEncoder)>,
    payloads: PayloadEncoder,
    lists: StreamEncoder,
    fresh: Buffer,
    /// A full block of zeros, which is coded only once.
    zeros: Option<(BlockFields, Vec<u8>)>,
}

impl Coder {
    pub fn new(
        options: &CompressOptions,
        window: Option<Window>,
        old: Option<Arc<LazyOld>>,
    ) -> Self {
        Self {
            window,
            patch: old.map(|old| (old, PatchEncoder::new(options))),
            payloads: PayloadEncoder::new(options),
            lists: StreamEncoder::new(options.kernel, Tuning::BALANCED),
            fresh: Buffer::default(),
            zeros: None,
        }
    }

    /// Codes `input`, which may be anything if the shape says that it is zeros.
    pub fn code(&mut self, input: &[u8], coded: &mut Coded) -> Result<(), Error> {
        coded.fields = match std::mem::take(&mut coded.shape) {
            Shape::Zeros(len) => Some(self.code_zeros(len, coded)?),
            _ if input.is_empty() => None,
            shape => Some(self.encode(input, shape, coded.room(payload::room(input.len()))?)?),
        };
        Ok(())
    }

    fn code_zeros(&mut self, len: usize, coded: &mut Coded) -> Result<BlockFields, Error> {
        if let Some((fields, payload)) = &self.zeros {
            coded.room(payload.len())?.copy_from_slice(payload);
            return Ok(*fields);
        }
        let room = coded.room(payload::room(len))?;
        ensure_available(len as u64)?;
        let fields = self.encode(&vec![0; len], Shape::Plain, room)?;
        self.zeros = Some((fields, room[..fields.payload_len].to_vec()));
        Ok(fields)
    }

    /// Codes a non-empty `input` at the start of `room`, which holds [`payload::room`] bytes.
    pub fn encode(
        &mut self,
        input: &[u8],
        shape: Shape,
        room: &mut [u8],
    ) -> Result<BlockFields, Error> {
        if let Some((old, encoder)) = &mut self.patch {
            let offset = if let Shape::Patch(offset) = shape { Some(offset) } else { None };
            return encoder.encode((input, offset), old.get()?, &mut self.payloads, room);
        }
        let Some(window) = self.window else { return self.payloads.encode(input, room) };
        let split = match &shape {
            Shape::Split(split) => {
                // At its full size, so that it never grows into what the encoder was promised.
                self.fresh.reset(input.len())?;
                self.fresh.truncate(split.fresh_len);
                split.gather(input, self.fresh.bytes_mut());
                Some((split, self.fresh.bytes()))
            }
            _ => None,
        };
        far::payload::encode(input, split, window, (&mut self.payloads, &mut self.lists), room)
    }
}
