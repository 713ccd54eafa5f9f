//! Transform 3: LZ77 in its first layout.

use super::sequences::{
    LONG_LITERALS, LONG_MATCH, Literals, MIN_MATCH, Output, extra_bits_of,
    replace_with_long_lengths,
};
use crate::error::Fault;
use crate::reference::decode::fields::{BitField, Payload};
use crate::reference::decode::stream;

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub fn decode(payload: &mut Payload, length: usize, block: &mut Vec<u8>) -> Result<(), Fault> {
    let sequence_count = payload.varint()?;
    let literal_count = payload.varint()?;
    if sequence_count == 0 || sequence_count > length / MIN_MATCH || literal_count > length {
        return Err(Fault::BadLength);
    }

    let literals = stream::decode(payload, literal_count)?;
    let tokens = stream::decode(payload, sequence_count)?;
    let mut literal_lengths = Vec::from_iter(tokens.iter().map(|token| token % 8));
    let mut match_lengths = Vec::from_iter(tokens.iter().map(|token| token / 8));
    replace_with_long_lengths(payload, stream::decode, &mut literal_lengths, LONG_LITERALS)?;
    replace_with_long_lengths(payload, stream::decode, &mut match_lengths, LONG_MATCH)?;
    let offset_codes = stream::decode(payload, sequence_count)?;
    let extra_bit_count = offset_codes.iter().map(|&code| extra_bits_of(code));
    let mut extra_bits = payload.bit_field(extra_bit_count.sum::<Result<_, _>>()?)?;

    let mut output = Output::new(block, length, &literals, Literals::Bytes);
    let mut recent = RecentOffsets([1, 4, 8]);
    for (sequence, &offset_code) in offset_codes.iter().enumerate() {
        let literal_length = add_excess(payload, literal_lengths[sequence])?;
        let match_length = add_excess(payload, match_lengths[sequence])? + MIN_MATCH;
        let offset = recent.resolve(offset_value(offset_code, &mut extra_bits)?);
        output.copy(literal_length, match_length, offset)?;
    }
    output.finish()
}

/// A length of 255 goes on in the next excess length.
fn add_excess(payload: &mut Payload, length: u8) -> Result<usize, Fault> {
    Ok(usize::from(length) + if length == 255 { payload.varint()? } else { 0 })
}

fn offset_value(code: u8, extra_bits: &mut BitField) -> Result<usize, Fault> {
    Ok(match extra_bits_of(code)? {
        0 => usize::from(code),
        count => ((1 << count) + extra_bits.value(count)?) * 8 + usize::from(code) % 8,
    })
}

/// The last three offsets, the latest first.
struct RecentOffsets([usize; 3]);

impl RecentOffsets {
    /// The offset that `value` stands for, which is then the latest.
    fn resolve(&mut self, value: usize) -> usize {
        let [first, second, third] = self.0;
        self.0 = match value {
            0 => [first, second, third],
            1 => [second, first, third],
            2 => [third, first, second],
            _ => [value - 2, first, second],
        };
        self.0[0]
    }
}
