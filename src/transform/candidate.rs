//! What the encoder asks of a transform.

use std::ops::Range;

use super::parts::Parts;
use crate::entropy::{Full, StreamEncoder};

/// The input in a usual part: enough to pay for its code tables, and little enough to stay in the
/// cache.
pub(crate) const STEP_LEN: usize = 256 << 10;

/// A range of a block for which one candidate is chosen. It is no longer than a part may be.
pub(crate) struct Span<'a> {
    pub block: &'a [u8],
    pub range: Range<usize>,
}

impl<'a> Span<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        &self.block[self.range.clone()]
    }

    /// Its range, cut every [`STEP_LEN`] bytes.
    pub fn steps(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let end = self.range.end;
        self.range.clone().step_by(STEP_LEN).map(move |start| start..end.min(start + STEP_LEN))
    }
}

/// The bytes that a candidate expects a span to take.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// Candidates are tried in the order of this.
    pub likely: usize,
    /// A candidate is not tried once another has written no more than this.
    pub least: usize,
}

impl Estimate {
    /// For a candidate that can only find out by being tried.
    pub const UNKNOWN: Self = Self { likely: 0, least: 0 };

    /// A size that may be too high by `percent`.
    pub fn within(likely: usize, percent: usize) -> Self {
        Self { likely, least: likely - likely * percent / 100 }
    }
}

/// A way to write spans. For each span, `span_end` is called first, then `estimate`, and then
/// perhaps `encode`. Creating a candidate allocates no buffer.
pub(crate) trait Candidate: Send + Sync {
    /// The most memory that it takes for a block of `block_len` bytes.
    fn memory(&self, block_len: usize) -> usize;

    /// By how many percent another candidate may be larger and still win, since this one is slower
    /// to decode.
    fn handicap(&self) -> usize {
        0
    }

    /// Forgets the last block, so that a block's payload depends on its own bytes alone.
    fn start_block(&mut self, _len: usize) {}

    /// Where `span` should end: earlier than it does, if its kind of data changes.
    fn span_end(&mut self, span: &Span<'_>) -> usize {
        span.range.end
    }

    /// What `span` would take, if the transform suits it at all. Unless it `is_contested` by a
    /// candidate that was asked before, a costly estimate is not worth making.
    fn estimate(&mut self, span: &Span<'_>, is_contested: bool) -> Option<Estimate>;

    /// Says that another candidate has won the span that this one last gave an estimate for.
    fn note_loss(&mut self) {}

    /// Writes `span` as one part or more.
    fn encode(
        &mut self,
        span: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full>;
}
