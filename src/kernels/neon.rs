//! The kernels for 64-bit ARM. They share AVX2's shuffle controls: `tbl` also gives zero for an
//! index out of range.

use std::arch::aarch64::*;

use super::controls::{
    CLOSE_WORDS, INDEX_BYTES, INDEX_FACTORS, MERGE_HIGH, MERGE_LOW, NIBBLE_BIT, SPLIT,
};
use super::{ByteSet, LANE, Lane, LeafSymbols, OFFSET_GROUP, Turns, portable};

#[target_feature(enable = "neon")]
fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the array is 16 readable bytes.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[target_feature(enable = "neon")]
fn store(bytes: &mut [u8; 16], vector: uint8x16_t) {
    // SAFETY: the array is 16 writable bytes.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}

/// Row `row` of 16 bytes.
#[target_feature(enable = "neon")]
fn load_row(bytes: &[u8], row: usize) -> uint8x16_t {
    load(&bytes.as_chunks().0[row])
}

#[target_feature(enable = "neon")]
fn load_lane(lane: &Lane) -> uint8x16x4_t {
    // SAFETY: a lane is 64 readable bytes.
    unsafe { vld1q_u8_x4(lane.as_ptr()) }
}

/// # Safety
/// `at + 16` is at most `bytes.len()`.
#[target_feature(enable = "neon")]
unsafe fn load_at(bytes: &[u8], at: usize) -> uint8x16_t {
    debug_assert!(at + 16 <= bytes.len());
    // SAFETY: the caller's promise.
    unsafe { vld1q_u8(bytes.as_ptr().add(at)) }
}

/// # Safety
/// `at + 8` is at most `bytes.len()`.
#[target_feature(enable = "neon")]
unsafe fn store_word(bytes: &mut [u8], at: usize, word: uint8x8_t) {
    debug_assert!(at + 8 <= bytes.len());
    // SAFETY: the caller's promise.
    unsafe { vst1_u8(bytes.as_mut_ptr().add(at), word) }
}

/// The input's rows of 16 bytes, each beside its place in `out`.
fn rows<'a>(
    input: &'a [Lane],
    out: &'a mut [Lane],
) -> impl Iterator<Item = (&'a [u8; 16], &'a mut [u8; 16])> {
    input.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0)
}

#[target_feature(enable = "neon")]
pub fn count_leading_members(set: &ByteSet, lanes: &[Lane]) -> usize {
    let [low_rows, high_rows] = set.by_nibble();
    let (rows, bits) = (uint8x16x2_t(load(low_rows), load(high_rows)), load(&NIBBLE_BIT));
    let outside = |bytes| {
        // The top bit goes in above the low nibble, and picks the register.
        let row = vqtbl2q_u8(rows, vsliq_n_u8::<4>(bytes, vshrq_n_u8::<7>(bytes)));
        vbicq_u8(vqtbl1q_u8(bits, vshrq_n_u8::<4>(bytes)), row)
    };
    for (index, lane) in lanes.iter().enumerate() {
        let uint8x16x4_t(a, b, c, d) = load_lane(lane);
        if vmaxvq_u8(vorrq_u8(vorrq_u8(outside(a), outside(b)), vorrq_u8(outside(c), outside(d))))
            != 0
        {
            return index * LANE;
        }
    }
    lanes.len() * LANE
}

/// Looks up indexes in a table of `LANES` lanes. `tbx` keeps what it has for one out of range.
#[target_feature(enable = "neon")]
fn look_up<const LANES: usize>(
    table: &[uint8x16x4_t; LANES],
    mut indexes: uint8x16_t,
) -> uint8x16_t {
    let mut entries = vqtbl4q_u8(table[0], indexes);
    for &lane in &table[1..] {
        indexes = vsubq_u8(indexes, vdupq_n_u8(LANE as u8));
        entries = vqtbx4q_u8(entries, lane, indexes);
    }
    entries
}

#[target_feature(enable = "neon")]
fn load_table<const LANES: usize>(table: &[u8]) -> [uint8x16x4_t; LANES] {
    std::array::from_fn(|lane| load_lane(&table.as_chunks().0[lane]))
}

#[target_feature(enable = "neon")]
pub fn translate(table: &[u8; 256], highest: u8, input: &[Lane], out: &mut [Lane]) {
    if highest < 128 {
        let table = load_table::<2>(table);
        rows(input, out).for_each(|(bytes, out)| store(out, look_up(&table, load(bytes))));
    } else {
        let table = load_table::<4>(table);
        rows(input, out).for_each(|(bytes, out)| store(out, look_up(&table, load(bytes))));
    }
}

/// # Safety
/// `left` is as long as `ranks`.
#[target_feature(enable = "neon")]
pub unsafe fn split(
    ranks: &mut [Lane],
    threshold: u8,
    turns: &mut [Turns],
    left: &mut [Lane],
) -> usize {
    // SAFETY: `split_groups` names places no further than the group it has just read.
    split_groups(ranks, threshold, turns, |at, word| unsafe {
        store_word(left.as_flattened_mut(), at, word)
    })
}

#[target_feature(enable = "neon")]
pub fn split_right(ranks: &mut [Lane], threshold: u8, turns: &mut [Turns]) -> usize {
    split_groups(ranks, threshold, turns, |_, _| {})
}

/// Splits eight ranks at a time. `put_left` gets a place and a word that starts with its bytes.
#[inline]
#[target_feature(enable = "neon")]
fn split_groups(
    ranks: &mut [Lane],
    threshold: u8,
    turns: &mut [Turns],
    mut put_left: impl FnMut(usize, uint8x8_t),
) -> usize {
    let bits = load(&NIBBLE_BIT);
    let mut right_len = 0;
    for (index, turns) in turns.iter_mut().enumerate() {
        let uint8x16x4_t(a, b, c, d) = load_lane(&ranks[index]);
        let [a_bits, b_bits, c_bits, d_bits] =
            [a, b, c, d].map(|row| vandq_u8(vcgeq_u8(row, vdupq_n_u8(threshold)), bits));
        // Three rounds of pairwise sums gather eight bits in each byte.
        let fours = vpaddq_u8(vpaddq_u8(a_bits, b_bits), vpaddq_u8(c_bits, d_bits));
        let eights = vget_low_u8(vpaddq_u8(fours, fours));
        *turns = vget_lane_u64::<0>(vreinterpret_u64_u8(eights)).to_le_bytes();

        let groups = [a, b, c, d].map(|row| [row, vextq_u8::<8>(row, row)]);
        for (group, ((&bytes, turns), count)) in
            groups.as_flattened().iter().zip(*turns).zip(count_rights(*turns)).enumerate()
        {
            let sides = vqtbl1q_u8(bytes, load(&SPLIT.0[usize::from(turns)]));
            put_left(index * LANE + 8 * group - right_len, vget_low_u8(sides));
            // SAFETY: `right_len` is at most the start of this group of eight ranks.
            unsafe { store_word(ranks.as_flattened_mut(), right_len, vget_high_u8(sides)) };
            right_len += usize::from(count);
        }
    }
    right_len
}

/// The right turns in each group of eight. Only vector registers can count bits.
#[target_feature(enable = "neon")]
fn count_rights(turns: Turns) -> [u8; 8] {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(u64::from_le_bytes(turns)))))
        .to_le_bytes()
}

/// # Safety
/// `left` and `right` hold as many bytes as `out`.
#[target_feature(enable = "neon")]
pub unsafe fn merge(turns: &[Turns], left: &[u8], right: &[u8], out: &mut [Lane]) {
    // SAFETY: `merge_rows` names places no further than the 16 outputs that they are for.
    unsafe {
        merge_rows(turns, right, out, |at, sources| {
            vqtbl1q_u8(load_at(left, at), vmvnq_u8(sources))
        })
    }
}

/// # Safety
/// `right` holds as many bytes as `out`.
#[target_feature(enable = "neon")]
pub unsafe fn merge_symbol(turns: &[Turns], symbol: u8, right: &[u8], out: &mut [Lane]) {
    // SAFETY: the caller's promise.
    unsafe { merge_rows(turns, right, out, |_, _| vdupq_n_u8(symbol)) }
}

/// Merges 16 symbols at a time. From its place and the sources, `left` gives the left child's
/// symbols at their outputs.
///
/// # Safety
/// `right` holds as many bytes as `out`.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn merge_rows(
    turns: &[Turns],
    right: &[u8],
    out: &mut [Lane],
    left: impl Fn(usize, uint8x16_t) -> uint8x16_t,
) {
    let mut right_at = 0;
    for (index, (&turns, lane)) in turns.iter().zip(out).enumerate() {
        let counts = count_rights(turns);
        for (row, out) in lane.as_chunks_mut().0.iter_mut().enumerate() {
            let (low, high) = (usize::from(turns[2 * row]), usize::from(turns[2 * row + 1]));
            let sources = vaddq_u8(load(&MERGE_LOW.0[low]), load(&MERGE_HIGH.0[high]));
            let from_left = left(index * LANE + 16 * row - right_at, sources);
            // SAFETY: `right_at` is at most the place of these 16 outputs.
            store(out, vqtbx1q_u8(from_left, unsafe { load_at(right, right_at) }, sources));
            right_at += usize::from(counts[2 * row] + counts[2 * row + 1]);
        }
    }
}

/// # Safety
/// `out` holds `packed_room(ranks.len(), width)` bytes.
#[target_feature(enable = "neon")]
pub unsafe fn pack(ranks: &[Lane], first: u8, width: u8, out: &mut [u8]) {
    let close_words = load_row(&CLOSE_WORDS.0[usize::from(width)], 0);
    // Neighbours join in elements of 16, 32 and 64 bits. A negative shift goes down.
    let gap = i16::from(width) - 8;
    let (low_one, low_two) = (vdupq_n_u16((1 << width) - 1), vdupq_n_u32((1 << (2 * width)) - 1));
    let low_four = vdupq_n_u64((1 << (4 * width)) - 1);
    for (index, row) in ranks.as_flattened().as_chunks().0.iter().enumerate() {
        let ones = vreinterpretq_u16_u8(vandq_u8(
            vsubq_u8(load(row), vdupq_n_u8(first)),
            vdupq_n_u8((1 << width) - 1),
        ));
        let twos =
            vreinterpretq_u32_u16(vbslq_u16(low_one, ones, vshlq_u16(ones, vdupq_n_s16(gap))));
        let fours = vreinterpretq_u64_u32(vbslq_u32(
            low_two,
            twos,
            vshlq_u32(twos, vdupq_n_s32((2 * gap).into())),
        ));
        let eights = vreinterpretq_u8_u64(vbslq_u64(
            low_four,
            fours,
            vshlq_u64(fours, vdupq_n_s64((4 * gap).into())),
        ));
        // SAFETY: the room ends a lane after the last lane's bits.
        unsafe {
            vst1q_u8(
                out.as_mut_ptr().add(2 * usize::from(width) * index),
                vqtbl1q_u8(eights, close_words),
            )
        };
    }
}

/// # Safety
/// `packed` holds `packed_room(out.len(), width)` bytes.
#[target_feature(enable = "neon")]
pub unsafe fn unpack(packed: &[u8], width: u8, symbols: &LeafSymbols, out: &mut [Lane]) {
    let (row, table) = (load_row(symbols, 0), load_table::<2>(symbols));
    // SAFETY: the caller's promise.
    unsafe {
        match width {
            ..=4 => unpack_rows(packed, width, out, |indexes| vqtbl1q_u8(row, indexes)),
            5..=6 => unpack_rows(packed, width, out, |indexes| vqtbl4q_u8(table[0], indexes)),
            _ => unpack_rows(packed, width, out, |indexes| look_up(&table, indexes)),
        }
    }
}

/// # Safety
/// As for [`unpack`].
#[inline]
#[target_feature(enable = "neon")]
unsafe fn unpack_rows(
    packed: &[u8],
    width: u8,
    out: &mut [Lane],
    symbols: impl Fn(uint8x16_t) -> uint8x16_t,
) {
    let bytes = [0, 1].map(|parity| load_row(&INDEX_BYTES.0[usize::from(width)], parity));
    let factors = [0, 1]
        .map(|parity| vreinterpretq_u16_u8(load_row(&INDEX_FACTORS.0[usize::from(width)], parity)));
    for (index, out) in out.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: the room ends a lane after the last lane's bits.
        let bits = unsafe { load_at(packed, 2 * usize::from(width) * index) };
        let [even, odd] = [0, 1].map(|parity| {
            vreinterpretq_u8_u16(vmulq_u16(
                vreinterpretq_u16_u8(vqtbl1q_u8(bits, bytes[parity])),
                factors[parity],
            ))
        });
        store(out, symbols(vandq_u8(vtrn2q_u8(even, odd), vdupq_n_u8((1 << width) - 1))));
    }
}

#[target_feature(enable = "neon")]
pub fn count_ones(bytes: &[u8]) -> usize {
    let (lanes, tail) = bytes.as_chunks();
    let mut counts = vdupq_n_u64(0);
    for lane in lanes {
        let uint8x16x4_t(a, b, c, d) = load_lane(lane);
        let bytes =
            vaddq_u8(vaddq_u8(vcntq_u8(a), vcntq_u8(b)), vaddq_u8(vcntq_u8(c), vcntq_u8(d)));
        counts = vpadalq_u32(counts, vpaddlq_u16(vpaddlq_u8(bytes)));
    }
    vaddvq_u64(counts) as usize + portable::count_ones(tail)
}

/// The scalar loop suits ARM: each step is a load and a few shifted operands.
#[target_feature(enable = "neon")]
pub fn read_offsets(
    codes: &[[u8; OFFSET_GROUP]],
    extra: &[u8],
    bit: usize,
    out: &mut [[u32; OFFSET_GROUP]],
) -> usize {
    portable::read_offsets(codes, extra, bit, out)
}
