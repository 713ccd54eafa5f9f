//! Transforms 4 and 14: LZ77 in its second layout.

use super::sequences::{
    LONG_LITERALS, LONG_MATCH, Literals, MIN_MATCH, Output, extra_bits_of,
    replace_with_long_lengths,
};
use crate::error::Fault;
use crate::reference::decode::fields::{BitField, Payload};
use crate::reference::decode::stream::decode_extended;

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub fn decode(payload: &mut Payload, length: usize, block: &mut Vec<u8>) -> Result<(), Fault> {
    decode_with(Literals::Bytes, payload, length, block)
}

/// The same for transform 14.
pub fn decode_differences(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    decode_with(Literals::Differences, payload, length, block)
}

fn decode_with(
    kind: Literals,
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    let sequence_count = payload.varint()?;
    let literal_count = payload.varint()?;
    if sequence_count > length / MIN_MATCH || literal_count > length {
        return Err(Fault::BadLength);
    }
    let (codes_hold_high_bits, codes_are_grouped) = match payload.byte()? {
        form @ 0..4 => (form & 1 != 0, form & 2 != 0),
        _ => return Err(Fault::BadMode),
    };

    let literals = decode_extended(payload, literal_count)?;
    let tokens = decode_extended(payload, sequence_count)?;
    let mut literal_lengths = Vec::from_iter(tokens.iter().map(|token| token % 8));
    let mut match_lengths = Vec::from_iter(tokens.iter().map(|token| token / 8));
    replace_with_long_lengths(payload, decode_extended, &mut literal_lengths, LONG_LITERALS)?;
    replace_with_long_lengths(payload, decode_extended, &mut match_lengths, LONG_MATCH)?;

    let group_of = |token: &u8| usize::from(codes_are_grouped && token.is_multiple_of(8));
    let mut offset_codes = vec![0; sequence_count];
    for group in 0..2 {
        let members =
            Vec::from_iter((0..sequence_count).filter(|&at| group_of(&tokens[at]) == group));
        for (&at, code) in members.iter().zip(decode_extended(payload, members.len())?) {
            offset_codes[at] = code;
        }
    }

    let saturated = literal_lengths.iter().chain(&match_lengths).filter(|&&length| length == 255);
    let mut excesses = vec![0; saturated.count()];
    for place in 0..3 {
        let bytes = decode_extended(payload, excesses.len())?;
        for (excess, byte) in excesses.iter_mut().zip(bytes) {
            *excess += usize::from(byte) << (8 * place);
        }
    }
    let mut excesses = excesses.into_iter();
    let mut with_excess = |length: u8| match length {
        255 => 255 + excesses.next().expect("one for each length of 255"),
        _ => usize::from(length),
    };

    let extra_bit_count = offset_codes.iter().map(|&code| extra_bits_of(code));
    let mut extra_bits = payload.bit_field(extra_bit_count.sum::<Result<_, _>>()?)?;

    let mut output = Output::new(block, length, &literals, kind);
    let mut offsets = vec![8, 7, 6, 5, 4, 3, 2, 1];
    for (sequence, &code) in offset_codes.iter().enumerate() {
        let literal_length = with_excess(literal_lengths[sequence]);
        let match_length = with_excess(match_lengths[sequence]) + MIN_MATCH;
        let offset = match code {
            0..8 => offsets[offsets.len() - 1 - usize::from(code)],
            _ => offset_value(code, codes_hold_high_bits, &mut extra_bits)? - 7,
        };
        offsets.push(offset);
        output.copy(literal_length, match_length, offset)?;
    }
    output.finish()
}

fn offset_value(
    code: u8,
    holds_high_bits: bool,
    extra_bits: &mut BitField,
) -> Result<usize, Fault> {
    let (count, detail) = (extra_bits_of(code)?, usize::from(code) % 8);
    let extra = extra_bits.value(count)?;
    Ok(if holds_high_bits {
        ((8 + detail) << count) + extra
    } else {
        ((1 << count) + extra) * 8 + detail
    })
}
