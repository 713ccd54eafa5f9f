//! Records as a candidate for a span.
//!
//! No sample shows what columns will come to, so the estimate is a whole draft with the least
//! effort. The lower levels write that draft, and the higher ones try to improve on it.

use super::encode::{Draft, Effort, RecordsEncoder};
use crate::entropy::{Full, StreamEncoder, Tuning};
use crate::kernels::Kernel;
use crate::matching::Strategy;
use crate::transform::candidate::{Candidate, Estimate, Span};
use crate::transform::parts::{MAX_PART_LEN, Parts, Transform};

pub(crate) const RECORDS: Transform = Transform(5);

/// By how many percent a thorough search may beat the draft. If LZ77 does so already, that search
/// is not worth its time.
const THOROUGH_MARGIN: usize = 25;

/// How a level writes records.
#[derive(Clone, Copy)]
pub(crate) struct RecordsParams {
    /// The LZ77 of the draft's columns, and of the thorough search's trials.
    pub draft: Strategy,
    /// The LZ77 after a thorough search for the columns' forms, if the level makes one.
    pub thorough: Option<Strategy>,
    /// See [`Candidate::handicap`].
    pub handicap: usize,
}

pub(crate) struct RecordsCandidate {
    params: RecordsParams,
    quick: RecordsEncoder,
    thorough: Option<RecordsEncoder>,
}

impl RecordsCandidate {
    pub fn new(params: RecordsParams, tuning: Tuning, kernel: Kernel) -> Self {
        let encoder = |effort, lz| RecordsEncoder::new(effort, [lz, params.draft], tuning, kernel);
        Self {
            params,
            quick: encoder(Effort::FAST, params.draft),
            thorough: params.thorough.map(|strategy| encoder(Effort::THOROUGH, strategy)),
        }
    }
}

impl Candidate for RecordsCandidate {
    fn memory(&self, block_len: usize) -> usize {
        let (len, RecordsParams { draft, thorough, .. }) =
            (block_len.min(MAX_PART_LEN), self.params);
        let with_trials =
            |lz: Strategy| (16 << 20).min(64 * len) + lz.memory(len) + draft.memory(len);
        (9 << 20).min(64 * len) + draft.memory(len) + thorough.map_or(0, with_trials)
    }

    fn handicap(&self) -> usize {
        self.params.handicap
    }

    fn estimate(&mut self, span: &Span<'_>, _: bool) -> Option<Estimate> {
        let margin = if self.thorough.is_some() { THOROUGH_MARGIN } else { 0 };
        Some(Estimate::within(self.quick.draft(span.bytes())?.size(), margin))
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        _: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        let quick = self.quick.last_draft();
        let thorough = self.thorough.as_mut().and_then(|encoder| encoder.draft(span.bytes()));
        let best: Draft<'_> = thorough.filter(|it| it.size() < quick.size()).unwrap_or(quick);
        best.parts().try_for_each(|(len, body)| parts.begin(RECORDS, len)?.put(body))
    }
}
