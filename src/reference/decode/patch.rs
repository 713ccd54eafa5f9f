//! The blocks of a patch: new bytes, and copies from the old data and from the block itself.

use super::fields::{BitField, Payload};
use crate::error::{Error, Fault};
use crate::options::OldData;

/// What goes wrong: the block's fault, or the old data's.
pub(super) enum Failure {
    Corrupt(Fault),
    Old(Error),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Corrupt(fault)
    }
}

/// Where a copy ended, in the old data and in the block.
#[derive(Clone, Copy, Default)]
struct Cursor {
    old: u64,
    at: u64,
}

/// Follows the tokens of a block of `length` bytes. `payload` has the extra bits.
pub(super) fn apply(
    streams: &[Vec<u8>; 6],
    payload: &mut Payload,
    old: &OldData,
    length: usize,
) -> Result<Vec<u8>, Failure> {
    let [mut tokens, mut gaps, mut lengths, mut steps, mut differences, mut fresh] =
        streams.each_ref().map(|stream| &stream[..]);
    let mut extra = payload.peek_bits();
    let (mut block, mut cursors, mut stray) = (Vec::new(), vec![Cursor::default(); 4], false);
    while let Some(&token) = tokens.split_off_first() {
        let is_edit = (16..32).contains(&token);
        let gap = match token {
            33.. => return Err(Fault::BadCopy.into()),
            _ if is_edit => u64::from(token) - 15,
            _ => number(&mut gaps, 32, &mut extra)?,
        };
        let has_step = token == 32 || (token < 16 && token % 2 == 1);
        let step = if has_step { number(&mut steps, 0, &mut extra)? } else { 0 };
        let step = step.checked_add(has_step.into()).ok_or(Fault::BadCopy)?;
        let copy_length = number(&mut lengths, 32, &mut extra)? + 1;
        let at = block.len() as u64 + gap;
        if at + copy_length > length as u64 {
            return Err(Fault::BadSequences.into());
        }
        let stream = if is_edit { &mut differences } else { &mut fresh };
        let gap_bytes = stream.split_off(..gap as usize).ok_or(Fault::BadSequences)?;

        if token == 32 {
            if step < copy_length || step > at {
                return Err(Fault::BadCopy.into());
            }
            block.extend(gap_bytes);
            block.extend_from_within((at - step) as usize..(at - step + copy_length) as usize);
            continue;
        }

        let (chosen, is_aligned) = if is_edit { (0, true) } else { (token / 4, token % 4 < 2) };
        let cursor = cursors[usize::from(chosen)];
        let base = if is_aligned { cursor.old.wrapping_add(at - cursor.at) } else { cursor.old };
        let distance = step.div_ceil(2);
        let start =
            if step % 2 == 0 { base.wrapping_add(distance) } else { base.wrapping_sub(distance) };
        if is_edit {
            let replaced = read(old, start.wrapping_sub(gap), gap)?;
            let mut carry = 0;
            for (&byte, &difference) in replaced.iter().zip(gap_bytes) {
                let sum = u32::from(byte) + u32::from(difference) + carry;
                block.push((sum % 256) as u8);
                carry = sum / 256;
            }
        } else {
            block.extend(gap_bytes);
        }
        block.extend(read(old, start, copy_length)?);

        let is_jump = distance >= 256;
        let dropped = match (is_jump, stray) {
            (false, _) => usize::from(chosen),
            (true, true) => 0,
            (true, false) => 3,
        };
        stray = copy_length < 64 && (is_jump || (dropped == 0 && stray));
        cursors.remove(dropped);
        cursors.insert(0, Cursor { old: start + copy_length, at: at + copy_length });
    }
    block.extend(fresh);
    if block.len() != length
        || [gaps, lengths, steps, differences].iter().any(|left| !left.is_empty())
    {
        return Err(Fault::BadSequences.into());
    }
    payload.bit_field(extra.position())?;
    Ok(block)
}

/// The number for the next of `codes`, of which the first `plain` stand for themselves.
fn number(codes: &mut &[u8], plain: u8, extra: &mut BitField) -> Result<u64, Fault> {
    let code = *codes.split_off_first().ok_or(Fault::BadSequences)?;
    match code.checked_sub(plain) {
        None | Some(..8) => Ok(code.into()),
        Some(252..) => Err(Fault::BadCopy),
        Some(code) => {
            let bits = code / 4 - 1;
            let mut value = u64::from(4 + code % 4) << bits;
            for place in 0..bits {
                value += (extra.value(1)? as u64) << place;
            }
            Ok(u64::from(plain) + value)
        }
    }
}

fn read(old: &OldData, start: u64, length: u64) -> Result<Vec<u8>, Failure> {
    if start.checked_add(length).is_none_or(|end| end > old.len()) {
        return Err(Fault::BadCopy.into());
    }
    let mut bytes = vec![0; length as usize];
    old.read_at(start, &mut bytes).map_err(Failure::Old)?;
    Ok(bytes)
}
