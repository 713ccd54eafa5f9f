//! The report as text.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::book::{Codebook, Weights};
use super::report::{Cost, Report, Step, kraft_sum, queue_after};
use crate::cli::common::units::counted;
use crate::cli::explain::args::Unit;
use crate::cli::explain::display::Align::{Left, Right};
use crate::cli::explain::display::{
    MAX_SHOWN, PAGE_WIDTH, label, spelled_out, write_note, write_table, write_wrapped,
};
use crate::cli::explain::draw::{self, digits};

/// The most leaves in a tree drawn as text.
const MAX_DRAWN: usize = 64;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let book = &report.book;
    let mut notes = book.notes.clone();
    if let (Some(steps), Some(weights)) = (&report.steps, &book.weights) {
        write_steps(out, book, weights, steps)?;
        writeln!(out)?;
    }
    match outline(report) {
        Some(lines) => writeln!(out, "{}\n", lines.join("\n"))?,
        None if book.symbols.len() > MAX_SHOWN => {
            notes.push("The tree is too large to draw.".into())
        }
        None => notes.push("The tree is too large to draw as text; try --format svg.".into()),
    }
    write_symbols(out, book)?;
    writeln!(out)?;
    write_figures(out, report)?;
    write_messages(out, report)?;
    if !notes.is_empty() {
        writeln!(out)?;
    }
    notes.iter().try_for_each(|note| write_note(out, note))
}

fn outline(report: &Report) -> Option<Vec<String>> {
    let tree = report.tree().ok().filter(|_| report.book.symbols.len() <= MAX_DRAWN)?;
    Some(draw::outline(&tree)).filter(|lines| lines.iter().all(|line| line.width() <= PAGE_WIDTH))
}

fn write_steps(
    out: &mut dyn Write,
    book: &Codebook,
    weights: &Weights,
    steps: &[Step],
) -> io::Result<()> {
    let name = |&node: &usize| {
        let name = match book.symbols.get(node) {
            Some(symbol) => label(symbol),
            None => format!("#{}", node - book.symbols.len() + 1),
        };
        format!("{name}({})", weights.scale.show(weights.of(node)))
    };
    write_wrapped(out, "queue:", queue_after(&weights.tree, 0).iter().map(name))?;
    for (Step { children: [left, right], parent, queue }, number) in steps.iter().zip(1..) {
        writeln!(out, "merge {number}: {} + {} = {}", name(left), name(right), name(parent))?;
        write_wrapped(out, "  queue:", queue.iter().map(name))?;
    }
    Ok(())
}

fn write_symbols(out: &mut dyn Write, book: &Codebook) -> io::Result<()> {
    let (headings, aligns): (&[_], &[_]) = match book.weights {
        Some(_) => {
            (&["symbol", "weight", "share", "code", "length"], &[Left, Right, Right, Left, Right])
        }
        None => (&["symbol", "code", "length"], &[Left, Left, Right]),
    };
    let mut rows = vec![Vec::from_iter(headings.iter().map(|&heading| heading.to_owned()))];
    for (index, (symbol, word)) in book.symbols.iter().zip(&book.words).take(MAX_SHOWN).enumerate()
    {
        let mut row = vec![label(symbol)];
        if let Some(weights) = &book.weights {
            row.extend([weights.scale.show(weights.of(index)), percent(weights.share(index))]);
        }
        row.extend([digits(word), word.len().to_string()]);
        rows.push(row);
    }
    write_table(out, aligns, &rows)?;
    match book.symbols.len().saturating_sub(MAX_SHOWN) {
        0 => Ok(()),
        cut => writeln!(
            out,
            "… and {} not shown; --format json lists all",
            counted(cut, "more symbol")
        ),
    }
}

fn write_figures(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let book = &report.book;
    let mut rows = vec![("symbols", book.symbols.len().to_string())];
    if let (Some(cost), Some(weights)) = (&report.cost, &book.weights) {
        rows.extend(totals(book.unit, weights, cost));
        rows.extend([
            ("entropy", format!("{:.4} bits per symbol", cost.entropy)),
            ("mean length", format!("{:.4} bits per symbol", cost.mean_length)),
            ("efficiency", percent(cost.efficiency())),
            ("variance", format!("{:.4}", cost.variance)),
        ]);
    }
    rows.push(("Kraft sum", kraft_sum(&book.words).to_string()));
    rows.iter().try_for_each(|(name, value)| writeln!(out, "{name:<14}{value}"))
}

fn totals(unit: Unit, weights: &Weights, cost: &Cost) -> Vec<(&'static str, String)> {
    let bits = |amount| counted(weights.scale.without_percent().show(amount), "bit");
    let part_of = |whole: u128| percent(cost.total_bits as f64 / whole as f64);
    let mut rows = vec![
        ("total weight", weights.scale.show(weights.total())),
        ("fixed length", format!("{}, at {} per symbol", bits(cost.fixed_bits), cost.fixed_length)),
        ("this code", format!("{}, {} of that", bits(cost.total_bits), part_of(cost.fixed_bits))),
    ];
    if unit == Unit::Bytes && weights.scale.one() == 1 {
        let size = counted(cost.total_bits.div_ceil(8), "byte");
        let part = part_of(8 * weights.total());
        rows.push(("", format!("{size} without its table, {part} of the input")));
    }
    rows
}

fn write_messages(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    if let Some(words) = &report.encoded {
        let joined = String::from_iter(words.iter().map(digits));
        writeln!(out, "\nencoded       {joined} ({})", counted(joined.len(), "bit"))?;
        write_wrapped(out, "by symbol    ", words.iter().map(digits))?;
    }
    if let Some(message) = &report.decoded {
        writeln!(out, "\ndecoded       {}", spelled_out(message))?;
    }
    Ok(())
}

fn percent(part: f64) -> String {
    match 100.0 * part {
        tiny if 0.0 < tiny && tiny < 0.005 => "<0.01%".into(),
        percentage => format!("{percentage:.2}%"),
    }
}
