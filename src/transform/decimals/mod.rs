//! Arrays of floats that are short decimals, such as prices and readings.
//!
//! The float nearest to 12.34 has a mantissa that looks like noise, but it is 1234 / 10^2. So each
//! float is coded as such an integer, and the integers as [rows](super::planes). A *correction*
//! gives the distance from the quotient to the float in units of the last place, which covers
//! floats that were made as `1234 * 0.01`. All others, such as NaN and negative zero, are
//! *exceptions* and are kept as they are. The idea is that of ALP (Afroozeh, Kuffo and Boncz, 2023).

mod decode;
mod detect;
mod encode;

pub(crate) use decode::DecimalsDecoder;
pub(crate) use encode::DecimalsCandidate;

use super::Transform;

pub(crate) const DECIMALS: Transform = Transform(11);

/// The correction that marks an exception.
const EXCEPTION: u8 = 0x80;

/// The most digits after the point. A double holds each power of ten up to there exactly.
const MAX_EXPONENT: u8 = 22;

/// Floats are converted in batches of this many, which vector code can take.
const BATCH: usize = 64;

/// How a part is read as floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Floats {
    /// 4 or 8 bytes.
    width: usize,
    is_big_endian: bool,
    /// Bytes before the first float, fewer than its width.
    phase: usize,
}

impl Floats {
    fn to_byte(self) -> u8 {
        u8::from(self.width == 8) | u8::from(self.is_big_endian) << 1 | (self.phase as u8) << 2
    }

    fn from_byte(byte: u8) -> Option<Self> {
        let (width, phase) = (4 << (byte & 1), usize::from(byte >> 2));
        (phase < width).then_some(Self { width, is_big_endian: byte & 2 != 0, phase })
    }

    /// The bits of the float that `bytes` start with.
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u64 {
        match self.width {
            4 => self.swapped(u32::from_le_bytes(*bytes.first_chunk().expect("a float")).into()),
            _ => self.swapped(u64::from_le_bytes(*bytes.first_chunk().expect("a float"))),
        }
    }

    /// Turns a float's bits into its bytes as a little-endian number, or back.
    #[inline(always)]
    fn swapped(self, bits: u64) -> u64 {
        if self.is_big_endian { (bits << (64 - 8 * self.width)).swap_bytes() } else { bits }
    }

    #[inline(always)]
    fn value(self, bits: u64) -> f64 {
        if self.width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    /// The bits of `integer / scale`. IEEE 754 fixes them, so they are the same on any CPU.
    #[inline(always)]
    fn quotient(self, integer: f64, scale: f64) -> u64 {
        let quotient = integer / scale;
        if self.width == 4 { (quotient as f32).to_bits().into() } else { quotient.to_bits() }
    }

    /// The integer nearest to a float times `scale`, and the correction that it needs. There is no
    /// correction for an exception, and the integer then means nothing.
    #[inline(always)]
    fn split(self, bits: u64, scale: f64) -> (i64, Option<i8>) {
        /// Adding this to a double under 2^51 rounds it, and leaves the integer in the low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        // The difference of two such integers fits a row that is no wider than the float.
        let limit = if self.width == 4 { 1u64 << 30 } else { 1 << 50 };
        let scaled = self.value(bits) * scale;
        let shifted = scaled + ROUNDER;
        let correction = bits.wrapping_sub(self.quotient(shifted - ROUNDER, scale)) as i64;
        let fits = (scaled.abs() < limit as f64) & (-127..=127).contains(&correction);
        (shifted.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64, fits.then_some(correction as i8))
    }
}

/// How an integer is spelt as a row of bytes: its lowest digits in base 100, and then what is left
/// above `base` in base 256, all lowest first. Digits after the point often have a code of their own,
/// as in prices that end in 99.
#[derive(Clone, Copy)]
struct Spelling {
    pairs: usize,
    bytes: usize,
    base: i64,
}

impl Spelling {
    fn stride(self) -> usize {
        self.pairs + self.bytes
    }
}

fn power_of_ten(exponent: u8) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * 10.0)
}
