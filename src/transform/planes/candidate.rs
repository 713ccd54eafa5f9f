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

    /// Makes `steps` hold those of `span`, and returns where. Steps that were estimated for a
    /// longer span are kept only if this one cuts them at the same places.
    fn estimate_steps(&mut self, span: &Span<'_>) -> Range<usize> {
        let first = self.steps.partition_point(|(step, _)| step.start < span.range.start);
        for (index, step) in (first..).zip(span.steps()) {
            if self.steps.get(index).is_none_or(|(known, _)| *known != step) {
                self.steps.truncate(index);
                let last = self.steps.last().map(|(_, estimate)| estimate);
                let estimate = PlanesEstimate::of(span.block, step.clone(), last, self.kernel);
                self.steps.push((step, estimate));
            }
        }
        first..first + span.steps().count()
    }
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
        let known = self.estimate_steps(span);
        let (steps, width) = (&self.steps[known], |it: &PlanesEstimate| it.stride().unwrap_or(1));
        let other = steps.iter().find(|(_, estimate)| width(estimate) != width(&steps[0].1));
        other.map_or(span.range.end, |(step, _)| step.start)
    }

    fn estimate(&mut self, span: &Span<'_>, _: bool) -> Option<Estimate> {
        let known = self.estimate_steps(span);
        let steps = &self.steps[known];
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
        let known = self.estimate_steps(span);
        let mut steps = self.steps[known].iter().peekable();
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
