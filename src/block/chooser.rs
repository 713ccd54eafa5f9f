//! Choosing a transform for each span of a block.
//!
//! Every candidate estimates the span. The most promising one writes it, and another gets a try
//! only if its estimate leaves it a chance. A try stops as soon as it has lost.

use std::ops::Range;

use super::levels::Preset;
use super::transforms::TRANSFORMS;
use crate::entropy::{Full, Sink, StreamEncoder};
use crate::kernels::{Kernel, LaneBuffer};
use crate::transform::{Candidate, Estimate, MAX_PART_LEN, Parts, STEP_LEN, Span};

/// A candidate that has lost a try gets no other in the same block while its odds stay within this
/// many percent. Similar spans have the same winner, so those tries would be wasted.
const SIMILAR_ODDS: usize = 20;

/// The most that the stream encoder takes.
const STREAMS_MEMORY: usize = 1 << 20;

/// A candidate, and how it has fared in this block.
struct Entry {
    candidate: Box<dyn Candidate>,
    /// The [`odds`] at which it last lost a try.
    lost_at: Option<usize>,
}

impl Entry {
    /// The size that counts, for a span that it wrote in `size` bytes.
    fn score(&self, size: usize) -> usize {
        size + size * self.candidate.handicap() / 100
    }

    /// Whether a try may beat a size of `best`. A rival's handicap alone is not worth one.
    fn has_a_chance(&self, estimate: Estimate, best: usize) -> bool {
        let odds = odds(estimate, best);
        self.score(estimate.least) < best
            && self
                .lost_at
                .is_none_or(|lost_at| 100 * odds.abs_diff(lost_at) > SIMILAR_ODDS * lost_at)
    }
}

/// An estimate as a percentage of the size to beat.
fn odds(estimate: Estimate, best: usize) -> usize {
    100 * estimate.likely / best.max(1)
}

/// Writes the spans of blocks, keeping its buffers from one to the next.
pub(super) struct Chooser {
    entries: Vec<Entry>,
    streams: StreamEncoder,
    /// Where a candidate writes once another's parts are in the payload.
    spare: LaneBuffer,
}

impl Chooser {
    pub fn new(preset: &Preset, kernel: Kernel) -> Self {
        let candidates = TRANSFORMS.iter().filter_map(|row| (row.candidate)(preset, kernel));
        Self {
            entries: candidates.map(|candidate| Entry { candidate, lost_at: None }).collect(),
            streams: StreamEncoder::new(kernel, preset.tuning),
            spare: LaneBuffer::default(),
        }
    }

    /// The most memory that it takes for a block of `len` bytes.
    pub fn memory(&self, len: usize) -> usize {
        let candidates: usize = self.entries.iter().map(|it| it.candidate.memory(len)).sum();
        let spare = if self.entries.len() > 1 { Sink::room(len.min(MAX_PART_LEN)) } else { 0 };
        candidates + spare + STREAMS_MEMORY.min(8 * len)
    }

    pub fn start_block(&mut self, len: usize) {
        for entry in &mut self.entries {
            entry.candidate.start_block(len);
            entry.lost_at = None;
        }
    }

    /// The most input for one call of [`encode`](Self::encode). With nothing to choose, it is no
    /// more than stays in the cache.
    pub fn max_span_len(&self) -> usize {
        if self.entries.len() > 1 { MAX_PART_LEN } else { STEP_LEN }
    }

    /// Adds the next `range` of `block` to `parts`.
    pub fn encode(
        &mut self,
        block: &[u8],
        mut range: Range<usize>,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        while !range.is_empty() {
            let mut span = Span { block, range: range.clone() };
            for entry in &mut self.entries {
                span.range.end = entry.candidate.span_end(&span);
            }
            self.encode_span(&span, parts)?;
            range.start = span.range.end;
        }
        Ok(())
    }

    fn encode_span(&mut self, span: &Span<'_>, parts: &mut Parts<'_>) -> Result<(), Full> {
        let mut estimates = Vec::with_capacity(self.entries.len());
        for entry in &mut self.entries {
            let estimate = entry.candidate.estimate(span, !estimates.is_empty());
            estimates.extend(estimate.map(|estimate| (estimate, entry)));
        }
        estimates.sort_by_key(|(estimate, entry)| {
            (entry.lost_at.is_some(), entry.score(estimate.likely))
        });

        let (mark, size_before) = (parts.mark(), parts.size());
        // The candidate whose parts stand in `parts`, with their score; and all that had a try.
        let (mut best, mut tried) = (None, vec![false; estimates.len()]);
        for (index, (estimate, entry)) in estimates.iter_mut().enumerate() {
            let Some((_, to_beat)) = best else {
                match entry.candidate.encode(span, &mut self.streams, parts) {
                    Ok(()) => best = Some((index, entry.score(parts.size() - size_before))),
                    Err(Full) => parts.rewind(&mark),
                }
                tried[index] = true;
                continue;
            };
            tried[index] = entry.has_a_chance(*estimate, parts.size() - size_before);
            if !tried[index] {
                continue;
            }
            let room = self.spare.padded(Sink::room(span.range.len()));
            let mut rival = Parts::new(span.block, Sink::new(room, to_beat.min(span.range.len())));
            let fits = entry.candidate.encode(span, &mut self.streams, &mut rival).is_ok();
            if fits && entry.score(rival.size()) < to_beat {
                best = Some((index, entry.score(rival.size())));
                parts.rewind(&mark);
                parts.append(rival)?;
            }
        }

        let (winner, _) = best.ok_or(Full)?;
        for (index, (estimate, entry)) in estimates.into_iter().enumerate() {
            if tried[index] {
                entry.lost_at =
                    (index != winner).then(|| odds(estimate, parts.size() - size_before));
            }
            if index != winner {
                entry.candidate.note_loss();
            }
        }
        Ok(())
    }
}
