//! Finding the records of a text and their fields.
//!
//! A record with a placeholder byte in place of each field is its *skeleton*. The encoder turns the
//! distinct skeletons into templates.

mod delimited;
mod json;
mod lines;
mod markup;
mod punctuated;
mod scan;
mod words;

pub(super) use lines::{Label, key_and_value, without_indentation};
pub(super) use punctuated::Punctuation;
pub(super) use scan::TooManyFields;

use self::scan::Marks;
use crate::kernels::{Kernel, LANE, Lane, specialize};
use crate::transform::records::format::{SLACK, Span, append};

/// The most fields and records in a text.
#[derive(Clone, Copy)]
pub struct Limits {
    pub fields: usize,
    pub records: usize,
}

/// How the fields of a part are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Rows of `width` fields with a separator between them.
    Delimited {
        separator: u8,
        width: usize,
    },
    /// JSON, whose records are lines if it is `lined`, and otherwise end with any closing bracket.
    Json {
        lined: bool,
    },
    /// Free text with numbers and ids in it. A record ends with its line, or with `end`.
    Log {
        end: u8,
    },
    /// XML or HTML, with `quote` around the values of attributes.
    Markup {
        quote: u8,
    },
    Lines(Label),
    Punctuated(Punctuation),
    /// Cells that are all alike and share one column, but for the leading ones of each line. A line
    /// has `period` of them, or that is 0.
    Cells {
        syntax: Punctuation,
        period: usize,
    },
}

/// The fields within the strings of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subfields {
    /// Runs of digits.
    Digits,
    /// Words that hold a digit.
    Words,
    Punctuated(Punctuation),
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

    /// The most memory that it takes for texts of up to `len` bytes, beside their [`Rows`].
    pub fn memory(len: usize, limits: Limits) -> usize {
        size_of::<u32>() * (2 * limits.fields + limits.records + 2 * LANE) + len / 4
    }

    /// Takes a part apart. Its first and its last record may be cut short, and its last bytes,
    /// which serve as the slack, become a record without fields.
    pub fn part(
        &mut self,
        text: Text<'_>,
        dialect: Dialect,
        limits: Limits,
        rows: &mut Rows,
    ) -> Result<(), TooManyFields> {
        let Self { kernel, marks } = self;
        let kernel = *kernel;
        marks.start(text.len(), 2 * limits.fields, limits.records);
        match dialect {
            Dialect::Delimited { separator, .. } => {
                specialize!(kernel, delimited::scan(text, separator, marks));
            }
            Dialect::Json { lined } => specialize!(kernel, json::scan(text, lined, marks)),
            Dialect::Log { end } => {
                specialize!(kernel, words::scan_words(text, [b'\n', end], marks))
            }
            Dialect::Markup { quote } => specialize!(kernel, markup::scan(text, quote, marks)),
            Dialect::Lines(label) => specialize!(kernel, lines::scan(text, label, marks)),
            Dialect::Punctuated(syntax) | Dialect::Cells { syntax, .. } => {
                specialize!(kernel, punctuated::scan(text, &syntax, b'\n', marks));
            }
        }
        let (edges, ends) = (marks.edges.below(text.len())?, marks.ends.below(text.len())?);
        rows.start(text, limits);
        if let Dialect::Delimited { separator, width } = dialect {
            let most = limits.fields;
            specialize!(kernel, delimited::cut(text, separator, width, edges, ends, most, rows))?;
        } else {
            // The first record is probably cut short, and its fields would put the columns out of
            // step. So it stays whole, unless it is long.
            let first_end = ends.first().filter(|&&end| end as usize <= text.len() / 16);
            let cut = first_end.map_or(0, |end| edges.partition_point(|edge| edge <= end));
            specialize!(kernel, {
                rows.fields.extend(spans(&edges[cut.next_multiple_of(2).min(edges.len())..]));
                rows.make_skeletons(text, ends, 1);
            });
        }
        rows.add_slack(text);
        Ok(())
    }

    /// Takes apart strings that are each followed by the unused byte.
    pub fn strings(
        &mut self,
        text: Text<'_>,
        subfields: Subfields,
        limits: Limits,
    ) -> Result<Rows, TooManyFields> {
        let marks = &mut self.marks;
        marks.start(text.len(), 2 * limits.fields, limits.records);
        specialize!(self.kernel, {
            match subfields {
                Subfields::Digits => words::scan_digits(text, marks),
                Subfields::Words => words::scan_words(text, [text.unused; 2], marks),
                Subfields::Punctuated(syntax) => {
                    punctuated::scan(text, &syntax, text.unused, marks)
                }
            }
            let (edges, ends) = (marks.edges.below(text.len())?, marks.ends.below(text.len())?);
            let mut rows = Rows::default();
            rows.start(text, Limits { fields: edges.len() / 2, records: ends.len() });
            rows.fields.extend(spans(edges));
            rows.make_skeletons(text, ends, 0);
            Ok(rows)
        })
    }
}

/// Empties `items`, and makes room for `len` of them. Unlike growing, that never holds the old and
/// the new memory at once, and takes no more than it must.
pub fn make_room<T>(items: &mut Vec<T>, len: usize) {
    items.clear();
    if items.capacity() < len {
        *items = Vec::new();
        items.reserve_exact(len);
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

/// A byte that `text` lacks. No splitter gives any of these a meaning.
pub fn unused_byte(text: &[u8]) -> Option<u8> {
    let controls = (0..b' ').filter(|byte| !byte.is_ascii_whitespace());
    let never_in_utf8 = (0xF5..=0xFF).rev();
    controls.chain(never_in_utf8).find(|&byte| memchr::memchr(byte, text).is_none())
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
}

impl Rows {
    /// The most memory that the rows of a text of `len` bytes take.
    pub fn memory(len: usize, limits: Limits) -> usize {
        size_of::<Span>() * (limits.fields + limits.records + 2) + Self::skeletons_len(len, limits)
    }

    /// An empty field makes a skeleton longer than its record, and the slack is a record too.
    pub fn skeletons_len(len: usize, limits: Limits) -> usize {
        len + limits.fields + 2 * SLACK
    }

    fn start(&mut self, text: Text<'_>, limits: Limits) {
        make_room(&mut self.fields, limits.fields);
        make_room(&mut self.records, limits.records + 2);
        let len = Self::skeletons_len(text.padded.len(), limits);
        if self.skeletons.len() < len {
            self.skeletons = Vec::new();
            self.skeletons = vec![0; len];
        }
    }

    /// Cuts the fields out of the records. Those have their terminators at `ends`, and keep `kept`
    /// bytes of them: 0 or 1.
    #[inline(always)]
    fn make_skeletons(&mut self, text: Text<'_>, ends: &[u32], kept: usize) {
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
        self.skeletons[start..start + SLACK].copy_from_slice(&text.padded[text.len()..]);
        self.records.push(Span::between(start, start + SLACK));
    }
}
