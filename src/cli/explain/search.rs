//! `hufzexplain search`: naive search beside Knuth–Morris–Pratt.

use std::io::{self, Write};

use crate::search::{Occurrences, kmp_search, naive_search, prefix_function};
use anyhow::{Context, Result, ensure};
use unicode_width::UnicodeWidthStr;

use crate::cli::common::streams::OUTPUT;
use crate::cli::common::units::counted;
use crate::cli::explain::args::{Format, SearchArgs};
use crate::cli::explain::display::{Align, PAGE_WIDTH, char_label, write_table, write_wrapped};
use crate::cli::explain::json::Object;

/// Characters of the pattern in each block of the prefix-function table.
const BLOCK_SIZE: usize = 16;
/// The most matches that are drawn under the text.
const MAX_DRAWN: usize = 20;

struct Search {
    pattern: Vec<char>,
    text: Vec<char>,
    naive: Occurrences,
    kmp: Occurrences,
}

pub fn run(args: &SearchArgs, out: &mut dyn Write) -> Result<()> {
    ensure!(!args.pattern.is_empty(), "the pattern is empty: there is nothing to search for");
    let (pattern, text) = (Vec::from_iter(args.pattern.chars()), Vec::from_iter(args.text.chars()));
    let (naive, kmp) = (naive_search(&pattern, &text), kmp_search(&pattern, &text));
    let search = Search { pattern, text, naive, kmp };
    match args.format {
        Format::Text => search.write_text(out),
        Format::Json => search.write_json(out),
    }
    .context(OUTPUT)
}

impl Search {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let borders = prefix_function(&self.pattern);
        for (pattern, borders) in self.pattern.chunks(BLOCK_SIZE).zip(borders.chunks(BLOCK_SIZE)) {
            let mut rows = [vec!["pattern".to_owned()], vec!["prefix function".to_owned()]];
            rows[0].extend(pattern.iter().copied().map(char_label));
            rows[1].extend(borders.iter().map(usize::to_string));
            write_table(out, &[Align::Left, Align::Right], &rows)?;
            writeln!(out)?;
        }
        self.draw_matches(out)?;
        match &self.kmp.offsets[..] {
            [] => writeln!(out, "match offsets       none")?,
            offsets => {
                write_wrapped(out, "match offsets      ", offsets.iter().map(usize::to_string))?
            }
        }
        writeln!(out, "naive search        {}", counted(self.naive.comparisons, "comparison"))?;
        writeln!(out, "Knuth–Morris–Pratt  {}", counted(self.kmp.comparisons, "comparison"))
    }

    /// The text, and the pattern under each place where it matches.
    fn draw_matches(&self, out: &mut dyn Write) -> io::Result<()> {
        let shown = |text: &[char]| String::from_iter(text.iter().copied().map(char_label));
        let text = shown(&self.text);
        if text.width() > PAGE_WIDTH || self.kmp.offsets.len() > MAX_DRAWN {
            return writeln!(out, "The matches are not drawn: they would not fit.\n");
        }
        writeln!(out, "{text}")?;
        for &offset in &self.kmp.offsets {
            let indent = " ".repeat(shown(&self.text[..offset]).width());
            writeln!(out, "{indent}{}", shown(&self.pattern))?;
        }
        writeln!(out)
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut object = Object::begin(out)?;
        object.field("prefix_function", prefix_function(&self.pattern))?;
        object.field("offsets", &self.kmp.offsets[..])?;
        object.field("naive_comparisons", self.naive.comparisons)?;
        object.field("kmp_comparisons", self.kmp.comparisons)?;
        object.end()
    }
}
