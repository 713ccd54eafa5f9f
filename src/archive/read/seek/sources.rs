//! Reading parts of far blocks, with only the earlier blocks that those parts are copied from.

use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::ops::Range;
use std::sync::Arc;

use super::catalog::Catalog;
use crate::archive::decoders::Decoders;
use crate::archive::far::block::FarBlock;
use crate::archive::far::extents::Extents;
use crate::archive::far::window::FreshBytes;
use crate::archive::read::buffers::{BlockBuffers, Checked};
use crate::error::{Error, Fault};
use crate::matching::far::weight;

/// The far block that is being read.
pub(super) struct Current {
    far: FarBlock,
    extents: Extents,
    /// Where it lies in the original.
    pub range: Range<u64>,
    /// Of the sources that it has fetched.
    held_weight: u64,
}

/// The fresh bytes of blocks that have been read, by their offsets in the original.
#[derive(Default)]
pub(super) struct Cache {
    blocks: BTreeMap<u64, Arc<FreshBytes>>,
    total_weight: u64,
}

impl Current {
    pub fn new(
        far: FarBlock,
        range: Range<u64>,
        cache: &mut Cache,
        decoders: &mut Decoders,
    ) -> Result<Self, Error> {
        let mut current = Self { extents: far.extents(decoders)?, far, range, held_weight: 0 };
        cache.add(current.range.start, &current.far.own, &current);
        for (source, &name) in current.far.sources[1..].iter_mut().zip(&current.far.names) {
            let cached = cache.blocks.get(&(current.range.start - name.distance));
            *source = cached.filter(|fresh| fresh.answers_to(name)).cloned();
        }
        Ok(current)
    }

    /// Has `buffers` hold bytes from `offset` on: as many as can be had by reading at most one
    /// other block and decoding at most one. So nothing is read ahead of need, unless the block
    /// must be assembled whole. Returns the offset of the first byte held.
    pub fn read_from(
        &mut self,
        offset: u64,
        (catalog, cache): (&mut Catalog<impl Read + Seek>, &mut Cache),
        buffers: &mut BlockBuffers,
        decoders: &mut Decoders,
    ) -> Result<u64, Error> {
        /// Bounds the work for a short read.
        const SPAN: usize = 256 << 10;

        if self.far.copies_own_data {
            for source in 1..self.far.sources.len() {
                if self.far.sources[source].is_none() {
                    self.far.sources[source] = Some(self.fetch(source, catalog, cache, buffers)?);
                }
            }
            let output = buffers.prepare(self.far.block.fields.data_len)?;
            return self
                .far
                .assemble(&self.extents, 0, output, decoders)
                .map(|()| self.range.start);
        }
        let start = (offset - self.range.start) as usize;
        let span = start..self.far.block.fields.data_len.min(start + SPAN);
        let first =
            self.extents.within(span.clone()).next().expect("extents cover the block").source();
        if self.far.sources[first].is_none() {
            self.far.sources[first] = Some(self.fetch(first, catalog, cache, buffers)?);
        }
        let is_ready = |source: usize| {
            source == first
                || self.far.sources[source].as_ref().is_some_and(|fresh| fresh.is_decoded())
        };
        let unready = self.extents.within(span.clone()).find(|extent| !is_ready(extent.source()));
        let end = unready.map_or(span.end, |extent| extent.span().start);
        let output = buffers.prepare(end - start)?;
        self.far.assemble(&self.extents, start, output, decoders).map(|()| offset)
    }

    fn fetch(
        &mut self,
        source: usize,
        catalog: &mut Catalog<impl Read + Seek>,
        cache: &mut Cache,
        buffers: &mut BlockBuffers,
    ) -> Result<Arc<FreshBytes>, Error> {
        let (name, refusal) = (self.far.names[source - 1], self.far.block.fault(Fault::BadSource));
        let offset = self.range.start - name.distance;
        let fresh = match catalog.load(offset, buffers)? {
            (Checked::Far(far), range) if range.start == offset => far.own,
            _ => return Err(refusal),
        };
        // Sources that no window could hold together would let a forged block take any memory.
        self.held_weight += weight(fresh.len());
        if !fresh.answers_to(name) || self.held_weight > self.room() {
            return Err(refusal);
        }
        cache.add(offset, &fresh, self);
        Ok(fresh)
    }

    /// The most that the block and those in its window can weigh.
    fn room(&self) -> u64 {
        self.far.window.bytes() + 2 * self.far.block.header.block_size as u64
    }
}

impl Cache {
    /// Keeps `fresh`, and drops the blocks that `current` cannot need if room is short.
    fn add(&mut self, offset: u64, fresh: &Arc<FreshBytes>, current: &Current) {
        self.blocks.entry(offset).or_insert_with(|| {
            self.total_weight += weight(fresh.len());
            Arc::clone(fresh)
        });
        while self.total_weight > current.room() {
            let later = self.blocks.last_entry().filter(|last| *last.key() > current.range.start);
            let dropped = match later {
                Some(last) => last.remove(),
                None => self.blocks.pop_first().expect("a weight has blocks").1,
            };
            self.total_weight -= weight(dropped.len());
        }
    }
}
