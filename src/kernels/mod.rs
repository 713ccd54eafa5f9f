//! The inner loops, once for each instruction set.
//!
//! The Huffman kernels are written by hand in `avx512`, `avx2` and `neon`, and [`portable`] defines
//! their results. Nearly all other loops are safe code that [`specialize!`] compiles once for each
//! instruction set.
//!
//! The Huffman kernels work on whole *lanes* of 64 bytes and have no code for tails: callers round
//! up, and ignore what comes out past the end. The methods of [`Kernel`] in this file check every
//! length that a kernel relies on, so they are safe whatever the data says.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
mod bits;
mod byte_set;
mod controls;
mod copy;
#[cfg(target_arch = "x86_64")]
mod crc;
mod dispatch;
mod masks;
mod matches;
mod memory;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(crate) mod neon;
mod planes;
pub(crate) mod portable;
mod predict;
#[cfg(test)]
mod tests;
mod vectors;

pub(crate) use bits::BitWriter;
pub(crate) use byte_set::ByteSet;
pub(crate) use copy::{COPY_ROOM, CopyWidth, MIN_MATCH, Progress, SATURATED, Sequences};
pub use dispatch::{InstructionSet, Kernel, UnsupportedKernel};
pub(crate) use dispatch::{once, specialize};
pub(crate) use masks::{equal_bytes, lane_marks, mask_where};
pub(crate) use matches::{Haystack, LOOKAHEAD, common_prefix, common_suffix, extend_match};
pub(crate) use memory::{
    HUGE_PAGE, LaneBuffer, prefer_huge_pages, prefetch, prefetch_beyond, reserve_huge,
};
pub(crate) use planes::{Filter, Width};
pub(crate) use predict::{HISTORY, Hint, Order};
#[cfg(target_arch = "x86_64")]
pub(crate) use vectors::Avx2;
pub(crate) use vectors::{GROUP, Portable, Rising, STEP, Vectors};

/// Bytes that a kernel handles in one step.
pub(crate) const LANE: usize = 64;

/// One step's bytes.
pub(crate) type Lane = [u8; LANE];

/// The code bits of one lane's symbols at a node of the Huffman tree, first symbol in the lowest bit.
/// Each is a *turn*: 0 goes to the left child, and 1 to the right.
pub(crate) type Turns = [u8; LANE / 8];

/// The symbols of a *flat leaf*: a subtree whose 2^width symbols have one code length, so that an
/// index of `width` bits picks one. Entries past the leaf's size are never used.
pub(crate) type LeafSymbols = [u8; 128];

/// Offsets that [`Kernel::read_offsets`] produces in one step.
pub(crate) const OFFSET_GROUP: usize = 16;

/// The highest LZ77 offset code: 20 extra bits.
pub(crate) const MAX_OFFSET_CODE: u8 = 175;

/// How many extra bits follow an LZ77 offset code.
#[inline(always)]
pub(crate) fn offset_extra_bits(code: u8) -> u8 {
    (code >> 3).saturating_sub(1)
}

/// The left child of a node, as [`Kernel::merge`] sees it.
#[derive(Clone, Copy)]
pub(crate) enum Left<'a> {
    /// A leaf of one symbol, which needs no buffer.
    Symbol(u8),
    /// The child's symbols, in order.
    Symbols(&'a [u8]),
}

impl Kernel {
    /// The position of the first byte that is not in `set`.
    pub(crate) fn find_outside(self, set: &ByteSet, bytes: &[u8]) -> Option<usize> {
        let (lanes, _) = bytes.as_chunks();
        // SAFETY: it takes slices of any length.
        let inside = specialize!(self, |isa| unsafe { isa::count_leading_members(set, lanes) });
        bytes[inside..].iter().position(|&byte| !set.contains(byte)).map(|at| inside + at)
    }

    /// Replaces each byte by its entry in `table`. No byte of `input` is above `highest`.
    pub(crate) fn translate(
        self,
        table: &[u8; 256],
        highest: u8,
        input: &[Lane],
        out: &mut [Lane],
    ) {
        // SAFETY: it takes slices of any length.
        specialize!(self, |isa| unsafe { isa::translate(table, highest, input, out) })
    }

    /// Encodes a node. A symbol's *rank* is its place among the tree's symbols, from left to right.
    /// Of the first `len` of `ranks`, those from `threshold` up turn right and are compacted in
    /// place; the others go to `left`, if given. Returns how many turned right. Turns past `len`
    /// are zero.
    pub(crate) fn split(
        self,
        ranks: &mut [Lane],
        len: usize,
        threshold: u8,
        turns: &mut [Turns],
        left: Option<&mut [Lane]>,
    ) -> usize {
        let lanes = len.div_ceil(LANE);
        let (ranks, turns) = (&mut ranks[..lanes], &mut turns[..lanes]);
        let right_len = match left {
            // SAFETY: `ranks`, `turns` and `left` have the same number of lanes.
            Some(left) => specialize!(self, |isa| unsafe {
                isa::split(ranks, threshold, turns, &mut left[..lanes])
            }),
            // SAFETY: `ranks` and `turns` have the same number of lanes.
            None => specialize!(self, |isa| unsafe { isa::split_right(ranks, threshold, turns) }),
        };
        right_len - clear_past(turns, len)
    }

    /// Sets the turn of each of the first `len` of `bytes` that has `value` under `mask`, and
    /// clears the others. Returns how many it set.
    pub(crate) fn mark(
        self,
        bytes: &[Lane],
        len: usize,
        mask: u8,
        value: u8,
        turns: &mut [Turns],
    ) -> usize {
        let turns = &mut turns[..len.div_ceil(LANE)];
        let count = specialize!(self, {
            let mut count = 0;
            for (lane, turns) in bytes.iter().zip(&mut *turns) {
                let marks = lane_marks(lane, |byte| byte & mask, value);
                *turns = marks.to_le_bytes();
                count += marks.count_ones() as usize;
            }
            count
        });
        count - clear_past(turns, len)
    }

    /// Decodes a node: each turn takes the next symbol of the left or the right child.
    /// Both children's slices are as long as `out`, so no bitmap can lead outside them.
    pub(crate) fn merge(self, turns: &[Turns], left: Left<'_>, right: &[u8], out: &mut [Lane]) {
        let len = out.len() * LANE;
        let (turns, right) = (&turns[..out.len()], &right[..len]);
        match left {
            Left::Symbol(symbol) => {
                // SAFETY: `right` is as long as `out`.
                specialize!(self, |isa| unsafe { isa::merge_symbol(turns, symbol, right, out) })
            }
            Left::Symbols(left) => {
                // SAFETY: both children are as long as `out`.
                specialize!(self, |isa| unsafe { isa::merge(turns, &left[..len], right, out) })
            }
        }
    }

    /// Encodes a flat leaf: the low `width` bits of each rank less `first`, lowest bit first.
    /// `width` is from 1 to 7, and `out` holds [`packed_room`] bytes.
    pub(crate) fn pack(self, ranks: &[Lane], first: u8, width: u8, out: &mut [u8]) {
        assert!((1..8).contains(&width) && out.len() >= packed_room(ranks.len(), width));
        // SAFETY: the room is asserted above.
        specialize!(self, |isa| unsafe { isa::pack(ranks, first, width, out) })
    }

    /// Decodes a flat leaf: each `width` bits of `packed` pick one of `symbols`.
    /// `width` is from 1 to 7, and `packed` holds [`packed_room`] bytes.
    pub(crate) fn unpack(self, packed: &[u8], width: u8, symbols: &LeafSymbols, out: &mut [Lane]) {
        assert!((1..8).contains(&width) && packed.len() >= packed_room(out.len(), width));
        // SAFETY: the room is asserted above.
        specialize!(self, |isa| unsafe { isa::unpack(packed, width, symbols, out) })
    }

    /// The number of set bits.
    pub(crate) fn count_ones(self, bytes: &[u8]) -> usize {
        // SAFETY: it takes slices of any length.
        specialize!(self, |isa| unsafe { isa::count_ones(bytes) })
    }

    /// Joins LZ77 offset codes, none above [`MAX_OFFSET_CODE`], with their extra bits.
    /// Those start at `bit` of `extra`, which goes on for a lane past them. Returns where they end.
    pub(crate) fn read_offsets(
        self,
        codes: &[[u8; OFFSET_GROUP]],
        extra: &[u8],
        bit: usize,
        out: &mut [[u32; OFFSET_GROUP]],
    ) -> usize {
        // SAFETY: it takes slices of any length.
        specialize!(self, |isa| unsafe { isa::read_offsets(codes, extra, bit, out) })
    }

    /// Takes the `state` of a CRC-32C over as many of `bytes` as this kernel does faster than the
    /// `crc-fast` crate, which may be none. Returns the rest.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(crate) fn advance_crc32c<'a>(self, state: &mut u32, bytes: &'a [u8]) -> &'a [u8] {
        #[cfg(target_arch = "x86_64")]
        if bytes.len() >= crc::MIN_LEN && self.is_avx2_with_clmul() {
            let (steps, rest) = bytes.as_chunks();
            // SAFETY: the CPU has AVX2 and the multiplication.
            *state = unsafe { crc::advance(*state, steps) };
            return rest;
        }
        bytes
    }
}

/// Clears the turns past `len` in the last of `turns`, and returns how many were set.
fn clear_past(turns: &mut [Turns], len: usize) -> usize {
    let Some(last) = turns.last_mut() else { return 0 };
    let all = u64::from_le_bytes(*last);
    let valid = all & u64::MAX >> (len.wrapping_neg() % LANE);
    *last = valid.to_le_bytes();
    (all ^ valid).count_ones() as usize
}

/// The bytes that [`Kernel::pack`] may write and [`Kernel::unpack`] may read.
pub(crate) fn packed_room(lanes: usize, width: u8) -> usize {
    lanes * usize::from(width) * (LANE / 8) + LANE
}
