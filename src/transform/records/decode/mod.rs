//! A records part back to its text. Every list is decoded to spans of one buffer, and the templates
//! of the part's table then copy those spans to the output.

mod arrays;
mod lists;
mod numbers;
mod table;

use std::ops::Range;

use self::arrays::{Array, Arrays};
use crate::entropy::{Source, StreamDecoder};
use crate::error::Fault;
use crate::kernels::Kernel;
use crate::transform::lz::Unpacker;
use crate::transform::records::chunks::ChunkDecoder;
use crate::transform::records::format::{Budget, SLACK, Span};

/// Reads records parts, keeping its scratch memory from one to the next.
pub(crate) struct RecordsDecoder {
    kernel: Kernel,
    text: Stack<u8>,
    spans: Stack<Span>,
    arrays: Arrays,
}

impl RecordsDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, text: Stack::default(), spans: Stack::default(), arrays: Arrays::default() }
    }

    /// Fills `part` from the body at the start of `source`.
    pub fn decode(
        &mut self,
        source: &mut Source<'_>,
        streams: &mut StreamDecoder,
        lz: &mut Unpacker,
        part: &mut [u8],
    ) -> Result<(), Fault> {
        let Self { kernel, text, spans, arrays } = self;
        text.clear();
        spans.clear();
        let mut chunks = ChunkDecoder { streams, lz };
        let mut budget = Budget::for_part(part.len());

        let (terminator, heap_len) = (source.byte()?, source.varint()?);
        budget.take_text(heap_len, 1)?;
        chunks.chunks(source, &mut text.push(heap_len + SLACK).1[..heap_len])?;
        let pool_len = source.varint()?;
        if !budget.covers_tokens(pool_len) {
            return Err(Fault::BadLength);
        }
        chunks.chunks(source, arrays.start(pool_len))?;

        let (record_count, heap, kernel) = (source.varint()?, 0..heap_len, *kernel);
        let mut reader =
            Reader { kernel, source, chunks, budget, text, spans, arrays, heap, terminator };
        let table = reader.table(record_count, 0)?;
        if !reader.heap.is_empty() || !reader.arrays.pool_is_used_up() {
            return Err(Fault::BadLength);
        }
        table.join(kernel, text.items(), spans.items(), arrays, part, |_, _| {})
    }
}

/// The state of the part that is being read.
struct Reader<'a, 'b> {
    kernel: Kernel,
    source: &'a mut Source<'b>,
    chunks: ChunkDecoder<'a>,
    budget: Budget,
    /// The heap, then every string that was made from it or from numbers. It ends with slack.
    text: &'a mut Stack<u8>,
    /// The strings of all lists so far.
    spans: &'a mut Stack<Span>,
    arrays: &'a mut Arrays,
    /// The part of the heap that no list has taken yet.
    heap: Range<usize>,
    /// The byte that follows each string of the heap.
    terminator: u8,
}

impl Reader<'_, '_> {
    /// Reads an array of `len` integers.
    fn array(&mut self, len: usize) -> Result<Array, Fault> {
        if len == 0 {
            return Err(Fault::BadLength);
        }
        self.budget.take_array(len)?;
        self.arrays.read(len, self.kernel, self.source, &mut self.chunks)
    }
}

/// A vector that is reused for the next part without its memory being cleared.
#[derive(Default)]
struct Stack<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Stack<T> {
    fn clear(&mut self) {
        self.len = 0;
    }

    fn len(&self) -> usize {
        self.len
    }

    fn items(&self) -> &[T] {
        &self.items[..self.len]
    }

    /// The items so far, and room for `count` more, which holds anything.
    fn spare(&mut self, count: usize) -> (&mut [T], &mut [T]) {
        if self.items.len() < self.len + count {
            self.items.resize(self.len + count, T::default());
        }
        self.items[..self.len + count].split_at_mut(self.len)
    }

    /// Keeps `count` items of the room.
    fn advance(&mut self, count: usize) {
        self.len += count;
    }

    /// The items so far, and `count` new ones, which hold anything.
    fn push(&mut self, count: usize) -> (&mut [T], &mut [T]) {
        self.spare(count);
        self.len += count;
        self.items[..self.len].split_at_mut(self.len - count)
    }
}
