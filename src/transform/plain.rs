//! No transform: Huffman coding alone.

use super::candidate::{Candidate, Estimate, Span};
use super::parts::{Parts, Transform};
use crate::entropy::{BIT, Full, Sample, StreamEncoder, byte_cost};

/// By how many percent a sample's counts may overstate the size.
const MARGIN: usize = 3;

/// The candidate that suits every span.
pub(crate) struct PlainCandidate;

impl Candidate for PlainCandidate {
    fn memory(&self, _: usize) -> usize {
        0
    }

    fn estimate(&mut self, span: &Span<'_>, is_contested: bool) -> Option<Estimate> {
        let size = || (byte_cost(span.bytes()) * span.range.len() as u64 / (8 * BIT)) as usize;
        Some(if is_contested { Estimate::within(size(), MARGIN) } else { Estimate::UNKNOWN })
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        encode(span, streams, parts)
    }
}

/// Writes each step of `span` as one segment.
pub(super) fn encode(
    span: &Span<'_>,
    streams: &mut StreamEncoder,
    parts: &mut Parts<'_>,
) -> Result<(), Full> {
    for step in span.steps() {
        let sample = Sample::of(&span.block[step.clone()]);
        if sample.is_incompressible() {
            parts.store(step);
        } else {
            streams.compress(&sample, parts.begin(Transform::NONE, step.len())?)?;
        }
    }
    Ok(())
}
