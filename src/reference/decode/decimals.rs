//! Transform 11: decimals.

use super::fields::Payload;
use super::{rows, stream};
use crate::error::Fault;

const EXCEPTION: u8 = 0x80;

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub(super) fn decode(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    let layout = usize::from(payload.byte()?);
    let (width, is_big_endian, phase) = ([4, 8][layout % 2], layout / 2 % 2 == 1, layout / 4);
    let exponent = payload.byte()?;
    let (pairs, wholes) = (usize::from(payload.byte()?), usize::from(payload.byte()?));
    let base = i64::from_le_bytes(payload.bytes(8)?.try_into().expect("eight bytes"));
    if phase >= width || exponent > 22 || wholes == 0 || pairs + wholes > width {
        return Err(Fault::BadMode);
    }
    let rest = length.checked_sub(phase).ok_or(Fault::BadLength)?;
    let count = rest / width;

    block.extend(payload.bytes(phase)?);
    let mut integers = Vec::new();
    rows::decode(payload, count * (pairs + wholes), &mut integers)?;
    let corrections = stream::decode_extended(payload, count)?;
    let exceptions = corrections.iter().filter(|&&correction| correction == EXCEPTION).count();
    let mut planes = Vec::new();
    for _ in 0..width {
        planes.push(stream::decode_extended(payload, exceptions)?.into_iter());
    }

    for (row, correction) in integers.chunks(pairs + wholes).zip(corrections) {
        if correction == EXCEPTION {
            block.extend(planes.iter_mut().flat_map(Iterator::next));
            continue;
        }
        let number = |digits: &[u8], radix: i128| {
            digits.iter().rev().fold(0, |number, &digit| number * radix + i128::from(digit))
        };
        let whole = i128::from(base) + number(&row[pairs..], 256);
        let integer = (whole * 100i128.pow(pairs as u32) + number(&row[..pairs], 100)) as i64;
        let quotient = integer as f64 / 10u128.pow(exponent.into()) as f64;
        let bits = if width == 4 { (quotient as f32).to_bits().into() } else { quotient.to_bits() };
        let bytes = &mut (i128::from(bits) + i128::from(correction as i8)).to_le_bytes()[..width];
        if is_big_endian {
            bytes.reverse();
        }
        block.extend(&*bytes);
    }

    block.extend(payload.bytes(rest % width)?);
    Ok(())
}
