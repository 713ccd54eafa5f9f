//! Chunks: the units in which the heap, the pool and long token arrays are coded. A chunk is one
//! Huffman-coded stream, goes through LZ77, or is rearranged first, whichever is shortest.

mod contexts;
mod tuples;

use std::ops::Range;

use self::contexts::Contexts;
use self::tuples::Alphabet;
use super::format::Revision;
use crate::entropy::{BIT, Full, Sink, Source, StreamDecoder, StreamEncoder, Tuning, byte_cost};
use crate::error::Fault;
use crate::kernels::{Kernel, LaneBuffer};
use crate::matching::{Matcher, Strategy};
use crate::transform::lz::{self, Packer, Prices, Unpacker};

/// The format's limit on a chunk.
const MAX_CHUNK_LEN: usize = 1 << 20;

/// The format's limit on a rearranged chunk, which a decoder holds twice.
const MAX_REARRANGED_LEN: usize = 256 << 10;

/// The heads of rearranged chunks. As heads of other chunks, they would mean no bytes.
const BY_CONTEXT: usize = 0;
const IN_TUPLES: usize = 1;

/// How hard a [`ChunkEncoder`] tries.
#[derive(Clone, Copy)]
pub struct ChunkEffort {
    /// The longest chunk. It bounds the memory for LZ77 sequences.
    pub longest: usize,
    /// Whether a plain stream is written out and compared when its estimate comes near.
    pub compares: bool,
    /// Fewer bytes are not rearranged, since finding out whether that pays takes too long.
    pub shortest_rearranged: usize,
    /// The percentage that contexts must save, since they decode a byte at a time.
    pub context_gain: usize,
}

/// On fewer bytes, the heads and code tables of LZ77 cost more than its matches save.
const SHORTEST_WITH_MATCHES: usize = 48;

/// Writes series of chunks, keeping its scratch memory from one to the next.
pub(super) struct ChunkEncoder {
    streams: StreamEncoder,
    strategy: Strategy,
    matcher: Matcher,
    packer: Packer,
    draft: LaneBuffer,
    effort: ChunkEffort,
}

impl ChunkEncoder {
    pub fn new(strategy: Strategy, tuning: Tuning, effort: ChunkEffort, kernel: Kernel) -> Self {
        Self {
            streams: StreamEncoder::new(kernel, tuning),
            strategy,
            matcher: Matcher::new::<Prices>(strategy, kernel),
            packer: Packer::new(kernel),
            draft: LaneBuffer::default(),
            effort,
        }
    }

    /// The most memory for the chunks of a text of `len` bytes: the matcher's tables, one chunk's
    /// sequences with their columns and streams, and its rearranged bytes with their counts.
    pub fn memory(&self, len: usize) -> usize {
        self.strategy.memory(2 * len) + 12 * (2 * len).min(self.effort.longest) + contexts::MEMORY
    }

    /// Writes `bytes` as one stream, which is not a chunk.
    pub fn stream(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<(), Full> {
        self.streams.encode_extended(bytes, sink)
    }

    /// Writes `bytes` as chunks. A new one starts at each of `cuts`, which are in order.
    pub fn chunks(
        &mut self,
        bytes: &[u8],
        cuts: &[usize],
        sink: &mut Sink<'_>,
    ) -> Result<Revision, Full> {
        self.matcher.start_block(bytes.len());
        let (mut start, mut revision) = (0, Revision::First);
        for &cut in cuts.iter().chain([&bytes.len()]) {
            while start < cut {
                let end =
                    start + (cut - start).div_ceil((cut - start).div_ceil(self.effort.longest));
                let written = sink.len();
                self.chunk(bytes, start..end, sink)?;
                revision = revision.max(self.rearrange(&bytes[start..end], written, sink)?);
                start = end;
            }
        }
        Ok(revision)
    }

    /// Replaces the chunk of `bytes`, which starts at `start`, by a rearranged one if that pays.
    fn rearrange(
        &mut self,
        bytes: &[u8],
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<Revision, Full> {
        /// The percentage that tuples must save, for the sake of older decoders.
        const TUPLE_GAIN: usize = 2;
        let (mut size, mut revision) = (sink.len() - start, Revision::First);
        // Contexts and tuples seldom halve a plain stream, and LZ77 may have done so already.
        if bytes.len() < self.effort.shortest_rearranged
            || (size as u64)
                < byte_cost(bytes).saturating_sub(BIT) * bytes.len() as u64 / (16 * BIT)
            || size < bytes.len() / 32
        {
            return Ok(revision);
        }
        for (head, gain) in [(IN_TUPLES, TUPLE_GAIN), (BY_CONTEXT, self.effort.context_gain)] {
            let limit = size - size * gain / 100;
            let mut rival =
                Sink::new(self.draft.padded(Sink::room(bytes.len())), limit.min(bytes.len()));
            let mut write = || {
                rival.put_varint(head).and_then(|()| rival.put_varint(bytes.len())).ok()?;
                match head {
                    IN_TUPLES => Alphabet::of(bytes)?.write(bytes, &mut self.streams, &mut rival),
                    _ => Contexts::of(bytes, limit)?.write(bytes, &mut self.streams, &mut rival),
                }
                .ok()
            };
            if write().is_some() {
                (size, revision) = (rival.len(), Revision::Second);
                sink.rewind(start);
                sink.put(rival.into_written())?;
            }
        }
        Ok(revision)
    }

    fn chunk(&mut self, all: &[u8], chunk: Range<usize>, sink: &mut Sink<'_>) -> Result<(), Full> {
        let (bytes, start) = (&all[chunk.clone()], sink.len());
        let draft = self.draft(all, chunk);
        // The plain stream's size is only estimated, and badly so if one byte dominates. Then, and
        // near a tie, it is written out and compared.
        let may_lose = |(size, plain)| {
            size > plain
                || self.effort.compares && (size > plain - plain / 8 || plain < bytes.len() / 4)
        };
        if draft.is_none_or(may_lose) {
            let plain = sink.put_varint(2 * bytes.len()).and_then(|()| self.stream(bytes, sink));
            if draft.is_none_or(|(size, _)| plain.is_ok() && sink.len() - start <= size + 2) {
                return plain;
            }
        }
        let size = draft.map_or(0, |(size, _)| size);
        sink.rewind(start);
        sink.put_varint(2 * bytes.len() + 1)?;
        sink.put(&self.draft.padded(size)[..size])
    }

    /// Leaves the LZ77 form of a chunk in `draft`. Returns its size, and about that of a stream.
    fn draft(&mut self, all: &[u8], chunk: Range<usize>) -> Option<(usize, usize)> {
        let bytes = &all[chunk.clone()];
        if bytes.len() < SHORTEST_WITH_MATCHES {
            return None;
        }
        let byte_cost = byte_cost(bytes);
        let sequences = self.matcher.parse(all, chunk, byte_cost);
        if sequences.is_empty() {
            return None;
        }
        let mut sink = Sink::new(self.draft.padded(Sink::room(bytes.len())), bytes.len());
        self.packer.encode(bytes, sequences, &mut self.streams, &mut sink).ok()?;
        Some((sink.len(), (byte_cost * bytes.len() as u64 / (8 * BIT)) as usize))
    }
}

/// Reads streams and series of chunks, with the decoders that other transforms use too.
pub(super) struct ChunkDecoder<'a> {
    pub streams: &'a mut StreamDecoder,
    pub lz: &'a mut Unpacker,
    pub revision: Revision,
}

impl ChunkDecoder<'_> {
    pub fn stream(&mut self, source: &mut Source<'_>, out: &mut [u8]) -> Result<(), Fault> {
        self.streams.decode_extended(source, out)
    }

    pub fn chunks(&mut self, source: &mut Source<'_>, out: &mut [u8]) -> Result<(), Fault> {
        let mut start = 0;
        while start < out.len() {
            let head = source.varint()?;
            if head <= IN_TUPLES && self.revision == Revision::Second {
                let len = source.varint()?;
                if !(1..=MAX_REARRANGED_LEN.min(out.len() - start)).contains(&len) {
                    return Err(Fault::BadLength);
                }
                let decode = if head == BY_CONTEXT { contexts::decode } else { tuples::decode };
                decode(source, self.streams, &mut out[start..start + len])?;
                start += len;
                continue;
            }
            if !(1..=MAX_CHUNK_LEN.min(out.len() - start)).contains(&(head / 2)) {
                return Err(Fault::BadLength);
            }
            let end = start + head / 2;
            if head % 2 == 0 {
                self.stream(source, &mut out[start..end])?;
            } else {
                self.lz.decode(
                    lz::Revision::Second,
                    source,
                    self.streams,
                    &mut out[..end],
                    start,
                    &mut |_| {},
                )?;
            }
            start = end;
        }
        Ok(())
    }
}
