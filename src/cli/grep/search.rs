//! Searches one file after another, and says what came of each.

use std::io;
use std::path::Path;

use super::args::{Args, BinaryFiles, Report};
use super::encoding::Locale;
use super::input::{Entry, List, Reader, Source};
use super::output::Output;
use super::pattern::Pattern;
use super::scan::{
    self, BomScan, Findings, InputError, LineScan, OffsetScan, Scan, Selector, Stop,
};
use crate::cli::common::escape::escaped;
use crate::cli::common::program;
use crate::search::StreamSearch;

/// grep's exit statuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Found = 0,
    NotFound = 1,
    Trouble = 2,
}

impl Status {
    /// The status of two searches together.
    pub fn and(self, other: Self) -> Self {
        if self == Self::NotFound || other == Self::Trouble { other } else { self }
    }
}

/// What to look for.
enum Query {
    Lines(Pattern),
    Offsets(StreamSearch),
}

/// What stays the same from file to file.
pub struct Search<'a> {
    args: &'a Args,
    query: Query,
    reader: Reader<'a>,
    output: Output,
}

impl<'a> Search<'a> {
    /// As in grep, there is none if no line could be selected, except with `-L`.
    pub fn new(args: &'a Args, locale: Locale) -> anyhow::Result<Option<Self>> {
        let mut selects_nothing = args.enough() == 0;
        let query = if args.offsets {
            Query::Offsets(scan::byte_search(args)?)
        } else {
            let lists = read_pattern_files(args)?;
            let typed = args.patterns().into_iter().flat_map(|text| text.split(|&b| b == b'\n'));
            let patterns: Vec<_> = typed.chain(lists.iter().flat_map(List::lines)).collect();
            selects_nothing |= patterns.is_empty() && !args.invert_match;
            Query::Lines(Pattern::new(&patterns, &args.matching, locale)?)
        };
        if selects_nothing && args.report() != Report::NameUnlessFound {
            return Ok(None);
        }
        Ok(Some(Self {
            args,
            query,
            reader: Reader::new(args)?,
            output: Output::new(args, locale),
        }))
    }

    /// Deals with one entry and prints what there is to say. Fails only if standard output does.
    pub fn report_on(&mut self, name: &Path, entry: Entry) -> io::Result<Status> {
        let is_one_of_many = matches!(entry, Entry::OneOfMany(_));
        match entry {
            Entry::Alone(source) | Entry::OneOfMany(source) => {
                self.output.start_file(name, self.args.shows_names(is_one_of_many));
                self.report_on_file(name, &source)
            }
            Entry::Unreadable(error) => Ok(self.trouble_with(name, &InputError::Unreadable(error))),
            Entry::Loop => {
                if !self.args.no_messages {
                    say_about(name, "warning: recursive directory loop");
                }
                Ok(Status::NotFound)
            }
        }
    }

    /// Ends the output, which some file systems only now report as lost.
    pub fn finish(self) -> io::Result<()> {
        self.output.close()
    }

    fn report_on_file(&mut self, name: &Path, source: &Source) -> io::Result<Status> {
        let (findings, error) = match self.scan(source) {
            (findings, Ok(()) | Err(Stop::Satisfied)) => (findings, None),
            (findings, Err(Stop::Input(error))) => (findings, Some(error)),
            (_, Err(Stop::Output(error))) => return Err(error),
        };
        // What is true of part of a file would pass for the whole.
        let is_whole = error.as_ref().is_none_or(InputError::left_search_whole);
        match self.args.report() {
            Report::Count if is_whole => self.output.number(findings.count)?,
            Report::NameIfFound if findings.count > 0 => self.output.name()?,
            Report::NameUnlessFound if is_whole && findings.count == 0 => self.output.name()?,
            _ => {}
        }
        self.output.flush()?;
        if self.args.binary_files() != BinaryFiles::WithoutMatch {
            self.mention_binary_data(name, findings);
        }
        Ok(match error {
            Some(error) => self.trouble_with(name, &error),
            None if findings.count > 0 => Status::Found,
            None => Status::NotFound,
        })
    }

    fn scan(&mut self, source: &Source) -> (Findings, Result<(), Stop>) {
        let Self { args, query, reader, output } = self;
        let input = match reader.open(source) {
            Ok(input) => input,
            Err(error) => return (Findings::default(), Err(error.into())),
        };
        output.expect_size(input.original_size());
        let scan: &mut dyn Scan = match query {
            Query::Lines(pattern) => {
                let lines = LineScan::new(Selector::new(pattern, args, output), args);
                if args.binary { &mut { lines } } else { &mut BomScan::new(lines) }
            }
            Query::Offsets(search) => &mut OffsetScan::new(search.clone(), args, output),
        };
        let end = reader.read(input, scan);
        (scan.findings(), end)
    }

    fn mention_binary_data(&self, name: &Path, findings: Findings) {
        if findings.withheld {
            say_about(name, "binary file matches");
        } else if let Some(format) = self.reader.undecoded
            && let Some(command) = format.unpacker()
            && findings.count == 0
            && !self.args.no_messages
        {
            say_about(name, &format!("warning: {format} is not decoded; unpack it with {command}"));
        }
    }

    fn trouble_with(&self, name: &Path, error: &InputError) -> Status {
        if !(self.args.no_messages && error.is_about_access()) {
            say_about(name, &error.to_string());
        }
        Status::Trouble
    }
}

fn read_pattern_files(args: &Args) -> anyhow::Result<Vec<List>> {
    let mut lists = Vec::new();
    for name in &args.pattern_files {
        let list = List::read(name)?;
        if let Some(warning) = list.warning(&args.matching) {
            say_about(name.as_ref(), &format!("warning: {warning}"));
        }
        lists.push(list);
    }
    Ok(lists)
}

fn say_about(name: &Path, message: &str) {
    program::say(format_args!("{}: {message}", escaped(name)));
}
