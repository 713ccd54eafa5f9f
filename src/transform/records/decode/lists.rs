//! Lists of strings, each to a range of spans.

use super::{List, Reader, Scope, check_link};
use crate::error::Fault;
use crate::transform::records::format::{
    Alignment, Derivation, Link, ListKind, MAX_DEPTH, SLACK, Span,
};

impl Reader<'_, '_> {
    /// Reads a list of `len` strings.
    pub(super) fn list(&mut self, len: usize, scope: &Scope<'_>) -> Result<List, Fault> {
        if len == 0 || scope.depth > MAX_DEPTH {
            return Err(Fault::BadLength);
        }
        self.budget.take_list(len)?;
        match ListKind::from_number(self.source.byte()?, self.chunks.revision)? {
            ListKind::Text => self.text(len),
            ListKind::Dictionary => self.dictionary(len, scope),
            ListKind::Decimals => self.decimals(len, &scope.origins),
            ListKind::Pictures => self.pictures(len, &scope.origins),
            kind @ (ListKind::Replaced | ListKind::Inserted) => self.patched(kind, len, scope),
            ListKind::Table => self.nested_table(len, scope),
            ListKind::Planes => self.planes(len),
            ListKind::Times => self.times(len, &scope.origins),
            ListKind::Derived => self.derived(len, scope),
        }?;
        Ok(self.spans.len() - len..self.spans.len())
    }

    fn text(&mut self, len: usize) -> Result<(), Fault> {
        let first = self.heap.start;
        let mut ends = memchr::memchr_iter(self.terminator, &self.text.items()[self.heap.clone()]);
        for span in self.spans.push(len).1 {
            let end = first + ends.next().ok_or(Fault::BadLength)?;
            *span = Span::between(self.heap.start, end);
            self.heap.start = end + 1;
        }
        Ok(())
    }

    fn dictionary(&mut self, len: usize, scope: &Scope<'_>) -> Result<(), Fault> {
        let (entry_count, indexes) = (self.source.varint()?, self.array(len, &scope.origins)?);
        let entries = self.list(entry_count, &scope.detached())?;
        let (earlier, spans) = self.spans.push(len);
        let entries = &earlier[entries];
        for (span, &index) in spans.iter_mut().zip(self.arrays.get(&indexes)) {
            let entry = usize::try_from(index).ok().and_then(|index| entries.get(index));
            *span = *entry.ok_or(Fault::BadOffset)?;
        }
        Ok(())
    }

    fn patched(&mut self, kind: ListKind, len: usize, scope: &Scope<'_>) -> Result<(), Fault> {
        let patch_count = self.source.varint()?;
        let replaces = usize::from(kind == ListKind::Replaced);
        let others = len.checked_sub(patch_count).ok_or(Fault::BadLength)?;
        let main = match kind {
            ListKind::Replaced => self.list(len, &scope.inner())?,
            _ => self.list(others, &scope.detached())?,
        };
        let (gaps, patches) =
            (self.array(patch_count, &(0..0))?, self.list(patch_count, &scope.detached())?);

        let (earlier, spans) = self.spans.push(len);
        let (mut row, mut next) = (0, main.start);
        for (&gap, &patch) in self.arrays.get(&gaps).iter().zip(&earlier[patches]) {
            let gap = usize::try_from(gap).map_err(|_| Fault::BadLength)?;
            if gap >= len - row || gap > main.end - next {
                return Err(Fault::BadLength);
            }
            spans[row..row + gap].copy_from_slice(&earlier[next..next + gap]);
            spans[row + gap] = patch;
            (row, next) = (row + gap + 1, next + gap + replaces);
        }
        spans[row..].copy_from_slice(&earlier[next..main.end]);
        Ok(())
    }

    fn nested_table(&mut self, len: usize, scope: &Scope<'_>) -> Result<(), Fault> {
        let text_len = self.source.varint()?;
        self.budget.take_text(text_len, 1)?;
        let table = self.table(len, scope)?;
        let (text, out) = self.text.push(text_len + SLACK);
        let (earlier, spans) = self.spans.push(len);
        let offset = text.len();
        table.join(self.kernel, text, earlier, self.arrays, &mut out[..text_len], |row, range| {
            spans[row] = Span::between(offset + range.start, offset + range.end);
        })
    }

    fn planes(&mut self, len: usize) -> Result<(), Fault> {
        let width = usize::from(self.source.byte()?);
        self.budget.take_text(len, width)?;
        let (text, out) = self.text.push(len * width + SLACK);
        let mut plane = vec![0; len];
        for position in 0..width {
            self.chunks.stream(self.source, &mut plane)?;
            out.chunks_exact_mut(width).zip(&plane).for_each(|(row, &byte)| row[position] = byte);
        }
        for (row, span) in self.spans.push(len).1.iter_mut().enumerate() {
            *span = Span { start: (text.len() + row * width) as u32, len: width as u32 };
        }
        Ok(())
    }

    fn derived(&mut self, len: usize, scope: &Scope<'_>) -> Result<(), Fault> {
        let link = Link::read(self.source, self.chunks.revision)?;
        let (marker, derivation) = (self.source.byte()?, Derivation::read(self.source)?);
        let text_len = self.source.varint()?;
        self.budget.take_text(text_len, 1)?;
        let column =
            scope.columns.len().checked_sub(link.back).and_then(|at| scope.columns.get(at));
        let (column, other) = column.ok_or(Fault::BadOffset)?;
        check_link(link, len, &scope.origins, column, other)?;
        let marked = self.list(len, &scope.inner())?;

        let origins = self.origins.items();
        let mut rows =
            link.alignment.rows(&origins[scope.origins.clone()], &origins[other.clone()]);
        let ((text, out), (earlier, spans)) =
            (self.text.push(text_len + SLACK), self.spans.push(len));
        let (out, mut at) = (&mut out[..text_len], 0);
        for (row, (span, string)) in spans.iter_mut().zip(&earlier[marked]).enumerate() {
            let row = if link.alignment == Alignment::Row { Some(row) } else { rows.next() };
            let model = earlier[column.start + row.unwrap_or(0)].of(text);
            let len = expand(string.of(text), marker, &derivation, model, &mut out[at..]);
            let end = at + len.ok_or(Fault::BadLength)?;
            (*span, at) = (Span::between(text.len() + at, text.len() + end), end);
        }
        (at == text_len).then_some(()).ok_or(Fault::BadLength)
    }
}

/// Copies `string` to the start of `out`, with the derivation of `model` in place of its first
/// `marker`. Returns the length if it fits.
fn expand(
    string: &[u8],
    marker: u8,
    derivation: &Derivation,
    model: &[u8],
    out: &mut [u8],
) -> Option<usize> {
    let mut sides = string.splitn(2, |&byte| byte == marker);
    let before = sides.next()?;
    out.get_mut(..before.len())?.copy_from_slice(before);
    let Some(after) = sides.next() else { return Some(before.len()) };
    let at = before.len() + derivation.apply(model, &mut out[before.len()..])?;
    out.get_mut(at..at + after.len())?.copy_from_slice(after);
    Some(at + after.len())
}
