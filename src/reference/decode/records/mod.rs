//! Transform 5: records.

mod arrays;
mod lists;
mod numbers;

use std::collections::VecDeque;

use crate::error::Fault;
use crate::reference::decode::fields::Payload;
use crate::reference::decode::{lz, stream};

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub(super) fn decode(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    let terminator = payload.byte()?;
    let (heap, pool, arrays) = Default::default();
    let [strings, integers] = [(4 * length).min(393_216); 2].map(Budget);
    let text = Budget((24 * length).min(1 << 22));
    let mut part = Part { payload, strings, integers, text, terminator, heap, pool, arrays };
    let heap_length = part.payload.varint()?;
    part.text.take(heap_length)?;
    part.heap = part.chunks(heap_length)?.into();
    let pool_length = part.payload.varint()?;
    require(pool_length <= part.integers.0, Fault::BadLength)?;
    part.pool = part.chunks(pool_length)?.into();
    let record_count = part.payload.varint()?;
    let records = part.table(record_count, 0, length)?;
    require(part.heap.is_empty() && part.pool.is_empty(), Fault::BadLength)?;
    records.iter().for_each(|record| block.extend(record.iter()));
    Ok(())
}

/// What the lists and arrays of one part share.
struct Part<'a, 'b> {
    payload: &'a mut Payload<'b>,
    strings: Budget,
    integers: Budget,
    text: Budget,
    terminator: u8,
    /// What is left of them.
    heap: VecDeque<u8>,
    pool: VecDeque<u8>,
    /// All so far.
    arrays: Vec<Vec<i64>>,
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

/// How much of something the part may still hold.
struct Budget(usize);

impl Budget {
    fn take(&mut self, amount: usize) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(amount).ok_or(Fault::BadLength)?;
        Ok(())
    }
}

impl Part<'_, '_> {
    fn chunks(&mut self, length: usize) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let head = self.payload.varint()?;
            let count = head / 2;
            require(
                (1..=1 << 20).contains(&count) && count <= length - bytes.len(),
                Fault::BadLength,
            )?;
            match head % 2 {
                0 => bytes.extend(stream::decode_extended(self.payload, count)?),
                _ => lz::decode(self.payload, count, &mut bytes)?,
            }
        }
        Ok(bytes)
    }

    fn wide(&mut self) -> Result<i64, Fault> {
        let size = usize::from(self.payload.byte()?);
        require(size <= 8, Fault::BadLength)?;
        let folded =
            self.payload.bytes(size)?.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte));
        let half = (folded / 2) as i64;
        Ok(if folded % 2 == 0 { half } else { -half - 1 })
    }
}
