//! Fields between separators, as in CSV.
//!
//! Every row that is near the usual width gets exactly that many fields, so that columns stay in
//! step: empty ones are added, or the last one takes the rest. Any other line is a single field.

use super::scan::{Marks, Quotes, TooManyFields};
use super::{Rows, Text};
use crate::kernels::mask_where;
use crate::transform::records::format::Span;

/// Finds the byte after each field, which is a separator or ends a line.
#[inline(always)]
pub(super) fn scan(text: Text<'_>, separator: u8, marks: &mut Marks) {
    let mut quotes = Quotes::default();
    for (index, lane) in text.lanes().iter().enumerate() {
        let newlines = mask_where(lane, |byte| byte == b'\n');
        let quote_marks = mask_where(lane, |byte| byte == b'"');
        let quoted =
            if quotes.are_absent(quote_marks) { 0 } else { quotes.inside(quote_marks, newlines) };
        marks.edges.push(index, mask_where(lane, |byte| byte == separator) & !quoted | newlines);
        marks.ends.push_few(index, newlines);
    }
}

/// Fills `rows` from the `edges` and `newlines` that [`scan`] found, with up to `most` fields.
#[inline(always)]
pub(super) fn cut(
    text: Text<'_>,
    separator: u8,
    width: usize,
    mut edges: &[u32],
    mut newlines: &[u32],
    most: usize,
    rows: &mut Rows,
) -> Result<(), TooManyFields> {
    let Rows { fields, records, skeletons } = rows;
    let mut shapes = Shapes::new(text.unused, separator, width, skeletons);
    let ends_in_return = |newline: u32| newline > 0 && text.padded[newline as usize - 1] == b'\r';
    let mut start = 0;
    while let Some(&newline) = newlines.first() {
        let count = edges.iter().take_while(|&&edge| edge != newline).count() + 1;
        let has_return = ends_in_return(newline);
        // The first line is a heading or is cut short, so it is no row. Any text has some spaces,
        // so with that separator a row needs the full width.
        let fewest = if separator == b' ' { width } else { width.div_ceil(2) };
        let is_row = start > 0 && (fewest..=2 * width).contains(&count);
        let is_row = is_row && newline - u32::from(has_return) > start;
        let taken = if is_row { count.min(width) } else { 1 };

        // Full rows are taken many at a time.
        let is_like = |&(row, &newline): &(&[u32], &u32)| {
            row[width - 1] == newline && (!has_return || ends_in_return(newline))
        };
        let alike = match is_row && count == width {
            true => edges.chunks_exact(width).zip(newlines).take_while(is_like).count(),
            false => 1,
        };
        if fields.len() + alike * width >= most {
            return Err(TooManyFields);
        }
        let (first, own) = (fields.len(), &edges[..alike * taken]);
        let between =
            |(before, after): (&u32, &u32)| Span { start: before + 1, len: after - before - 1 };
        fields.push(Span { start, len: own[0] - start });
        fields.extend(own.iter().zip(&own[1..]).map(between));
        if has_return || count != taken {
            for (row, newline) in fields[first..].chunks_mut(taken).zip(newlines) {
                row[taken - 1].len = newline - u32::from(has_return) - row[taken - 1].start;
            }
        }
        if is_row && count < width {
            fields.resize(first + width, Span::default());
        }
        records.resize(records.len() + alike, shapes.line(is_row.then_some(taken), has_return));
        start = newlines[alike - 1] + 1;
        (edges, newlines) = (&edges[alike * count..], &newlines[alike..]);
    }
    if (start as usize) < text.len() {
        fields.push(Span::between(start as usize, text.len()));
        records.push(Span { len: 1, ..shapes.line(None, false) });
    }
    Ok(())
}

/// The few skeletons of a delimited text, each made when it is first needed.
struct Shapes<'a> {
    gap: u8,
    separator: u8,
    width: usize,
    skeletons: &'a mut [u8],
    len: usize,
    made: Vec<[Option<Span>; 2]>,
}

impl<'a> Shapes<'a> {
    fn new(gap: u8, separator: u8, width: usize, skeletons: &'a mut [u8]) -> Self {
        Self { gap, separator, width, skeletons, len: 0, made: vec![[None; 2]; width + 1] }
    }

    /// The skeleton of a row that has `present` fields of its own, or of a line that is no row.
    #[inline(always)]
    fn line(&mut self, present: Option<usize>, has_return: bool) -> Span {
        *self.made[present.unwrap_or(0)][usize::from(has_return)].get_or_insert_with(|| {
            let start = self.len;
            let mut put = |bytes: &[u8]| {
                self.skeletons[self.len..][..bytes.len()].copy_from_slice(bytes);
                self.len += bytes.len();
            };
            put(&[self.gap]);
            if let Some(present) = present {
                (1..present).for_each(|_| put(&[self.separator, self.gap]));
                (present..self.width).for_each(|_| put(&[self.gap]));
            }
            put(if has_return { b"\r\n" } else { b"\n" });
            Span::between(start, self.len)
        })
    }
}
