//! Tables: reading templates and columns, and joining them to records.

use std::ops::Range;

use super::arrays::{Array, Arrays};
use super::{Origins, Reader, Scope};
use crate::error::Fault;
use crate::kernels::{Kernel, specialize};
use crate::transform::records::format::{MAX_COLUMNS, SLACK, Span, append};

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
    /// The place of each column's next string among the spans. Their number is a power of two.
    cursors: Vec<u32>,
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
        let mut table = Table { steps, starts, records, cursors: vec![0] };
        let mut origins = self.column_origins(&table, &lens, &scope.origins)?.into_iter();
        let mut columns = Vec::with_capacity(lens.len());
        for len in lens {
            let origins = origins.next().unwrap_or(0..0);
            let scope = Scope { depth: scope.depth + 1, origins, columns: &columns };
            let column = (self.list(len, &scope)?, scope.origins);
            table.cursors.push(column.0.start as u32);
            columns.push(column);
        }
        table.cursors.resize(table.cursors.len().next_power_of_two(), 0);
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
        mut self,
        kernel: Kernel,
        text: &[u8],
        spans: &[Span],
        arrays: &Arrays,
        out: &mut [u8],
        mut visit: impl FnMut(usize, Range<usize>),
    ) -> Result<(), Fault> {
        let len = specialize!(kernel, {
            let (cursors, all_steps, starts) =
                (&mut self.cursors[..], &self.steps[..], &self.starts[..]);
            let mut at = 0;
            for (row, &template) in arrays.get(&self.records).iter().enumerate() {
                let (start, template) = (at, template as usize);
                let last = starts[template + 1] as usize - 1;
                for step in &all_steps[starts[template] as usize..last] {
                    let cursor = &mut cursors[step.column as usize];
                    let value = spans[*cursor as usize];
                    *cursor += 1;
                    at = put(text, [step.literal, value], out, at)?;
                }
                at = put(text, [all_steps[last].literal], out, at)?;
                visit(row, start..at);
            }
            Some(at)
        });
        if len == Some(out.len()) { Ok(()) } else { Err(Fault::BadLength) }
    }
}

/// Copies `strings` to `out[at..]` if they fit, and returns where they end.
#[inline(always)]
fn put<const N: usize>(
    text: &[u8],
    strings: [Span; N],
    out: &mut [u8],
    mut at: usize,
) -> Option<usize> {
    let len: usize = strings.iter().map(|string| string.len as usize).sum();
    if at + len + SLACK > out.len() {
        return put_exactly(text, &strings, out, at);
    }
    for string in strings {
        at = append(text, string, out, at);
    }
    Some(at)
}

#[cold]
fn put_exactly(text: &[u8], strings: &[Span], out: &mut [u8], at: usize) -> Option<usize> {
    strings.iter().try_fold(at, |at, string| {
        let end = at + string.len as usize;
        out.get_mut(at..end)?.copy_from_slice(string.of(text));
        Some(end)
    })
}
