//! The kernels for AVX2. It has no compress or expand, so shuffle controls are looked up by turns.

use std::arch::x86_64::*;

use super::controls::{
    CLOSE_WORDS, INDEX_BYTES, INDEX_FACTORS, MERGE_HIGH, MERGE_LOW, NIBBLE_BIT, SPLIT_HIGH,
    SPLIT_LOW,
};
use super::memory::{OUTPUT_AHEAD, prefetch_beyond};
use super::{ByteSet, LANE, Lane, LeafSymbols, OFFSET_GROUP, Turns, portable};

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array is 32 readable bytes.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn store(bytes: &mut [u8; 32], vector: __m256i) {
    // SAFETY: the array is 32 writable bytes.
    unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), vector) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn load_half(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the array is 16 readable bytes.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

/// Row `row` of 16 bytes, in both halves.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn load_row(bytes: &[u8], row: usize) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(&bytes.as_chunks().0[row]))
}

/// # Safety
/// `low + 16` and `high + 16` are at most `bytes.len()`.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
unsafe fn load_halves(bytes: &[u8], low: usize, high: usize) -> __m256i {
    debug_assert!(low.max(high) + 16 <= bytes.len());
    // SAFETY: the caller's promise.
    unsafe { _mm256_loadu2_m128i(bytes.as_ptr().add(high).cast(), bytes.as_ptr().add(low).cast()) }
}

/// # Safety
/// `at + 16` is at most `bytes.len()`.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
unsafe fn store_half(bytes: &mut [u8], at: usize, vector: __m128i) {
    debug_assert!(at + 16 <= bytes.len());
    // SAFETY: the caller's promise.
    unsafe { _mm_storeu_si128(bytes.as_mut_ptr().add(at).cast(), vector) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte as i8)
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn count_leading_members(set: &ByteSet, lanes: &[Lane]) -> usize {
    let rows = set.by_nibble().as_flattened();
    let (low_rows, high_rows, bits) =
        (load_row(rows, 0), load_row(rows, 1), load_row(&NIBBLE_BIT, 0));
    let outside = |bytes| {
        // A shuffle gives zero where the index has its top bit set.
        let row = _mm256_or_si256(
            _mm256_shuffle_epi8(low_rows, bytes),
            _mm256_shuffle_epi8(high_rows, _mm256_xor_si256(bytes, splat(0x80))),
        );
        let bit =
            _mm256_shuffle_epi8(bits, _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), splat(15)));
        _mm256_andnot_si256(row, bit)
    };
    for (index, lane) in lanes.iter().enumerate() {
        let halves = lane.as_chunks().0;
        let either = _mm256_or_si256(outside(load(&halves[0])), outside(load(&halves[1])));
        if _mm256_testz_si256(either, either) == 0 {
            return index * LANE;
        }
    }
    lanes.len() * LANE
}

/// Prepares up to 128 entries for [`look_up`]: each row is XORed with the one before it.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn row_differences<const ROWS: usize>(table: &[u8]) -> [__m256i; ROWS] {
    let mut rows = [load_row(table, 0); ROWS];
    for (row, difference) in rows.iter_mut().enumerate().skip(1) {
        *difference = _mm256_xor_si256(load_row(table, row), load_row(table, row - 1));
    }
    rows
}

/// An index hits every row up to its own, and the differences telescope to its entry.
/// Indexes from 128 up give zero.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn look_up<const ROWS: usize>(rows: &[__m256i; ROWS], mut indexes: __m256i) -> __m256i {
    let mut entries = _mm256_setzero_si256();
    for &row in rows {
        entries = _mm256_xor_si256(entries, _mm256_shuffle_epi8(row, indexes));
        indexes = _mm256_subs_epi8(indexes, splat(16));
    }
    entries
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn translate(table: &[u8; 256], highest: u8, input: &[Lane], out: &mut [Lane]) {
    let halves =
        input.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0);
    let (low, high) = (row_differences::<8>(table), row_differences::<8>(&table[128..]));
    if highest < 64 {
        let rows = row_differences::<4>(table);
        for (bytes, out) in halves {
            store(out, look_up(&rows, load(bytes)));
        }
    } else if highest < 128 {
        for (bytes, out) in halves {
            store(out, look_up(&low, load(bytes)));
        }
    } else {
        for (bytes, out) in halves {
            // With the same indexes, the two look-ups share their subtractions.
            let indexes = _mm256_and_si256(load(bytes), splat(0x7F));
            let (low, high) = (look_up(&low, indexes), look_up(&high, indexes));
            store(out, _mm256_blendv_epi8(low, high, load(bytes)));
        }
    }
}

/// # Safety
/// `ranks` and `left` are as long as `turns`.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub unsafe fn split(
    ranks: &mut [Lane],
    threshold: u8,
    turns: &mut [Turns],
    left: &mut [Lane],
) -> usize {
    // SAFETY: `split_groups` names places no further than the group it has just read.
    split_groups(ranks, threshold, turns, |at, sides| unsafe {
        store_half(left.as_flattened_mut(), at, sides)
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn split_right(ranks: &mut [Lane], threshold: u8, turns: &mut [Turns]) -> usize {
    split_groups(ranks, threshold, turns, |_, _| {})
}

/// Splits 16 ranks at a time. `put_left` gets a place and a vector that starts with its bytes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn split_groups(
    ranks: &mut [Lane],
    threshold: u8,
    turns: &mut [Turns],
    mut put_left: impl FnMut(usize, __m128i),
) -> usize {
    let turns = turns[..ranks.len()].as_flattened_mut().as_chunks_mut::<4>().0;
    let ranks = ranks.as_flattened_mut();
    let mut right_len = 0;
    for (index, turns) in turns.iter_mut().enumerate() {
        let start = 32 * index;
        // SAFETY: there are 32 ranks for each four bytes of turns.
        let half = unsafe { _mm256_loadu_si256(ranks.as_ptr().add(start).cast()) };
        let right =
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(half, splat(threshold)), half));
        *turns = right.to_le_bytes();
        for (at, turns) in [(start, right as u16), (start + 16, (right >> 16) as u16)] {
            let [low, high] = turns.to_le_bytes().map(usize::from);
            // SAFETY: this group's 16 ranks exist, and `right_len <= at`.
            unsafe {
                let group = _mm_loadu_si128(ranks.as_ptr().add(at).cast());
                let twice = _mm256_broadcastsi128_si256(group);
                let sides = _mm256_shuffle_epi8(twice, load(&SPLIT_HIGH.0[high]));
                let sides = _mm256_shuffle_epi8(sides, load(&SPLIT_LOW.0[low]));
                put_left(at - right_len, _mm256_extracti128_si256::<1>(sides));
                store_half(ranks, right_len, _mm256_castsi256_si128(sides));
            }
            right_len += turns.count_ones() as usize;
        }
    }
    right_len
}

/// # Safety
/// `left` and `right` hold as many bytes as `out`.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub unsafe fn merge(turns: &[Turns], left: &[u8], right: &[u8], out: &mut [Lane]) {
    // SAFETY: `merge_halves` names places no further than the 16 outputs that they are for.
    unsafe {
        merge_halves(turns, right, out, |low, high, sources| {
            _mm256_shuffle_epi8(
                load_halves(left, low, high),
                _mm256_xor_si256(sources, splat(0xFF)),
            )
        });
    }
}

/// # Safety
/// `right` holds as many bytes as `out`.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub unsafe fn merge_symbol(turns: &[Turns], symbol: u8, right: &[u8], out: &mut [Lane]) {
    // SAFETY: the caller's promise.
    unsafe {
        merge_halves(turns, right, out, |_, _, sources| {
            _mm256_and_si256(splat(symbol), _mm256_cmpgt_epi8(_mm256_setzero_si256(), sources))
        });
    }
}

/// Merges twice 16 symbols at a time. From its two places and the sources, `left` gives the
/// left child's symbols, with zeros between them.
///
/// # Safety
/// `right` holds as many bytes as `out`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
unsafe fn merge_halves(
    turns: &[Turns],
    right: &[u8],
    out: &mut [Lane],
    left: impl Fn(usize, usize, __m256i) -> __m256i,
) {
    let turns = turns.as_flattened().as_chunks::<4>().0;
    let mut right_at = 0;
    for (index, (&turns, out)) in
        turns.iter().zip(out.as_flattened_mut().as_chunks_mut().0).enumerate()
    {
        prefetch_beyond(out, OUTPUT_AHEAD);
        let [a, b, c, d] = turns.map(usize::from);
        let sources = _mm256_add_epi8(
            _mm256_set_m128i(load_half(&MERGE_LOW.0[c]), load_half(&MERGE_LOW.0[a])),
            _mm256_set_m128i(load_half(&MERGE_HIGH.0[d]), load_half(&MERGE_HIGH.0[b])),
        );
        let turns = u32::from_le_bytes(turns);
        let right_middle = right_at + (turns & 0xFFFF).count_ones() as usize;
        // SAFETY: each place is at most that of the 16 outputs that it is for.
        let from_right =
            _mm256_shuffle_epi8(unsafe { load_halves(right, right_at, right_middle) }, sources);
        let from_left = left(32 * index - right_at, 32 * index + 16 - right_middle, sources);
        store(out, _mm256_or_si256(from_left, from_right));
        right_at += turns.count_ones() as usize;
    }
}

/// # Safety
/// `out` holds `packed_room(ranks.len(), width)` bytes.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub unsafe fn pack(ranks: &[Lane], first: u8, width: u8, out: &mut [u8]) {
    let close_words = load_row(&CLOSE_WORDS.0[usize::from(width)], 0);
    let pair_factors = _mm256_set1_epi16((1u16 | 256 << width) as i16);
    let four_factors = _mm256_set1_epi32(1 | 65536 << (2 * width));
    let low_four = _mm256_set1_epi64x((1 << (4 * width)) - 1);
    let gap = _mm256_set1_epi64x(32 - 4 * i64::from(width));
    let step = 2 * usize::from(width);
    for (index, half) in ranks.as_flattened().as_chunks().0.iter().enumerate() {
        let indexes =
            _mm256_and_si256(_mm256_sub_epi8(load(half), splat(first)), splat((1 << width) - 1));
        let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(pair_factors, indexes), four_factors);
        let high_four = _mm256_andnot_si256(low_four, _mm256_srlv_epi64(fours, gap));
        let eights = _mm256_or_si256(_mm256_and_si256(fours, low_four), high_four);
        let packed = _mm256_shuffle_epi8(eights, close_words);
        // SAFETY: the room ends a lane after the last lane's bits.
        unsafe {
            let place = out.as_mut_ptr().add(2 * step * index);
            _mm_storeu_si128(place.cast(), _mm256_castsi256_si128(packed));
            _mm_storeu_si128(place.add(step).cast(), _mm256_extracti128_si256::<1>(packed));
        }
    }
}

/// # Safety
/// `packed` holds `packed_room(out.len(), width)` bytes.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub unsafe fn unpack(packed: &[u8], width: u8, symbols: &LeafSymbols, out: &mut [Lane]) {
    // SAFETY: the caller's promise.
    unsafe {
        match width {
            ..=4 => unpack_rows::<1>(packed, width, symbols, out),
            5 => unpack_rows::<2>(packed, width, symbols, out),
            6 => unpack_rows::<4>(packed, width, symbols, out),
            _ => unpack_rows::<8>(packed, width, symbols, out),
        }
    }
}

/// # Safety
/// As for [`unpack`].
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
unsafe fn unpack_rows<const ROWS: usize>(
    packed: &[u8],
    width: u8,
    symbols: &LeafSymbols,
    out: &mut [Lane],
) {
    let rows = row_differences::<ROWS>(symbols);
    let (bytes, factors) =
        (&INDEX_BYTES.0[usize::from(width)], &INDEX_FACTORS.0[usize::from(width)]);
    let (even_bytes, odd_bytes) = (load_row(bytes, 0), load_row(bytes, 1));
    let (even_factors, odd_factors) = (load_row(factors, 0), load_row(factors, 1));
    let mask = _mm256_set1_epi16(((1 << width) - 1) << 8);
    let step = 2 * usize::from(width);
    for (index, out) in out.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: the room ends a lane after the last lane's bits.
        let bits = unsafe { load_halves(packed, 2 * step * index, 2 * step * index + step) };
        let even = _mm256_and_si256(
            _mm256_mullo_epi16(_mm256_shuffle_epi8(bits, even_bytes), even_factors),
            mask,
        );
        let odd = _mm256_and_si256(
            _mm256_mullo_epi16(_mm256_shuffle_epi8(bits, odd_bytes), odd_factors),
            mask,
        );
        store(out, look_up(&rows, _mm256_or_si256(_mm256_srli_epi16::<8>(even), odd)));
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn count_ones(bytes: &[u8]) -> usize {
    portable::count_ones(bytes)
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn read_offsets(
    codes: &[[u8; OFFSET_GROUP]],
    extra: &[u8],
    mut bit: usize,
    out: &mut [[u32; OFFSET_GROUP]],
) -> usize {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    let (one, seven) = (_mm256_set1_epi32(1), _mm256_set1_epi32(7));
    let low_bytes =
        _mm256_broadcastsi128_si256(_mm_set_epi32(0x0C0C_0C0C, 0x0808_0808, 0x0404_0404, 0));
    let widen = |word: u64| _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(word as i64));
    let eights = codes.as_flattened().as_chunks().0;
    for (&codes, out) in eights.iter().zip(out.as_flattened_mut().as_chunks_mut::<8>().0) {
        // The counts of eight codes, and their running sums, fit the bytes of a word.
        let codes = u64::from_le_bytes(codes);
        let buckets = codes >> 3 & (31 * BYTES);
        let counts = buckets - ((buckets + 127 * BYTES) >> 7 & BYTES);
        let ends = counts.wrapping_mul(BYTES);
        let starts = (ends << 8).wrapping_add((bit % 8) as u64 * BYTES);

        // Each half of the vector gets 16 bytes from its first bit on. Four offsets span at most 11.
        let window = &extra[bit / 8..][..48];
        let half = |at: usize| load_half(window[at..].first_chunk().expect("16 bytes"));
        let bytes = _mm256_set_m128i(half((starts >> 35) as usize % 32), half(0));
        let starts = widen(starts);
        let first_bytes = _mm256_srli_epi32::<3>(starts);
        let first_bytes = _mm256_sub_epi32(first_bytes, _mm256_shuffle_epi32::<0>(first_bytes));
        let four_bytes = _mm256_add_epi32(
            _mm256_shuffle_epi8(first_bytes, low_bytes),
            _mm256_set1_epi32(0x0302_0100),
        );
        let bits = _mm256_srlv_epi32(
            _mm256_shuffle_epi8(bytes, four_bytes),
            _mm256_and_si256(starts, seven),
        );

        let codes = widen(codes);
        let buckets = _mm256_srli_epi32::<3>(codes);
        let counts = _mm256_subs_epu8(buckets, one);
        let top = _mm256_sllv_epi32(_mm256_min_epu32(buckets, one), counts);
        let bits = _mm256_andnot_si256(_mm256_sllv_epi32(splat(0xFF), counts), bits);
        let high = _mm256_slli_epi32::<3>(_mm256_or_si256(top, bits));
        // SAFETY: eight `u32` are 32 writable bytes.
        unsafe {
            _mm256_storeu_si256(
                out.as_mut_ptr().cast(),
                _mm256_or_si256(high, _mm256_and_si256(codes, seven)),
            )
        };
        bit += (ends >> 56) as usize;
    }
    bit
}
