//! Finding the records of a text and their fields.
//!
//! A record with a placeholder byte in place of each field is its *skeleton*. The encoder turns the
//! distinct skeletons into templates.

mod delimited;
mod json;
mod scan;
mod words;

pub(super) use scan::TooManyFields;

use self::scan::Marks;
use crate::kernels::{Kernel, LANE, Lane, specialize};
use crate::transform::records::format::{SLACK, Span, append};

/// The most fields in one text, and the most records.
pub const MOST_FIELDS: usize = 1 << 17;

/// How the fields of a part are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Rows of `width` fields with a separator between them.
    Delimited { separator: u8, width: usize },
    /// JSON, whose records are lines if it is `lined`, and otherwise end with any closing bracket.
    Json { lined: bool },
    /// Lines of free text with numbers and ids in them.
    Log,
}

/// The fields within the strings of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subfields {
    /// Runs of digits.
    Digits,
    /// Words that hold a digit.
    Words,
}

/// Takes texts apart, keeping its memory from one to the next.
pub struct Splitter {
    kernel: Kernel,
    marks: Marks,
}

impl Splitter {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, marks: Marks::default() }
    }

    /// Takes a part apart. Its first and its last record may be cut short, and its last bytes,
    /// which serve as the slack, become a record without fields.
    pub fn part(
        &mut self,
        text: Text<'_>,
        dialect: Dialect,
        rows: &mut Rows,
    ) -> Result<(), TooManyFields> {
        let (kernel, marks) = self.start(rows);
        match dialect {
            Dialect::Delimited { separator, .. } => {
                specialize!(kernel, delimited::scan(text, separator, marks));
            }
            Dialect::Json { lined } => specialize!(kernel, json::scan(text, lined, marks)),
            Dialect::Log => specialize!(kernel, words::scan_words(text, b'\n', marks)),
        }
        let ends = marks.ends.below(text.len(), MOST_FIELDS)?;
        if let Dialect::Delimited { separator, width } = dialect {
            let edges = marks.edges.below(text.len(), MOST_FIELDS)?;
            specialize!(kernel, delimited::cut(text, separator, width, edges, ends, rows));
        } else {
            // The first record is probably cut short, and its fields would put the columns out of
            // step. So it stays whole, unless it is long.
            let edges = marks.edges.below(text.len(), 2 * MOST_FIELDS)?;
            let first_end = ends.first().filter(|&&end| end as usize <= text.len() / 16);
            let cut = first_end.map_or(0, |end| edges.partition_point(|edge| edge <= end));
            specialize!(kernel, {
                rows.fields.extend(spans(&edges[cut.next_multiple_of(2).min(edges.len())..]));
                rows.make_skeletons(text, ends, 1);
            });
        }
        rows.add_slack(text);
        ends.clone_into(&mut rows.ends);
        Ok(())
    }

    /// Takes apart strings that are each followed by the unused byte.
    pub fn strings(
        &mut self,
        text: Text<'_>,
        subfields: Subfields,
        rows: &mut Rows,
    ) -> Result<(), TooManyFields> {
        let (kernel, marks) = self.start(rows);
        specialize!(kernel, {
            match subfields {
                Subfields::Digits => words::scan_digits(text, marks),
                Subfields::Words => words::scan_words(text, text.unused, marks),
            }
            rows.fields.extend(spans(marks.edges.below(text.len(), 2 * MOST_FIELDS)?));
            rows.make_skeletons(text, marks.ends.below(text.len(), MOST_FIELDS)?, 0);
            Ok(())
        })
    }

    fn start(&mut self, rows: &mut Rows) -> (Kernel, &mut Marks) {
        self.marks.clear();
        rows.fields.clear();
        rows.records.clear();
        (self.kernel, &mut self.marks)
    }
}

/// The edges taken two at a time, as a start and an end.
#[inline(always)]
fn spans(edges: &[u32]) -> impl Iterator<Item = Span> {
    edges.as_chunks().0.iter().map(|&[start, end]| Span { start, len: end - start })
}

/// A text with [`SLACK`], and a byte that no record of it holds.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub padded: &'a [u8],
    pub unused: u8,
}

impl Text<'_> {
    fn len(&self) -> usize {
        self.padded.len() - SLACK
    }

    /// The lanes that cover the text. The last may reach into the slack.
    fn lanes(&self) -> &[Lane] {
        &self.padded.as_chunks().0[..self.len().div_ceil(LANE)]
    }
}

/// Adds the slack that [`Text`] needs.
pub fn pad(text: &mut Vec<u8>) {
    text.extend([b' '; SLACK]);
}

/// Records as fields and skeletons.
#[derive(Default)]
pub struct Rows {
    /// The fields of all records, in order.
    pub fields: Vec<Span>,
    /// The skeleton of each record, in `skeletons`.
    pub records: Vec<Span>,
    /// Records with the unused byte in place of each field. It has slack.
    pub skeletons: Vec<u8>,
    /// For a part, the place of the last byte of each whole record.
    pub ends: Vec<u32>,
}

impl Rows {
    /// Cuts the fields out of the records. Those have their terminators at `ends`, and keep `kept`
    /// bytes of them: 0 or 1.
    #[inline(always)]
    fn make_skeletons(&mut self, text: Text<'_>, ends: &[u32], kept: usize) {
        if self.skeletons.len() < text.padded.len() {
            self.skeletons.resize(text.padded.len(), 0);
        }
        let (out, mut fields) = (&mut self.skeletons[..], &self.fields[..]);
        let unterminated = ends.last().is_none_or(|&end| end as usize + 1 < text.len());
        let ends = ends.iter().map(|&end| (end as usize + kept, end as usize + 1));
        let (mut read, mut written) = (0, 0);
        for (end, next) in ends.chain(unterminated.then_some((text.len(), text.len()))) {
            let start = written;
            while let [field, later @ ..] = fields
                && (field.start as usize) < end
            {
                let literal = Span::between(read, field.start as usize);
                written = append(text.padded, literal, out, written);
                out[written] = text.unused;
                (read, written, fields) = (field.range().end, written + 1, later);
            }
            written = append(text.padded, Span::between(read, end), out, written);
            self.records.push(Span::between(start, written));
            read = next;
        }
    }

    /// Adds the slack of `text` as a record without fields.
    fn add_slack(&mut self, text: Text<'_>) {
        let start = self.records.iter().map(|record| record.range().end).max().unwrap_or(0);
        self.skeletons.resize(self.skeletons.len().max(start + 2 * SLACK), 0);
        self.skeletons[start..start + SLACK].copy_from_slice(&text.padded[text.len()..]);
        self.records.push(Span::between(start, start + SLACK));
    }
}
