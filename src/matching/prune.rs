//! Dropping matches that cost more than their bytes would as literals.
//!
//! Among few symbols, as in hashes or DNA, short repeats are common and mean nothing. The greedy and
//! lazy parsers take them all the same, since they do not know what the literals would cost.

use super::parse::Sequence;
use crate::entropy::{BIT, Histogram};

/// The sequences that are judged together, and how many of them are looked at to do so.
const BATCH: usize = 1024;
const SAMPLE: usize = 40;

/// The bytes of a sequence that are counted: its last literals, and its match if that is short.
const COUNTED: usize = 12;

/// What a sequence costs beside the bits of its offset, before pruning and after it. Sequences are
/// then fewer, so each has a longer literal length to pay for.
const OVERHEAD_BITS: u32 = 6;
const PRUNED_OVERHEAD_BITS: u32 = 10;

/// The few literals between long matches may all be alike, and seem to cost nothing. That says
/// nothing about the matched bytes, so those are taken to cost at least what DNA does.
const LEAST_BYTE_COST: u64 = 2 * BIT;

/// Makes literals of the matches that do not pay, among the `sequences` that begin `part`.
pub(crate) fn prune(sequences: &mut Vec<Sequence>, mut part: &[u8]) {
    let (mut kept, mut freed) = (0, 0);
    for start in (0..sequences.len()).step_by(BATCH) {
        let batch = start..sequences.len().min(start + BATCH);
        let byte_cost = byte_cost_if_wasteful(&sequences[batch.clone()], part);
        part = &part[sequences[batch.clone()].iter().map(Sequence::len).sum()..];
        if byte_cost.is_none() && kept == start {
            kept = batch.end;
            continue;
        }
        let mut recent = [0; 2];
        for index in batch {
            let sequence = sequences[index];
            let is_repeated = recent.contains(&sequence.offset);
            recent = [sequence.offset, recent[0]];
            if !is_repeated
                && byte_cost.is_some_and(|cost| loss(sequence, cost, PRUNED_OVERHEAD_BITS) > 0)
            {
                freed += sequence.len() as u32;
            } else {
                let literal_len = sequence.literal_len + std::mem::take(&mut freed);
                sequences[kept] = Sequence { literal_len, ..sequence };
                kept += 1;
            }
        }
    }
    sequences.truncate(kept);
}

/// What a literal costs among these `sequences`, if their matches lose half a bit each on average.
fn byte_cost_if_wasteful(sequences: &[Sequence], mut bytes: &[u8]) -> Option<u64> {
    let (sample, mut counts) = (sequences.first_chunk::<SAMPLE>()?, Histogram::EMPTY);
    for sequence in sample {
        let (literal_len, match_len) = (sequence.literal_len as usize, sequence.match_len as usize);
        let end = literal_len + if match_len <= COUNTED { match_len } else { 0 };
        let counted = &bytes[literal_len.saturating_sub(COUNTED)..end];
        counted.iter().for_each(|&byte| counts.0[usize::from(byte)] += 1);
        bytes = &bytes[sequence.len()..];
    }
    let byte_cost = counts.cost().checked_div(counts.total().into())?.max(LEAST_BYTE_COST);
    let is_fresh = |run: &&[Sequence]| run[..2].iter().all(|it| it.offset != run[2].offset);
    let losses =
        sample.windows(3).filter(is_fresh).map(|run| loss(run[2], byte_cost, OVERHEAD_BITS));
    let lost: u64 = losses.sum();
    (lost >= SAMPLE as u64 * BIT / 2).then_some(byte_cost)
}

/// How much more the match of `sequence` costs than its bytes would.
fn loss(sequence: Sequence, byte_cost: u64, overhead_bits: u32) -> u64 {
    let cost = u64::from(sequence.offset.ilog2() + overhead_bits) * BIT;
    cost.saturating_sub(u64::from(sequence.match_len) * byte_cost)
}
