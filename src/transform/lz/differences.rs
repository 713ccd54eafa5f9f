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
const LEAST_GAIN_FRACTION: u64 = 50;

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
/// differences. That is judged on consecutive literals at a few places, each with a code of its
/// own, since a stream whose bytes drift gets several codes too.
pub(super) fn pay(block: &[u8], start: usize, sequences: &[Sequence]) -> bool {
    const PLACES: usize = 8;
    const PLACE_LEN: usize = 800;
    /// About what a sequence takes without its literals.
    const SEQUENCE_COST: u64 = 16 * BIT;
    let matched: u32 = sequences.iter().map(|sequence| sequence.match_len).sum();
    let spacing = (block.len() - start - matched as usize) / PLACES;
    let (len, mut costs) = (PLACE_LEN.min(spacing), [0; 2]);
    let (mut runs, mut run) = (runs(block, start, sequences), Run { start, len: 0, offset: 0 });
    // The place of the next sampled literal, counted from the start of `run`.
    let mut index = (spacing - len) / 2;
    for _ in 0..PLACES {
        let [mut plain, mut differences] = [Histogram::EMPTY, Histogram::EMPTY];
        for _ in 0..len {
            while index >= run.len {
                index -= run.len;
                run = runs.next().expect("all places lie among the literals");
            }
            let (at, byte) = (run.start + index, block[run.start + index]);
            plain.0[usize::from(byte)] += 1;
            differences.0[usize::from(byte.wrapping_sub(reference(block, at, run.offset)))] += 1;
            index += 1;
        }
        index += spacing - len;
        costs = [costs[0] + plain.extended_cost(), costs[1] + differences.extended_cost()];
    }
    let [plain, differences] = costs.map(|cost| cost * spacing as u64 / len.max(1) as u64);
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
            let differences = combine(bytes, &block[start - offset..], u8::wrapping_sub);
            out[..WIDTH].copy_from_slice(&differences);
        } else {
            for at in 0..len {
                out[at] = bytes[at].wrapping_sub(reference(block, start + at, offset));
            }
        }
        written += len;
    }
}

/// The first [`WIDTH`] bytes of `one` and `other`, combined by one vector instruction.
#[inline(always)]
pub(super) fn combine(one: &[u8], other: &[u8], operation: impl Fn(u8, u8) -> u8) -> [u8; WIDTH] {
    let (one, other, mut result) = (&one[..WIDTH], &other[..WIDTH], [0; WIDTH]);
    for at in 0..WIDTH {
        result[at] = operation(one[at], other[at]);
    }
    result
}

/// Turns the differences in `block`, from `start` to its end, into bytes.
pub(super) fn resolve(block: &mut [u8], start: usize, offset: usize) {
    for at in start..block.len() {
        block[at] = block[at].wrapping_add(reference(block, at, offset));
    }
}
