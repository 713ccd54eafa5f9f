//! Sequences to the streams of a part.

use super::Sequence;
use super::symbols::{LONG_LITERALS, LONG_MATCH, offset_code, offset_extra, token};
use crate::Kernel;
use crate::entropy::{Full, Sink, StreamEncoder};
use crate::kernels::{LaneBuffer, MIN_MATCH, RecentOffsets, SATURATED};

/// Literals get a new code table about this often.
const LITERAL_SEGMENT: usize = 96 << 10;

/// Writes LZ77 parts, keeping its scratch memory from one to the next.
pub(crate) struct Packer {
    kernel: Kernel,
    literals: LaneBuffer,
    lengths: LaneBuffer,
    offsets: LaneBuffer,
}

impl Packer {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            literals: Default::default(),
            lengths: Default::default(),
            offsets: Default::default(),
        }
    }

    /// Writes the body of `part`, which at least one sequence describes.
    pub fn encode(
        &mut self,
        part: &[u8],
        sequences: &[Sequence],
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let (literals, lengths, offsets) = (
            self.literals.padded(part.len()),
            self.lengths.padded(3 * sequences.len()),
            self.offsets.padded(4 * sequences.len()),
        );
        let (literals, lengths, (codes, extra)) = self.kernel.specialize(
            #[inline(always)]
            || {
                (
                    gather_literals(part, sequences, literals),
                    code_lengths(sequences, lengths),
                    code_offsets(sequences, offsets),
                )
            },
        );

        sink.put_varint(sequences.len())?;
        sink.put_varint(literals.len())?;
        let segments = literals.len().div_ceil(LITERAL_SEGMENT).max(1);
        let literals = literals.chunks(literals.len().div_ceil(segments).max(1));
        literals
            .chain(lengths)
            .chain([codes])
            .try_for_each(|stream| streams.encode(stream, sink))?;
        sink.put(extra)?;
        if lengths[1..].iter().any(|long| long.contains(&SATURATED)) {
            put_excess_lengths(sequences, sink)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn gather_literals<'a>(mut part: &[u8], sequences: &[Sequence], out: &'a mut [u8]) -> &'a [u8] {
    let mut len = 0;
    for sequence in sequences {
        let count = sequence.literal_len as usize;
        // A copy of fixed size is one instruction, and the next one overwrites its surplus.
        let chunk = part.first_chunk::<32>();
        if let Some(chunk) = chunk {
            out[len..len + 32].copy_from_slice(chunk);
        }
        if count > 32 || chunk.is_none() {
            out[len..len + count].copy_from_slice(&part[..count]);
        }
        len += count;
        part = &part[count + sequence.match_len as usize..];
    }
    out[len..len + part.len()].copy_from_slice(part);
    &out[..len + part.len()]
}

/// The tokens, the long literal lengths and the long match lengths.
#[inline(always)]
fn code_lengths<'a>(sequences: &[Sequence], out: &'a mut [u8]) -> [&'a [u8]; 3] {
    let (tokens, out) = out.split_at_mut(sequences.len());
    let (long_literals, long_matches) = out.split_at_mut(sequences.len());
    let (mut literal_count, mut match_count) = (0, 0);
    for (sequence, out) in sequences.iter().zip(&mut *tokens) {
        *out = token(sequence.literal_len, sequence.match_len);
        // Every length is written, and only a long one is kept: no branch to mispredict.
        let [literal_len, match_len] =
            stored_lengths(sequence).map(|len| len.min(SATURATED.into()) as u8);
        long_literals[literal_count] = literal_len;
        literal_count += usize::from(literal_len >= LONG_LITERALS);
        long_matches[match_count] = match_len;
        match_count += usize::from(match_len >= LONG_MATCH);
    }
    [tokens, &long_literals[..literal_count], &long_matches[..match_count]]
}

/// The offset codes and their extra bits.
#[inline(always)]
fn code_offsets<'a>(sequences: &[Sequence], out: &'a mut [u8]) -> (&'a [u8], &'a [u8]) {
    let (codes, extra) = out.split_at_mut(sequences.len());
    let mut recent = RecentOffsets::INITIAL;
    let (mut whole_bytes, mut pending, mut pending_count) = (0, 0u64, 0);
    for (sequence, code) in sequences.iter().zip(&mut *codes) {
        let value = recent.value_of(sequence.offset);
        recent.promote(value, sequence.offset);
        *code = offset_code(value);
        let (bits, count) = offset_extra(value);
        pending |= u64::from(bits) << pending_count;
        pending_count += usize::from(count);
        extra[whole_bytes..whole_bytes + 8].copy_from_slice(&pending.to_le_bytes());
        whole_bytes += pending_count / 8;
        pending >>= pending_count & !7;
        pending_count %= 8;
    }
    (codes, &extra[..whole_bytes + pending_count.div_ceil(8)])
}

fn put_excess_lengths(sequences: &[Sequence], sink: &mut Sink<'_>) -> Result<(), Full> {
    let lengths = sequences.iter().flat_map(stored_lengths);
    let mut excess = lengths.filter_map(|len| len.checked_sub(SATURATED.into()));
    excess.try_for_each(|excess| sink.put_varint(excess as usize))
}

#[inline(always)]
fn stored_lengths(sequence: &Sequence) -> [u32; 2] {
    [sequence.literal_len, sequence.match_len - MIN_MATCH as u32]
}
