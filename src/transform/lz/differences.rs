//! Literals as differences from the bytes that the last match would have given.
//!
//! In a database or a packet capture, a match ends at a counter or a time that is nearly the same
//! as in the earlier row. Its difference from that *reference* is small, and so is cheap.

use crate::entropy::{BIT, Histogram};
use crate::matching::Sequence;

/// Stands for the offset before a part's first match, where literals have no reference.
pub(super) const NO_REFERENCE: usize = 0;

/// The bytes that are added or subtracted at once.
pub(super) const WIDTH: usize = 16;

/// Differences are slower to decode, so they must save this fraction of the part's size.
const LEAST_GAIN_FRACTION: u64 = 40;

/// A run of literals in its block, and the offset of its references.
struct Run {
    start: usize,
    len: usize,
    offset: usize,
}

/// The runs of the part of `block` from `start` on, which begins with `sequences`.
fn runs(block: &[u8], mut start: usize, sequences: &[Sequence]) -> impl Iterator<Item = Run> {
    let (mut offset, mut sequences) = (NO_REFERENCE, sequences.iter());
    std::iter::from_fn(move || {
        let rest = Run { start, len: block.len() - start, offset };
        let Some(sequence) = sequences.next() else {
            start = block.len();
            return (rest.len > 0).then_some(rest);
        };
        (start, offset) = (start + sequence.len(), sequence.offset as usize);
        Some(Run { len: sequence.literal_len as usize, ..rest })
    })
}

#[inline(always)]
fn reference(block: &[u8], at: usize, offset: usize) -> u8 {
    if offset == NO_REFERENCE { 0 } else { block[at - offset] }
}

/// Whether the part of `block` from `start` on, which begins with `sequences`, should have
/// differences. That is judged on the literals at some evenly spread places.
pub(super) fn pay(block: &[u8], start: usize, sequences: &[Sequence]) -> bool {
    const SAMPLE_LEN: usize = 1500;
    /// About what a sequence takes without its literals.
    const SEQUENCE_COST: u64 = 16 * BIT;
    let matched: u32 = sequences.iter().map(|sequence| sequence.match_len).sum();
    let stride = (block.len() - start - matched as usize) / SAMPLE_LEN | 1;
    let (mut plain, mut differences, mut skip) = (Histogram::EMPTY, Histogram::EMPTY, 0);
    for run in runs(block, start, sequences) {
        while skip < run.len {
            let at = run.start + skip;
            plain.0[usize::from(block[at])] += 1;
            differences.0[usize::from(block[at].wrapping_sub(reference(block, at, run.offset)))] +=
                1;
            skip += stride;
        }
        skip -= run.len;
    }
    let [plain, differences] = [plain, differences].map(|it| it.extended_cost() * stride as u64);
    differences + (plain + sequences.len() as u64 * SEQUENCE_COST) / LEAST_GAIN_FRACTION < plain
}

/// Writes the differences of the same part to `out`, which has [`WIDTH`] bytes to spare.
#[inline(always)]
pub(super) fn gather(block: &[u8], start: usize, sequences: &[Sequence], out: &mut [u8]) {
    let mut written = 0;
    for Run { start, len, offset } in runs(block, start, sequences) {
        let (bytes, out) = (&block[start..], &mut out[written..]);
        if let (..=WIDTH, Some(bytes), true) =
            (len, bytes.first_chunk::<WIDTH>(), offset != NO_REFERENCE)
        {
            let references = &block[start - offset..][..WIDTH];
            let differences: [u8; WIDTH] =
                std::array::from_fn(|at| bytes[at].wrapping_sub(references[at]));
            out[..WIDTH].copy_from_slice(&differences);
        } else {
            for at in 0..len {
                out[at] = bytes[at].wrapping_sub(reference(block, start + at, offset));
            }
        }
        written += len;
    }
}

/// Turns the differences in `block`, from `start` to its end, into bytes.
pub(super) fn resolve(block: &mut [u8], start: usize, offset: usize) {
    for at in start..block.len() {
        block[at] = block[at].wrapping_add(reference(block, at, offset));
    }
}
