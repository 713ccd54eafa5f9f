//! CRC-32C for CPUs that have carry-less multiplication of 256-bit vectors but lack AVX-512.
//!
//! The `crc-fast` crate is this kernel's portable twin. On these CPUs it uses 128-bit vectors, and
//! the checksums are so large a share of decoding that the whole program is then a tenth slower.
//!
//! The `crc32` instruction and the multiplier are separate units, so they take alternate lanes. The
//! instruction's result for one lane is XORed into the first bytes of the next, as the state of a
//! CRC always may be. The multiplier then folds that lane onto the same lane of the next step.

use std::arch::x86_64::*;

use super::Lane;

/// The bytes that are taken at once.
type Step = [u8; 256];

/// Shorter inputs do not repay the final reduction of the folded lanes.
pub(super) const MIN_LEN: usize = 8 * size_of::<Step>();

/// x^`exponent` modulo Castagnoli's polynomial, with the highest power in the lowest bit.
const fn power(exponent: usize) -> i64 {
    let (mut power, mut reached) = (1 << 31, 0);
    while reached < exponent {
        power = power >> 1 ^ if power & 1 == 1 { 0x82F6_3B78 } else { 0 };
        reached += 1;
    }
    power
}

/// The state of the CRC after `steps`.
#[target_feature(enable = "avx2,vpclmulqdq")]
pub(super) fn advance(mut state: u32, steps: &[Step]) -> u32 {
    // For the two words of 16 bytes. A product of reflected numbers stands 33 bits too high.
    const BITS: usize = 8 * size_of::<Step>();
    let [early, late] = const { [power(BITS + 64 - 33), power(BITS - 33)] };
    let factors = _mm256_set_epi64x(late, early, late, early);

    let mut folded = [[_mm256_setzero_si256(); 2]; 2];
    for step in steps {
        let lanes: &[Lane] = step.as_chunks().0;
        for ([summed, multiplied], folded) in lanes.as_chunks().0.iter().zip(&mut folded) {
            for (half, folded) in multiplied.as_chunks::<32>().0.iter().zip(&mut *folded) {
                // SAFETY: the array is 32 readable bytes.
                let half = unsafe { _mm256_loadu_si256(half.as_ptr().cast()) };
                let early = _mm256_clmulepi64_epi128::<0x00>(*folded, factors);
                let late = _mm256_clmulepi64_epi128::<0x11>(*folded, factors);
                *folded = _mm256_xor_si256(_mm256_xor_si256(early, half), late);
            }
            let sum = crc_of_lane(std::mem::take(&mut state), summed);
            let sum = _mm256_zextsi128_si256(_mm_cvtsi32_si128(sum as i32));
            folded[0] = _mm256_xor_si256(folded[0], sum);
        }
    }

    // The folded lanes have the CRC of all the steps, with zeros in place of the other lanes.
    for folded in folded.into_iter().filter(|_| !steps.is_empty()) {
        // SAFETY: two vectors are 64 bytes, and any bits make a byte.
        let lane = unsafe { std::mem::transmute::<[__m256i; 2], Lane>(folded) };
        state = crc_of_lane(crc_of_lane(state, &[0; _]), &lane);
    }
    state
}

#[inline]
#[target_feature(enable = "avx2")]
fn crc_of_lane(state: u32, lane: &Lane) -> u32 {
    let mut state = u64::from(state);
    for &word in lane.as_chunks().0 {
        state = _mm_crc32_u64(state, u64::from_le_bytes(word));
    }
    state as u32
}

#[cfg(test)]
mod tests {
    use crc_fast::{CrcAlgorithm, Digest};

    use super::*;
    use crate::kernels::Kernel;
    use crate::testing::Random;

    #[test]
    fn agrees_with_the_crate() {
        let mut random = Random::new(1);
        for count in (0..40).filter(|_| Kernel::available().any(Kernel::is_avx2_with_clmul)) {
            let (state, bytes) = (random.below(1 << 32), random.bytes(count * 256));
            let mut digest = Digest::new_with_init_state(CrcAlgorithm::Crc32Iscsi, state as u64);
            digest.update(&bytes);
            // SAFETY: the CPU has the instructions.
            let ours = unsafe { advance(state as u32, bytes.as_chunks().0) };
            assert_eq!(u64::from(ours), digest.get_state(), "{count} steps");
        }
    }
}
