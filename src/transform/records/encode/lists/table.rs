//! Writing a table: its templates, the template of each record, and its columns.

use super::columns::{Columns, Naming};
use super::{Context, Rejection, Writer};
use crate::transform::records::encode::distinct::{Distinct, is_constant};
use crate::transform::records::format::Span;
use crate::transform::records::split::{Rows, Text, pad};

/// A constant column goes into its templates if that repeats no more bytes than this.
const MOST_REPEATED: usize = 4096;

/// Rows of one template that are sorted column by column, while they are in the cache.
const ROWS_AT_ONCE: usize = 64;

impl Writer<'_, '_> {
    /// Writes `rows` as a table at `depth`. `cells` is scratch.
    pub fn table(
        &mut self,
        text: Text<'_>,
        rows: &Rows,
        naming: Naming,
        cells: &mut Vec<Span>,
        depth: usize,
    ) -> Result<(), Rejection> {
        let skeletons = Text { padded: &rows.skeletons, ..text };
        let templates = self.interner.distinct(skeletons.padded, &rows.records);
        let columns = Columns::of(skeletons, &templates, naming, self.interner);
        let lists = gather(&columns, &templates.ids, &rows.fields, cells);

        let mut gap_counts = vec![0; lists.len()];
        columns.gaps.iter().for_each(|gap| gap_counts[gap.column as usize] += 1);
        let mut varying = Vec::new();
        let number = |(column, gap_count): (usize, usize)| {
            let list = lists[column];
            let is_short = (gap_count - 1) * list[0].len as usize <= MOST_REPEATED;
            if is_short && is_constant(text.padded, list, self.kernel) {
                return None;
            }
            varying.push(list);
            Some(varying.len() as i64)
        };
        let numbers: Vec<_> = gap_counts.into_iter().enumerate().map(number).collect();

        let mut steps = Steps::default();
        for (template, skeleton) in templates.strings.iter().enumerate() {
            let mut start = skeleton.start as usize;
            for gap in columns.gaps_of(template) {
                steps.text.extend(&skeletons.padded[start..gap.at as usize]);
                match numbers[gap.column as usize] {
                    Some(number) => steps.end_with(number),
                    None => steps.text.extend(lists[gap.column as usize][0].of(text.padded)),
                }
                start = gap.at as usize + 1;
            }
            steps.text.extend(&skeletons.padded[start..skeleton.range().end]);
            steps.end_with(0);
        }
        pad(&mut steps.text);

        self.sink.put_varint(steps.columns.len())?;
        self.budget.take_steps(steps.columns.len())?;
        let targets = Distinct::new(vec![Span::default(); 1 + varying.len()], steps.columns);
        let choice = self.arrays.plan_ids(&targets);
        self.ids(targets, choice)?;
        let literals = Text { padded: &steps.text, ..text };
        self.text_list(literals, &steps.literals)?;
        let choice = self.arrays.plan_ids(&templates);
        self.ids(templates, choice)?;
        let context = Context::in_table(depth, naming);
        varying.into_iter().try_for_each(|list| self.list(text, list, context))
    }
}

/// The steps of all templates.
#[derive(Default)]
struct Steps {
    text: Vec<u8>,
    literals: Vec<Span>,
    columns: Vec<i64>,
}

impl Steps {
    fn end_with(&mut self, column: i64) {
        let start = self.literals.last().map_or(0, |literal| literal.range().end);
        self.literals.push(Span::between(start, self.text.len()));
        self.columns.push(column);
    }
}

/// Sorts the fields of all records into their columns.
fn gather<'a>(
    columns: &Columns,
    records: &[i64],
    mut fields: &[Span],
    cells: &'a mut Vec<Span>,
) -> Vec<&'a [Span]> {
    if cells.len() < fields.len() {
        cells.resize(fields.len(), Span::default());
    }
    let starts = columns.lens.iter().scan(0, |end, len| Some(std::mem::replace(end, *end + len)));
    let (mut cursors, cells) = (starts.collect::<Vec<u32>>(), &mut cells[..]);
    for run in records.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(ROWS_AT_ONCE)) {
        let gaps = columns.gaps_of(run[0] as usize);
        let (rows, later) = fields.split_at(run.len() * gaps.len());
        fields = later;
        if run.len() >= 8 && gaps.is_sorted_by(|a, b| a.column < b.column) {
            for (position, gap) in gaps.iter().enumerate() {
                let cursor = &mut cursors[gap.column as usize];
                let own = cells[*cursor as usize..][..run.len()].iter_mut();
                own.zip(rows.chunks_exact(gaps.len()))
                    .for_each(|(cell, row)| *cell = row[position]);
                *cursor += run.len() as u32;
            }
            continue;
        }
        for row in rows.chunks(gaps.len().max(1)) {
            for (gap, &field) in gaps.iter().zip(row) {
                let cursor = &mut cursors[gap.column as usize];
                cells[*cursor as usize] = field;
                *cursor += 1;
            }
        }
    }
    let list = |(&end, len): (&u32, &u32)| &cells[(end - len) as usize..end as usize];
    cursors.iter().zip(&columns.lens).map(list).collect()
}
