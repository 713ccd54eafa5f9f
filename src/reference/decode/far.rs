//! The blocks of a long archive: fresh bytes, and copies of fresh bytes.

use std::collections::VecDeque;

use super::fields::Payload;
use super::input::checksum_holds;
use super::stream;
use crate::checksum::crc32c;
use crate::error::Fault;

const SHORTEST_COPY: usize = 32;

/// The blocks that the next one may copy from, latest first.
#[derive(Default)]
pub(super) struct Window(VecDeque<Earlier>);

struct Earlier {
    offset: u64,
    fresh: Vec<u8>,
    checksum: u32,
}

impl Window {
    /// Adds a block, and keeps those that less than `size` of weight has followed.
    pub(super) fn add(&mut self, offset: u64, fresh: Vec<u8>, size: u64) {
        self.0.push_front(Earlier { offset, checksum: crc32c(&fresh), fresh });
        let mut followed_by = 0;
        self.0.retain(|block| {
            let stays = followed_by < size;
            followed_by += block.fresh.len().max(1024) as u64;
            stays
        });
    }

    /// Reads the sources of the block at `offset`, and gives their fresh bytes.
    pub(super) fn sources(&self, payload: &mut Payload, offset: u64) -> Result<Vec<&[u8]>, Fault> {
        let mut sources = Vec::new();
        for _ in 0..payload.varint()? {
            let (distance, checksum) = (number(payload, 8)?, number(payload, 4)? as u32);
            let source = self.0.iter().find(|block| offset - block.offset == distance);
            let source = source.filter(|block| checksum_holds(checksum, block.checksum));
            sources.push(&source.ok_or(Fault::BadSource)?.fresh[..]);
        }
        Ok(sources)
    }
}

/// A little-endian number of `size` bytes.
pub(super) fn number(payload: &mut Payload, size: usize) -> Result<u64, Fault> {
    Ok(payload.bytes(size)?.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte)))
}

/// Reads the copies of a block of `length` bytes, and gives those bytes.
pub(super) fn apply_copies(
    payload: &mut Payload,
    length: usize,
    fresh: &[u8],
    earlier: &[&[u8]],
    copies_own_data: bool,
) -> Result<Vec<u8>, Fault> {
    let count = payload.varint()?;
    if count == 0 || count * SHORTEST_COPY > length - fresh.len() {
        return Err(Fault::BadLength);
    }
    let stated_checksum = number(payload, 4)? as u32;
    let numbers = read_numbers(payload, count)?;

    let sources = [&[fresh], earlier].concat();
    let mut cursors = vec![0_usize; sources.len() + usize::from(copies_own_data)];
    let (mut block, mut unused, mut summed) = (Vec::new(), fresh, Vec::new());
    for [gap, extra_length, source, step] in numbers {
        let copy_length = SHORTEST_COPY + extra_length;
        let cursor = cursors.get_mut(source).ok_or(Fault::BadCopy)?;
        let from = match step % 2 {
            0 => *cursor + step / 2,
            _ => cursor.checked_sub(step.div_ceil(2)).ok_or(Fault::BadCopy)?,
        };
        *cursor = from + copy_length;
        if block.len() + gap + copy_length > length {
            return Err(Fault::BadSequences);
        }
        block.extend(unused.split_off(..gap).ok_or(Fault::BadSequences)?);
        let source_bytes = sources.get(source).copied().unwrap_or(&block);
        let copy = source_bytes.get(from..*cursor).ok_or(Fault::BadCopy)?.to_vec();
        block.extend(copy);
        summed.extend([gap, copy_length, source, from].map(|field| (field as u32).to_le_bytes()));
    }
    block.extend(unused);
    if !checksum_holds(stated_checksum, crc32c(summed.as_flattened())) {
        return Err(Fault::BadCopy);
    }
    if block.len() == length { Ok(block) } else { Err(Fault::BadSequences) }
}

/// Reads the four streams of codes and their extra bits.
fn read_numbers(payload: &mut Payload, count: usize) -> Result<Vec<[usize; 4]>, Fault> {
    let mut streams = Vec::new();
    for _ in 0..4 {
        streams.push(stream::decode(payload, count)?);
    }
    let mut extra = payload.peek_bits();
    let mut numbers = vec![[0; 4]; count];
    for (copy, fields) in numbers.iter_mut().enumerate() {
        for (field, codes) in fields.iter_mut().zip(&streams) {
            *field = match usize::from(codes[copy]) {
                code @ 0..8 => code,
                code @ 8..100 => {
                    let bits = code / 4 - 1;
                    ((4 + code % 4) << bits) + extra.value(bits)?
                }
                _ => return Err(Fault::BadCopy),
            };
        }
    }
    payload.bit_field(extra.position())?;
    Ok(numbers)
}
