//! Chunks: the units in which the heap, the pool and long token arrays are coded. A chunk is one
//! Huffman-coded stream or goes through LZ77, whichever is shorter.

use std::ops::Range;

use crate::entropy::{BIT, Full, Sink, Source, StreamDecoder, StreamEncoder, Tuning, byte_cost};
use crate::error::Fault;
use crate::kernels::{Kernel, LaneBuffer};
use crate::matching::{Matcher, Strategy};
use crate::transform::lz::{Packer, Prices, Revision, Unpacker};

/// The format's limit on a chunk.
const MAX_CHUNK_LEN: usize = 1 << 20;

/// The longest chunk that is written. It bounds the memory for LZ77 sequences.
const CHUNK_LEN: usize = 256 << 10;

/// On fewer bytes, the heads and code tables of LZ77 cost more than its matches save.
const SHORTEST_WITH_MATCHES: usize = 48;

/// Writes series of chunks, keeping its scratch memory from one to the next.
pub(super) struct ChunkEncoder {
    streams: StreamEncoder,
    matcher: Matcher,
    packer: Packer,
    draft: LaneBuffer,
    is_fast: bool,
}

impl ChunkEncoder {
    pub fn new(strategy: Strategy, tuning: Tuning, is_fast: bool, kernel: Kernel) -> Self {
        Self {
            streams: StreamEncoder::new(kernel, tuning),
            matcher: Matcher::new::<Prices>(strategy, kernel),
            packer: Packer::new(kernel),
            draft: LaneBuffer::default(),
            is_fast,
        }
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
    ) -> Result<(), Full> {
        self.matcher.start_block(bytes.len());
        let mut start = 0;
        for &cut in cuts.iter().chain([&bytes.len()]) {
            while start < cut {
                let end = start + (cut - start).div_ceil((cut - start).div_ceil(CHUNK_LEN));
                self.chunk(bytes, start..end, sink)?;
                start = end;
            }
        }
        Ok(())
    }

    fn chunk(&mut self, all: &[u8], chunk: Range<usize>, sink: &mut Sink<'_>) -> Result<(), Full> {
        let (bytes, start) = (&all[chunk.clone()], sink.len());
        let draft = self.draft(all, chunk);
        // The plain stream's size is only estimated, and badly so if one byte dominates. Then, and
        // near a tie, it is written out and compared.
        let may_lose = |(size, plain)| {
            size > plain || !self.is_fast && (size > plain - plain / 8 || plain < bytes.len() / 4)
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
}

impl ChunkDecoder<'_> {
    pub fn stream(&mut self, source: &mut Source<'_>, out: &mut [u8]) -> Result<(), Fault> {
        self.streams.decode_extended(source, out)
    }

    pub fn chunks(&mut self, source: &mut Source<'_>, out: &mut [u8]) -> Result<(), Fault> {
        let mut start = 0;
        while start < out.len() {
            let head = source.varint()?;
            if !(1..=MAX_CHUNK_LEN.min(out.len() - start)).contains(&(head / 2)) {
                return Err(Fault::BadLength);
            }
            let end = start + head / 2;
            if head % 2 == 0 {
                self.stream(source, &mut out[start..end])?;
            } else {
                self.lz.decode(
                    Revision::Second,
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
