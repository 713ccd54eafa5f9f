//! Indexing the old data, and coding a block against it.

use super::streams::{self, Writer};
use crate::archive::format::frame::BlockFields;
use crate::archive::format::payload::{self, MAX_EXCESS, PayloadEncoder};
use crate::block::BlockKind;
use crate::checksum::{crc32c_joined, crc32c_with};
use crate::entropy::{Full, Sink};
use crate::error::{Error, OldId};
use crate::level::Level;
use crate::matching::far::{AnchorList, DeltaMatcher, DeltaParams, OldIndex, Sampling};
use crate::options::{CompressOptions, OldData};
use crate::pipeline::{Buffer, Loaded, Needs, Pipeline, Stages, ensure_available};

/// So much of the old data is indexed at a time. It is a whole block of most archives.
const STRETCH_LEN: usize = 4 << 20;

const FAST: DeltaParams = DeltaParams {
    margin: 16 << 10,
    radius: (256, 8 << 10),
    stride: 8,
    hashed_len: 8,
    ways: 2,
    depth: 0,
    lookahead: 0,
    skip_log: 3,
    in_line: 22,
    byte_price: 52,
};
const THOROUGH: DeltaParams = DeltaParams {
    margin: 1 << 20,
    radius: (1 << 10, 32 << 10),
    stride: 4,
    hashed_len: 6,
    ways: 4,
    depth: 8,
    lookahead: 1,
    skip_log: 6,
    in_line: 26,
    byte_price: 56,
};
const BEST: DeltaParams = DeltaParams {
    margin: 16 << 20,
    radius: (2 << 10, 32 << 10),
    stride: 1,
    hashed_len: 5,
    depth: 128,
    lookahead: 2,
    skip_log: 8,
    in_line: u32::MAX,
    byte_price: 64,
    ..THOROUGH
};

fn params(level: Level) -> DeltaParams {
    match level.get() {
        ..=4 => FAST,
        5..=7 => THOROUGH,
        _ => BEST,
    }
}

/// The old data, ready to be matched against.
pub(crate) struct IndexedOld {
    data: OldData,
    id: OldId,
    index: OldIndex,
}

#[derive(Default)]
struct Stretch {
    offset: u64,
    bytes: Buffer,
    checksum: u32,
    anchors: AnchorList,
}

impl IndexedOld {
    /// What it takes once it is built.
    pub fn memory(data: &OldData, options: &CompressOptions) -> u64 {
        Sampling::new(data.len(), options.kernel).memory() + data.memory()
    }

    /// Reads all of `data` once, on the threads that `options` allow.
    pub fn new(data: &OldData, options: &CompressOptions) -> Result<Self, Error> {
        let (sampling, shared) =
            (Sampling::new(data.len(), options.kernel), Self::memory(data, options));
        let mut index =
            OldIndex::new(sampling).map_err(|_| Error::OutOfMemory { needed: shared })?;
        let (mut offset, mut checksum) = (0, 0);
        let mut pipeline = Pipeline::new(options.threads);
        pipeline
            .budget(Needs { shared, codec: 0, job: 2 * STRETCH_LEN as u64 }, options.max_memory);
        pipeline.run(Stages {
            new_codec: &|| (data, sampling, options.kernel),
            read: &mut |stretch: &mut Stretch| {
                let len = (data.len() - offset).min(STRETCH_LEN as u64);
                stretch.bytes.reset(len as usize)?;
                (stretch.offset, offset) = (offset, offset + len);
                Ok(match len {
                    0 => Loaded::Nothing,
                    _ if offset < data.len() => Loaded::Large,
                    _ => Loaded::Small,
                })
            },
            code: |(data, sampling, kernel), stretch| {
                data.read_at(stretch.offset, stretch.bytes.bytes_mut())?;
                stretch.checksum = crc32c_with(*kernel, stretch.bytes.bytes());
                ensure_available(stretch.bytes.len() as u64)?;
                sampling.find(stretch.bytes.bytes(), &mut stretch.anchors);
                Ok(())
            },
            write: &mut |stretch| {
                checksum = crc32c_joined(checksum, stretch.checksum, stretch.bytes.len() as u64);
                index.add(stretch.offset, &stretch.anchors);
                Ok(())
            },
        })?;
        Ok(Self { data: data.clone(), id: OldId { len: data.len(), checksum }, index })
    }
}

/// Codes the blocks of a patch on one thread.
pub(crate) struct PatchEncoder {
    level: Level,
    matcher: DeltaMatcher,
    writer: Writer,
    /// Where a stream is coded, before its length is known.
    scratch: Buffer,
    /// The longest block that the system is known to grant the memory for.
    proven_len: usize,
}

impl PatchEncoder {
    pub fn new(options: &CompressOptions) -> Self {
        let matcher = DeltaMatcher::new(params(options.level), options.kernel);
        let (writer, scratch, proven_len) = Default::default();
        Self { level: options.level, matcher, writer, scratch, proven_len }
    }

    /// The most that one takes for a block of `len` bytes, beside its payload encoder.
    pub fn memory(level: Level, len: usize) -> u64 {
        DeltaMatcher::memory(params(level), len)
            + (streams::max_total_len(len) + payload::room(len)) as u64
    }

    /// Codes a non-empty `input` at the start of `room`, which holds [`payload::room`] bytes. It is
    /// matched if it has an `offset` in the new data.
    pub fn encode(
        &mut self,
        (input, offset): (&[u8], Option<u64>),
        old: &IndexedOld,
        payloads: &mut PayloadEncoder,
        room: &mut [u8],
    ) -> Result<BlockFields, Error> {
        if input.len() > self.proven_len {
            ensure_available(Self::memory(self.level, input.len()) + payloads.memory(input.len()))?;
            self.proven_len = input.len();
        }
        let mut payload_len = Err(Full);
        if let Some(offset) = offset {
            let scratch = self.scratch.reset(payload::room(input.len()))?;
            let read = &mut |offset, buffer: &mut [u8]| old.data.read_at(offset, buffer);
            let measure = &mut |sample: &[u8]| Ok(payloads.encode(sample, scratch)?.payload_len);
            self.matcher.find((input, offset), &old.index, read, measure)?;
            self.writer.write(input, || self.matcher.copies(input));
            payload_len = self.put(old.id, input.len(), payloads, room)?;
        }
        if payload_len.is_err() {
            self.writer.write(input, std::iter::empty);
            payload_len = self.put(old.id, input.len(), payloads, room)?;
        }
        let payload_len = payload_len.expect("new bytes alone fit the format's caps");
        Ok(BlockFields {
            kind: BlockKind::Patch as u8,
            data_len: input.len(),
            payload_len,
            data_checksum: crc32c_with(payloads.kernel, input),
            payload_checksum: crc32c_with(payloads.kernel, &room[..payload_len]),
        })
    }

    /// Writes the payload for the writer's streams, and returns its length unless it breaks a cap.
    fn put(
        &mut self,
        id: OldId,
        data_len: usize,
        payloads: &mut PayloadEncoder,
        room: &mut [u8],
    ) -> Result<Result<usize, Full>, Error> {
        let total_len: usize = self.writer.streams.iter().map(Vec::len).sum();
        let mut fits =
            if total_len <= streams::max_total_len(data_len) { Ok(()) } else { Err(Full) };
        let mut sink = Sink::new(room, data_len + MAX_EXCESS);
        fits = fits
            .and_then(|()| sink.put(&id.len.to_le_bytes()))
            .and_then(|()| sink.put(&id.checksum.to_le_bytes()));
        for stream in &self.writer.streams {
            fits = fits.and_then(|()| sink.put_varint(stream.len()));
            if fits.is_ok() && !stream.is_empty() {
                let scratch = self.scratch.reset(payload::room(data_len))?;
                let BlockFields { kind, payload_len, .. } = payloads.encode(stream, scratch)?;
                fits = (sink.put(&[kind]))
                    .and_then(|()| sink.put_varint(payload_len))
                    .and_then(|()| sink.put(&scratch[..payload_len]));
            }
        }
        let extra = std::mem::take(&mut self.writer.extra).finish();
        Ok(fits.and_then(|()| sink.put(&extra)).map(|()| sink.len()))
    }
}
