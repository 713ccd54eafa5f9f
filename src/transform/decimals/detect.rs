//! Finding out from a sample whether bytes are floats with few decimal digits, and how many.

use super::{Floats, MAX_EXPONENT, power_of_ten};
use crate::entropy::Sample;

/// Fewer bytes are not looked at: the search would be a noticeable share of their time.
const MIN_LEN: usize = 8 << 10;

/// The floats that are looked at to find their format, and then to find their exponent.
const FORMAT_SAMPLE: usize = 32;
const EXPONENT_SAMPLE: usize = 512;

/// A format is dropped when its misses lead its hits by this many. Nearly all go after a few loads.
const MAX_LEAD: i32 = 3;

/// The format in which most of `bytes` are short decimals, if there is one.
pub(super) fn find_floats(bytes: &[u8]) -> Option<Floats> {
    if bytes.len() < MIN_LEN {
        return None;
    }
    // The last of equals wins: half of a round double is a round float too.
    let formats = [(4, true), (4, false), (8, true), (8, false)].into_iter().flat_map(
        |(width, is_big_endian)| {
            (0..width).map(move |phase| Floats { width, is_big_endian, phase })
        },
    );
    let leads = formats.filter_map(|floats| Some((lead_of_hits(bytes, floats)?, floats)));
    leads.max_by_key(|&(lead, _)| lead).map(|(_, floats)| floats)
}

/// The digits after the point that nearly all the short decimals in `bytes` need.
pub(super) fn find_exponent(bytes: &[u8], floats: Floats) -> u8 {
    let sample = sample(bytes, floats, EXPONENT_SAMPLE);
    let mut exponents = Vec::from_iter(sample.filter_map(|bits| exponent_of(bits, floats)));
    exponents.sort_unstable();
    // One more digit for all costs more than an exception in a few hundred.
    exponents.iter().rev().nth(exponents.len() / 256).copied().unwrap_or(0)
}

/// How many more of a sample are short decimals than are not, if that is a clear majority. Zero
/// and NaN, which mark missing values, count for neither side.
fn lead_of_hits(bytes: &[u8], floats: Floats) -> Option<i32> {
    let (mut lead, mut counted) = (0, 0);
    for bits in sample(bytes, floats, FORMAT_SAMPLE) {
        if bits != 0 && !floats.value(bits).is_nan() {
            lead += if exponent_of(bits, floats).is_some() { 1 } else { -1 };
            counted += 1;
        }
        if lead <= -MAX_LEAD {
            return None;
        }
    }
    (lead > MAX_LEAD && 2 * lead >= counted).then_some(lead)
}

/// The bits of `count` floats, from places that are the same in every format.
fn sample(bytes: &[u8], floats: Floats, count: usize) -> impl Iterator<Item = u64> {
    let places = Sample::scattered_places(count, (bytes.len() / 8 - 2) / count);
    // In a table of 4-byte floats, odd and even columns take turns.
    let starts = places.enumerate().map(move |(index, at)| 8 * at + index % 2 * (8 - floats.width));
    starts.map(move |start| floats.load(&bytes[start + floats.phase..]))
}

/// The fewest digits after the point with which a float is a short decimal.
fn exponent_of(bits: u64, floats: Floats) -> Option<u8> {
    // With more digits, or a wider tolerance, too many floats would be decimals by chance.
    let (limit, tolerance) = if floats.width == 4 { (1e6, 1) } else { (1e13, 2) };
    let size = floats.value(bits).abs();
    if !(1e-12..limit).contains(&size) {
        return None;
    }
    let scales = (0..=MAX_EXPONENT).map(|exponent| (exponent, power_of_ten(exponent)));
    let is_exact = |scale| floats.split(bits, scale).1.is_some_and(|by| by.abs() <= tolerance);
    let mut short = scales.take_while(|(_, scale)| size * scale < limit);
    short.find(|&(_, scale)| size * scale >= 0.5 && is_exact(scale)).map(|(exponent, _)| exponent)
}
