//! Comparisons of many bytes whose results are the bits of a number.
//!
//! Every x86-64 has these instructions, so they need no dispatch.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use super::{LANE, Lane};

/// One bit for each of `tags`, set where it equals `tag`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn matching_tags(tags: &[u8; 16], tag: u8) -> u16 {
    // SAFETY: every x86-64 has SSE2, and the array is 16 readable bytes.
    unsafe {
        let equal = _mm_cmpeq_epi8(_mm_loadu_si128(tags.as_ptr().cast()), _mm_set1_epi8(tag as i8));
        _mm_movemask_epi8(equal) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use crate::kernels::portable::{equal_bytes, matching_tags};

/// One bit for each place, set where `a` and `b` agree.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn equal_bytes(a: &[u8; 32], b: &[u8; 32]) -> u32 {
    // SAFETY: every x86-64 has SSE2, and each array has two halves of 16 readable bytes.
    let half = |at| unsafe {
        let load = |bytes: &[u8; 32]| _mm_loadu_si128(bytes.as_ptr().add(at).cast());
        _mm_movemask_epi8(_mm_cmpeq_epi8(load(a), load(b))) as u32
    };
    half(0) | half(16) << 16
}

/// One bit for each item of `lane`, set where its `key` is `value`.
#[inline(always)]
pub(crate) fn lane_marks<T: Copy>(lane: &[T; LANE], key: impl Fn(T) -> u8, value: u8) -> u64 {
    let mut keys = [0; LANE];
    keys.iter_mut().zip(lane).for_each(|(out, &item)| *out = key(item));
    let quarters = keys.as_chunks().0.iter().rev();
    quarters.fold(0, |marks, quarter| marks << 16 | u64::from(matching_tags(quarter, value)))
}

/// One bit for each byte of `lane`, the first in the lowest, set where `test` holds. A test of
/// comparisons joined by `&` and `|` becomes vector code.
#[inline(always)]
pub(crate) fn mask_where(lane: &Lane, test: impl Fn(u8) -> bool) -> u64 {
    let mut marks = [0; _];
    for (mark, &byte) in marks.iter_mut().zip(lane) {
        *mark = u8::from(test(byte)).wrapping_neg();
    }
    top_bits(&marks)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn top_bits(lane: &Lane) -> u64 {
    let quarters = lane.as_chunks::<16>().0;
    // SAFETY: every x86-64 has SSE2, and each quarter is 16 readable bytes.
    let tops =
        |at: usize| unsafe { _mm_movemask_epi8(_mm_loadu_si128(quarters[at].as_ptr().cast())) };
    // The compiler makes one instruction of each half where it has AVX2.
    let half = |at| u64::from((tops(at) | tops(at + 1) << 16) as u32);
    half(0) | half(2) << 32
}

#[cfg(not(target_arch = "x86_64"))]
use portable_top_bits as top_bits;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_top_bits(lane: &Lane) -> u64 {
    let words = lane.as_chunks().0;
    u64::from_le_bytes(std::array::from_fn(|index| {
        let tops = u64::from_le_bytes(words[index]) & 0x8080_8080_8080_8080;
        (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn masks_mark_the_bytes_that_pass() {
        let mut random = Random::new(14);
        for _ in 0..1000 {
            let lane: Lane = std::array::from_fn(|_| random.below(256) as u8);
            let high = (0..64).map(|at| u64::from(lane[at] >= 128) << at).sum::<u64>();
            let found = [mask_where(&lane, |byte| byte >= 128), portable_top_bits(&lane)];
            assert_eq!(found, [high; 2]);
        }
    }
}
