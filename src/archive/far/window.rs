//! The fresh bytes of the blocks in the window, each decoded by whoever needs it first.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bytes::{Bytes, BytesMut};

use super::payload::FarPayload;
use crate::archive::format::field::checksums_agree;
use crate::archive::format::payload::{Block, PayloadDecoder, decoder_memory};
use crate::block::BlockKind;
use crate::checksum::crc32c_with;
use crate::error::Error;
use crate::kernels::prefer_huge_pages;
use crate::matching::far::{Recent, SourceName};
use crate::options::Window;
use crate::pipeline::{ensure_available, reserve_up_to};

/// The fresh bytes of one block.
pub(crate) struct FreshBytes {
    /// `None` if there are none, or they are lost.
    block: Option<Block>,
    /// Emptied by decoding.
    pending: Mutex<Pending>,
    decoded: OnceLock<Result<Bytes, Error>>,
}

#[derive(Default)]
struct Pending {
    coded: Bytes,
    /// Where to decode to, if that has been set aside in an arena.
    room: Option<BytesMut>,
    /// No block so far has copied from another, so keeping these decoded would likely be a waste.
    is_likely_unused: bool,
}

impl FreshBytes {
    /// `arena` is that of the window which it is about to enter, if that is certain.
    pub fn new(payload: &FarPayload<'_>, arena: Option<&mut Arena>) -> Result<Arc<Self>, Error> {
        let mut pending = Pending::default();
        if let Some((block, coded)) = payload.fresh {
            // Stored bytes go straight to where they stay.
            let is_stored = block.kind == BlockKind::Stored;
            let has_copies = !payload.copies.is_empty();
            let is_kept =
                is_stored || has_copies || arena.as_ref().is_none_or(|arena| arena.is_worthwhile);
            let arena = arena.filter(|_| is_kept);
            pending.room =
                arena.and_then(|arena| arena.take(block.fields.data_len, payload.window));
            pending.is_likely_unused = !is_kept;
            let home = pending.room.take_if(|_| is_stored);
            pending.coded = keep(coded, home)?;
        }
        let block = payload.fresh.map(|(block, _)| block);
        Ok(Arc::new(Self { block, pending: Mutex::new(pending), decoded: OnceLock::new() }))
    }

    /// Stands for a block that could not be read, and tells why to anyone who needs it.
    pub fn lost(error: Error) -> Arc<Self> {
        Arc::new(Self { block: None, pending: Mutex::default(), decoded: Err(error).into() })
    }

    pub fn len(&self) -> usize {
        self.block.map_or(0, |block| block.fields.data_len)
    }

    pub fn is_decoded(&self) -> bool {
        self.decoded.get().is_some_and(Result::is_ok)
    }

    /// The checksum that decoding holds the bytes to.
    pub fn checksum(&self) -> u32 {
        self.block.map_or(0, |block| block.fields.data_checksum)
    }

    /// Whether it is what a later block means by `name`, as far as can be told.
    pub fn answers_to(&self, name: SourceName) -> bool {
        let is_lost = self.block.is_none() && self.decoded.get().is_some_and(Result::is_err);
        is_lost || checksums_agree(name.checksum, self.checksum())
    }

    /// The coded bytes, if they are better decoded for the moment than kept so.
    pub fn coded(&self) -> Option<(Block, Bytes)> {
        let pending = self.pending.lock().unwrap_or_else(PoisonError::into_inner);
        self.block.filter(|_| pending.is_likely_unused).map(|block| (block, pending.coded.clone()))
    }

    /// The bytes, checked. It waits if another thread is decoding them.
    pub fn bytes(&self, decoder: &mut PayloadDecoder) -> Result<&Bytes, Error> {
        self.decoded.get_or_init(|| self.decode(decoder)).as_ref().map_err(Error::duplicate)
    }

    fn decode(&self, decoder: &mut PayloadDecoder) -> Result<Bytes, Error> {
        let Pending { coded, room, .. } =
            std::mem::take(&mut *self.pending.lock().unwrap_or_else(PoisonError::into_inner));
        let Some(block) = self.block else { return Ok(Bytes::new()) };
        if block.kind == BlockKind::Stored {
            return block.check_data(crc32c_with(decoder.kernel, &coded)).map(|()| coded);
        }
        // The window grows with every block, and may have taken what the decoder was promised.
        let unallocated = if room.is_some() { 0 } else { self.len() as u64 };
        ensure_available(unallocated + decoder_memory(block.kind, self.len()))?;
        let mut bytes = room.unwrap_or_else(|| BytesMut::zeroed(self.len()));
        prefer_huge_pages(&mut bytes);
        block.decode(decoder, &coded, &mut bytes).map(|()| bytes.freeze())
    }
}

/// A copy of `bytes`, in `home` if there is one.
fn keep(bytes: &[u8], home: Option<BytesMut>) -> Result<Bytes, Error> {
    if let Some(mut home) = home {
        home.copy_from_slice(bytes);
        return Ok(home.freeze());
    }
    let mut copy = Vec::new();
    reserve_up_to(&mut copy, bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy.into())
}

/// The window of the archive that is being read from front to back.
#[derive(Default)]
pub(crate) struct WindowBlocks {
    /// Each with its offset in the original.
    blocks: Recent<(u64, Arc<FreshBytes>)>,
    pub arena: Arena,
}

impl WindowBlocks {
    /// Adds the block that begins at `start`.
    pub fn push(&mut self, start: u64, fresh: Arc<FreshBytes>, window: Window) {
        let len = fresh.len();
        self.blocks.push((start, fresh), len, window.bytes());
    }

    /// The source with this name, for the block that begins at `start` and is not yet in the window.
    pub fn find(&self, start: u64, name: SourceName) -> Option<Arc<FreshBytes>> {
        let wanted = start - name.distance;
        let (offset, fresh) = self.blocks.last_where(|(offset, _)| *offset <= wanted)?;
        (*offset == wanted && fresh.answers_to(name)).then(|| Arc::clone(fresh))
    }
}

/// Allocators take so much straight from the system, untouched.
const CHUNK_LEN: usize = 32 << 20;
/// Fewer bytes are not worth the huge page that decoding them would touch.
const LEAST_SHARE: usize = 64 << 10;

/// Memory for the fresh bytes in a window. Blocks leave the window in the order in which they came,
/// so they can share a chunk of huge pages, which is freed when the last of them has left.
#[derive(Default)]
pub(crate) struct Arena {
    /// Of the latest chunk.
    rest: BytesMut,
    /// Whether a block has copied from another, so that decoded bytes are worth their pages.
    pub is_worthwhile: bool,
}

impl Arena {
    /// The most that chunks touch beyond the bytes in `window`: the start of the oldest, and the
    /// rest of a huge page at the end of each.
    pub fn waste(window: Window) -> u64 {
        if serves(window) { CHUNK_LEN as u64 + window.bytes() / 12 } else { 0 }
    }

    /// `len` untouched bytes, unless they had better be allocated on their own.
    pub fn take(&mut self, len: usize, window: Window) -> Option<BytesMut> {
        if len < LEAST_SHARE || !serves(window) {
            return None;
        }
        if self.rest.len() < len {
            ensure_available(CHUNK_LEN as u64).ok()?;
            self.rest = BytesMut::zeroed(CHUNK_LEN);
            prefer_huge_pages(&mut self.rest);
        }
        Some(self.rest.split_to(len))
    }
}

/// A small window is soon full, and then the allocator hands the same memory out again.
fn serves(window: Window) -> bool {
    window.bytes() >= 2 * CHUNK_LEN as u64
}
