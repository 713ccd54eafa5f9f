//! Putting a far block together.

use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;

use super::extents::{Extents, OWN, Totals};
use super::payload::FarPayload;
use super::window::Arena;
use super::window::{FreshBytes, WindowBlocks};
use crate::archive::decoders::Decoders;
use crate::archive::format::payload::Block;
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
        let FarPayload { window, sources: names, copies, .. } = payload;
        Ok(Self { block: *block, window, names, sources, own, list: copies.to_vec() })
    }

    /// Takes what sources it can from `earlier`, and joins them as the latest block.
    pub fn join(&mut self, earlier: &mut WindowBlocks) {
        for (source, &name) in self.sources[1..].iter_mut().zip(&self.names) {
            *source = earlier.find(self.block.start, name);
        }
        earlier.push(self.block.start, Arc::clone(&self.own), self.window);
    }

    pub fn has_all_sources(&self) -> bool {
        self.sources.iter().all(Option::is_some)
    }

    pub fn is_all_fresh(&self) -> bool {
        self.own.len() == self.block.fields.data_len
    }

    /// The data of a block that is all fresh, which needs no putting together.
    pub fn lend(&self, decoders: &mut Decoders) -> Result<Bytes, Error> {
        let bytes = self.own.bytes(&mut decoders.blocks)?;
        self.block.check_data(self.own.checksum()).map(|()| bytes.clone())
    }

    pub fn extents(&self, decoders: &mut Decoders) -> Result<Extents, Error> {
        let (data_len, fresh_len) = (self.block.fields.data_len, self.own.len());
        // A copy of 32 bytes takes about twice that while the list is decoded.
        ensure_available(2 * (data_len - fresh_len) as u64)?;
        let totals = Totals { data_len, fresh_len, sources: self.names.len() };
        Extents::decode(&self.list, totals, &mut decoders.lists)
            .map_err(|fault| self.block.fault(fault))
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
        for (start, stretch) in (start..).step_by(STRETCH_LEN).zip(output.chunks_mut(STRETCH_LEN)) {
            for extent in extents.within(start..start + stretch.len()) {
                let source = self.sources[extent.source()]
                    .as_ref()
                    .ok_or_else(|| fault(Fault::BadSource))?;
                let bytes = extent.bytes(source.bytes(&mut decoders.blocks)?).map_err(fault)?;
                stretch[extent.span().start - start..][..bytes.len()].copy_from_slice(bytes);
            }
            if let Some(checksum) = &mut checksum {
                checksum.update(stretch);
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
