//! A far block as a row of extents, each a stretch of one source.

use std::ops::Range;

use super::copies;
use crate::entropy::StreamDecoder;
use crate::error::Fault;

/// The number of the source that is the block itself.
pub(crate) const OWN: usize = 0;

#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// Where it lies in the block.
    at: u32,
    len: u32,
    source: u32,
    from: u32,
}

impl Extent {
    /// [`OWN`], or 1 + an index into the block's sources, or after those its own data.
    pub fn source(self) -> usize {
        self.source as usize
    }

    /// Where it lies in the block.
    pub fn span(self) -> Range<usize> {
        self.at as usize..(self.at + self.len) as usize
    }

    /// Where it ends in its source.
    pub fn source_end(self) -> usize {
        (self.from + self.len) as usize
    }

    /// Its bytes, given those of its source.
    pub fn bytes(self, fresh: &[u8]) -> Result<&[u8], Fault> {
        fresh.get(self.from as usize..self.source_end()).ok_or(Fault::BadCopy)
    }
}

/// The extents of one block, in order. None is empty.
#[derive(Default)]
pub(crate) struct Extents(Vec<Extent>);

/// What a payload states beside its list of copies.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub data_len: usize,
    pub fresh_len: usize,
    pub sources: usize,
}

impl Extents {
    pub fn decode(list: &[u8], totals: Totals, streams: &mut StreamDecoder) -> Result<Self, Fault> {
        let copies = match totals.data_len - totals.fresh_len {
            0 => Vec::new(),
            copied_len => copies::decode(list, totals.sources, copied_len, streams)?,
        };
        let gaps_len: u64 = copies.iter().map(|copy| u64::from(copy.gap)).sum();
        let copied_len: u64 = copies.iter().map(|copy| u64::from(copy.len)).sum();
        let fresh_len = totals.fresh_len as u64;
        if gaps_len > fresh_len || fresh_len + copied_len != totals.data_len as u64 {
            return Err(Fault::BadSequences);
        }
        let (mut extents, mut at, mut fresh_used) =
            (Vec::with_capacity(2 * copies.len() + 1), 0, 0);
        let mut add = |len, source, from| {
            extents.extend((len > 0).then_some(Extent { at, len, source, from }));
            at += len;
        };
        for copy in copies {
            add(copy.gap, OWN as u32, fresh_used);
            add(copy.len, copy.source, copy.from);
            fresh_used += copy.gap;
        }
        add(fresh_len as u32 - fresh_used, OWN as u32, fresh_used);
        Ok(Self(extents))
    }

    /// Those that meet `span` of the block, cut to fit it.
    pub fn within(&self, span: Range<usize>) -> impl Iterator<Item = Extent> {
        let (start, end) = (span.start as u32, span.end as u32);
        let first = self.0.partition_point(|extent| extent.at + extent.len <= start);
        self.0[first..].iter().take_while(move |extent| extent.at < end).map(move |&extent| {
            let at = extent.at.max(start);
            let len = end.min(extent.at + extent.len) - at;
            Extent { at, len, from: extent.from + (at - extent.at), ..extent }
        })
    }
}
