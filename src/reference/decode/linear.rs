//! Transform 13: linear prediction.

use super::fields::Payload;
use super::stream;
use crate::error::Fault;

const STRIPS: usize = 8;
const GROUP: usize = 32;

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub(super) fn decode(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    let mut byte = || payload.byte().map(usize::from);
    let (layout, channels, period, tap_count) = (byte()?, byte()?, 16 * byte()?, byte()?);
    let (width, phase) = (layout % 4, layout / 16);
    let (is_big_endian, is_unsigned) = (layout & 4 != 0, layout & 8 != 0);
    let counts_hold = (1..=8).contains(&channels) && period > 0 && (1..=32).contains(&tap_count);
    if phase >= width || !counts_hold {
        return Err(Fault::BadMode);
    }
    let taps = (0..tap_count).map(|_| payload.varint()).collect::<Result<Vec<_>, _>>()?;
    if phase > length || taps.iter().any(|tap| !(1..=1 << 15).contains(tap)) {
        return Err(Fault::BadLength);
    }
    let count = (length - phase) / width;
    let tiles = count.div_ceil(STRIPS * GROUP * channels);

    block.extend(payload.bytes(phase)?);
    let weight_count = tiles.div_ceil(period) * channels * tap_count * STRIPS;
    let low = stream::decode_extended(payload, weight_count)?;
    let high = stream::decode_extended(payload, weight_count)?;
    let residuals = residuals(payload, tiles, channels)?;

    let (mut bytes, half) = (Vec::new(), 1i64 << (8 * width - 1));
    for strip in 0..STRIPS {
        let mut samples: Vec<i64> = Vec::new();
        for at in 0..tiles * GROUP * channels {
            let (frame, channel) = (at / channels, at % channels);
            let tile = frame / GROUP;
            let mut sum = 128;
            for (tap, &distance) in taps.iter().enumerate() {
                let distance = if distance > at { (distance - 1) % channels + 1 } else { distance };
                let past = at.checked_sub(distance).map_or(0, |earlier| samples[earlier]);
                let index =
                    ((tile / period * channels + channel) * tap_count + tap) * STRIPS + strip;
                sum += i64::from(i16::from_le_bytes([low[index], high[index]])) * past;
            }
            let group = (tile * channels + channel) * STRIPS + strip;
            let value = sum.div_euclid(256) + residuals[group * GROUP + frame % GROUP];
            let sample = (value + half).rem_euclid(2 * half) - half;
            samples.push(sample);

            let number = &mut (sample + if is_unsigned { half } else { 0 }).to_le_bytes()[..width];
            if is_big_endian {
                number.reverse();
            }
            bytes.extend_from_slice(number);
        }
    }
    block.extend(&bytes[..count * width]);
    block.extend(payload.bytes((length - phase) % width)?);
    Ok(())
}

/// The residuals of all groups, in the order of their classes.
fn residuals(payload: &mut Payload, tiles: usize, channels: usize) -> Result<Vec<i64>, Fault> {
    let mut classes: Vec<usize> = Vec::new();
    for change in stream::decode_extended(payload, tiles * channels * STRIPS)? {
        let last = classes.len().checked_sub(channels * STRIPS).map_or(0, |at| classes[at]);
        classes.push((last + usize::from(change)) % 256);
    }
    if classes.iter().any(|&class| class > 22) {
        return Err(Fault::BadMode);
    }
    let mut streams = Vec::new();
    for number in 0..=6 {
        let groups = classes.iter().filter(|&&class| class.min(6) == number).count();
        streams.push(stream::decode_extended(payload, groups * GROUP)?.into_iter());
    }
    let low_bits = |class: &usize| class.saturating_sub(6);
    let mut field = payload.bit_field(GROUP * classes.iter().map(low_bits).sum::<usize>())?;

    let mut residuals = Vec::new();
    for class in &classes {
        for high in streams[*class.min(&6)].by_ref().take(GROUP) {
            let code =
                (usize::from(high) << low_bits(class) | field.value(low_bits(class))?) as i64;
            residuals.push(if code % 2 == 0 { code / 2 } else { -(code + 1) / 2 });
        }
    }
    Ok(residuals)
}
