//! A part of decimals to its floats.

use super::{BATCH, EXCEPTION, Floats, MAX_EXPONENT, Spelling, power_of_ten};
use crate::entropy::{Source, StreamDecoder};
use crate::error::Fault;
use crate::kernels::{Kernel, LaneBuffer, specialize};
use crate::transform::planes::RowCoder;

/// Decodes parts, keeping its scratch memory from one to the next: two bytes for each float.
pub(crate) struct DecimalsDecoder {
    kernel: Kernel,
    scratch: LaneBuffer,
}

impl DecimalsDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, scratch: LaneBuffer::default() }
    }

    /// Fills `part` from the body at the start of `source`.
    pub fn decode(
        &mut self,
        source: &mut Source<'_>,
        streams: &mut StreamDecoder,
        rows: &mut RowCoder,
        part: &mut [u8],
    ) -> Result<(), Fault> {
        let floats = Floats::from_byte(source.byte()?).ok_or(Fault::BadMode)?;
        let (exponent, pairs, bytes) = (source.byte()?, source.byte()?, source.byte()?);
        let base = i64::from_le_bytes(source.take(8)?.try_into().expect("eight bytes"));
        let spelling = Spelling { pairs: pairs.into(), bytes: bytes.into(), base };
        if exponent > MAX_EXPONENT || bytes == 0 || spelling.stride() > floats.width {
            return Err(Fault::BadMode);
        }
        let (leading, rest) = part.split_at_mut_checked(floats.phase).ok_or(Fault::BadLength)?;
        let count = rest.len() / floats.width;
        let (body, trailing) = rest.split_at_mut(count * floats.width);
        let (corrections, plane) = self.scratch.padded(2 * count).split_at_mut(count);

        leading.copy_from_slice(source.take(leading.len())?);
        rows.decode(source, streams, &mut body[count * (floats.width - spelling.stride())..])?;
        streams.decode_extended(source, corrections)?;
        let scale = power_of_ten(exponent);
        specialize!(
            self.kernel,
            match floats.width {
                4 => join_all(Floats { width: 4, ..floats }, spelling, scale, corrections, body),
                _ => join_all(Floats { width: 8, ..floats }, spelling, scale, corrections, body),
            }
        );

        let exceptions = || memchr::memchr_iter(EXCEPTION, corrections);
        let plane = &mut plane[..exceptions().count()];
        for byte in 0..floats.width {
            streams.decode_extended(source, plane)?;
            for (&value, index) in plane.iter().zip(exceptions()) {
                body[index * floats.width + byte] = value;
            }
        }
        trailing.copy_from_slice(source.take(trailing.len())?);
        Ok(())
    }
}

/// Fills `body` with floats from the rows at its end. No row is wider than a float, so a float
/// overwrites only rows that have been read.
#[inline(always)]
fn join_all(floats: Floats, spelling: Spelling, scale: f64, corrections: &[u8], body: &mut [u8]) {
    let stride = spelling.stride();
    let first_row = body.len() - corrections.len() * stride;
    let mut bytes = [0; 8 * BATCH + 8];
    for (first, corrections) in (0..).step_by(BATCH).zip(corrections.chunks(BATCH)) {
        let len = corrections.len() * stride;
        bytes[..len].copy_from_slice(&body[first_row + first * stride..][..len]);
        let (mut rows, mut integers) = ([0; BATCH], [0; BATCH]);
        for (index, row) in rows.iter_mut().enumerate() {
            let word = bytes[index * stride.min(8)..].first_chunk().expect("a word to spare");
            *row = u64::from_le_bytes(*word) & u64::MAX >> (64 - 8 * stride);
        }
        for (integer, row) in integers.iter_mut().zip(&rows) {
            *integer = spelling.base.wrapping_add((row >> (8 * spelling.pairs)) as i64);
        }
        for pair in (0..spelling.pairs).rev() {
            for (integer, row) in integers.iter_mut().zip(&rows) {
                *integer = integer.wrapping_mul(100).wrapping_add((row >> (8 * pair) & 255) as i64);
            }
        }
        let out = body[first * floats.width..].chunks_exact_mut(floats.width);
        for ((out, &integer), &by) in out.zip(&integers).zip(corrections) {
            let bits = floats.quotient(integer as f64, scale).wrapping_add(by as i8 as u64);
            out.copy_from_slice(&floats.swapped(bits).to_le_bytes()[..floats.width]);
        }
    }
}
