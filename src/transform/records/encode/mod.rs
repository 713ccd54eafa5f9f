//! A text to records parts: cutting it into parts, splitting each into fields, and writing its
//! body.

mod arrays;
mod distinct;
mod effort;
mod lists;
mod spelling;
#[cfg(test)]
mod tests;

pub(crate) use effort::Effort;

use std::ops::Range;

use self::arrays::{ArrayWriter, Needs, Site};
use self::distinct::Interner;
use self::lists::{Context, Heap, Writer};
use crate::entropy::{Full, Sink, Tuning};
use crate::error::Fault;
use crate::kernels::{Kernel, LaneBuffer};
use crate::matching::Strategy;
use crate::transform::records::dialect::detect;
use crate::transform::records::format::{Revision, SLACK, Span};
use crate::transform::records::split::{Dialect, Rows, Splitter, Text, TooManyFields, unused_byte};

/// The bytes whose fields are counted, to tell how many parts a text needs.
const PROBE_LEN: usize = 8 << 10;

/// A part that holds too much is halved, but not below this. That bounds the wasted work.
const SHORTEST_HALVED: usize = 128 << 10;

/// The most memory for all that has a small bound of its own: samples, and tables of fixed sizes.
const SMALL_THINGS: usize = 384 << 10;

/// Why a part was not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// It would not be shorter than its text.
    NoGain,
    /// It passes a limit of the format or of the encoder's memory, though half of it might not.
    TooLarge,
}

impl From<Full> for Rejection {
    fn from(_: Full) -> Self {
        Self::NoGain
    }
}

/// The format's budgets are the only source of faults here.
impl From<Fault> for Rejection {
    fn from(_: Fault) -> Self {
        Self::TooLarge
    }
}

impl From<TooManyFields> for Rejection {
    fn from(_: TooManyFields) -> Self {
        Self::TooLarge
    }
}

/// A written part.
struct Part {
    revision: Revision,
    text_len: usize,
    body: Range<usize>,
}

/// A text as records parts.
#[derive(Clone, Copy)]
pub(crate) struct Draft<'a> {
    bodies: &'a [u8],
    parts: &'a [Part],
}

impl<'a> Draft<'a> {
    /// The bytes in all bodies.
    pub fn size(self) -> usize {
        self.bodies.len()
    }

    /// Each part's revision, the length of its text, and its body.
    pub fn parts(self) -> impl Iterator<Item = (Revision, usize, &'a [u8])> {
        self.parts
            .iter()
            .map(move |part| (part.revision, part.text_len, &self.bodies[part.body.clone()]))
    }
}

/// Drafts records parts, keeping its scratch memory from one text to the next.
///
/// What is kept has the size of an [`Effort`]'s limits at most, and all else is checked against its
/// working memory. Those depend on the text's length alone, so earlier texts have no influence.
pub(crate) struct RecordsEncoder {
    body: BodyEncoder,
    bodies: LaneBuffer,
    parts: Vec<Part>,
}

impl RecordsEncoder {
    /// `strategies` are the LZ77 of what is written, and that of trials.
    pub fn new(effort: Effort, strategies: [Strategy; 2], tuning: Tuning, kernel: Kernel) -> Self {
        let arrays = ArrayWriter::new(effort, strategies, tuning, kernel);
        let (splitter, interner) =
            (Splitter::new(kernel), Interner::new(effort.limits(usize::MAX).records, kernel));
        let (rows, cells, bodies, parts) = Default::default();
        Self {
            body: BodyEncoder { kernel, splitter, rows, cells, interner, arrays },
            bodies,
            parts,
        }
    }

    /// The most memory that it takes for texts of up to `len` bytes.
    pub fn memory(&self, len: usize) -> usize {
        let BodyEncoder { interner, arrays, .. } = &self.body;
        let limits = arrays.effort.limits(len);
        Sink::room(len)
            + Splitter::memory(len + limits.fields, limits)
            + Rows::memory(len, limits)
            + size_of::<Span>() * limits.fields
            + interner.memory(limits.fields)
            + arrays.memory(len)
            + arrays.effort.working_memory(len)
            + SMALL_THINGS
    }

    /// Up to `most` dialects that `text` may be in, the likeliest first.
    pub fn dialects(&mut self, text: &[u8], most: usize) -> Vec<Dialect> {
        detect(text, most, &mut self.body.splitter)
    }

    /// The parts for `text`, which is at most 1 MiB long, if it shrinks as records of `dialect`.
    pub fn draft(&mut self, text: &[u8], dialect: Dialect) -> Option<Draft<'_>> {
        let unused = unused_byte(text)?;
        let text_at = |range: Range<usize>| Text { padded: &text[range], unused };
        let mut longest = text.len();
        if text.len() > SHORTEST_HALVED {
            let probe = text_at(text.len() / 2..text.len() / 2 + PROBE_LEN);
            longest = text.len().div_ceil(self.body.count_parts(probe, dialect, text.len()));
        }
        self.parts.clear();
        let bodies = self.bodies.padded(Sink::room(text.len()));
        let (mut start, mut written) = (0, 0);
        while start < text.len() {
            let rest = text.len() - start;
            let text_len = rest.div_ceil(rest.div_ceil(longest));
            let mut sink = Sink::new(&mut bodies[written..], text.len() - written);
            match self.body.encode(text_at(start..start + text_len), dialect, text.len(), &mut sink)
            {
                Ok((revision, table_len)) => {
                    let body = written..written + sink.len();
                    bodies[body.clone()].rotate_left(table_len);
                    (start, written) = (start + text_len, body.end);
                    // The first revision has no byte for origins.
                    let body = body.start + usize::from(revision == Revision::First)..body.end;
                    self.parts.push(Part { revision, text_len, body });
                }
                Err(Rejection::TooLarge) if text_len > SHORTEST_HALVED => {
                    longest = text_len.div_ceil(2)
                }
                Err(_) => return None,
            }
        }
        Some(self.last_draft())
    }

    /// What [`draft`](Self::draft) last returned, if that was a draft.
    pub fn last_draft(&mut self) -> Draft<'_> {
        let size = self.parts.last().map_or(0, |part| part.body.end);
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
}

impl BodyEncoder {
    /// How many parts a text of `len` bytes needs to stay within the limits, if it is like `probe`.
    fn count_parts(&mut self, probe: Text<'_>, dialect: Dialect, len: usize) -> usize {
        let limits = self.arrays.effort.limits(len);
        if self.splitter.part(probe, dialect, limits, &mut self.rows).is_err() {
            return 1;
        }
        // Cells make a single list, and the working memory holds little over half the limit.
        let quarters = if let Dialect::Cells { .. } = dialect { 7 } else { 4 };
        let load = (quarters * self.rows.fields.len() / 4).max(2 * self.rows.records.len())
            * len.div_ceil(PROBE_LEN);
        1 + (load + load / 16) / limits.fields
    }

    /// Writes the body of `part`, which is from a text of `text_len` bytes. Its table comes first,
    /// since that decides the heap, and is for the caller to move to the end: its length is
    /// returned.
    fn encode(
        &mut self,
        part: Text<'_>,
        dialect: Dialect,
        text_len: usize,
        sink: &mut Sink<'_>,
    ) -> Result<(Revision, usize), Rejection> {
        let Self { kernel, splitter, rows, cells, interner, arrays } = self;
        let (effort, len) = (arrays.effort, part.padded.len());
        let limits = effort.limits(text_len);
        splitter.part(part, dialect, limits, rows)?;
        arrays.start(len, text_len);
        let record_count = rows.records.len();
        let origins =
            Vec::from_iter(0..if effort.aligned_reach > 0 { record_count as u32 } else { 0 });
        arrays.needs.budget.take_origins(origins.len())?;
        let period = if let Dialect::Cells { period, .. } = dialect { period } else { 0 };
        let context = Context::of_part(
            Site { origins: &origins, period },
            effort.is_exhaustive,
            effort.working_memory(text_len),
        );
        let context = context.holding(size_of_val(&*origins))?;

        let mut heap = Heap { limit: Rows::skeletons_len(len, limits) - SLACK, ..Heap::default() };
        let mut writer =
            Writer { kernel: *kernel, sink, limits, splitter, interner, arrays, heap: &mut heap };
        let table = writer.plan_table(part, rows, dialect.into(), cells, context)?;
        // The skeletons have served, and their memory holds the heap.
        std::mem::swap(&mut writer.heap.buffer, &mut rows.skeletons);
        let written = writer.table(part, table, context);
        std::mem::swap(&mut heap.buffer, &mut rows.skeletons);
        written?;

        let Needs { revision, has_origins, .. } = arrays.needs;
        let table_len = sink.len();
        sink.put(&[has_origins.into(), part.unused])?;
        sink.put_varint(heap.len)?;
        let revision =
            revision.max(arrays.chunks.chunks(&rows.skeletons[..heap.len], &heap.cuts, sink)?);
        sink.put_varint(arrays.tokens.pool.len())?;
        let revision = revision.max(arrays.chunks.chunks(&arrays.tokens.pool, &[], sink)?);
        sink.put_varint(record_count)?;
        Ok((revision, table_len))
    }
}
