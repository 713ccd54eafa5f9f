//! What the first two layouts have in common.

use crate::error::Fault;
use crate::reference::decode::fields::Payload;

pub(super) const MIN_MATCH: usize = 3;

/// These values in a token stand for the next long length.
pub(super) const LONG_LITERALS: u8 = 7;
pub(super) const LONG_MATCH: u8 = 31;

/// What a part's stream of literals holds.
#[derive(Clone, Copy)]
pub(super) enum Literals {
    Bytes,
    /// Each is added to the byte that lies the last offset before it.
    Differences,
}

/// A part being put together at the end of a block.
pub(super) struct Output<'a> {
    block: &'a mut Vec<u8>,
    /// The block's length when the part is whole.
    end: usize,
    /// Those not yet used.
    literals: &'a [u8],
    kind: Literals,
    last_offset: Option<usize>,
}

impl<'a> Output<'a> {
    pub(super) fn new(
        block: &'a mut Vec<u8>,
        length: usize,
        literals: &'a [u8],
        kind: Literals,
    ) -> Self {
        Self { end: block.len() + length, block, literals, kind, last_offset: None }
    }

    /// Adds one sequence.
    pub(super) fn copy(
        &mut self,
        literal_length: usize,
        match_length: usize,
        offset: usize,
    ) -> Result<(), Fault> {
        if literal_length + match_length > self.end - self.block.len() {
            return Err(Fault::BadSequences);
        }
        self.add_literals(literal_length)?;
        if offset > self.block.len() {
            return Err(Fault::BadOffset);
        }
        for _ in 0..match_length {
            self.block.push(self.block[self.block.len() - offset]);
        }
        self.last_offset = Some(offset);
        Ok(())
    }

    fn add_literals(&mut self, count: usize) -> Result<(), Fault> {
        for literal in self.literals.split_off(..count).ok_or(Fault::BadSequences)? {
            let reference = match (self.kind, self.last_offset) {
                (Literals::Differences, Some(offset)) => self.block[self.block.len() - offset],
                _ => 0,
            };
            self.block.push(literal.wrapping_add(reference));
        }
        Ok(())
    }

    /// Adds the literals that are left.
    pub(super) fn finish(mut self) -> Result<(), Fault> {
        if self.literals.len() != self.end - self.block.len() {
            return Err(Fault::BadSequences);
        }
        self.add_literals(self.literals.len())
    }
}

/// Reads a stream of long lengths: one for each `escape` among `lengths`.
pub(super) fn replace_with_long_lengths(
    payload: &mut Payload,
    decode_stream: fn(&mut Payload, usize) -> Result<Vec<u8>, Fault>,
    lengths: &mut [u8],
    escape: u8,
) -> Result<(), Fault> {
    let escaped = Vec::from_iter(lengths.iter_mut().filter(|length| **length == escape));
    let long_lengths = decode_stream(payload, escaped.len())?;
    for (length, long_length) in escaped.into_iter().zip(long_lengths) {
        *length = long_length;
    }
    Ok(())
}

/// How many extra bits an offset code takes.
pub(super) fn extra_bits_of(code: u8) -> Result<usize, Fault> {
    match code {
        0..16 => Ok(0),
        16..176 => Ok(usize::from(code) / 8 - 1),
        176.. => Err(Fault::BadOffset),
    }
}
