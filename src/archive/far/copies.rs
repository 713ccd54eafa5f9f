//! The list of a block's copies, to and from its bytes.
//!
//! A copy is four numbers. Each of the four has a stream of codes, and all share the extra bits.

use crate::archive::format::field::checksums_agree;
use crate::archive::format::numbers::{ExtraReader, ExtraWriter, MAX_CODE, extra_len};
use crate::checksum::crc32c;
use crate::entropy::{Full, Sink, Source, StreamDecoder, StreamEncoder};
use crate::error::Fault;
use crate::matching::far::{FarCopy, MIN_COPY_LEN};

const FIELDS: usize = 4;

/// Where the latest copy from each source ended. An edited repeat goes on from near there.
struct Cursors(Vec<u32>);

impl Cursors {
    fn new(sources: usize) -> Self {
        Self(vec![0; 1 + sources])
    }

    fn encode(&mut self, copy: FarCopy) -> [u32; FIELDS] {
        let cursor = &mut self.0[copy.source as usize];
        let step = copy.from as i32 - std::mem::replace(cursor, copy.from + copy.len) as i32;
        [copy.gap, copy.len - MIN_COPY_LEN as u32, copy.source, (step << 1 ^ step >> 31) as u32]
    }

    fn decode(&mut self, [gap, len, source, step]: [u32; FIELDS]) -> Option<FarCopy> {
        let cursor = self.0.get_mut(source as usize)?;
        let from = cursor.checked_add_signed((step >> 1) as i32 ^ -((step & 1) as i32))?;
        let len = len + MIN_COPY_LEN as u32;
        *cursor = from.checked_add(len)?;
        Some(FarCopy { gap, len, source, from })
    }
}

/// Writes `copies`, of which there are some, from a block with so many `sources` beside its fresh bytes.
pub(super) fn encode(
    copies: &[FarCopy],
    sources: usize,
    streams: &mut StreamEncoder,
    sink: &mut Sink<'_>,
) -> Result<(), Full> {
    let (mut cursors, mut extra) = (Cursors::new(sources), ExtraWriter::default());
    let mut codes = vec![0; FIELDS * copies.len()];
    for (index, &copy) in copies.iter().enumerate() {
        for (field, number) in cursors.encode(copy).into_iter().enumerate() {
            codes[field * copies.len() + index] = extra.put(number.into());
        }
    }
    sink.put_varint(copies.len())?;
    sink.put(&checksum(copies).to_le_bytes())?;
    codes.chunks(copies.len()).try_for_each(|stream| streams.encode(stream, sink))?;
    sink.put(&extra.finish())
}

/// Reads a list that fills `bytes`, for a block that has `copied_len` bytes from copies.
pub(super) fn decode(
    bytes: &[u8],
    sources: usize,
    copied_len: usize,
    streams: &mut StreamDecoder,
) -> Result<Vec<FarCopy>, Fault> {
    let mut input = Source::new(bytes);
    let count = input.varint()?;
    if !(1..=copied_len / MIN_COPY_LEN).contains(&count) {
        return Err(Fault::BadLength);
    }
    let expected = u32::from_le_bytes(input.take(4)?.try_into().expect("four bytes"));
    let mut codes = vec![0; FIELDS * count];
    codes.chunks_mut(count).try_for_each(|stream| streams.decode(&mut input, stream))?;
    if codes.iter().any(|&code| code > MAX_CODE) {
        return Err(Fault::BadCopy);
    }
    let extra_bits = codes.iter().map(|&code| extra_len(code) as usize).sum();
    let (mut cursors, mut extra) =
        (Cursors::new(sources), ExtraReader::new(input.bits(extra_bits)?));
    if !input.rest().is_empty() {
        return Err(Fault::PayloadTooLong);
    }
    let copies = (0..count).map(|index| {
        cursors.decode(std::array::from_fn(|field| extra.take(codes[field * count + index]) as u32))
    });
    let copies: Option<Vec<_>> = copies.collect();
    copies.filter(|copies| checksums_agree(expected, checksum(copies))).ok_or(Fault::BadCopy)
}

/// It stands in for the data checksum where only part of a block is put together.
fn checksum(copies: &[FarCopy]) -> u32 {
    let fields =
        |copy: &FarCopy| [copy.gap, copy.len, copy.source, copy.from].map(u32::to_le_bytes);
    crc32c(Vec::from_iter(copies.iter().map(fields)).as_flattened().as_flattened())
}
