//! Filters 7, 8 and 10: machine code whose distances were turned into addresses.

use std::ops::Range;

use super::fields::Payload;
use crate::error::Fault;

const X86_64: u8 = 7;
const ARM64: u8 = 8;
const X86: u8 = 10;
pub(super) const NUMBERS: [u8; 3] = [X86_64, ARM64, X86];

pub(super) struct Filter {
    number: u8,
    range: Range<usize>,
    address: i64,
}

/// Reads the filters at the start of the payload of a block of `length` bytes.
pub(super) fn read(payload: &mut Payload, length: usize) -> Result<Vec<Filter>, Fault> {
    let mut filters: Vec<Filter> = Vec::new();
    while payload.0.first().is_some_and(|number| NUMBERS.contains(number)) {
        let number = payload.byte()?;
        let start = filters.last().map_or(0, |last| last.range.end) + payload.varint()?;
        let range = start..start + payload.varint()?;
        let address = payload.varint()? as i64;
        if range.is_empty() || range.end > length {
            return Err(Fault::BadLength);
        }
        filters.push(Filter { number, range, address });
    }
    Ok(filters)
}

impl Filter {
    pub(super) fn undo(&self, block: &mut [u8]) {
        let code = &mut block[self.range.clone()];
        if self.number == ARM64 { self.undo_arm64(code) } else { self.undo_x86(code) }
    }

    fn undo_x86(&self, code: &mut [u8]) {
        let mut at = 0;
        while at < code.len() {
            let operand = match code[at..] {
                [0xE8, ..] => at + 1,
                [0x88..=0x8F | 0xFF, next, ..] if self.number == X86_64 && next & 0xC7 == 5 => {
                    at + 2
                }
                _ => {
                    at += 1;
                    continue;
                }
            };
            at = operand + 4;
            let Some(bytes) = code[operand..].first_chunk_mut() else { return };
            let (value, limit) = (i64::from(i32::from_le_bytes(*bytes)), 1 << 24);
            if (-limit..limit).contains(&value) {
                let distance = value - (self.address + at as i64);
                *bytes = (((distance + limit).rem_euclid(2 * limit) - limit) as i32).to_le_bytes();
            }
        }
    }

    fn undo_arm64(&self, code: &mut [u8]) {
        for (bytes, address) in code.as_chunks_mut().0.iter_mut().zip((self.address..).step_by(4)) {
            let mut word = i64::from(u32::from_le_bytes(*bytes));
            if word >> 26 == 0b10_0101 {
                word = word >> 26 << 26 | (word - address / 4).rem_euclid(1 << 26);
            } else if word >> 24 & 0x9F == 0x90 {
                let page = (word >> 5) % (1 << 19) * 4 + (word >> 29) % 4;
                let distance = (page - address / 4096).rem_euclid(1 << 21);
                word = word & 0x9F00_001F | (distance / 4) << 5 | (distance % 4) << 29;
            }
            *bytes = (word as u32).to_le_bytes();
        }
    }
}
