//! The kernels for AVX-512 with VBMI2: one lane to a register.
//!
//! Compress and expand use merge masking, because their zero-masked forms wait for the old value
//! of the destination on Zen 4 and 5.

use std::arch::x86_64::*;

use super::controls::{CLOSE_WORDS, INDEX_STARTS, NIBBLE_BIT, OPEN_WORDS};
use super::memory::{OUTPUT_AHEAD, prefetch_beyond};
use super::{ByteSet, LANE, Lane, LeafSymbols, OFFSET_GROUP, Turns};

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
fn load(lane: &Lane) -> __m512i {
    // SAFETY: a lane is 64 readable bytes.
    unsafe { _mm512_loadu_si512(lane.as_ptr().cast()) }
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
fn store(lane: &mut Lane, vector: __m512i) {
    // SAFETY: a lane is 64 writable bytes.
    unsafe { _mm512_storeu_si512(lane.as_mut_ptr().cast(), vector) }
}

/// # Safety
/// `at + 64` is at most `bytes.len()`.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
unsafe fn load_at(bytes: &[u8], at: usize) -> __m512i {
    debug_assert!(at + LANE <= bytes.len());
    // SAFETY: the caller's promise.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().add(at).cast()) }
}

/// # Safety
/// `at + 64` is at most `bytes.len()`.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
unsafe fn store_at(bytes: &mut [u8], at: usize, vector: __m512i) {
    debug_assert!(at + LANE <= bytes.len());
    // SAFETY: the caller's promise.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().add(at).cast(), vector) }
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
fn load_quarter(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the array is 16 readable bytes.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
fn splat(byte: u8) -> __m512i {
    _mm512_set1_epi8(byte as i8)
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub fn count_leading_members(set: &ByteSet, lanes: &[Lane]) -> usize {
    let [low_rows, high_rows] = set.by_nibble();
    let low_rows = _mm512_broadcast_i32x4(load_quarter(low_rows));
    let high_rows = _mm512_broadcast_i32x4(load_quarter(high_rows));
    let bits = _mm512_broadcast_i32x4(load_quarter(&NIBBLE_BIT));
    for (index, lane) in lanes.iter().enumerate() {
        let bytes = load(lane);
        // A shuffle gives zero where the index has its top bit set.
        let row = _mm512_or_si512(
            _mm512_shuffle_epi8(low_rows, bytes),
            _mm512_shuffle_epi8(high_rows, _mm512_xor_si512(bytes, splat(0x80))),
        );
        let bit = _mm512_permutexvar_epi8(_mm512_srli_epi16::<4>(bytes), bits);
        let outside = _mm512_testn_epi8_mask(row, bit);
        if outside != 0 {
            return index * LANE + outside.trailing_zeros() as usize;
        }
    }
    lanes.len() * LANE
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub fn translate(table: &[u8; 256], _highest: u8, input: &[Lane], out: &mut [Lane]) {
    let table = table.as_chunks().0;
    let table = [load(&table[0]), load(&table[1]), load(&table[2]), load(&table[3])];
    for (lane, out) in input.iter().zip(out) {
        let bytes = load(lane);
        let low = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
        let high = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
        store(out, _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high));
    }
}

/// # Safety
/// `ranks` and `left` are as long as `turns`.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub unsafe fn split(
    ranks: &mut [Lane],
    threshold: u8,
    turns: &mut [Turns],
    left: &mut [Lane],
) -> usize {
    let (ranks, left) = (ranks.as_flattened_mut(), left.as_flattened_mut());
    let mut right_len = 0;
    for (index, turns) in turns.iter_mut().enumerate() {
        let at = index * LANE;
        // SAFETY: lane `index` exists in both slices, and `right_len <= at`.
        unsafe {
            let lane = load_at(ranks, at);
            let right = _mm512_cmpge_epu8_mask(lane, splat(threshold));
            store_at(left, at - right_len, _mm512_mask_compress_epi8(lane, !right, lane));
            store_at(ranks, right_len, _mm512_mask_compress_epi8(lane, right, lane));
            *turns = right.to_le_bytes();
            right_len += right.count_ones() as usize;
        }
    }
    right_len
}

/// # Safety
/// `ranks` is as long as `turns`.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub unsafe fn split_right(ranks: &mut [Lane], threshold: u8, turns: &mut [Turns]) -> usize {
    let ranks = ranks.as_flattened_mut();
    let mut right_len = 0;
    for (index, turns) in turns.iter_mut().enumerate() {
        // SAFETY: lane `index` exists, and `right_len` is at most its start.
        unsafe {
            let lane = load_at(ranks, index * LANE);
            let right = _mm512_cmpge_epu8_mask(lane, splat(threshold));
            store_at(ranks, right_len, _mm512_mask_compress_epi8(lane, right, lane));
            *turns = right.to_le_bytes();
            right_len += right.count_ones() as usize;
        }
    }
    right_len
}

/// # Safety
/// `left` and `right` hold as many bytes as `out`.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub unsafe fn merge(turns: &[Turns], left: &[u8], right: &[u8], out: &mut [Lane]) {
    let mut right_at = 0;
    for (index, (&turns, out)) in turns.iter().zip(out).enumerate() {
        prefetch_beyond(out, OUTPUT_AHEAD);
        let turns = u64::from_le_bytes(turns);
        // SAFETY: the two positions add up to the start of a lane of `out`.
        let (left, right) =
            unsafe { (load_at(left, index * LANE - right_at), load_at(right, right_at)) };
        let left = _mm512_mask_expand_epi8(left, !turns, left);
        store(out, _mm512_mask_expand_epi8(left, turns, right));
        right_at += turns.count_ones() as usize;
    }
}

/// # Safety
/// `right` holds as many bytes as `out`.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub unsafe fn merge_symbol(turns: &[Turns], symbol: u8, right: &[u8], out: &mut [Lane]) {
    let mut right_at = 0;
    for (&turns, out) in turns.iter().zip(out) {
        prefetch_beyond(out, OUTPUT_AHEAD);
        let turns = u64::from_le_bytes(turns);
        // SAFETY: `right_at` is at most the start of this lane of `out`.
        let right = unsafe { load_at(right, right_at) };
        store(out, _mm512_mask_expand_epi8(splat(symbol), turns, right));
        right_at += turns.count_ones() as usize;
    }
}

/// # Safety
/// `out` holds `packed_room(ranks.len(), width)` bytes.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub unsafe fn pack(ranks: &[Lane], first: u8, width: u8, out: &mut [u8]) {
    let close_words = load(&CLOSE_WORDS.0[usize::from(width)]);
    let pair_factors = _mm512_set1_epi16((1u16 | 256 << width) as i16);
    let four_factors = _mm512_set1_epi32(1 | 65536 << (2 * width));
    let low_four = _mm512_set1_epi64((1 << (4 * width)) - 1);
    let gap = _mm512_set1_epi64(32 - 4 * i64::from(width));
    for (index, lane) in ranks.iter().enumerate() {
        let indexes =
            _mm512_and_si512(_mm512_sub_epi8(load(lane), splat(first)), splat((1 << width) - 1));
        let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(pair_factors, indexes), four_factors);
        // 0xCA takes the second operand's bits where the first is set, else the third's.
        let eights =
            _mm512_ternarylogic_epi64::<0xCA>(low_four, fours, _mm512_srlv_epi64(fours, gap));
        // SAFETY: the room ends a lane after the last lane's bits.
        unsafe {
            store_at(
                out,
                index * 8 * usize::from(width),
                _mm512_permutexvar_epi8(close_words, eights),
            )
        };
    }
}

/// # Safety
/// `packed` holds `packed_room(out.len(), width)` bytes.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub unsafe fn unpack(packed: &[u8], width: u8, symbols: &LeafSymbols, out: &mut [Lane]) {
    let open_words = load(&OPEN_WORDS.0[usize::from(width)]);
    let starts = load(&INDEX_STARTS.0[usize::from(width)]);
    let symbols = symbols.as_chunks().0;
    let symbols = [load(&symbols[0]), load(&symbols[1])];
    for (index, out) in out.iter_mut().enumerate() {
        // SAFETY: the room ends a lane after the last lane's bits.
        let bits = unsafe { load_at(packed, index * 8 * usize::from(width)) };
        let indexes =
            _mm512_multishift_epi64_epi8(starts, _mm512_permutexvar_epi8(open_words, bits));
        let indexes = _mm512_and_si512(indexes, splat((1 << width) - 1));
        store(out, _mm512_permutex2var_epi8(symbols[0], indexes, symbols[1]));
    }
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub fn count_ones(bytes: &[u8]) -> usize {
    let (lanes, tail) = bytes.as_chunks();
    // SAFETY: a masked load touches only the bytes that its mask selects: those of `tail`.
    let tail = unsafe { _mm512_maskz_loadu_epi8((1 << tail.len()) - 1, tail.as_ptr().cast()) };
    let mut counts = _mm512_popcnt_epi64(tail);
    for lane in lanes {
        counts = _mm512_add_epi64(counts, _mm512_popcnt_epi64(load(lane)));
    }
    _mm512_reduce_add_epi64(counts) as usize
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub fn read_offsets(
    codes: &[[u8; OFFSET_GROUP]],
    extra: &[u8],
    mut bit: usize,
    out: &mut [[u32; OFFSET_GROUP]],
) -> usize {
    let (zero, one, seven) = (_mm512_setzero_si512(), _mm512_set1_epi32(1), _mm512_set1_epi32(7));
    for (codes, out) in codes.iter().zip(out) {
        let codes = _mm512_cvtepu8_epi32(load_quarter(codes));
        let buckets = _mm512_srli_epi32::<3>(codes);
        let counts = _mm512_subs_epu8(buckets, one);

        let mut ends = _mm512_add_epi32(counts, _mm512_alignr_epi32::<15>(counts, zero));
        ends = _mm512_add_epi32(ends, _mm512_alignr_epi32::<14>(ends, zero));
        ends = _mm512_add_epi32(ends, _mm512_alignr_epi32::<12>(ends, zero));
        ends = _mm512_add_epi32(ends, _mm512_alignr_epi32::<8>(ends, zero));
        let starts =
            _mm512_add_epi32(_mm512_sub_epi32(ends, counts), _mm512_set1_epi32(bit as i32 % 8));

        // A group's bits span at most 41 bytes, and each offset's at most four.
        let window = load(extra[bit / 8..].first_chunk().expect("a lane follows the last bit"));
        let first_bytes = _mm512_mullo_epi32(_mm512_srli_epi32::<3>(starts), splat(1));
        let four_bytes = _mm512_add_epi32(first_bytes, _mm512_set1_epi32(0x0302_0100));
        let bits = _mm512_srlv_epi32(
            _mm512_permutexvar_epi8(four_bytes, window),
            _mm512_and_si512(starts, seven),
        );

        let top = _mm512_sllv_epi32(_mm512_min_epu32(buckets, one), counts);
        let bits = _mm512_andnot_si512(_mm512_sllv_epi32(splat(0xFF), counts), bits);
        let high = _mm512_slli_epi32::<3>(_mm512_or_si512(top, bits));
        // SAFETY: sixteen `u32` are 64 writable bytes.
        unsafe {
            _mm512_storeu_si512(
                out.as_mut_ptr().cast(),
                _mm512_or_si512(high, _mm512_and_si512(codes, seven)),
            )
        };
        bit += _mm_extract_epi32::<3>(_mm512_extracti32x4_epi32::<3>(ends)) as usize;
    }
    bit
}
