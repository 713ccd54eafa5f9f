//! `hufzexplain distance`: the edit-distance table, and one shortest way through it.

use std::io::{self, Write};

use anyhow::{Context, Result, ensure};

use crate::cli::common::json::{Value, object};
use crate::cli::common::streams::OUTPUT;
use crate::cli::explain::args::{DistanceArgs, Format};
use crate::cli::explain::display::{Align, char_label, write_note, write_table};
use crate::cli::explain::json::Object;
use crate::search::{DistanceTable, Edit};

/// Bounds the table's memory, at eight bytes a cell.
const MAX_CELLS: usize = 30_000_000;
/// The longest strings whose table is shown.
const MAX_SHOWN: usize = 40;

struct Comparison<'a> {
    a: &'a [char],
    b: &'a [char],
    table: DistanceTable<'a, char>,
    /// Each edit, with the row and column of the cell that it leaves.
    path: Vec<((usize, usize), Edit<&'a char>)>,
    /// Why the table is left out, if it is.
    note: Option<String>,
}

pub fn run(args: &DistanceArgs, out: &mut dyn Write) -> Result<()> {
    let (a, b) = (Vec::from_iter(args.a.chars()), Vec::from_iter(args.b.chars()));
    let (rows, columns) = (a.len() + 1, b.len() + 1);
    ensure!(
        rows.saturating_mul(columns) <= MAX_CELLS,
        "a table of {rows} by {columns} cells is too large (the limit is {MAX_CELLS} cells)"
    );
    let comparison = Comparison::new(&a, &b);
    match args.format {
        Format::Text => comparison.write_text(out),
        Format::Json => comparison.write_json(out),
    }
    .context(OUTPUT)
}

impl<'a> Comparison<'a> {
    fn new(a: &'a [char], b: &'a [char]) -> Self {
        let table = DistanceTable::new(a, b);
        let (mut row, mut column) = (0, 0);
        let follow = |edit| {
            let cell = (row, column);
            row += usize::from(!matches!(edit, Edit::Insert(_)));
            column += usize::from(!matches!(edit, Edit::Delete(_)));
            (cell, edit)
        };
        let path = table.edits().into_iter().map(follow).collect();
        let note = (a.len().max(b.len()) > MAX_SHOWN).then(|| {
            format!("The table is too large to show: a string has over {MAX_SHOWN} characters.")
        });
        Self { a, b, table, path, note }
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.note {
            Some(note) => write_note(out, note)?,
            None => {
                write_table(out, &[Align::Left, Align::Right], &self.grid())?;
                writeln!(out, "Stars mark the path of the edits below.")?;
            }
        }
        writeln!(out, "\ndistance {}", self.table.distance())?;
        let rows = self.path.iter().filter_map(|&((offset, _), edit)| {
            let action = match edit {
                Edit::Keep(_) => return None,
                Edit::Substitute { from, to } => {
                    format!("substitute {} → {}", char_label(*from), char_label(*to))
                }
                Edit::Delete(from) => format!("delete {}", char_label(*from)),
                Edit::Insert(to) => format!("insert {}", char_label(*to)),
            };
            Some(vec![format!("at offset {offset}"), action])
        });
        write_table(out, &[Align::Left], &Vec::from_iter(rows))
    }

    /// The table under its headings, with a star on each cell of the path.
    fn grid(&self) -> Vec<Vec<String>> {
        let headings = |text: &[char]| {
            Vec::from_iter([String::new()].into_iter().chain(text.iter().copied().map(char_label)))
        };
        let on_path = |cell| {
            cell == (self.a.len(), self.b.len()) || self.path.iter().any(|step| step.0 == cell)
        };
        let mut grid = vec![[vec![String::new()], headings(self.b)].concat()];
        for (row, (heading, cells)) in
            headings(self.a).into_iter().zip(self.table.rows()).enumerate()
        {
            let cells = cells.iter().enumerate().map(|(column, distance)| {
                format!("{}{distance}", if on_path((row, column)) { '*' } else { ' ' })
            });
            grid.push([heading].into_iter().chain(cells).collect());
        }
        grid
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let edits = self.path.iter().filter_map(|&((offset, _), edit)| {
            let (operation, from, to) = match edit {
                Edit::Keep(_) => return None,
                Edit::Substitute { from, to } => ("substitute", Some(*from), Some(*to)),
                Edit::Delete(from) => ("delete", Some(*from), None),
                Edit::Insert(to) => ("insert", None, Some(*to)),
            };
            Some(object! { "operation": operation, "offset": offset, "from": from, "to": to })
        });
        let mut object = Object::begin(out)?;
        object.field("distance", self.table.distance())?;
        object.list("edits", edits)?;
        match self.note {
            Some(_) => object.field("table", Value::Null)?,
            None => object.list("table", self.table.rows().map(Value::from))?,
        }
        object.field("notes", self.note.as_slice())?;
        object.end()
    }
}
