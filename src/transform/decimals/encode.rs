//! Decimals as a candidate for a span.

use super::detect::{find_exponent, find_floats};
use super::{BATCH, DECIMALS, EXCEPTION, Floats, Spelling, power_of_ten};
use crate::entropy::{Full, Sink, StreamEncoder};
use crate::kernels::{Kernel, specialize};
use crate::transform::planes::{RowCoder, best_layout};
use crate::transform::{Candidate, Estimate, Parts, STEP_LEN, Span, bounds};

/// Writes each step of a span as a part, with a format and an exponent of its own.
pub(crate) struct DecimalsCandidate {
    kernel: Kernel,
    /// The format of each step of the span, or nothing if its first step has no decimals.
    formats: Vec<Floats>,
    integers: Vec<i64>,
    corrections: Vec<u8>,
    /// The rows in each of two spellings. The first then holds a plane of the exceptions.
    rows: [Vec<u8>; 2],
    row_coder: RowCoder,
}

impl DecimalsCandidate {
    pub fn new(kernel: Kernel) -> Self {
        let (formats, integers, corrections, rows) = Default::default();
        Self { kernel, formats, integers, corrections, rows, row_coder: RowCoder::new(kernel) }
    }

    fn encode_part(
        &mut self,
        floats: Floats,
        part: &[u8],
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let Self { kernel, ref mut integers, ref mut corrections, ref mut rows, .. } = *self;
        let exponent = find_exponent(part, floats);
        let (leading, rest) = part.split_at(floats.phase);
        let (body, trailing) = rest.split_at(rest.len() / floats.width * floats.width);
        integers.resize(body.len() / floats.width, 0);
        corrections.resize(integers.len(), 0);
        let scale = power_of_ten(exponent);
        specialize!(
            kernel,
            match floats.width {
                4 => split_all(Floats { width: 4, ..floats }, scale, body, integers, corrections),
                _ => split_all(Floats { width: 8, ..floats }, scale, body, integers, corrections),
            }
        );
        fill_exceptions(integers, corrections);

        // A smooth series is best left whole, and round numbers are best cut at the point.
        let ways = [(exponent, 0), (exponent.next_multiple_of(2), exponent.div_ceil(2))];
        let ways = ways.into_iter().take(if exponent == 0 { 1 } else { 2 }).zip(&mut *rows);
        let spelt = ways.filter_map(|((padded, pairs), rows)| {
            let factor = if padded > exponent { 10 } else { 1 };
            let spelling =
                specialize!(kernel, spell(integers, factor, pairs.into(), floats, rows))?;
            let (byte_cost, layout) = best_layout(rows, spelling.stride(), kernel);
            Some((byte_cost * spelling.stride() as u64, padded, spelling, layout, &*rows))
        });
        let best = spelt.min_by_key(|&(cost, ..)| cost);
        let (_, exponent, spelling, layout, best_rows) = best.expect("whole integers always fit");

        sink.put(&[floats.to_byte(), exponent, spelling.pairs as u8, spelling.bytes as u8])?;
        sink.put(&spelling.base.to_le_bytes())?;
        sink.put(leading)?;
        self.row_coder.encode(&layout, best_rows, streams, sink)?;
        streams.encode_extended(corrections, sink)?;
        for byte in 0..floats.width {
            let exceptions = memchr::memchr_iter(EXCEPTION, corrections);
            rows[0].clear();
            rows[0].extend(exceptions.map(|index| body[index * floats.width + byte]));
            streams.encode_extended(&rows[0], sink)?;
        }
        sink.put(trailing)
    }
}

impl Candidate for DecimalsCandidate {
    fn memory(&self, block_len: usize) -> usize {
        // The integers of 4-byte floats, their corrections, and three copies of the rows.
        7 * block_len.min(STEP_LEN)
    }

    /// A span ends where decimals start or stop.
    fn span_end(&mut self, span: &Span<'_>) -> usize {
        self.formats.clear();
        for step in span.steps() {
            let is_first = step.start == span.range.start;
            let found = find_floats(&span.block[step.clone()]);
            if !is_first && found.is_some() == self.formats.is_empty() {
                return step.start;
            }
            self.formats.extend(found);
        }
        span.range.end
    }

    /// Where decimals are found they nearly always win, so they are written first.
    fn estimate(&mut self, _: &Span<'_>, _: bool) -> Option<Estimate> {
        (!self.formats.is_empty()).then_some(Estimate::UNKNOWN)
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        for (index, step) in span.steps().enumerate() {
            let sink = parts.begin(DECIMALS, step.len())?;
            self.encode_part(self.formats[index], &span.block[step], streams, sink)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn split_all(
    floats: Floats,
    scale: f64,
    body: &[u8],
    integers: &mut [i64],
    corrections: &mut [u8],
) {
    let outputs = integers.iter_mut().zip(corrections);
    for (bytes, (integer, correction)) in body.chunks_exact(floats.width).zip(outputs) {
        let (nearest, by) = floats.split(floats.load(bytes), scale);
        (*integer, *correction) = (nearest, by.map_or(EXCEPTION, |by| by as u8));
    }
}

/// Gives each exception the integer of a neighbour, which keeps a series smooth and its range small.
fn fill_exceptions(integers: &mut [i64], corrections: &[u8]) {
    let first = corrections.iter().position(|&by| by != EXCEPTION).map_or(0, |at| integers[at]);
    for index in memchr::memchr_iter(EXCEPTION, corrections) {
        integers[index] = index.checked_sub(1).map_or(first, |before| integers[before]);
    }
}

/// Fills `rows` with the `integers` times `factor`, if those fit the width of the `floats`.
#[inline(always)]
fn spell(
    integers: &[i64],
    factor: i64,
    pairs: usize,
    floats: Floats,
    rows: &mut Vec<u8>,
) -> Option<Spelling> {
    let (low, high) = bounds(integers).into_inner();
    let unit = (pairs < floats.width).then(|| 100i64.pow(pairs as u32))?;
    let [base, top] = [low, high].map(|bound| (bound * factor).div_euclid(unit));
    let spelling = Spelling { pairs, bytes: ((top - base) | 1).ilog2() as usize / 8 + 1, base };
    let stride = Some(spelling.stride()).filter(|&stride| stride <= floats.width)?;

    // Each row is written as a whole word, which the next one partly overwrites.
    rows.resize(integers.len() * stride + 8, 0);
    for (batch, integers) in integers.chunks(BATCH).enumerate() {
        let (mut rests, mut digits) = ([0u64; BATCH], [0u64; BATCH]);
        for (rest, integer) in rests.iter_mut().zip(integers) {
            *rest = (integer * factor - base * unit) as u64;
        }
        for pair in 0..pairs {
            for (rest, digits) in rests.iter_mut().zip(&mut digits) {
                (*rest, *digits) = (*rest / 100, *digits | (*rest % 100) << (8 * pair));
            }
        }
        for index in 0..integers.len() {
            let row = rests[index] << (8 * pairs) | digits[index];
            rows[(batch * BATCH + index) * stride..][..8].copy_from_slice(&row.to_le_bytes());
        }
    }
    rows.truncate(integers.len() * stride);
    Some(spelling)
}
