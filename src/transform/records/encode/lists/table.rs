//! Writing a table: its templates, the template of each record, and its columns.

use std::ops::Range;

use super::columns::{Columns, Naming};
use super::derived::Column;
use super::{Context, Writer, total_len};
use crate::transform::records::encode::Rejection;
use crate::transform::records::encode::arrays::Site;
use crate::transform::records::encode::distinct::{Distinct, is_constant};
use crate::transform::records::format::{ListKind, SLACK, Span};
use crate::transform::records::split::{Rows, Subfields, Text, make_room, pad};

/// A constant column goes into its templates if that repeats no more bytes than this.
const MOST_REPEATED: usize = 4096;

/// Rows of one template that are sorted column by column, while they are in the cache.
const ROWS_AT_ONCE: usize = 64;

/// The most memory for each gap and template while columns are named, and for each column.
const MEMORY_PER_GAP: usize = 56;
const MEMORY_PER_COLUMN: usize = 128;

/// A table that is ready to be written.
pub struct Table<'a> {
    steps: Steps,
    templates: Distinct,
    /// The fields, sorted into columns, and their origins if the records have any.
    cells: &'a [Span],
    origins: Vec<u32>,
    /// The places among those of the columns that are not constant.
    columns: Vec<Range<usize>>,
    splits: &'static [Subfields],
}

impl Writer<'_, '_> {
    /// Finds the templates and the columns of `rows`. `cells` is scratch.
    pub fn plan_table<'a>(
        &mut self,
        text: Text<'_>,
        rows: &Rows,
        naming: Naming,
        cells: &'a mut Vec<Span>,
        context: Context<'_>,
    ) -> Result<Table<'a>, Rejection> {
        let skeletons = Text { padded: &rows.skeletons, ..text };
        let templates = self.distinct(skeletons, &rows.records, context)?;
        let gaps_in =
            |span: &Span| memchr::memchr_iter(text.unused, span.of(skeletons.padded)).count();
        let gap_count: usize = templates.strings.iter().map(gaps_in).sum();
        let (step_count, origins) = (gap_count + templates.strings.len(), context.site.origins);
        self.arrays.needs.budget.take_steps(step_count)?;
        if step_count > self.limits.fields {
            return Err(Rejection::TooLarge);
        }
        let origins_memory =
            if origins.is_empty() { 0 } else { size_of::<u32>() * rows.fields.len() };
        let context =
            context.holding(templates.memory() + origins_memory + MEMORY_PER_GAP * step_count)?;
        let columns = Columns::of(skeletons, &templates, gap_count, naming, self.interner);
        let context = context.holding(MEMORY_PER_COLUMN * columns.lens.len())?;
        let places = gather(&columns, &templates.ids, &rows.fields, cells);

        let mut gap_counts = vec![0; places.len()];
        columns.gaps.iter().for_each(|gap| gap_counts[gap.column as usize] += 1);
        let (mut varying, mut text_len) =
            (Vec::with_capacity(places.len()), total_len(&templates.strings) + SLACK);
        let number = |(place, gap_count): (&Range<usize>, usize)| {
            let list = &cells[place.clone()];
            let is_short = (gap_count - 1) * list[0].len as usize <= MOST_REPEATED;
            if is_short && is_constant(text.padded, list, self.kernel) {
                text_len += gap_count * list[0].len as usize;
                return None;
            }
            varying.push(place.clone());
            Some(varying.len() as i64)
        };
        let numbers: Vec<_> = places.iter().zip(gap_counts).map(number).collect();

        context.holding(text_len)?;
        let mut steps = Steps::with_capacity(step_count, text_len);
        for (template, skeleton) in templates.strings.iter().enumerate() {
            let mut start = skeleton.start as usize;
            for gap in columns.gaps_of(template) {
                steps.text.extend(&skeletons.padded[start..gap.at as usize]);
                match numbers[gap.column as usize] {
                    Some(number) => steps.end_with(number),
                    None => {
                        steps.text.extend(cells[places[gap.column as usize].start].of(text.padded))
                    }
                }
                start = gap.at as usize + 1;
            }
            steps.text.extend(&skeletons.padded[start..skeleton.range().end]);
            steps.end_with(0);
        }
        let origins = origins_of_cells(&columns, &places, &templates.ids, origins);
        Ok(Table { steps, templates, cells, origins, columns: varying, splits: naming.splits() })
    }

    /// Starts a list of `len` strings with `text_len` bytes, as a table.
    pub(super) fn begin_table(&mut self, len: usize, text_len: usize) -> Result<(), Rejection> {
        self.begin(ListKind::Table, len)?;
        self.arrays.needs.budget.take_text(text_len, 1)?;
        Ok(self.sink.put_varint(text_len)?)
    }

    pub fn table(
        &mut self,
        text: Text<'_>,
        table: Table<'_>,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let Table { steps, templates, cells, origins, columns: places, splits } = table;
        let context =
            context.holding(size_of_val(&*origins) + MEMORY_PER_COLUMN * places.capacity())?;
        self.templates(text, steps, places.len(), templates, context)?;
        if !origins.is_empty() {
            self.arrays.needs.budget.take_origins(origins.len())?;
        }
        let mut columns = Vec::with_capacity(places.len());
        for place in places {
            let (list, origins) = (&cells[place.clone()], origins.get(place).unwrap_or_default());
            let site = Site { origins, ..context.site };
            self.list(text, list, Context { site, columns: &columns, splits, ..context.inner() })?;
            columns.push(Column { text: text.padded, list, origins });
        }
        Ok(())
    }

    /// Writes `list` as a table of one template. Each column is what the strings have between two
    /// `margins` from their ends, and `write` writes it. Outside those, all strings must be alike.
    pub(super) fn uniform_table(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        margins: &[(u32, u32)],
        context: Context<'_>,
        write: impl Fn(&mut Self, Text<'_>, &[Span], Context<'_>) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        let model = list[0];
        let context = context.holding(size_of_val(list))?;
        let mut cells = Vec::with_capacity(list.len());
        let fill = |cells: &mut Vec<Span>, (front, back): (u32, u32)| {
            cells.clear();
            cells.extend(
                list.iter().map(|it| Span { start: it.start + front, len: it.len - front - back }),
            );
        };
        context.holding(
            model.len as usize + SLACK + (size_of::<i64>() + size_of::<u32>()) * list.len(),
        )?;
        let mut steps = Steps::with_capacity(margins.len() + 1, model.len as usize + SLACK);
        let (mut varying, mut start) = (Vec::new(), model.start as usize);
        for &margin in margins {
            fill(&mut cells, margin);
            if !is_constant(text.padded, &cells, self.kernel) {
                varying.push(margin);
                steps.text.extend(&text.padded[start..cells[0].start as usize]);
                steps.end_with(varying.len() as i64);
                start = cells[0].range().end;
            }
        }
        steps.text.extend(&text.padded[start..model.range().end]);
        steps.end_with(0);

        self.begin_table(list.len(), total_len(list))?;
        self.arrays.needs.budget.take_steps(steps.columns.len())?;
        let templates = Distinct::new(vec![model], vec![0; list.len()]);
        self.templates(text, steps, varying.len(), templates, context)?;
        self.arrays.needs.budget.take_origins(varying.len() * context.site.origins.len())?;
        varying.into_iter().try_for_each(|margin| {
            fill(&mut cells, margin);
            write(
                self,
                text,
                &cells,
                Context { columns: &[], splits: &[Subfields::Digits], ..context.inner() },
            )
        })
    }

    /// Writes a table up to its columns, of which there are `count`.
    fn templates(
        &mut self,
        text: Text<'_>,
        steps: Steps,
        count: usize,
        templates: Distinct,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let Steps { text: mut literal_text, literals, columns } = steps;
        let held =
            literal_text.capacity() + size_of::<Span>() * literals.capacity() + templates.memory();
        let for_steps = context.detached().holding(held + 2 * size_of::<u32>() * columns.len())?;
        self.sink.put_varint(columns.len())?;
        let targets = Distinct::new(vec![Span::default(); 1 + count], columns);
        let choice = self.plan_ids(&targets, for_steps)?;
        self.ids(targets, choice, for_steps.site)?;
        pad(&mut literal_text);
        self.text_list(Text { padded: &literal_text, ..text }, &literals)?;
        drop((literal_text, literals));
        let choice = self.plan_ids(&templates, context)?;
        self.ids(templates, choice, context.site).map(drop)
    }
}

/// The steps of all templates.
struct Steps {
    text: Vec<u8>,
    literals: Vec<Span>,
    columns: Vec<i64>,
}

impl Steps {
    fn with_capacity(count: usize, text_len: usize) -> Self {
        Self {
            text: Vec::with_capacity(text_len),
            literals: Vec::with_capacity(count),
            columns: Vec::with_capacity(count),
        }
    }

    fn end_with(&mut self, column: i64) {
        let start = self.literals.last().map_or(0, |literal| literal.range().end);
        self.literals.push(Span::between(start, self.text.len()));
        self.columns.push(column);
    }
}

/// Sorts the fields of all records into their columns, and returns the place of each column.
fn gather(
    columns: &Columns,
    records: &[i64],
    mut fields: &[Span],
    cells: &mut Vec<Span>,
) -> Vec<Range<usize>> {
    if cells.len() < fields.len() {
        make_room(cells, fields.len());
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
    let place = |(&end, len): (&u32, &u32)| (end - len) as usize..end as usize;
    cursors.iter().zip(&columns.lens).map(place).collect()
}

/// For each field at its place among the columns, its record's among `origins`, if there are any.
fn origins_of_cells(
    columns: &Columns,
    places: &[Range<usize>],
    records: &[i64],
    origins: &[u32],
) -> Vec<u32> {
    let Some(last) = places.last().filter(|_| !origins.is_empty()) else { return Vec::new() };
    let (mut cursors, mut cells) =
        (Vec::from_iter(places.iter().map(|place| place.start)), vec![0; last.end]);
    for (&template, &origin) in records.iter().zip(origins) {
        for gap in columns.gaps_of(template as usize) {
            cells[cursors[gap.column as usize]] = origin;
            cursors[gap.column as usize] += 1;
        }
    }
    cells
}
