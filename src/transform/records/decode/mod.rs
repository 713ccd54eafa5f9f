//! A records part back to its text. Every list is decoded to spans of one buffer, and the templates
//! of the part's table then copy those spans to the output.

mod aligned;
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
use crate::transform::records::format::{
    Alignment, ArrayHead, Budget, Link, Revision, SLACK, Span,
};

/// Reads records parts, keeping its scratch memory from one to the next.
pub(crate) struct RecordsDecoder {
    kernel: Kernel,
    text: Stack<u8>,
    spans: Stack<Span>,
    origins: Stack<u32>,
    arrays: Arrays,
}

impl RecordsDecoder {
    pub fn new(kernel: Kernel) -> Self {
        let (text, spans, origins, arrays) = Default::default();
        Self { kernel, text, spans, origins, arrays }
    }

    /// Fills `part` from the body at the start of `source`.
    pub fn decode(
        &mut self,
        revision: Revision,
        source: &mut Source<'_>,
        streams: &mut StreamDecoder,
        lz: &mut Unpacker,
        part: &mut [u8],
    ) -> Result<(), Fault> {
        let Self { kernel, text, spans, origins, arrays } = self;
        text.clear();
        spans.clear();
        origins.clear();
        let mut chunks = ChunkDecoder { streams, lz, revision };
        let mut budget = Budget::for_part(part.len());

        let has_origins = match revision {
            Revision::First => false,
            Revision::Second => {
                *[false, true].get(usize::from(source.byte()?)).ok_or(Fault::BadMode)?
            }
        };
        let (terminator, heap_len) = (source.byte()?, source.varint()?);
        budget.take_text(heap_len, 1)?;
        chunks.chunks(source, &mut text.push(heap_len + SLACK).1[..heap_len])?;
        let pool_len = source.varint()?;
        if !budget.covers_tokens(pool_len) {
            return Err(Fault::BadLength);
        }
        chunks.chunks(source, arrays.start(pool_len))?;

        let (record_count, heap, kernel) = (source.varint()?, 0..heap_len, *kernel);
        if has_origins {
            budget.take_origins(record_count)?;
            origins
                .push(record_count)
                .1
                .iter_mut()
                .zip(0..)
                .for_each(|(origin, row)| *origin = row);
        }
        let scope = Scope { depth: 0, origins: 0..origins.len(), columns: &[] };
        let mut reader = Reader {
            kernel,
            source,
            chunks,
            budget,
            text,
            spans,
            origins,
            arrays,
            heap,
            terminator,
        };
        let table = reader.table(record_count, &scope)?;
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
    /// The origins of the records and of all columns' strings, if the part has origins.
    origins: &'a mut Stack<u32>,
    arrays: &'a mut Arrays,
    /// The part of the heap that no list has taken yet.
    heap: Range<usize>,
    /// The byte that follows each string of the heap.
    terminator: u8,
}

/// A list's place among the spans of a part.
type List = Range<usize>;

/// The place of a list's or an array's origins among those of the part. Empty if it has none.
type Origins = Range<usize>;

/// Where a list stands.
struct Scope<'a> {
    depth: usize,
    origins: Origins,
    /// The earlier columns of its table, if its rows are a column's.
    columns: &'a [(List, Origins)],
}

impl Scope<'_> {
    /// That of a list within this one, which has the same rows.
    fn inner(&self) -> Self {
        Self { depth: self.depth + 1, origins: self.origins.clone(), columns: self.columns }
    }

    /// That of a list within this one, which has other rows.
    fn detached(&self) -> Self {
        Self { depth: self.depth + 1, origins: 0..0, columns: &[] }
    }
}

impl Reader<'_, '_> {
    /// Reads an array of `len` integers.
    fn array(&mut self, len: usize, origins: &Origins) -> Result<Array, Fault> {
        if len == 0 {
            return Err(Fault::BadLength);
        }
        self.budget.take_array(len)?;
        let head = ArrayHead::read(self.source, len, self.chunks.revision)?;
        let mut linked = [const { 0..0 }; 4];
        for (array, link) in linked.iter_mut().zip(head.links()) {
            *array = link.map_or(Ok(0..0), |link| self.linked_array(link, len, origins))?;
        }
        let array =
            self.arrays.read(&head, linked, len, self.kernel, self.source, &mut self.chunks)?;
        if head.period > 0 {
            let offsets = self.array(head.period, &(0..0))?;
            self.arrays.add_cyclically(&array, offsets);
        }
        self.arrays.number(array.clone(), origins.clone());
        Ok(array)
    }

    /// The integers that `link` gives to an array of `len` rows.
    fn linked_array(&mut self, link: Link, len: usize, own: &Origins) -> Result<Array, Fault> {
        let (array, other) = self.arrays.earlier(link.back)?;
        check_link(link, len, own, &array, &other)?;
        if link.alignment == Alignment::Row {
            return Ok(array.start..array.start + len);
        }
        self.budget.take_array(len)?;
        let origins = self.origins.items();
        Ok(self.arrays.gather(
            array,
            len,
            link.alignment.rows(&origins[own.clone()], &origins[other]),
        ))
    }
}

/// Whether `link` pairs each of `len` rows with one of `target`, which has the origins `other`.
fn check_link(
    link: Link,
    len: usize,
    own: &Origins,
    target: &Range<usize>,
    other: &Origins,
) -> Result<(), Fault> {
    let is_valid = match link.alignment {
        Alignment::Row => target.len() >= len,
        _ => !own.is_empty() && !other.is_empty(),
    };
    is_valid.then_some(()).ok_or(Fault::BadOffset)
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
