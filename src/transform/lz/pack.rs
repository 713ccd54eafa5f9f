//! Sequences to the streams of a part.

use super::differences;
use super::offset_codes::OffsetCoder;
use super::symbols::{EXCESS_PLANES, LITERAL_BITS, LONG_LITERALS, LONG_MATCH};
use crate::entropy::{Full, Sink, StreamEncoder};
use crate::kernels::{Kernel, LANE, LaneBuffer, MIN_MATCH, SATURATED, Turns, specialize};
use crate::matching::Sequence;

/// Writes LZ77 parts, keeping its scratch memory from one to the next.
pub(crate) struct Packer {
    kernel: Kernel,
    literals: LaneBuffer,
    /// Tokens, literal lengths and match lengths.
    columns: LaneBuffer,
    excesses: Vec<u32>,
    turns: Vec<Turns>,
    offsets: OffsetCoder,
}

/// An item for each sequence. The lengths are saturated.
struct Columns<'a> {
    literal_lens: &'a mut [u8],
    match_lens: &'a mut [u8],
    offsets: &'a mut [u32],
    /// One for each saturated length.
    excesses: &'a mut Vec<u32>,
}

impl Packer {
    pub fn new(kernel: Kernel) -> Self {
        let (literals, columns, excesses, turns) = Default::default();
        Self { kernel, literals, columns, excesses, turns, offsets: OffsetCoder::new(kernel) }
    }

    /// Writes the body of `part`, which begins with `sequences`.
    pub fn encode(
        &mut self,
        part: &[u8],
        sequences: &[Sequence],
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        self.encode_with(part, sequences, |_| {}, streams, sink)
    }

    /// The same for the part of `block` from `start` on, with differences for its literals.
    pub fn encode_differences(
        &mut self,
        block: &[u8],
        start: usize,
        sequences: &[Sequence],
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let kernel = self.kernel;
        let replace =
            |out: &mut [u8]| specialize!(kernel, differences::gather(block, start, sequences, out));
        self.encode_with(&block[start..], sequences, replace, streams, sink)
    }

    /// `replace` may overwrite the literals, and is given room to spare after them.
    fn encode_with(
        &mut self,
        part: &[u8],
        sequences: &[Sequence],
        replace: impl FnOnce(&mut [u8]),
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let (count, lanes) = (sequences.len(), sequences.len().div_ceil(LANE));
        let (tokens, lengths) = self.columns.lanes(3 * lanes).split_at_mut(lanes);
        let (literal_lens, match_lens) = lengths.split_at_mut(lanes);
        let tokens = &mut tokens.as_flattened_mut()[..count];
        let columns = Columns {
            literal_lens: literal_lens.as_flattened_mut(),
            match_lens: match_lens.as_flattened_mut(),
            offsets: self.offsets.room_for(count),
            excesses: &mut self.excesses,
        };
        let literals = self.literals.padded(part.len() + differences::WIDTH);
        let literal_count =
            specialize!(self.kernel, take_apart(part, sequences, literals, tokens, columns));
        replace(literals);
        let literals = &literals[..literal_count];

        // Picking out the long lengths is a tree node's split.
        self.turns.resize(lanes, Turns::default());
        let [long_literals, long_matches] =
            [(literal_lens, LONG_LITERALS), (match_lens, LONG_MATCH)].map(|(lengths, long)| {
                let long_count = self.kernel.split(lengths, count, long, &mut self.turns, None);
                &lengths.as_flattened()[..long_count]
            });
        let offsets = self.offsets.code(tokens);

        sink.put_varint(count)?;
        sink.put_varint(literals.len())?;
        sink.put(&[offsets.form.to_byte()])?;
        [literals, tokens, long_literals, long_matches, offsets.codes[0], offsets.codes[1]]
            .into_iter()
            .try_for_each(|stream| streams.encode_extended(stream, sink))?;
        for place in 0..EXCESS_PLANES {
            let plane =
                Vec::from_iter(self.excesses.iter().map(|excess| excess.to_le_bytes()[place]));
            streams.encode_extended(&plane, sink)?;
        }
        sink.put(offsets.extra)
    }
}

/// Fills in `literals`, `tokens` and `columns`, and returns the number of literals.
#[inline(always)]
fn take_apart(
    mut part: &[u8],
    sequences: &[Sequence],
    literals: &mut [u8],
    tokens: &mut [u8],
    columns: Columns<'_>,
) -> usize {
    let Columns { literal_lens, match_lens, offsets, excesses } = columns;
    excesses.clear();
    let items = literal_lens.iter_mut().zip(&mut *match_lens).zip(offsets);
    let mut len = 0;
    for (sequence, ((literal_len, match_len), offset)) in sequences.iter().zip(items) {
        let lengths = [sequence.literal_len, sequence.match_len - MIN_MATCH as u32];
        (*literal_len, *match_len, *offset) = (lengths[0] as u8, lengths[1] as u8, sequence.offset);
        let count = sequence.literal_len as usize;
        match part.first_chunk::<32>() {
            // A copy of fixed size is one instruction, and the next one overwrites its surplus.
            Some(chunk) if count <= 32 && lengths[1] < SATURATED.into() => {
                literals[len..len + 32].copy_from_slice(chunk);
            }
            _ => {
                literals[len..len + count].copy_from_slice(&part[..count]);
                [*literal_len, *match_len] = lengths.map(|len| len.min(SATURATED.into()) as u8);
                excesses.extend(lengths.iter().filter_map(|len| len.checked_sub(SATURATED.into())));
            }
        }
        len += count;
        part = &part[count + sequence.match_len as usize..];
    }
    for ((token, literal_len), match_len) in tokens.iter_mut().zip(&*literal_lens).zip(&*match_lens)
    {
        *token = LONG_LITERALS.min(*literal_len) | LONG_MATCH.min(*match_len) << LITERAL_BITS;
    }
    literals[len..len + part.len()].copy_from_slice(part);
    len + part.len()
}
