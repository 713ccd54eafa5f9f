//! The LZ77 copy loop, for the ordinary sequences that make up nearly all of a part.
//!
//! It copies in whole chunks and lets the next copy overwrite the surplus. A mispredicted branch
//! costs as much as ten moves, so the usual sequence takes the same moves whatever its lengths.

use crate::kernels::{InstructionSet, Kernel, specialize};

/// The shortest match. A match length is stored less this.
pub(crate) const MIN_MATCH: usize = 3;

/// A length byte that an excess length is added to.
pub(crate) const SATURATED: u8 = u8::MAX;

const CHUNK: usize = 32;

/// More than an unsaturated length and the surplus of its copy.
pub(crate) const COPY_ROOM: usize = 256 + MIN_MATCH + 2 * CHUNK;

/// Some of a part's sequences, with an item for each in all slices but `literals`.
#[derive(Clone, Copy)]
pub(crate) struct Sequences<'a> {
    pub literals: &'a [u8],
    pub literal_lens: &'a [u8],
    pub match_lens: &'a [u8],
    pub offsets: &'a [u32],
}

/// How far the copying has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Progress {
    pub sequence: usize,
    pub literal: usize,
    pub written: usize,
}

/// How many bytes are copied for every sequence, before its lengths are looked at. It changes only
/// the speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CopyWidth {
    /// 16 bytes of literals and of the match.
    Short,
    /// 16 and 32.
    Medium,
    /// 32 and 64.
    Long,
}

impl Kernel {
    /// Copies sequences up to the first that needs care: one with a saturated length or a bad
    /// offset, or one near the end of `out` or of the literals.
    pub(crate) fn copy_ordinary(
        self,
        width: CopyWidth,
        sequences: Sequences<'_>,
        out: &mut [u8],
        from: Progress,
    ) -> Progress {
        if self.instruction_set() == InstructionSet::Portable {
            return copy_loop::<true, 16, 32, 1>(sequences, out, from);
        }
        match width {
            CopyWidth::Short => {
                specialize!(self, copy_loop::<false, 16, 16, 1>(sequences, out, from))
            }
            CopyWidth::Medium => {
                specialize!(self, copy_loop::<false, 16, 32, 1>(sequences, out, from))
            }
            CopyWidth::Long => {
                specialize!(self, copy_loop::<false, 32, 32, 2>(sequences, out, from))
            }
        }
    }
}

/// Each sequence gets one move of `LITERAL` bytes and `MOVES` moves of `MATCH` bytes, and more only
/// if those do not cover it. With `CHECKED`, each move is bounds-checked too: that is the safe twin.
#[inline(always)]
fn copy_loop<const CHECKED: bool, const LITERAL: usize, const MATCH: usize, const MOVES: usize>(
    sequences: Sequences<'_>,
    out: &mut [u8],
    at: Progress,
) -> Progress {
    let Sequences { literals, literal_lens, match_lens, offsets } = sequences;
    let Progress { mut sequence, mut literal, mut written } = at;
    let count = offsets.len();
    let (literal_lens, match_lens) = (&literal_lens[..count], &match_lens[..count]);
    let literal_limit = literals.len().saturating_sub(COPY_ROOM);
    let out_limit = out.len().saturating_sub(2 * COPY_ROOM);

    while sequence < count && written < out_limit && literal < literal_limit {
        let literal_len = usize::from(literal_lens[sequence]);
        let match_len = usize::from(match_lens[sequence]) + MIN_MATCH;
        let offset = offsets[sequence] as usize;
        let start = written + literal_len;
        let Some(from) = start.checked_sub(offset) else { break };

        // SAFETY: both lengths come from bytes, so each copy, surplus included, spans less than
        // `COPY_ROOM`. The loop's condition leaves that much in `literals` and twice that in
        // `out`, and a match's source is not after its destination.
        unsafe {
            write::<CHECKED, LITERAL>(out, written, read::<CHECKED, _>(literals, literal));
            if literal_len > LITERAL {
                if literal_len == usize::from(SATURATED) {
                    break;
                }
                let mut done = LITERAL;
                while done < literal_len {
                    let chunk = read::<CHECKED, { 2 * CHUNK }>(literals, literal + done);
                    write::<CHECKED, _>(out, written + done, chunk);
                    done += 2 * CHUNK;
                }
            }

            for done in (0..MOVES).map(|index| index * MATCH) {
                repeat::<CHECKED, MATCH>(out, from + done, start + done);
            }
            if match_len > MOVES * MATCH || match_len > offset {
                if match_len == usize::from(SATURATED) + MIN_MATCH || offset == 0 {
                    break;
                }
                if offset < CHUNK {
                    fill_pattern::<CHECKED>(out, from, start, start + match_len);
                } else {
                    let mut done = MOVES * MATCH;
                    while done < match_len {
                        repeat::<CHECKED, CHUNK>(out, from + done, start + done);
                        repeat::<CHECKED, CHUNK>(out, from + done + CHUNK, start + done + CHUNK);
                        done += 2 * CHUNK;
                    }
                }
            }
        }
        (sequence, literal, written) = (sequence + 1, literal + literal_len, start + match_len);
    }
    Progress { sequence, literal, written }
}

/// Fills `to..end` with the period `from..to`, from a register: a load of bytes that were only
/// just stored by several moves would stall.
///
/// # Safety
/// The period is from 1 to `CHUNK` bytes long, and a chunk fits after `end`.
#[inline(always)]
unsafe fn fill_pattern<const CHECKED: bool>(
    out: &mut [u8],
    from: usize,
    mut to: usize,
    end: usize,
) {
    /// By period: the factor that repeats it across a word, and how much of that word's fourfold
    /// is whole periods.
    const SHORT: [(u64, usize); 8] = [
        (0x0101_0101_0101_0101, 32),
        (0x0001_0001_0001_0001, 32),
        (0x0001_0000_0100_0001, 6),
        (0x0000_0001_0000_0001, 32),
        (0x0000_0100_0000_0001, 5),
        (0x0001_0000_0000_0001, 6),
        (0x0100_0000_0000_0001, 7),
        (1, 32),
    ];
    let period = to - from;
    // SAFETY: the caller's promise.
    unsafe {
        let (chunk, step) = match SHORT.get(period - 1) {
            Some(&(factor, step)) => {
                let word = u64::from_le_bytes(read::<CHECKED, 8>(out, from));
                let word = (word & u64::MAX >> (64 - 8 * period)).wrapping_mul(factor);
                ([word.to_le_bytes(); 4].as_flattened().try_into().expect("a whole chunk"), step)
            }
            None => (read::<CHECKED, CHUNK>(out, from), period),
        };
        while to < end {
            write::<CHECKED, CHUNK>(out, to, chunk);
            to += step;
        }
    }
}

/// # Safety
/// `at + LEN` is at most `bytes.len()`.
#[inline(always)]
unsafe fn read<const CHECKED: bool, const LEN: usize>(bytes: &[u8], at: usize) -> [u8; LEN] {
    let place = at..at + LEN;
    // SAFETY: the caller's promise.
    let chunk = if CHECKED { &bytes[place] } else { unsafe { bytes.get_unchecked(place) } };
    chunk.try_into().expect("a whole chunk")
}

/// # Safety
/// `at + LEN` is at most `bytes.len()`.
#[inline(always)]
unsafe fn write<const CHECKED: bool, const LEN: usize>(
    bytes: &mut [u8],
    at: usize,
    chunk: [u8; LEN],
) {
    let place = at..at + LEN;
    // SAFETY: the caller's promise.
    let out = if CHECKED { &mut bytes[place] } else { unsafe { bytes.get_unchecked_mut(place) } };
    out.copy_from_slice(&chunk);
}

/// # Safety
/// `LEN` bytes fit at both places.
#[inline(always)]
unsafe fn repeat<const CHECKED: bool, const LEN: usize>(bytes: &mut [u8], from: usize, to: usize) {
    // SAFETY: the caller's promise.
    unsafe { write::<CHECKED, LEN>(bytes, to, read::<CHECKED, LEN>(bytes, from)) }
}
