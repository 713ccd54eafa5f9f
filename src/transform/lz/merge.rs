//! Merging the streams that only some sequences use into one byte for each sequence.

use crate::error::Fault;
use crate::kernels::{Kernel, LANE, Lane, LaneBuffer, Left, SATURATED, Turns, specialize};

/// Puts the bytes of a shorter stream in the places of some sequences: a tree node's merge.
pub(super) struct Merger {
    kernel: Kernel,
    turns: Vec<Turns>,
    sides: LaneBuffer,
}

impl Merger {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, turns: Vec::new(), sides: LaneBuffer::default() }
    }

    /// One length for each of the first `count` tokens: its field from bit `SHIFT`, or for a field
    /// of `LONG` the next byte of the stream that `read` gives. Returns how many are saturated.
    pub fn lengths<const SHIFT: u8, const LONG: u8>(
        &mut self,
        tokens: &[Lane],
        count: usize,
        read: impl FnOnce(&mut [u8]) -> Result<(), Fault>,
        out: &mut [Lane],
    ) -> Result<usize, Fault> {
        let long_count = self.mark(tokens, count, LONG << SHIFT, LONG << SHIFT);
        let long = self.sides.padded(count);
        read(&mut long[..long_count])?;
        self.kernel.merge(&self.turns, Left::Symbol(0), long, out);
        let lengths = out.as_flattened_mut().iter_mut().zip(tokens.as_flattened());
        specialize!(self.kernel, {
            for (length, token) in lengths {
                let field = token >> SHIFT & LONG;
                *length |= if field == LONG { 0 } else { field };
            }
        });
        Ok(memchr::memchr_iter(SATURATED, &long[..long_count]).count())
    }

    /// One byte for each of the first `count` tokens, from two streams that `read` gives: first for
    /// the tokens with some bit of `mask`, then for those without.
    pub fn interleave(
        &mut self,
        tokens: &[Lane],
        count: usize,
        mask: u8,
        mut read: impl FnMut(&mut [u8]) -> Result<(), Fault>,
        out: &mut [Lane],
    ) -> Result<(), Fault> {
        let without_count = self.mark(tokens, count, mask, 0);
        let (with, without) = self.sides.lanes(2 * tokens.len()).split_at_mut(tokens.len());
        let (with, without) = (with.as_flattened_mut(), without.as_flattened_mut());
        read(&mut with[..count - without_count])?;
        read(&mut without[..without_count])?;
        self.kernel.merge(&self.turns, Left::Symbols(with), without, out);
        Ok(())
    }

    fn mark(&mut self, tokens: &[Lane], count: usize, mask: u8, value: u8) -> usize {
        self.turns.resize(count.div_ceil(LANE), Turns::default());
        self.kernel.mark(tokens, count, mask, value, &mut self.turns)
    }
}
