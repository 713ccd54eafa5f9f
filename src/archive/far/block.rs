//! Putting a far block together.

use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;

use super::extents::{Extent, Extents, OWN, Totals};
use super::payload::FarPayload;
use super::window::Arena;
use super::window::{FreshBytes, WindowBlocks};
use crate::archive::decoders::Decoders;
use crate::archive::format::payload::{Block, decoder_memory};
use crate::checksum::RunningChecksum;
use crate::error::{Error, Fault};
use crate::matching::far::SourceName;
use crate::options::Window;
use crate::pipeline::ensure_available;

/// So much of a block is put together and then checksummed, while it is in the cache.
const STRETCH_LEN: usize = 128 << 10;

/// A far block that no longer needs its payload.
pub(crate) struct FarBlock {
    pub block: Block,
    pub window: Window,
    pub names: Vec<SourceName>,
    /// The fresh bytes of the block itself, and then of each name, where they have been found.
    pub sources: Vec<Option<Arc<FreshBytes>>>,
    pub own: Arc<FreshBytes>,
    /// Whether copies may repeat its own data. Then no part of it can be assembled without the rest.
    pub copies_own_data: bool,
    list: Vec<u8>,
}

impl FarBlock {
    /// Takes a checked payload apart. It decodes nothing, and looks for no source.
    /// See [`FreshBytes::new`] for `arena`.
    pub fn open(block: &Block, payload: &[u8], arena: Option<&mut Arena>) -> Result<Self, Error> {
        let payload = FarPayload::parse(block, payload)?;
        let own = FreshBytes::new(&payload, arena)?;
        let mut sources = vec![None; 1 + payload.sources.len()];
        sources[OWN] = Some(Arc::clone(&own));
        let FarPayload { window, sources: names, copies_own_data, copies, .. } = payload;
        Ok(Self {
            block: *block,
            window,
            names,
            sources,
            own,
            copies_own_data,
            list: copies.to_vec(),
        })
    }

    /// Takes what sources it can from `earlier`, and joins them as the latest block.
    pub fn join(&mut self, earlier: &mut WindowBlocks) {
        for (source, &name) in self.sources[1..].iter_mut().zip(&self.names) {
            *source = earlier.find(self.block.start, name);
        }
        earlier.arena.is_worthwhile |= !self.names.is_empty();
        earlier.push(self.block.start, Arc::clone(&self.own), self.window);
    }

    pub fn has_all_sources(&self) -> bool {
        self.sources.iter().all(Option::is_some)
    }

    /// Whether `extent` repeats the block's own data.
    pub fn is_own_data(&self, extent: Extent) -> bool {
        extent.source() == self.sources.len()
    }

    pub fn is_all_fresh(&self) -> bool {
        self.own.len() == self.block.fields.data_len
    }

    /// The data of a block that is all fresh, which needs no putting together.
    pub fn lend(&self, decoders: &mut Decoders) -> Result<Bytes, Error> {
        let bytes = self.own.bytes(&mut decoders.blocks)?;
        self.block.check_data(self.own.checksum()).map(|()| bytes.clone())
    }

    /// Decodes the block into `output` and leaves the window only its coded form, if it is all fresh
    /// and unlikely to be a source. Returns whether it has.
    pub fn decode_in_passing<'a>(
        &self,
        output: impl FnOnce() -> Result<&'a mut [u8], Error>,
        decoders: &mut Decoders,
    ) -> Result<bool, Error> {
        let Some((inner, coded)) = self.own.coded().filter(|_| self.is_all_fresh()) else {
            return Ok(false);
        };
        let output = output()?;
        // The window grows with every block, and may have taken what the decoder was promised.
        ensure_available(decoder_memory(inner.kind, output.len()))?;
        decoders.decode(&inner, &coded, output)?;
        self.block.check_data(self.own.checksum()).map(|()| true)
    }

    pub fn extents(&self, decoders: &mut Decoders) -> Result<Extents, Error> {
        let (data_len, fresh_len) = (self.block.fields.data_len, self.own.len());
        // A copy of 32 bytes takes about twice that while the list is decoded.
        ensure_available(2 * (data_len - fresh_len) as u64)?;
        let totals = Totals {
            data_len,
            fresh_len,
            sources: self.names.len() + usize::from(self.copies_own_data),
        };
        let extents = Extents::decode(&self.list, totals, &mut decoders.lists)
            .map_err(|fault| self.block.fault(fault))?;
        let overlaps =
            |extent: Extent| self.is_own_data(extent) && extent.source_end() > extent.span().start;
        if self.copies_own_data && extents.within(0..data_len).any(overlaps) {
            return Err(self.block.fault(Fault::BadCopy));
        }
        Ok(extents)
    }

    /// Fills `output` with the block's bytes from `start` on, and decodes only the sources that
    /// they come from. Those have checksums of their own; a whole block meets its own as well.
    pub fn assemble(
        &self,
        extents: &Extents,
        start: usize,
        output: &mut [u8],
        decoders: &mut Decoders,
    ) -> Result<(), Error> {
        let fault = |fault| self.block.fault(fault);
        let mut checksum = (output.len() == self.block.fields.data_len)
            .then(|| RunningChecksum::with(decoders.blocks.kernel));
        for done in (0..output.len()).step_by(STRETCH_LEN) {
            let stretch = done..output.len().min(done + STRETCH_LEN);
            for extent in extents.within(start + stretch.start..start + stretch.end) {
                let (before, rest) = output.split_at_mut(extent.span().start - start);
                let source = match self.sources.get(extent.source()) {
                    Some(Some(fresh)) => fresh.bytes(&mut decoders.blocks)?,
                    // Of its own data, once all before it has been assembled.
                    None if start == 0 => &*before,
                    _ => return Err(fault(Fault::BadSource)),
                };
                let bytes = extent.bytes(source).map_err(fault)?;
                rest[..bytes.len()].copy_from_slice(bytes);
            }
            if let Some(checksum) = &mut checksum {
                checksum.update(&output[stretch]);
            }
        }
        checksum.map_or(Ok(()), |checksum| self.block.check_data(checksum.value()))
    }

    /// Decodes `span` of the block into `output`.
    pub fn decode(
        &self,
        span: Range<usize>,
        output: &mut [u8],
        decoders: &mut Decoders,
    ) -> Result<(), Error> {
        if !self.has_all_sources() {
            return Err(self.block.fault(Fault::BadSource));
        }
        if span.len() == self.block.fields.data_len {
            // First, since later blocks may be waiting for them.
            self.own.bytes(&mut decoders.blocks)?;
        }
        self.assemble(&self.extents(decoders)?, span.start, output, decoders)
    }
}
