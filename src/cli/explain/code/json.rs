//! The report as JSON. Figures that need weights are `null` for a `--table`.

use std::io::{self, Write};

use super::book::{Codebook, Weights};
use super::report::{Cost, Report, Step, kraft_sum};
use crate::cli::common::json::{Value, object};
use crate::cli::explain::display::spelled_out;
use crate::cli::explain::draw::digits;
use crate::cli::explain::json::{Object, number};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let book = &report.book;
    let (weights, cost) = (book.weights.as_ref(), report.cost.as_ref());
    let scaled = |amount: Option<u128>| Some(number(amount?, weights?.scale));

    let mut object = Object::begin(out)?;
    object.list("symbols", (0..book.symbols.len()).map(|index| symbol(book, index)))?;
    object.field("total_weight", scaled(weights.map(Weights::total)))?;
    object.field("total_bits", scaled(cost.map(|cost| cost.total_bits)))?;
    object.field("fixed_bits", scaled(cost.map(|cost| cost.fixed_bits)))?;
    object.field("mean_length", cost.map(|cost| cost.mean_length))?;
    object.field("entropy", cost.map(|cost| cost.entropy))?;
    object.field("efficiency", cost.map(Cost::efficiency))?;
    object.field("variance", cost.map(|cost| cost.variance))?;
    object.field("kraft_sum", kraft_sum(&book.words))?;
    if let (Some(steps), Some(weights)) = (&report.steps, weights) {
        object.list("steps", steps.iter().map(|it| step(book, weights, it)))?;
    }
    if let Some(words) = &report.encoded {
        object.field("encoded", String::from_iter(words.iter().map(digits)))?;
    }
    if let Some(message) = &report.decoded {
        object.field("decoded", string(message))?;
    }
    object.field("notes", book.notes.clone())?;
    object.end()
}

fn symbol(book: &Codebook, index: usize) -> Value {
    let weights = book.weights.as_ref();
    object! {
        "symbol": string(&book.symbols[index]),
        "weight": weights.map(|weights| number(weights.of(index), weights.scale)),
        "share": weights.map(|weights| weights.share(index)),
        "code": digits(&book.words[index]),
        "length": book.words[index].len(),
    }
}

fn step(book: &Codebook, weights: &Weights, step: &Step) -> Value {
    let node = |&node: &usize| {
        let weight = number(weights.of(node), weights.scale);
        match book.symbols.get(node) {
            Some(symbol) => object! { "symbol": string(symbol), "weight": weight },
            None => object! { "merge": node - book.symbols.len() + 1, "weight": weight },
        }
    };
    object! {
        "left": node(&step.children[0]),
        "right": node(&step.children[1]),
        "weight": number(weights.of(step.parent), weights.scale),
        "queue": Vec::from_iter(step.queue.iter().map(node)),
    }
}

/// JSON strings cannot hold bytes that are not UTF-8, so those are spelled out.
fn string(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| spelled_out(bytes), str::to_owned)
}
