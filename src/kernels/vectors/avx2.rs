//! x86-64 with AVX2. CPUs with AVX-512 use it too.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{GROUP, Rising, STEP, Vectors};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    /// Only code that is compiled with these features can call it safely.
    #[target_feature(enable = "avx2,popcnt")]
    pub fn new() -> Self {
        Self(())
    }

    /// A bit for each place, set where the bytes differ.
    #[inline(always)]
    fn differences(self, a: &[u8; STEP], b: &[u8; STEP]) -> u32 {
        // SAFETY: `self` proves AVX2, and each array is one vector's readable bytes.
        unsafe {
            let (a, b) =
                (_mm256_loadu_si256(a.as_ptr().cast()), _mm256_loadu_si256(b.as_ptr().cast()));
            !_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32
        }
    }
}

impl Vectors for Avx2 {
    #[inline(always)]
    fn equal_prefix(self, a: &[u8; STEP], b: &[u8; STEP]) -> usize {
        self.differences(a, b).trailing_zeros() as usize
    }

    #[inline(always)]
    fn equal_suffix(self, a: &[u8; STEP], b: &[u8; STEP]) -> usize {
        self.differences(a, b).leading_zeros() as usize
    }

    #[inline(always)]
    fn narrow(self, values: &[u32; STEP], mask: u32) -> [u16; STEP] {
        // SAFETY: `self` proves AVX2, and the types are plain integers of the same size.
        unsafe {
            let [a, b, c, d] = transmute::<[u32; STEP], [__m256i; 4]>(*values);
            let mask = _mm256_set1_epi32(mask as i32);
            let first = _mm256_packus_epi32(_mm256_and_si256(a, mask), _mm256_and_si256(b, mask));
            let second = _mm256_packus_epi32(_mm256_and_si256(c, mask), _mm256_and_si256(d, mask));
            // Packing works within each half of a vector.
            transmute([
                _mm256_permute4x64_epi64::<0xD8>(first),
                _mm256_permute4x64_epi64::<0xD8>(second),
            ])
        }
    }

    #[inline(always)]
    fn at_most(self, values: &[u32; STEP], limit: u32) -> [u8; STEP] {
        // SAFETY: `self` proves AVX2, and the types are plain integers of the same size.
        unsafe {
            let mut all = transmute::<[u32; STEP], [__m256i; 4]>(*values);
            for part in &mut all {
                *part = _mm256_cmpeq_epi32(
                    *part,
                    _mm256_min_epu32(*part, _mm256_set1_epi32(limit as i32)),
                );
            }
            let [a, b, c, d] = all;
            let packed = _mm256_packs_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
            transmute(_mm256_permutevar8x32_epi32(
                packed,
                _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7),
            ))
        }
    }

    #[inline(always)]
    fn keep_rising(self, values: &mut [[u32; GROUP]], floor: u32, kept: Rising<'_>) -> usize {
        // SAFETY: `self` proves AVX2 and POPCNT.
        unsafe { keep_rising(values, floor, kept) }
    }
}

/// What a group's mask of kept values means.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Selection {
    wide_places: [u32; GROUP],
    places: [u16; GROUP],
    ranks: [u16; GROUP],
}

static SELECTIONS: [Selection; 1 << GROUP] = {
    let mut all = [Selection { wide_places: [0; _], places: [0; _], ranks: [0; _] }; 1 << GROUP];
    let mut cell = 0;
    while cell < GROUP << GROUP {
        let (mask, place) = (cell / GROUP, cell % GROUP);
        let rank = (mask % (2 << place)).count_ones() as usize;
        all[mask].ranks[place] = rank as u16;
        if mask >> place & 1 == 1 {
            all[mask].wide_places[rank - 1] = place as u32;
            all[mask].places[rank - 1] = place as u16;
        }
        cell += 1;
    }
    all
};

#[target_feature(enable = "avx2,popcnt")]
fn keep_rising(values: &mut [[u32; GROUP]], floor: u32, kept: Rising<'_>) -> usize {
    // SAFETY: in all four, both types are plain integers of the same size.
    let (wide, from_wide, narrow, from_narrow) = unsafe {
        (
            |array| transmute::<[u32; GROUP], __m256i>(array),
            |vector| transmute::<__m256i, [u32; GROUP]>(vector),
            |array| transmute::<[u16; GROUP], __m128i>(array),
            |vector| transmute::<__m128i, [u16; GROUP]>(vector),
        )
    };
    let room = kept.values.len();
    let (kept_values, kept_places) = (kept.values, &mut kept.places[..room]);
    let (mut floor, mut first_place) = (_mm256_set1_epi32(floor as i32), _mm_setzero_si128());
    let mut len = 0;
    for (group, ranks) in values.iter_mut().zip(kept.ranks) {
        let group = wide(std::mem::take(group));
        // The running maximum within each half, and then the maximum of all before each value.
        let running = _mm256_max_epi32(group, _mm256_slli_si256::<4>(group));
        let running = _mm256_max_epi32(running, _mm256_slli_si256::<8>(running));
        let tops = _mm256_shuffle_epi32::<0xFF>(running);
        let swapped = _mm256_permute2x128_si256::<1>(tops, tops);
        let earlier_half = _mm256_blend_epi32::<0xF0>(_mm256_setzero_si256(), swapped);
        let before = _mm256_max_epi32(_mm256_slli_si256::<4>(running), earlier_half);
        let rises = _mm256_cmpgt_epi32(group, _mm256_max_epi32(before, floor));
        floor = _mm256_max_epi32(floor, _mm256_max_epi32(tops, swapped));

        let mask = _mm256_movemask_ps(_mm256_castsi256_ps(rises)) as u8;
        let selection = &SELECTIONS[usize::from(mask)];
        let values = _mm256_permutevar8x32_epi32(group, wide(selection.wide_places));
        let places = _mm_add_epi16(narrow(selection.places), first_place);
        kept_values[len..len + GROUP].copy_from_slice(&from_wide(values));
        kept_places[len..len + GROUP].copy_from_slice(&from_narrow(places));
        *ranks = from_narrow(_mm_add_epi16(narrow(selection.ranks), _mm_set1_epi16(len as i16)));
        first_place = _mm_add_epi16(first_place, _mm_set1_epi16(GROUP as i16));
        len += mask.count_ones() as usize;
    }
    len
}
