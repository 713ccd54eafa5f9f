//! Reading and printing decimal digits, eight at a time.

use super::span::word_at;

/// Room for one printed number and for what printing it may overwrite.
pub type Cell = [u8; 128];

pub const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const TOPS: u64 = u64::from_le_bytes([0x80; 8]);

pub const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

#[inline(always)]
pub fn is_digit(byte: u8) -> bool {
    byte.wrapping_sub(b'0') < 10
}

/// How many digits `value` has, where 0 has none.
#[inline(always)]
pub fn digit_count(value: u64) -> usize {
    // 1233 / 4096 is the logarithm of 2, closely enough for 64 bits.
    let fewest = (((u64::BITS - value.leading_zeros()) * 1233) >> 12) as usize;
    fewest + usize::from(value >= POWERS_OF_TEN[fewest])
}

/// The top bit of each byte of `word` that is not a digit.
#[inline(always)]
pub fn not_digits(word: u64) -> u64 {
    let values = word ^ ZEROS;
    (((values & !TOPS) + 0x7676_7676_7676_7676) | values) & TOPS
}

/// The number that eight digits spell, the first in the lowest bits. A zero byte counts as `0`.
#[inline(always)]
pub fn eight_to_number(word: u64) -> u64 {
    let pairs = (word & !ZEROS).wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The number that `count` bytes from `at` spell, if they are digits. `count` is from 1 to 8.
#[inline(always)]
pub fn exact_digits(text: &[u8], at: usize, count: usize) -> Option<u64> {
    let (word, unused) = (word_at(text, at), 64 - 8 * count);
    (not_digits(word) << unused == 0).then(|| eight_to_number(word << unused))
}

/// Reads the digits from `at` on, but none from `end` on, as further digits of `value`. Returns
/// the new value, which saturates, and where the digits end.
#[inline(always)]
pub fn take_digits(text: &[u8], mut at: usize, end: usize, mut value: u64) -> (u64, usize) {
    loop {
        let word = word_at(text, at);
        let count = (not_digits(word).trailing_zeros() as usize / 8).min(end - at);
        let number = eight_to_number(word.unbounded_shl(64 - 8 * count as u32));
        value = value.saturating_mul(POWERS_OF_TEN[count]).saturating_add(number);
        at += count;
        if count < 8 {
            return (value, at);
        }
    }
}

/// The four digits of a `value` below 10^4, the first in the lowest bits. Every step fits 32 bits,
/// which vector units multiply well.
#[inline(always)]
pub fn four_digits(value: u32) -> u32 {
    let high = value.wrapping_mul(10_486) >> 20;
    let pairs = high | value.wrapping_sub(high * 100) << 16;
    let high = pairs.wrapping_mul(103) >> 10 & 0x000F_000F;
    high | pairs.wrapping_sub(high * 10) << 8 | ZEROS as u32
}

/// The eight digits of a `value` below 10^8, the first in the lowest bits.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let high = u64::from(value as u32 / 10_000);
    let fours = high | (value - high * 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let pairs = high | (fours - high * 100) << 16;
    let high = (pairs * 103) >> 10 & 0x000F_000F_000F_000F;
    high | (pairs - high * 10) << 8 | ZEROS
}

/// Prints `value`, which is below 10^`count`, as `count` digits: from 1 to 24. Returns where they
/// end. Up to seven bytes after that are overwritten.
#[inline(always)]
pub fn put_digits(out: &mut [u8], mut at: usize, mut value: u64, mut count: usize) -> usize {
    let mut put = |value, count: usize| {
        let digits = eight_digits(value) >> (64 - 8 * count);
        out[at..at + 8].copy_from_slice(&digits.to_le_bytes());
        at += count;
    };
    if count > 8 {
        if count > 16 {
            put(value / POWERS_OF_TEN[16], count - 16);
            (value, count) = (value % POWERS_OF_TEN[16], 16);
        }
        put(value / POWERS_OF_TEN[8], count - 8);
        (value, count) = (value % POWERS_OF_TEN[8], 8);
    }
    put(value, count);
    at
}
