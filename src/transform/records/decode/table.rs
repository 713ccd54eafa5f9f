//! Tables: reading templates and columns, and joining them to records.

use std::ops::Range;

use super::arrays::{Array, Arrays};
use super::{List, Origins, Reader, Scope};
use crate::error::Fault;
use crate::kernels::{Haystack, Kernel, LOOKAHEAD, prefetch_beyond, specialize};
use crate::transform::records::format::{MAX_COLUMNS, Span};

/// How many bytes of a column's spans and text are fetched before they are due.
const AHEAD: usize = 128;

/// Some bytes of a template, and the column whose next string follows them. Column 0 is none, and
/// ends the template.
#[derive(Clone, Copy)]
struct Step {
    literal: Span,
    column: u32,
}

pub(super) struct Table {
    steps: Vec<Step>,
    /// The first step of each template, and then the number of steps.
    starts: Vec<u32>,
    /// The template of each record.
    records: Array,
    /// The strings of each column, by its number.
    columns: Vec<List>,
}

impl Reader<'_, '_> {
    /// Reads a table of `len` records.
    pub(super) fn table(&mut self, len: usize, scope: &Scope<'_>) -> Result<Table, Fault> {
        let step_count = self.source.varint()?;
        self.budget.take_steps(step_count)?;
        let (columns, literals) =
            (self.array(step_count, &(0..0))?, self.list(step_count, &scope.detached())?);
        let columns = self.arrays.get(&columns);
        let valid = |column: &i64| (0..=MAX_COLUMNS as i64).contains(column);
        if !columns.iter().all(valid) || columns.last() != Some(&0) {
            return Err(Fault::BadOffset);
        }
        let step = |(&literal, &column)| Step { literal, column: column as u32 };
        let steps: Vec<_> = self.spans.items()[literals].iter().zip(columns).map(step).collect();
        let ends = (1..).zip(columns).filter(|(_, column)| **column == 0).map(|(end, _)| end);
        let starts: Vec<u32> = std::iter::once(0).chain(ends).collect();

        let records = self.array(len, &scope.origins)?;
        let lens = column_lens(&steps, &starts, self.arrays.get(&records))?;
        let mut table = Table { steps, starts, records, columns: vec![List::default()] };
        let mut origins = self.column_origins(&table, &lens, &scope.origins)?.into_iter();
        let mut columns = Vec::with_capacity(lens.len());
        for len in lens {
            let origins = origins.next().unwrap_or(0..0);
            let scope = Scope { depth: scope.depth + 1, origins, columns: &columns };
            let column = (self.list(len, &scope)?, scope.origins);
            table.columns.push(column.0.clone());
            columns.push(column);
        }
        Ok(table)
    }

    /// Gives each string of each column the origin of its record, if the records have origins.
    fn column_origins(
        &mut self,
        table: &Table,
        lens: &[usize],
        records: &Origins,
    ) -> Result<Vec<Origins>, Fault> {
        if records.is_empty() {
            return Ok(Vec::new());
        }
        let total = lens.iter().fold(0, |sum: usize, &len| sum.saturating_add(len));
        self.budget.take_origins(total)?;
        let (earlier, new) = self.origins.push(total);
        let starts = lens.iter().scan(0, |end, len| Some(std::mem::replace(end, *end + len)));
        let mut cursors: Vec<usize> = starts.collect();
        for (&template, &origin) in
            self.arrays.get(&table.records).iter().zip(&earlier[records.clone()])
        {
            let [first, end] = [0, 1].map(|it| table.starts[template as usize + it] as usize);
            for step in &table.steps[first..end - 1] {
                let cursor = &mut cursors[step.column as usize - 1];
                new[*cursor] = origin;
                *cursor += 1;
            }
        }
        let place = |(end, len)| earlier.len() + end - len..earlier.len() + end;
        Ok(cursors.into_iter().zip(lens).map(place).collect())
    }
}

/// How many strings `records` take from each column, from column 1 on.
fn column_lens(steps: &[Step], starts: &[u32], records: &[i64]) -> Result<Vec<usize>, Fault> {
    let mut uses = vec![0u32; starts.len() - 1];
    for &template in records {
        let uses = usize::try_from(template).ok().and_then(|template| uses.get_mut(template));
        *uses.ok_or(Fault::BadOffset)? += 1;
    }
    let column_count = steps.iter().map(|step| step.column).max().unwrap_or(0);
    let (mut lens, mut template) = (vec![0usize; column_count as usize], 0);
    for step in steps {
        match step.column.checked_sub(1).map(|column| &mut lens[column as usize]) {
            Some(len) => *len = len.saturating_add(uses[template] as usize),
            None => template += 1,
        }
    }
    Ok(lens)
}

impl Table {
    /// Fills exactly `out` with the records, and shows `visit` the row and the place of each.
    pub fn join(
        self,
        kernel: Kernel,
        text: &[u8],
        spans: &[Span],
        arrays: &Arrays,
        out: &mut [u8],
        mut visit: impl FnMut(usize, Range<usize>),
    ) -> Result<(), Fault> {
        let (total, text) = (out.len(), Haystack::new(text).expect("a text has slack"));
        let mut columns = Vec::from_iter(self.columns.into_iter().map(|list| spans[list].iter()));
        let (steps, starts, records) =
            (&self.steps[..], &self.starts[..], arrays.get(&self.records));
        let left = specialize!(kernel, {
            let (mut out, columns, text) = (out, &mut columns[..], text);
            for (row, &template) in records.iter().enumerate() {
                let (start, template) = (total - out.len(), template as usize);
                let own = &steps[starts[template] as usize..starts[template + 1] as usize];
                let (last, gaps) = own.split_last()?;
                for step in gaps {
                    let value = columns.get_mut(step.column as usize)?.next()?;
                    // There are more columns than the CPU follows by itself.
                    prefetch_beyond(value, AHEAD);
                    prefetch_beyond(text.chunk(value.start as usize), AHEAD);
                    let value = *value;
                    out = put(text, value, put(text, step.literal, out)?)?;
                }
                out = put(text, last.literal, out)?;
                visit(row, start..total - out.len());
            }
            Some(out.len())
        });
        if left == Some(0) { Ok(()) } else { Err(Fault::BadLength) }
    }
}

/// Copies a string of `text` to the start of `out` if it fits, and returns the rest of `out`. The
/// next string overwrites what a move copies beyond it.
#[inline(always)]
fn put<'a>(text: Haystack<'_>, string: Span, out: &'a mut [u8]) -> Option<&'a mut [u8]> {
    let (start, len) = (string.start as usize, string.len as usize);
    if len <= LOOKAHEAD && out.len() >= LOOKAHEAD {
        out[..LOOKAHEAD].copy_from_slice(text.chunk(start));
        return Some(&mut out[len..]);
    }
    if len <= 2 * LOOKAHEAD && out.len() >= 2 * LOOKAHEAD {
        out[..LOOKAHEAD].copy_from_slice(text.chunk(start));
        out[LOOKAHEAD..][..LOOKAHEAD].copy_from_slice(text.chunk(start + LOOKAHEAD));
        return Some(&mut out[len..]);
    }
    put_exactly(string.of(text.bytes()), out)
}

#[cold]
#[inline(always)]
fn put_exactly<'a>(string: &[u8], out: &'a mut [u8]) -> Option<&'a mut [u8]> {
    let (own, rest) = out.split_at_mut_checked(string.len())?;
    own.copy_from_slice(string);
    Some(rest)
}
