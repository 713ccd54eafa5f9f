//! Transforms 5 and 9: records.

mod arrays;
mod lists;
mod numbers;
mod times;

use std::collections::VecDeque;

use crate::error::Fault;
use crate::reference::decode::fields::Payload;
use crate::reference::decode::{lz, stream};

/// Transform 5: decodes the body of a part of `length` bytes onto the end of `block`.
pub(super) fn decode(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    decode_body(payload, length, false, block)
}

/// The same for transform 9.
pub(super) fn decode_extended(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    decode_body(payload, length, true, block)
}

fn decode_body(
    payload: &mut Payload,
    length: usize,
    is_extended: bool,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    let has_origins = if is_extended { payload.byte()? } else { 0 };
    require(has_origins <= 1, Fault::BadMode)?;
    let terminator = payload.byte()?;
    let (heap, pool, arrays) = Default::default();
    let [strings, integers, origins] = [(4 * length).min(393_216); 3].map(Budget);
    let text = Budget((24 * length).min(1 << 22));
    let mut part = Part {
        payload,
        is_extended,
        strings,
        integers,
        origins,
        text,
        terminator,
        heap,
        pool,
        arrays,
    };
    let heap_length = part.payload.varint()?;
    part.text.take(heap_length)?;
    part.heap = part.chunks(heap_length)?.into();
    let pool_length = part.payload.varint()?;
    require(pool_length <= part.integers.0, Fault::BadLength)?;
    part.pool = part.chunks(pool_length)?.into();
    let record_count = part.payload.varint()?;
    let origin_count = record_count * usize::from(has_origins);
    part.origins.take(origin_count)?;
    let records = part.table(record_count, 0, &Vec::from_iter(0..origin_count), length)?;
    require(part.heap.is_empty() && part.pool.is_empty(), Fault::BadLength)?;
    records.iter().for_each(|record| block.extend(record.iter()));
    Ok(())
}

/// What the lists and arrays of one part share.
struct Part<'a, 'b> {
    payload: &'a mut Payload<'b>,
    /// Whether it is of transform 9.
    is_extended: bool,
    strings: Budget,
    integers: Budget,
    origins: Budget,
    text: Budget,
    terminator: u8,
    /// What is left of them.
    heap: VecDeque<u8>,
    pool: VecDeque<u8>,
    /// All so far.
    arrays: Vec<Rows<i64>>,
}

/// The items of an array or a column, and their origins. Those are empty if it has none.
struct Rows<T> {
    items: Vec<T>,
    origins: Vec<usize>,
}

/// How far back an array or a column stands, and how its rows are paired.
#[derive(Clone, Copy)]
enum Link {
    ByRow(usize),
    Preceding(usize),
    Following(usize),
}

impl Link {
    /// The item that goes with each of `n` rows, which have these `origins`.
    fn follow<T: Clone>(
        self,
        earlier: &[Rows<T>],
        n: usize,
        origins: &[usize],
    ) -> Result<Vec<T>, Fault> {
        let (Self::ByRow(back) | Self::Preceding(back) | Self::Following(back)) = self;
        require(back >= 1 && back <= earlier.len(), Fault::BadOffset)?;
        let other = &earlier[earlier.len() - back];
        if let Self::ByRow(_) = self {
            return other.items.get(..n).map(<[_]>::to_vec).ok_or(Fault::BadOffset);
        }
        require(!origins.is_empty() && !other.origins.is_empty(), Fault::BadOffset)?;
        let row = |&own: &usize| match self {
            Self::Preceding(_) => other.origins.partition_point(|&origin| origin <= own).max(1) - 1,
            _ => other.origins.partition_point(|&origin| origin < own).min(other.items.len() - 1),
        };
        Ok(origins.iter().map(|own| other.items[row(own)].clone()).collect())
    }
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
            if self.is_extended && head < 2 {
                let count = self.payload.varint()?;
                require(
                    (1..=1 << 18).contains(&count) && count <= length - bytes.len(),
                    Fault::BadLength,
                )?;
                bytes.extend(if head == 0 { self.by_context(count)? } else { self.tuples(count)? });
                continue;
            }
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

    fn by_context(&mut self, m: usize) -> Result<Vec<u8>, Fault> {
        let count = usize::from(self.payload.byte()?);
        let listed = self.payload.bytes(count)?.to_vec();
        let (mut streams, mut left) = (Vec::new(), Budget(m));
        for _ in 0..=count {
            let length = self.payload.varint()?;
            left.take(length)?;
            streams.push(stream::decode_extended(self.payload, length)?.into_iter());
        }
        let mut bytes = Vec::new();
        while bytes.len() < m {
            let previous = bytes.last().unwrap_or(&0);
            let stream = listed.iter().rposition(|byte| byte == previous).unwrap_or(count);
            bytes.push(streams[stream].next().ok_or(Fault::BadLength)?);
        }
        Ok(bytes)
    }

    fn tuples(&mut self, m: usize) -> Result<Vec<u8>, Fault> {
        let (width, radix) = (usize::from(self.payload.byte()?), usize::from(self.payload.byte()?));
        require((1..=8).contains(&width) && radix >= 1, Fault::BadLength)?;
        let letters = self.payload.bytes(radix)?.to_vec();
        let mut bytes = Vec::new();
        for symbol in stream::decode_extended(self.payload, m.div_ceil(width))? {
            let mut rest = usize::from(symbol);
            for _ in 0..width {
                bytes.push(letters[rest % radix]);
                rest /= radix;
            }
        }
        bytes.truncate(m);
        Ok(bytes)
    }

    fn link(&mut self) -> Result<Link, Fault> {
        Ok(match self.payload.varint()? {
            0 if self.is_extended => match self.payload.varint()? {
                both if both % 2 == 0 => Link::Preceding(both / 2),
                both => Link::Following(both / 2),
            },
            back => Link::ByRow(back),
        })
    }

    /// A length of one byte, at most `longest`, and so many bytes.
    fn short_text(&mut self, longest: usize) -> Result<Vec<u8>, Fault> {
        let length = usize::from(self.payload.byte()?);
        require(length <= longest, Fault::BadLength)?;
        Ok(self.payload.bytes(length)?.to_vec())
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
