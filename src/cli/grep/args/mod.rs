//! The command line, and what its flags come to when taken together.

mod flags;

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgMatches, CommandFactory, FromArgMatches, ValueEnum};

use crate::cli::common::digits;
use crate::cli::formats::Format;
use crate::cli::sys;
pub use flags::{Args, Display, Matching, Selection};

/// Reads the command line. As with clap itself, `--help` and `--version` come back as errors.
pub fn parse() -> Result<Args, clap::Error> {
    let command = Args::command();
    let words = digits::spell_out(env::args_os(), &command, |lines| format!("--context={lines}"));
    let matches = command.try_get_matches_from(words)?;
    let mut args = Args::from_arg_matches(&matches)?;
    args.selection.name_rules = name_rules(&matches);
    Ok(args)
}

fn name_rules(matches: &ArgMatches) -> Vec<(NameRule, OsString)> {
    let mut rules = Vec::new();
    for (id, rule) in [
        ("include", NameRule::Include),
        ("exclude", NameRule::Exclude),
        ("exclude_from", NameRule::ExcludeFrom),
    ] {
        let places = matches.indices_of(id).into_iter().flatten();
        let values = matches.get_many::<OsString>(id).into_iter().flatten();
        rules.extend(places.zip(values.map(|value| (rule, value.clone()))));
    }
    rules.sort_by_key(|&(place, _)| place);
    rules.into_iter().map(|(_, rule)| rule).collect()
}

impl Args {
    /// The patterns on the command line, as they were typed.
    pub fn patterns(&self) -> Vec<&[u8]> {
        let operand = self.pattern.iter().filter(|_| !self.has_pattern_flag());
        operand.chain(&self.regexp).map(|pattern| pattern.as_encoded_bytes()).collect()
    }

    /// The files to search. With `-e` or `-f`, the first operand is one of them.
    pub fn files(&self) -> Vec<PathBuf> {
        let operand = self.pattern.iter().filter(|_| self.has_pattern_flag());
        operand.chain(&self.files).flat_map(|word| sys::expand_wildcards(word.as_ref())).collect()
    }

    fn has_pattern_flag(&self) -> bool {
        !self.regexp.is_empty() || !self.pattern_files.is_empty()
    }

    /// Of several requests, the one that prints least wins.
    pub fn report(&self) -> Report {
        if self.quiet {
            Report::Nothing
        } else if self.files_with_matches {
            Report::NameIfFound
        } else if self.files_without_match {
            Report::NameUnlessFound
        } else if self.count {
            Report::Count
        } else {
            Report::Each
        }
    }

    /// How many findings in a file are enough. A negative `-m` is no limit.
    pub fn enough(&self) -> u64 {
        let limit = self.max_count.and_then(|count| count.try_into().ok()).unwrap_or(u64::MAX);
        match self.report() {
            Report::Each | Report::Count => limit,
            Report::NameIfFound | Report::NameUnlessFound | Report::Nothing => limit.min(1),
        }
    }

    /// The context that was asked for, even if that is none at all: `-C 0`.
    pub fn context(&self) -> Option<Context> {
        let both = self.context.context;
        let (before, after) =
            (self.context.before_context.or(both), self.context.after_context.or(both));
        before.or(after).map(|_| Context { before: before.unwrap_or(0), after: after.unwrap_or(0) })
    }

    /// The line between groups, which any request for context brings.
    pub fn group_separator(&self) -> Option<&[u8]> {
        let is_wanted = self.context().is_some() && !self.context.no_group_separator;
        is_wanted.then(|| self.context.group_separator.as_encoded_bytes())
    }

    /// To approximate search binary data is text by default, as it is to tre-agrep.
    pub fn binary_files(&self) -> BinaryFiles {
        match self.binary_files {
            Some(choice) => choice,
            None if self.skip_binary => BinaryFiles::WithoutMatch,
            None if self.text || self.matching.errors.is_some() => BinaryFiles::Text,
            None => BinaryFiles::Binary,
        }
    }

    /// Whether a file in `format` is decoded. Offsets count the bytes that `hufzcat` gives, and it
    /// leaves other programs' formats alone unless it is asked.
    pub fn decodes(&self, format: Format) -> bool {
        match format {
            Format::HUFZ => true,
            Format::GZIP if self.gzip => true,
            _ => format.is_readable() && (self.any || self.looks_through_layers()),
        }
    }

    /// Whether decoded data that is compressed itself is decoded again.
    pub fn looks_through_layers(&self) -> bool {
        !(self.offsets || self.binary)
    }

    /// Whether a file's name goes in front of its lines.
    pub fn shows_names(&self, one_of_many: bool) -> bool {
        self.with_filename || (one_of_many && !self.no_filename)
    }
}

impl Matching {
    pub fn syntax(&self) -> Syntax {
        if self.fixed_strings {
            Syntax::Fixed
        } else if self.basic_regexp {
            Syntax::Basic
        } else if self.perl_regexp {
            Syntax::Perl
        } else {
            Syntax::Extended
        }
    }

    pub fn line_end(&self) -> LineEnd {
        if self.null_data { LineEnd::Nul } else { LineEnd::Newline }
    }
}

impl Selection {
    pub fn directories(&self) -> Directories {
        if self.recursive || self.dereference_recursive {
            Directories::Recurse
        } else {
            self.directories.unwrap_or(Directories::Read)
        }
    }
}

/// The language of the patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Fixed,
    Basic,
    Extended,
    Perl,
}

/// The byte that ends a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum LineEnd {
    Newline = b'\n',
    Nul = 0,
}

/// What binary data counts as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BinaryFiles {
    // It is searched, but not printed.
    Binary,
    Text,
    WithoutMatch,
}

/// What to do with an operand that is a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Directories {
    Read,
    Recurse,
    Skip,
}

/// What to do with an operand that is a device, a FIFO or a socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Devices {
    Read,
    Skip,
}

/// A flag that picks files by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameRule {
    Include,
    Exclude,
    ExcludeFrom,
}

/// When to use colour.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
}

/// What is printed about a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    /// Every selected line, or every offset.
    Each,
    Count,
    NameIfFound,
    NameUnlessFound,
    Nothing,
}

/// How many lines are printed around a selected one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub before: usize,
    pub after: usize,
}
