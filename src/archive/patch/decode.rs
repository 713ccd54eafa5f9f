//! Putting a patch block together: first all that it takes from the old data, then the rest.

use super::streams::{self, COUNT, ID_LEN, Reader, Sequence, Source, stated_old};
use crate::archive::format::frame::BlockFields;
use crate::archive::format::payload::{Block, PayloadDecoder};
use crate::checksum::crc32c_with;
use crate::entropy;
use crate::error::{Error, Fault};
use crate::options::OldData;
use crate::pipeline::{Buffer, ensure_available};

/// So many transfers are sorted and read at a time. It bounds their memory.
const MAX_TRANSFERS: usize = 128 << 10;
/// Short transfers within so many bytes of the old data share one read.
const SPAN_LEN: usize = 64 << 10;
/// Reading so many bytes that are not needed costs about as much as another read.
const MAX_WASTE: u64 = 4 << 10;

/// A stretch of the old data that goes to `at` in the block.
#[derive(Clone, Copy)]
struct Transfer {
    from: u64,
    at: u32,
    len: u32,
}

impl Transfer {
    fn end(self) -> u64 {
        self.from + u64::from(self.len)
    }
}

/// Decodes the blocks of patches on one thread.
pub(crate) struct PatchDecoder {
    pub old: Option<OldData>,
    streams: Buffer,
    transfers: Vec<Transfer>,
    span: Buffer,
}

impl PatchDecoder {
    pub fn new(old: Option<OldData>) -> Self {
        Self { old, streams: Buffer::default(), transfers: Vec::new(), span: Buffer::default() }
    }

    /// The most that one takes for a block of `len` bytes, beside its payload decoder.
    pub fn memory(len: usize) -> u64 {
        (streams::max_total_len(len) + len.min(MAX_TRANSFERS) * size_of::<Transfer>() + SPAN_LEN)
            as u64
    }

    /// Decodes a checked `payload` into all of `output`, and checks the result.
    pub fn decode(
        &mut self,
        block: &Block,
        payload: &[u8],
        payloads: &mut PayloadDecoder,
        output: &mut [u8],
    ) -> Result<(), Error> {
        let fault = |fault| block.fault(fault);
        let id = stated_old(payload).ok_or(fault(Fault::PayloadTooShort))?;
        let old = OldData::require(self.old.as_ref(), id)?;
        let mut input = entropy::Source::new(&payload[ID_LEN..]);
        let streams = decode_streams(block, &mut input, payloads, &mut self.streams)?;
        let extra = Reader::extra_bits(streams).and_then(|bits| input.bits(bits)).map_err(fault)?;
        if !input.rest().is_empty() {
            return Err(fault(Fault::PayloadTooLong));
        }
        let data_len = output.len();
        let reader = || Reader::new(streams, extra, data_len, id.len);

        ensure_available((streams[0].len().min(MAX_TRANSFERS) * 2 * size_of::<Transfer>()) as u64)?;
        let (mut sequences, transfers) = (reader(), &mut self.transfers);
        transfers.clear();
        while let Some(sequence) = sequences.next().map_err(fault)? {
            if transfers.len() == MAX_TRANSFERS {
                read_all(transfers, old, &mut self.span, output)?;
            }
            add_transfer(transfers, &sequence);
        }
        let tail = sequences.finish().map_err(fault)?;
        read_all(transfers, old, &mut self.span, output)?;

        let mut sequences = reader();
        while let Some(Sequence { at, gap, len, source }) = sequences.next().map_err(fault)? {
            match source {
                Source::Edit(_) => streams::add(&mut output[at..], gap),
                Source::Old(_) | Source::Own(_) => output[at..][..gap.len()].copy_from_slice(gap),
            }
            if let Source::Own(from) = source {
                output.copy_within(from..from + len, at + gap.len());
            }
        }
        output[data_len - tail.len()..].copy_from_slice(tail);
        block.check_data(crc32c_with(payloads.kernel, output))
    }
}

/// Decodes the streams into `buffer`, end to end.
fn decode_streams<'a>(
    block: &Block,
    input: &mut entropy::Source<'_>,
    payloads: &mut PayloadDecoder,
    buffer: &'a mut Buffer,
) -> Result<[&'a [u8]; COUNT], Error> {
    let fault = |fault| block.fault(fault);
    let (mut coded, mut total_len) = ([None; COUNT], 0);
    for stream in &mut coded {
        let data_len = input.varint().map_err(fault)?;
        total_len += data_len;
        if data_len > 0 {
            let (kind, payload_len) =
                (input.byte().map_err(fault)?, input.varint().map_err(fault)?);
            let inner =
                block.inner(BlockFields { kind, data_len, payload_len, ..Default::default() })?;
            *stream = Some((inner, input.take(payload_len).map_err(fault)?));
        }
    }
    if total_len > streams::max_total_len(block.fields.data_len) {
        return Err(fault(Fault::BadLength));
    }
    let (mut rest, mut streams) = (buffer.reset(total_len)?, [&[][..]; COUNT]);
    for (stream, coded) in streams.iter_mut().zip(coded) {
        let Some((inner, payload)) = coded else { continue };
        let bytes = rest.split_off_mut(..inner.fields.data_len).expect("the total has room");
        inner.decode_unchecked(payloads, payload, bytes)?;
        *stream = bytes;
    }
    Ok(streams)
}

/// Notes what `sequence` takes from the old data. If that is in line with the transfer before it,
/// that one grows: the bytes between them are overwritten later.
#[inline(always)]
fn add_transfer(transfers: &mut Vec<Transfer>, sequence: &Sequence<'_>) {
    let &Sequence { at, gap, len, source } = sequence;
    let (from, at, len) = match source {
        Source::Old(from) => (from, (at + gap.len()) as u32, len as u32),
        Source::Edit(from) => (from, at as u32, (gap.len() + len) as u32),
        Source::Own(_) => return,
    };
    match transfers.last_mut() {
        Some(last) if last.from + u64::from(at - last.at) == from => last.len = at + len - last.at,
        _ => transfers.push(Transfer { from, at, len }),
    }
}

/// Carries out and forgets `transfers`, in the order of the old data: an archive's blocks are then
/// decoded once each.
fn read_all(
    transfers: &mut Vec<Transfer>,
    old: &OldData,
    span: &mut Buffer,
    output: &mut [u8],
) -> Result<(), Error> {
    transfers.sort_unstable_by_key(|transfer| transfer.from);
    let mut rest = &transfers[..];
    while let [first, others @ ..] = rest {
        let mut end = first.end();
        let sharing = others.iter().take_while(|next| {
            let shares =
                next.from <= end + MAX_WASTE && end.max(next.end()) - first.from <= SPAN_LEN as u64;
            end = if shares { end.max(next.end()) } else { end };
            shares
        });
        let group;
        (group, rest) = rest.split_at(1 + sharing.count());
        if let [only] = group {
            old.read_at(only.from, &mut output[only.at as usize..][..only.len as usize])?;
            continue;
        }
        let bytes = &mut span.reset(SPAN_LEN)?[..(end - first.from) as usize];
        old.read_at(first.from, bytes)?;
        for &Transfer { from, at, len } in group {
            let source = &bytes[(from - first.from) as usize..][..len as usize];
            output[at as usize..][..source.len()].copy_from_slice(source);
        }
    }
    transfers.clear();
    Ok(())
}
