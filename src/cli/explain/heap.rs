//! `hufzexplain heap`: the array of a min-heap after each operation.

use std::io::{self, Write};

use anyhow::{Context, Result, ensure};

use crate::cli::common::json::object;
use crate::cli::common::streams::OUTPUT;
use crate::cli::explain::args::{Format, HeapArgs};
use crate::cli::explain::display::{Align, write_note, write_table, write_wrapped};
use crate::cli::explain::json::{Object, number};
use crate::cli::explain::syntax::number::{Scale, parse_all};
use crate::huffman::MinHeap;

/// The most numbers whose every step is shown.
const MAX_TRACED: usize = 127;

struct Trace {
    scale: Scale,
    steps: Vec<Step>,
    /// The heap when it holds every number.
    array: Vec<i128>,
    sorted: Vec<i128>,
    note: Option<String>,
}

struct Step {
    operation: &'static str,
    value: Option<i128>,
    array: Vec<i128>,
}

pub fn run(args: &HeapArgs, out: &mut dyn Write) -> Result<()> {
    let texts =
        args.numbers.iter().flat_map(|it| it.split(|c: char| c == ',' || c.is_whitespace()));
    let (numbers, scale) = parse_all(&Vec::from_iter(texts.filter(|text| !text.is_empty())))?;
    ensure!(!numbers.is_empty(), "there are no numbers to put in the heap");
    let trace = Trace::new(numbers, scale, args);
    match args.format {
        Format::Text => trace.write_text(out),
        Format::Json => trace.write_json(out),
    }
    .context(OUTPUT)
}

impl Trace {
    fn new(numbers: Vec<i128>, scale: Scale, args: &HeapArgs) -> Self {
        let note = (numbers.len() > MAX_TRACED)
            .then(|| format!("The steps are not shown for more than {MAX_TRACED} numbers."));
        let mut steps = Vec::new();
        let mut record = |operation, value, heap: &MinHeap<i128>| {
            if note.is_none() {
                steps.push(Step { operation, value, array: heap.as_slice().to_vec() });
            }
        };

        let mut heap = MinHeap::new();
        if args.build {
            heap = MinHeap::from(numbers);
            record("build", None, &heap);
        } else {
            for number in numbers {
                heap.push(number);
                record("insert", Some(number), &heap);
            }
        }
        let array = heap.as_slice().to_vec();
        let mut sorted = Vec::new();
        while let Some(least) = heap.pop() {
            sorted.push(least);
            record("delete-min", Some(least), &heap);
        }
        Self { scale, steps, array, sorted, note }
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(note) = &self.note {
            write_note(out, note)?;
        } else {
            let mut rows = vec![vec!["step".into(), String::new(), "heap, level by level".into()]];
            rows.extend(self.steps.iter().map(|step| {
                let value = step.value.map(|value| self.show(value)).unwrap_or_default();
                vec![step.operation.into(), value, self.levels(&step.array)]
            }));
            write_table(out, &[Align::Left, Align::Right, Align::Left], &rows)?;
        }
        writeln!(out)?;
        write_wrapped(out, "array  ", self.array.iter().map(|&value| self.show(value)))?;
        write_wrapped(out, "sorted ", self.sorted.iter().map(|&value| self.show(value)))
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let list =
            |values: &[i128]| Vec::from_iter(values.iter().map(|&it| number(it, self.scale)));
        let step = |Step { operation, value, array }: &Step| {
            let value = value.map(|value| number(value, self.scale));
            object! { "operation": *operation, "value": value, "array": list(array) }
        };
        let mut object = Object::begin(out)?;
        object.field("array", list(&self.array))?;
        object.field("sorted", list(&self.sorted))?;
        object.list("steps", self.steps.iter().map(step))?;
        object.field("notes", self.note.as_slice())?;
        object.end()
    }

    fn show(&self, value: i128) -> String {
        format!("{}{}", if value < 0 { "-" } else { "" }, self.scale.show(value.unsigned_abs()))
    }

    /// The array, with a bar where each level of the tree starts.
    fn levels(&self, array: &[i128]) -> String {
        let item = |(&value, place): (&i128, usize)| match place {
            1 => self.show(value),
            _ if place.is_power_of_two() => format!(" | {}", self.show(value)),
            _ => format!(" {}", self.show(value)),
        };
        if array.is_empty() { "empty".into() } else { array.iter().zip(1..).map(item).collect() }
    }
}
