//! The fields of a far block's payload.

use super::copies;
use crate::archive::format::field::take_number;
use crate::archive::format::frame::BlockFields;
use crate::archive::format::payload::{Block, MAX_EXCESS, PayloadEncoder};
use crate::block::BlockKind;
use crate::checksum::crc32c_with;
use crate::entropy::{Full, Sink, Source, StreamEncoder};
use crate::error::{Error, Fault};
use crate::matching::far::{SourceName, Split};
use crate::options::Window;

/// The window, and the kind, the two lengths and the checksum of the fresh bytes.
const FRONT_LEN: usize = 12;
/// A source's distance and checksum.
const SOURCE_LEN: usize = 12;
/// Is added to the kind of the fresh bytes, if copies may repeat the block's own data.
const OWN_DATA: u8 = 16;

/// Codes `input`, which is all fresh unless it has a `split` and the fresh bytes of that, at the
/// start of `room`. That holds `payload::room` bytes. Returns the fields for the head.
pub(crate) fn encode(
    input: &[u8],
    split: Option<(&Split, &[u8])>,
    window: Window,
    (blocks, streams): (&mut PayloadEncoder, &mut StreamEncoder),
    room: &mut [u8],
) -> Result<BlockFields, Error> {
    let (front, rest) = room.split_at_mut(FRONT_LEN);
    let fresh = match split.map_or(input, |(_, fresh)| fresh) {
        [] => BlockFields::default(),
        bytes => blocks.encode(bytes, rest)?,
    };
    let flag = if split.is_some_and(|(split, _)| split.copies_own_data()) { OWN_DATA } else { 0 };
    (front[0], front[1]) = (window.log(), fresh.kind + flag);
    front[2..5].copy_from_slice(&fresh.data_len.to_le_bytes()[..3]);
    front[5..8].copy_from_slice(&fresh.payload_len.to_le_bytes()[..3]);
    front[8..].copy_from_slice(&fresh.data_checksum.to_le_bytes());

    let start = FRONT_LEN + fresh.payload_len;
    let mut sink = Sink::new(&mut room[start..], input.len() + MAX_EXCESS - start);
    if let Some((split, _)) = split {
        put_copies(split, streams, &mut sink).expect("a copy and its source take under 32 bytes");
    }
    let payload_len = start + sink.len();
    Ok(BlockFields {
        kind: BlockKind::Far as u8,
        data_len: input.len(),
        payload_len,
        data_checksum: split.map_or(fresh.data_checksum, |_| crc32c_with(blocks.kernel, input)),
        payload_checksum: crc32c_with(blocks.kernel, &room[..payload_len]),
    })
}

fn put_copies(split: &Split, streams: &mut StreamEncoder, sink: &mut Sink<'_>) -> Result<(), Full> {
    sink.put_varint(split.sources.len())?;
    for source in &split.sources {
        sink.put(&source.distance.to_le_bytes())?;
        sink.put(&source.checksum.to_le_bytes())?;
    }
    copies::encode(
        &split.copies,
        split.sources.len() + usize::from(split.copies_own_data()),
        streams,
        sink,
    )
}

/// Each far block repeats the header's window, for when the header is lost.
pub(crate) fn stated_window(payload: &[u8]) -> Option<Window> {
    Window::from_log(*payload.first()?)
}

/// A payload that has passed its checksum, taken apart but not decoded.
pub(crate) struct FarPayload<'a> {
    pub window: Window,
    /// The fresh bytes as a block of their own, unless there are none.
    pub fresh: Option<(Block, &'a [u8])>,
    pub sources: Vec<SourceName>,
    /// Whether the block's own data is one more source, after those.
    pub copies_own_data: bool,
    /// The list of copies, which is empty if all bytes are fresh.
    pub copies: &'a [u8],
}

impl<'a> FarPayload<'a> {
    pub fn parse(block: &Block, payload: &'a [u8]) -> Result<Self, Error> {
        let fault = |fault| block.fault(fault);
        let mut input = Source::new(payload);
        let front = &mut &input.take(FRONT_LEN).map_err(fault)?[1..];
        let window = stated_window(payload).filter(|&window| block.header.window == Some(window));
        let window = window.ok_or(fault(Fault::WrongWindow))?;
        let kind = take_number(front, 1) as u8;
        let copies_own_data = kind & OWN_DATA != 0;
        let fields = BlockFields {
            kind: kind & !OWN_DATA,
            data_len: take_number(front, 3) as usize,
            payload_len: take_number(front, 3) as usize,
            data_checksum: take_number(front, 4) as u32,
            payload_checksum: 0,
        };
        let fresh = match fields == BlockFields::default() {
            true => None,
            false => Some((block.inner(fields)?, input.take(fields.payload_len).map_err(fault)?)),
        };
        let sources = match fields.data_len < block.fields.data_len {
            true => take_sources(&mut input, block.start).map_err(fault)?,
            false if copies_own_data => return Err(fault(Fault::BadCopy)),
            false if input.rest().is_empty() => Vec::new(),
            false => return Err(fault(Fault::PayloadTooLong)),
        };
        Ok(Self { window, fresh, sources, copies_own_data, copies: input.rest() })
    }
}

/// For a block that begins at `start` in its archive's original.
fn take_sources(input: &mut Source<'_>, start: u64) -> Result<Vec<SourceName>, Fault> {
    let count = input.varint()?;
    let names = input.take(count * SOURCE_LEN)?.chunks(SOURCE_LEN).map(|mut bytes| {
        let (distance, checksum) = (take_number(&mut bytes, 8), take_number(&mut bytes, 4) as u32);
        (1..=start).contains(&distance).then_some(SourceName { distance, checksum })
    });
    names.collect::<Option<_>>().ok_or(Fault::BadSource)
}
