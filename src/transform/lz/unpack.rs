//! The streams of a part back to its bytes.

use super::differences::{NO_REFERENCE, resolve};
use super::execute::{execute, execute_differences};
use super::merge::Merger;
use super::offsets::{BATCH, OffsetReader, Repeats};
use super::symbols::{
    EXCESS_PLANES, Grouping, LITERAL_BITS, LONG_LITERALS, LONG_MATCH, OffsetForm,
};
use crate::entropy::{Source, StreamDecoder};
use crate::error::Fault;
use crate::kernels::{
    COPY_ROOM, Kernel, LANE, LaneBuffer, MIN_MATCH, Progress, Sequences, specialize,
};

/// Output is shown to the caller about this many bytes at a time, while it is in the cache.
const VISIT_LEN: usize = 24 << 10;

/// Which layout of LZ77 streams a part has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Revision {
    /// Transform 3, which is only read.
    First,
    /// Transform 4.
    Second,
    /// Transform 14: the second layout, with differences for literals.
    Differences,
}

/// Reads LZ77 parts, keeping its scratch memory from one to the next.
pub(crate) struct Unpacker {
    kernel: Kernel,
    literals: LaneBuffer,
    /// Tokens, literal lengths, match lengths and offset codes.
    columns: LaneBuffer,
    merger: Merger,
    excess_planes: Vec<u8>,
    spare: Vec<u8>,
}

impl Unpacker {
    pub fn new(kernel: Kernel) -> Self {
        let (literals, columns, excess_planes, spare) = Default::default();
        Self { kernel, literals, columns, merger: Merger::new(kernel), excess_planes, spare }
    }

    /// Fills `block` from `start` to its end, from the body at the start of `source`, and shows
    /// `visit` those bytes in order.
    pub fn decode(
        &mut self,
        revision: Revision,
        source: &mut Source<'_>,
        streams: &mut StreamDecoder,
        block: &mut [u8],
        start: usize,
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Fault> {
        let len = block.len() - start;
        let (count, literal_count) = (source.varint()?, source.varint()?);
        let fewest = usize::from(revision == Revision::First);
        if !(fewest..=len / MIN_MATCH).contains(&count) || literal_count > len {
            return Err(Fault::BadLength);
        }
        let (repeats, grouping) = match revision {
            Revision::First => (Repeats::MOVE_TO_FRONT, Grouping::Together),
            Revision::Second | Revision::Differences => {
                let form = OffsetForm::from_byte(source.byte()?)?;
                (Repeats::ByAge(form.detail), form.grouping)
            }
        };
        let mut read = |out: &mut [u8]| match revision {
            Revision::First => streams.decode(source, out),
            Revision::Second | Revision::Differences => streams.decode_extended(source, out),
        };

        let literals = self.literals.padded(literal_count + COPY_ROOM);
        read(&mut literals[..literal_count])?;
        let lanes = count.div_ceil(LANE);
        let (lengths, symbols) = self.columns.lanes(4 * lanes).split_at_mut(2 * lanes);
        let (literal_lens, match_lens) = lengths.split_at_mut(lanes);
        let (tokens, codes) = symbols.split_at_mut(lanes);
        read(&mut tokens.as_flattened_mut()[..count])?;
        let saturated =
            self.merger.lengths::<0, LONG_LITERALS>(tokens, count, &mut read, literal_lens)?
                + self
                    .merger
                    .lengths::<LITERAL_BITS, LONG_MATCH>(tokens, count, &mut read, match_lens)?;
        match grouping {
            Grouping::Together => read(&mut codes.as_flattened_mut()[..count])?,
            Grouping::ByLiterals => {
                self.merger.interleave(tokens, count, LONG_LITERALS, &mut read, codes)?
            }
        }
        codes.as_flattened_mut()[count..].fill(0);
        if revision != Revision::First {
            self.excess_planes.resize(EXCESS_PLANES * saturated, 0);
            self.excess_planes.chunks_mut(saturated.max(1)).try_for_each(read)?;
        }
        let mut offsets = OffsetReader::new(self.kernel, repeats, codes, source, &mut self.spare)?;
        let mut excesses = (0..saturated).map(|index| {
            let bytes = self.excess_planes[index..].iter().step_by(saturated);
            bytes.rfold(0, |excess, &byte| excess << 8 | usize::from(byte))
        });
        let mut next_excess = || match revision {
            Revision::First => source.varint(),
            Revision::Second | Revision::Differences => excesses.next().ok_or(Fault::BadSequences),
        };

        let (mut at, mut visited) = (Progress { sequence: 0, literal: 0, written: start }, start);
        let mut last_offset = (revision == Revision::Differences).then_some(NO_REFERENCE);
        for (first, codes) in (0..).step_by(BATCH).zip(codes.chunks(BATCH / LANE)) {
            let batch = first..count.min(first + BATCH);
            let sequences = Sequences {
                literals,
                offsets: &offsets.read(codes)[..batch.len()],
                literal_lens: &literal_lens.as_flattened()[batch.clone()],
                match_lens: &match_lens.as_flattened()[batch],
            };
            let (kernel, excess, at) = (self.kernel, &mut next_excess, &mut at);
            match &mut last_offset {
                None => execute(kernel, sequences, excess, block, at),
                Some(last) => {
                    specialize!(kernel, execute_differences(sequences, excess, block, last, at))
                }
            }?;
            if at.written - visited >= VISIT_LEN {
                visit(&block[visited..at.written]);
                visited = at.written;
            }
        }
        // This also catches sequences that took padding for literals.
        let rest = literals
            .get(at.literal..literal_count)
            .filter(|rest| at.written + rest.len() == block.len());
        block[at.written..].copy_from_slice(rest.ok_or(Fault::BadSequences)?);
        if let Some(offset) = last_offset {
            resolve(block, at.written, offset);
        }
        visit(&block[visited..]);
        Ok(())
    }
}
