//! Executing sequences: the copy loop for the ordinary ones, and care for the rest.

use super::differences::{WIDTH, combine, resolve};
use crate::error::Fault;
use crate::kernels::{CopyWidth, Kernel, MIN_MATCH, Progress, SATURATED, Sequences, specialize};

/// Copies all of `sequences` into `block`. `excess` gives their excess lengths in turn.
pub(super) fn execute(
    kernel: Kernel,
    sequences: Sequences<'_>,
    excess: &mut dyn FnMut() -> Result<usize, Fault>,
    block: &mut [u8],
    at: &mut Progress,
) -> Result<(), Fault> {
    let width = specialize!(kernel, width_for(sequences));
    at.sequence = 0;
    loop {
        *at = kernel.copy_ordinary(width, sequences, block, *at);
        if at.sequence == sequences.offsets.len() {
            return Ok(());
        }
        copy_carefully(sequences, excess, block, None, at)?;
    }
}

/// Like [`execute`], where the literals are differences. `last_offset` is that of the last match.
#[inline(always)]
pub(super) fn execute_differences(
    sequences: Sequences<'_>,
    excess: &mut dyn FnMut() -> Result<usize, Fault>,
    block: &mut [u8],
    last_offset: &mut usize,
    progress: &mut Progress,
) -> Result<(), Fault> {
    const MATCH_WIDTH: usize = 2 * WIDTH;
    let (Progress { mut literal, mut written, .. }, mut last) = (*progress, *last_offset);
    let lens = sequences.literal_lens.iter().zip(sequences.match_lens);
    for (sequence, ((&literal_len, &match_len), &offset)) in lens.zip(sequences.offsets).enumerate()
    {
        let (literal_len, match_len) =
            (usize::from(literal_len), usize::from(match_len) + MIN_MATCH);
        let (start, offset) = (written + literal_len, offset as usize);
        // One addition and one move serve if neither reads what it writes.
        let is_ordinary = (literal_len <= WIDTH.min(last))
            & (match_len <= MATCH_WIDTH.min(offset))
            & (offset <= start && written + WIDTH + MATCH_WIDTH <= block.len());
        if is_ordinary && let Some(differences) = sequences.literals.get(literal..literal + WIDTH) {
            let bytes = combine(differences, &block[written - last..], u8::wrapping_add);
            block[written..][..WIDTH].copy_from_slice(&bytes);
            block.copy_within(start - offset..start - offset + MATCH_WIDTH, start);
            (literal, written) = (literal + literal_len, start + match_len);
        } else {
            let mut at = Progress { sequence, literal, written };
            copy_carefully(sequences, excess, block, Some(last), &mut at)?;
            Progress { literal, written, .. } = at;
        }
        last = offset;
    }
    (progress.literal, progress.written, *last_offset) = (literal, written, last);
    Ok(())
}

/// The narrowest copy that covers nearly all of the first few sequences.
#[inline(always)]
fn width_for(sequences: Sequences<'_>) -> CopyWidth {
    const SAMPLE: usize = 224;
    let Some((literal_lens, match_lens)) = sequences
        .literal_lens
        .first_chunk::<SAMPLE>()
        .zip(sequences.match_lens.first_chunk::<SAMPLE>())
    else {
        return CopyWidth::Long;
    };
    let within = |lens: &[u8; SAMPLE], low: usize, high: usize| {
        let is_within = |&len: &u8| u8::from(len > low as u8) & u8::from(len <= high as u8);
        usize::from(lens.iter().map(is_within).fold(0, u8::wrapping_add))
    };
    if within(literal_lens, 16, 32) + within(match_lens, 32 - MIN_MATCH, 64 - MIN_MATCH)
        > SAMPLE / 18
    {
        CopyWidth::Long
    } else if within(match_lens, 16 - MIN_MATCH, 32 - MIN_MATCH) > SAMPLE / 36 {
        CopyWidth::Medium
    } else {
        CopyWidth::Short
    }
}

/// Copies one sequence of any kind, checking everything. With a `reference_offset`, its literals
/// are differences.
fn copy_carefully(
    sequences: Sequences<'_>,
    excess: &mut dyn FnMut() -> Result<usize, Fault>,
    block: &mut [u8],
    reference_offset: Option<usize>,
    at: &mut Progress,
) -> Result<(), Fault> {
    let mut whole = |len: u8| Ok(usize::from(len) + if len == SATURATED { excess()? } else { 0 });
    let literal_len = whole(sequences.literal_lens[at.sequence])?;
    let match_len = whole(sequences.match_lens[at.sequence])? + MIN_MATCH;
    let offset = sequences.offsets[at.sequence] as usize;

    let (start, end) = (at.written + literal_len, at.written + literal_len + match_len);
    let literals =
        sequences.literals.get(at.literal..at.literal + literal_len).filter(|_| end <= block.len());
    let literals = literals.ok_or(Fault::BadSequences)?;
    block[at.written..start].copy_from_slice(literals);
    if let Some(offset) = reference_offset {
        resolve(&mut block[..start], at.written, offset);
    }

    copy_match(block, start, match_len, offset)?;
    *at = Progress { sequence: at.sequence + 1, literal: at.literal + literal_len, written: end };
    Ok(())
}

/// Fills `len` bytes of `block` from `start` on, each from `offset` bytes before it.
pub(super) fn copy_match(
    block: &mut [u8],
    start: usize,
    len: usize,
    offset: usize,
) -> Result<(), Fault> {
    let end = Some(start + len).filter(|&end| end <= block.len()).ok_or(Fault::BadSequences)?;
    let from = start.checked_sub(offset).ok_or(Fault::BadOffset)?;
    if offset == 1 {
        let byte = block[from];
        block[start..end].fill(byte);
    } else {
        // All that lies between `from` and `to` is whole periods, so each copy doubles the next.
        let mut to = start;
        while to < end {
            let len = (to - from).min(end - to);
            block.copy_within(from..from + len, to);
            to += len;
        }
    }
    Ok(())
}
