//! Lists of strings, each to a range of spans.

use std::ops::Range;

use super::Reader;
use crate::error::Fault;
use crate::transform::records::format::{ListKind, MAX_DEPTH, SLACK, Span};

/// A list's place among the spans of a part.
pub(super) type List = Range<usize>;

impl Reader<'_, '_> {
    /// Reads a list of `len` strings, which belongs to a list or table at depth `outer`.
    pub(super) fn list(&mut self, len: usize, outer: usize) -> Result<List, Fault> {
        let depth = outer + 1;
        if len == 0 || depth > MAX_DEPTH {
            return Err(Fault::BadLength);
        }
        self.budget.take_list(len)?;
        match ListKind::from_number(self.source.byte()?)? {
            ListKind::Text => self.text(len),
            ListKind::Dictionary => self.dictionary(len, depth),
            ListKind::Decimals => self.decimals(len),
            ListKind::Pictures => self.pictures(len),
            kind @ (ListKind::Replaced | ListKind::Inserted) => self.patched(kind, len, depth),
            ListKind::Table => self.nested_table(len, depth),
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

    fn dictionary(&mut self, len: usize, depth: usize) -> Result<(), Fault> {
        let (entry_count, indexes) = (self.source.varint()?, self.array(len)?);
        let entries = self.list(entry_count, depth)?;
        let (earlier, spans) = self.spans.push(len);
        let entries = &earlier[entries];
        for (span, &index) in spans.iter_mut().zip(self.arrays.get(&indexes)) {
            let entry = usize::try_from(index).ok().and_then(|index| entries.get(index));
            *span = *entry.ok_or(Fault::BadOffset)?;
        }
        Ok(())
    }

    fn patched(&mut self, kind: ListKind, len: usize, depth: usize) -> Result<(), Fault> {
        let patch_count = self.source.varint()?;
        let replaces = usize::from(kind == ListKind::Replaced);
        let others = len.checked_sub(patch_count).ok_or(Fault::BadLength)?;
        let main = self.list(others + replaces * patch_count, depth)?;
        let (gaps, patches) = (self.array(patch_count)?, self.list(patch_count, depth)?);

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

    fn nested_table(&mut self, len: usize, depth: usize) -> Result<(), Fault> {
        let text_len = self.source.varint()?;
        self.budget.take_text(text_len, 1)?;
        let table = self.table(len, depth)?;
        let (text, out) = self.text.push(text_len + SLACK);
        let (earlier, spans) = self.spans.push(len);
        let offset = text.len();
        table.join(self.kernel, text, earlier, self.arrays, &mut out[..text_len], |row, range| {
            spans[row] = Span::between(offset + range.start, offset + range.end);
        })
    }
}
