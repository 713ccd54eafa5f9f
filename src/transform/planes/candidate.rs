//! Byte planes as a candidate for a span.

use std::ops::Range;

use super::elements::ElementCoder;
use super::estimate::{Form, PlanesEstimate};
use super::rows::RowCoder;
use crate::entropy::{BIT, Full, StreamEncoder};
use crate::kernels::Kernel;
use crate::transform::candidate::{Candidate, Estimate, Span};
use crate::transform::parts::{MAX_PART_LEN, Parts, Transform};
use crate::transform::plain;

pub(crate) const ELEMENTS: Transform = Transform(2);
pub(crate) const ROWS: Transform = Transform(6);

/// A part of wide rows grows until its planes have this many bytes each, to pay for their tables.
const PLANE_LEN: usize = 64 << 10;

/// The margin of an estimate under one bit a byte, which rests on the few exceptions in its sample.
const SPARSE_MARGIN: usize = 75;

/// How a level looks for arrays.
#[derive(Clone, Copy)]
pub(crate) struct PlanesParams {
    /// By how many percent planes may beat their estimate, as they do where a part holds two kinds
    /// of data. With more, they are tried more often on programs, which LZ77 wins.
    pub margin: usize,
}

pub(crate) struct PlanesCandidate {
    params: PlanesParams,
    kernel: Kernel,
    elements: ElementCoder,
    rows: RowCoder,
    /// The steps of the block so far, with what a sample of each showed.
    steps: Vec<(Range<usize>, PlanesEstimate)>,
}

impl PlanesCandidate {
    pub fn new(params: PlanesParams, kernel: Kernel) -> Self {
        let (elements, rows) = (ElementCoder::new(kernel), RowCoder::new(kernel));
        Self { params, kernel, elements, rows, steps: Vec::new() }
    }
}

/// Those of `steps` that lie in `span`.
fn steps_in<'a>(
    steps: &'a [(Range<usize>, PlanesEstimate)],
    span: &Span<'_>,
) -> &'a [(Range<usize>, PlanesEstimate)] {
    let before = |at: usize| steps.partition_point(|(step, _)| step.start < at);
    &steps[before(span.range.start)..before(span.range.end)]
}

impl Candidate for PlanesCandidate {
    fn memory(&self, block_len: usize) -> usize {
        (4 * block_len).min(MAX_PART_LEN)
    }

    fn start_block(&mut self, _: usize) {
        self.steps.clear();
    }

    /// A span ends where the width of the elements changes.
    fn span_end(&mut self, span: &Span<'_>) -> usize {
        for step in span.steps() {
            let last = self.steps.last();
            if last.is_none_or(|(last, _)| last.end <= step.start) {
                let last = last.map(|(_, estimate)| estimate);
                self.steps
                    .push((step.clone(), PlanesEstimate::of(span.block, step, last, self.kernel)));
            }
        }
        let (steps, width) =
            (steps_in(&self.steps, span), |it: &PlanesEstimate| it.stride().unwrap_or(1));
        let other = steps.iter().find(|(_, estimate)| width(estimate) != width(&steps[0].1));
        other.map_or(span.range.end, |(step, _)| step.start)
    }

    fn estimate(&mut self, span: &Span<'_>, _: bool) -> Option<Estimate> {
        let steps = steps_in(&self.steps, span);
        let size = steps.iter().map(|(step, estimate)| estimate.size_of(step.len())).sum();
        let is_sparse = steps.iter().any(|(_, estimate)| estimate.byte_cost < BIT);
        let margin = if is_sparse { SPARSE_MARGIN } else { self.params.margin };
        steps.iter().any(|(_, it)| it.planes.is_some()).then(|| Estimate::within(size, margin))
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        let mut steps = steps_in(&self.steps, span).iter().peekable();
        while let Some((first, estimate)) = steps.next() {
            let (mut part, wanted) = (first.clone(), estimate.stride().unwrap_or(0) * PLANE_LEN);
            while let Some((step, _)) =
                steps.next_if(|(_, next)| part.len() < wanted && estimate.goes_on_in(next))
            {
                part.end = step.end;
            }
            let bytes = &span.block[part.clone()];
            match &estimate.planes {
                None => plain::encode(&Span { block: span.block, range: part }, streams, parts),
                Some(Form::Floats(form)) => {
                    self.elements.encode(*form, bytes, streams, parts.begin(ELEMENTS, bytes.len())?)
                }
                Some(Form::Rows(form)) => {
                    self.rows.encode(form, bytes, streams, parts.begin(ROWS, bytes.len())?)
                }
            }?;
        }
        Ok(())
    }
}
