//! Finding the copies that make up a block of a patch.
//!
//! The index gives the block's rough alignments with the old data, and what lies around those is
//! read into an excerpt. The block is then parsed against the excerpt, in memory.

use super::delta_parser::{DeltaParams, DeltaParser, Match, Tables};
use super::excerpt::{Excerpt, ReadOld};
use super::old_index::{Alignment, AnchorList, OldIndex};
use super::parser::{Measure, SAMPLE_LEN};
use crate::error::Error;
use crate::kernels::{Kernel, specialize};

/// Some new bytes, then a copy.
#[derive(Clone, Copy)]
pub(crate) struct DeltaCopy<'a> {
    pub gap: &'a [u8],
    pub len: usize,
    pub source: CopySource<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum CopySource<'a> {
    /// A position in the old data, and the old bytes that are known to come before it.
    Old { from: u64, before: &'a [u8] },
    /// The block's own bytes, from so far back. They end before the copy begins.
    Own { distance: usize },
}

/// Matches one block after another, keeping its memory between them.
pub(crate) struct DeltaMatcher {
    params: DeltaParams,
    kernel: Kernel,
    anchors: AnchorList,
    alignments: Vec<Alignment>,
    excerpt: Excerpt,
    tables: Tables,
    matches: Vec<Match>,
}

impl DeltaMatcher {
    pub fn new(params: DeltaParams, kernel: Kernel) -> Self {
        let (anchors, alignments, excerpt, tables, matches) = Default::default();
        Self { params, kernel, anchors, alignments, excerpt, tables, matches }
    }

    /// The most that it takes for a block of `len` bytes.
    pub fn memory(params: DeltaParams, len: usize) -> u64 {
        // Anchors, alignments and the excerpt's ranges take up to two blocks together.
        let lists = 2 * len + DeltaParser::max_matches(len) * size_of::<Match>();
        let excerpt = Excerpt::max_len(len);
        (lists + excerpt + Tables::memory(params, excerpt)) as u64
    }

    /// Matches `block`, which begins at `offset` in the new data. `measure` tells how many bytes
    /// some new ones take when they are coded on their own.
    pub fn find(
        &mut self,
        (block, offset): (&[u8], u64),
        index: &OldIndex,
        read: &mut ReadOld<'_>,
        measure: &mut Measure<'_>,
    ) -> Result<(), Error> {
        index.sampling.find(block, &mut self.anchors);
        index.align(&self.anchors, &mut self.alignments);
        if self.alignments.is_empty() {
            self.alignments.push(Alignment { start: 0, end: 0, shift: offset as i64 });
        }
        let lens = (block.len(), index.sampling.old_len);
        self.excerpt.load(&self.alignments, lens, self.params.margin, read)?;
        for alignment in &mut self.alignments {
            alignment.shift = self.excerpt.shift_of(*alignment);
        }
        let sample = self.unaligned_sample(block);
        let coded_len = if sample.len() >= SAMPLE_LEN / 4 { Some(measure(&sample)?) } else { None };
        let mut parser = DeltaParser::new(
            self.params,
            (block, self.excerpt.bytes()),
            &self.alignments,
            coded_len.map(|coded_len| (sample.len(), coded_len)),
            (&mut self.tables, &mut self.matches),
        );
        specialize!(self.kernel, parser.run());
        Ok(())
    }

    /// The first bytes of the long stretches between the alignments.
    fn unaligned_sample(&self, block: &[u8]) -> Vec<u8> {
        let starts = std::iter::once(0).chain(self.alignments.iter().map(|before| before.end));
        let ends = self.alignments.iter().map(|after| after.start).chain([block.len()]);
        let long = starts.zip(ends).filter(|&(start, end)| end > start + DeltaParser::LONG_STRETCH);
        long.flat_map(|(start, end)| &block[start..end]).take(SAMPLE_LEN).copied().collect()
    }

    /// The copies of the `block` that was matched last, in order.
    pub fn copies<'a>(&'a self, block: &'a [u8]) -> impl Iterator<Item = DeltaCopy<'a>> {
        let (mut matches, mut rest, mut end) = (self.matches.iter(), Match::default(), 0);
        std::iter::from_fn(move || {
            let found = if rest.len > 0 { rest } else { *matches.next()? };
            let (source, len) = match found.from.checked_sub(self.excerpt.bytes().len()) {
                Some(own) => (CopySource::Own { distance: found.at - own }, found.len),
                None => {
                    // By chance, a match may run from one range of the excerpt into the next.
                    let (from, before, after) = self.excerpt.locate(found.from);
                    (CopySource::Old { from, before }, found.len.min(after))
                }
            };
            let gap = &block[std::mem::replace(&mut end, found.at + len)..found.at];
            rest = Match { at: end, from: found.from + len, len: found.len - len };
            Some(DeltaCopy { gap, len, source })
        })
    }
}
