//! Text for a terminal: symbols made visible, in tables and lists that line up whatever the width of
//! their characters. Nothing in a label is blank, or acts on a terminal or a parser.

use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

const VISIBLE_SPACE: char = '␣';
const MAX_WIDTH: usize = 32;

/// A symbol's name in tables and drawings. A long one is cut, and ends in `…`.
pub fn label(symbol: &[u8]) -> String {
    let whole = spelled_out(symbol).replace(VISIBLE_SPACE, r"\u{2423}").replace(' ', "␣");
    if whole.width() <= MAX_WIDTH {
        return whole;
    }
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(0);
        width < MAX_WIDTH
    };
    whole.chars().take_while(fits).chain(['…']).collect()
}

/// The label of one character.
pub fn char_label(character: char) -> String {
    label(character.to_string().as_bytes())
}

/// `bytes` as text, with escape sequences for backslashes and for all that cannot be printed.
pub fn spelled_out(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for (index, c) in chunk.valid().char_indices() {
            match c {
                '\\' | '\n' | '\r' | '\t' => text.extend(c.escape_default()),
                ' '..='~' => text.push(c),
                '\0'..='\x7f' => text += &format!("\\x{:02x}", u32::from(c)),
                // A combining mark needs a letter before it to sit on.
                _ if is_printable(c) && (index > 0 || c.width() > Some(0)) => text.push(c),
                _ => text.extend(c.escape_unicode()),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text
}

/// Whether a character outside ASCII leaves a mark and does nothing else. The standard library
/// has the tables; it passes combining marks only after the start of a string.
pub fn is_printable(c: char) -> bool {
    String::from_iter(['a', c]).escape_debug().count() == 2
}

/// Drawings and long lists keep within this many terminal columns.
pub const PAGE_WIDTH: usize = 80;

/// The most symbols in a text table, a drawing or a list of steps. Every file's bytes fit.
pub const MAX_SHOWN: usize = 300;

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// Writes rows of cells. Columns past the end of `aligns` follow its last item.
pub fn write_table(out: &mut dyn Write, aligns: &[Align], rows: &[Vec<String>]) -> io::Result<()> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    for row in rows {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            match aligns.get(column).or(aligns.last()) {
                Some(Align::Right) => padding + cell,
                _ => format!("{cell}{padding}"),
            }
        });
        writeln!(out, "{}", Vec::from_iter(cells).join("  ").trim_end())?;
    }
    Ok(())
}

/// Writes `heading` and then `items` with spaces between them, on as many lines as they need.
pub fn write_wrapped(
    out: &mut dyn Write,
    heading: &str,
    items: impl IntoIterator<Item = impl AsRef<str>>,
) -> io::Result<()> {
    let mut line = heading.to_owned();
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 && line.width() + 1 + item.as_ref().width() > PAGE_WIDTH {
            writeln!(out, "{line}")?;
            line = " ".repeat(heading.width());
        }
        line.extend([" ", item.as_ref()]);
    }
    writeln!(out, "{}", line.trim_end())
}

/// Writes a remark on the report.
pub fn write_note(out: &mut dyn Write, note: &str) -> io::Result<()> {
    write_wrapped(out, "Note:", note.split(' '))
}
