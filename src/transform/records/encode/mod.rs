//! A text to records parts: cutting it into parts, splitting each into fields, and writing its body.

mod arrays;
mod distinct;
mod effort;
mod lists;
mod spelling;

pub(super) use effort::Effort;

use std::ops::Range;

use self::arrays::ArrayWriter;
use self::distinct::Interner;
use self::lists::{Heap, Rejection, Writer};
use crate::entropy::{Sink, Tuning};
use crate::kernels::{Kernel, LaneBuffer};
use crate::matching::Strategy;
use crate::transform::records::dialect::detect;
use crate::transform::records::format::{Budget, Span};
use crate::transform::records::split::{Dialect, MOST_FIELDS, Rows, Splitter, Text};

/// The bytes whose fields are counted, to tell how many parts a text needs.
const PROBE_LEN: usize = 8 << 10;

/// A part that holds too much is halved, but not below this. That bounds the wasted work.
const SHORTEST_HALVED: usize = 128 << 10;

/// A text as records parts.
#[derive(Clone, Copy)]
pub(crate) struct Draft<'a> {
    bodies: &'a [u8],
    /// The length of each part's text, and the place of its body.
    parts: &'a [(usize, Range<usize>)],
}

impl<'a> Draft<'a> {
    /// The bytes in all bodies.
    pub fn size(self) -> usize {
        self.bodies.len()
    }

    /// The length of each part's text, and its body.
    pub fn parts(self) -> impl Iterator<Item = (usize, &'a [u8])> {
        self.parts.iter().map(move |(len, body)| (*len, &self.bodies[body.clone()]))
    }
}

/// Drafts records parts, keeping its scratch memory from one text to the next.
pub(crate) struct RecordsEncoder {
    body: BodyEncoder,
    bodies: LaneBuffer,
    parts: Vec<(usize, Range<usize>)>,
}

impl RecordsEncoder {
    /// `strategies` are the LZ77 of what is written, and that of trials.
    pub fn new(effort: Effort, strategies: [Strategy; 2], tuning: Tuning, kernel: Kernel) -> Self {
        let arrays = ArrayWriter::new(effort, strategies, tuning, kernel);
        let (bodies, parts) = Default::default();
        Self { body: BodyEncoder::new(arrays, kernel), bodies, parts }
    }

    /// The parts for `text`, which is at most 1 MiB long, if it looks like records and shrinks.
    pub fn draft(&mut self, text: &[u8]) -> Option<Draft<'_>> {
        let dialect = detect(text, &mut self.body.splitter, &mut self.body.rows)?;
        // No dialect takes any of these for a letter, a separator or the end of a line.
        let mut controls = (0..b' ').filter(|byte| !byte.is_ascii_whitespace());
        let unused = controls.find(|&byte| memchr::memchr(byte, text).is_none())?;
        let text_at = |range: Range<usize>| Text { padded: &text[range], unused };

        let mut longest = text.len();
        if text.len() > MOST_FIELDS {
            let probe = text_at(text.len() / 2..text.len() / 2 + PROBE_LEN);
            let fields = self.body.count_fields(probe, dialect) * text.len().div_ceil(PROBE_LEN);
            longest = text.len().div_ceil(1 + (fields + fields / 16) / MOST_FIELDS);
        }
        self.parts.clear();
        let mut sink = Sink::new(self.bodies.padded(Sink::room(text.len())), text.len());
        let mut start = 0;
        while start < text.len() {
            let (rest, written) = (text.len() - start, sink.len());
            let part = start..start + rest.div_ceil(rest.div_ceil(longest));
            match self.body.encode(text_at(part.clone()), dialect, &mut sink) {
                Ok(()) => {
                    self.parts.push((part.len(), written..sink.len()));
                    start = part.end;
                }
                Err(Rejection::TooLarge) if part.len() > SHORTEST_HALVED => {
                    longest = part.len().div_ceil(2);
                }
                Err(_) => return None,
            }
        }
        Some(self.last_draft())
    }

    /// What [`draft`](Self::draft) last returned, if that was a draft.
    pub fn last_draft(&mut self) -> Draft<'_> {
        let size = self.parts.last().map_or(0, |(_, body)| body.end);
        Draft { bodies: &self.bodies.padded(size)[..size], parts: &self.parts }
    }
}

/// Writes the body of one part after another.
struct BodyEncoder {
    kernel: Kernel,
    splitter: Splitter,
    rows: Rows,
    cells: Vec<Span>,
    interner: Interner,
    arrays: ArrayWriter,
    heap: Heap,
    /// The part's table, which is written before the heap and stands after it.
    table: LaneBuffer,
}

impl BodyEncoder {
    fn new(arrays: ArrayWriter, kernel: Kernel) -> Self {
        let (rows, cells, heap, table) = Default::default();
        let (splitter, interner) = (Splitter::new(kernel), Interner::new(kernel));
        Self { kernel, splitter, rows, cells, interner, arrays, heap, table }
    }

    /// The fields in `text`, or its records if those are more.
    fn count_fields(&mut self, text: Text<'_>, dialect: Dialect) -> usize {
        match self.splitter.part(text, dialect, &mut self.rows) {
            Ok(()) => self.rows.fields.len().max(self.rows.records.len()),
            Err(_) => MOST_FIELDS,
        }
    }

    /// Adds nothing to `sink` if the part holds too much.
    fn encode(
        &mut self,
        text: Text<'_>,
        dialect: Dialect,
        sink: &mut Sink<'_>,
    ) -> Result<(), Rejection> {
        let Self { kernel, splitter, rows, cells, interner, arrays, heap, table } = self;
        let (kernel, len) = (*kernel, text.padded.len());
        splitter.part(text, dialect, rows)?;
        arrays.clear();
        heap.bytes.clear();
        heap.cuts.clear();
        let mut table = Sink::new(table.padded(Sink::room(len)), len);
        let budget = Budget::for_part(len);
        Writer { kernel, sink: &mut table, budget, splitter, interner, arrays, heap }.table(
            text,
            rows,
            dialect.into(),
            cells,
            0,
        )?;

        sink.put(&[text.unused])?;
        sink.put_varint(heap.bytes.len())?;
        arrays.chunks.chunks(&heap.bytes, &heap.cuts, sink)?;
        sink.put_varint(arrays.tokens.pool.len())?;
        arrays.chunks.chunks(&arrays.tokens.pool, &[], sink)?;
        sink.put_varint(rows.records.len())?;
        Ok(sink.put(table.into_written())?)
    }
}
