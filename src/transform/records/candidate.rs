//! Records as a candidate for a span.
//!
//! No sample shows what columns will come to, so the estimate is a whole draft with the least
//! effort. The lower levels write that draft, and the higher ones try to improve on it.

use super::encode::{Draft, Effort, RecordsEncoder};
use super::format::Revision;
use super::split::Dialect;
use crate::entropy::{Full, StreamEncoder, Tuning};
use crate::kernels::Kernel;
use crate::matching::Strategy;
use crate::transform::candidate::{Candidate, Estimate, Span};
use crate::transform::parts::{MAX_PART_LEN, Parts, Transform};

pub(crate) const RECORDS: Transform = Transform(5);

/// Records with the additions of the second revision. Only parts that use one have this number.
pub(crate) const EXTENDED_RECORDS: Transform = Transform(9);

/// By how many percent a thorough search may beat the draft. If LZ77 does so already, that search
/// is not worth its time.
const THOROUGH_MARGIN: usize = 35;

/// A member of a tar from this size on gets spans of its own, so that it can have its own dialect.
/// A smaller one would gain less than the further parts cost.
const LARGE_MEMBER: usize = 96 << 10;

/// How a level writes records.
#[derive(Clone, Copy)]
pub(crate) struct RecordsParams {
    /// The LZ77 of the draft's columns, and of the thorough search's trials.
    pub draft: Strategy,
    /// The effort of a thorough search for the columns' forms, and the LZ77 after it.
    pub thorough: Option<(Effort, Strategy)>,
    /// See [`Candidate::handicap`].
    pub handicap: usize,
}

pub(crate) struct RecordsCandidate {
    params: RecordsParams,
    quick: RecordsEncoder,
    thorough: Option<RecordsEncoder>,
    /// That of the latest estimate.
    dialect: Option<Dialect>,
    /// Whether its draft lost, in this block.
    has_lost: bool,
}

impl RecordsCandidate {
    pub fn new(params: RecordsParams, tuning: Tuning, kernel: Kernel) -> Self {
        let encoder =
            |(effort, lz)| RecordsEncoder::new(effort, [lz, params.draft], tuning, kernel);
        let (quick, thorough) =
            (encoder((Effort::FAST, params.draft)), params.thorough.map(encoder));
        Self { params, quick, thorough, dialect: None, has_lost: false }
    }
}

impl Candidate for RecordsCandidate {
    fn memory(&self, block_len: usize) -> usize {
        let encoders = std::iter::once(&self.quick).chain(&self.thorough);
        encoders.map(|encoder| encoder.memory(block_len.min(MAX_PART_LEN))).sum()
    }

    fn handicap(&self) -> usize {
        self.params.handicap
    }

    fn start_block(&mut self, _: usize) {
        self.has_lost = false;
    }

    fn note_loss(&mut self) {
        self.has_lost = true;
    }

    fn span_end(&mut self, span: &Span<'_>) -> usize {
        tar_boundary(span).unwrap_or(span.range.end)
    }

    fn estimate(&mut self, span: &Span<'_>, _: bool) -> Option<Estimate> {
        let text = span.bytes();
        let dialects = self
            .quick
            .dialects(text, self.params.thorough.map_or(1, |(effort, _)| effort.dialects));
        // LZ77 only gains as the block goes on, and at the lower levels a draft doubles the time.
        if self.has_lost && self.thorough.is_none() && dialects.first() == self.dialect.as_ref() {
            return None;
        }
        // The likeliest comes last, so that its draft is most often the one to keep.
        let drafts =
            dialects.iter().rev().filter_map(|&it| Some((self.quick.draft(text, it)?.size(), it)));
        let (size, dialect) = drafts.min_by_key(|&(size, _)| size)?;
        if dialect != dialects[0] {
            self.quick.draft(text, dialect)?;
        }
        (self.dialect, self.has_lost) = (Some(dialect), false);
        Some(Estimate::within(size, if self.thorough.is_some() { THOROUGH_MARGIN } else { 0 }))
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        _: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        let quick = self.quick.last_draft();
        let thorough =
            self.thorough.as_mut().and_then(|encoder| encoder.draft(span.bytes(), self.dialect?));
        let best: Draft<'_> = thorough.filter(|it| it.size() < quick.size()).unwrap_or(quick);
        best.parts().try_for_each(|(revision, len, body)| {
            let transform = if revision == Revision::First { RECORDS } else { EXTENDED_RECORDS };
            parts.begin(transform, len)?.put(body)
        })
    }
}

/// The first header of a tar within `span` that starts or follows a large member. Headers stand at
/// multiples of 512 bytes, as blocks do, so there are few places to look.
fn tar_boundary(span: &Span<'_>) -> Option<usize> {
    const HEADER_LEN: usize = 512;
    const MAGIC_PLACE: usize = 257;
    let is_header = |at: &usize| span.block[at + MAGIC_PLACE..].starts_with(b"ustar");
    let places =
        span.range.start.next_multiple_of(HEADER_LEN)..span.range.end.saturating_sub(HEADER_LEN);
    let mut start = span.range.start;
    for header in places.step_by(HEADER_LEN).filter(is_header).chain([span.range.end]) {
        if header - start >= LARGE_MEMBER {
            return Some(if start - span.range.start > 8 * HEADER_LEN { start } else { header });
        }
        start = header;
    }
    None
}
