//! The flags as clap parses them. The help, the manual and the completions come from here.
//!
//! A long name may be cut short. The short aliases here are abbreviations that scripts may use,
//! and that a newer flag would otherwise make ambiguous.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgAction, Parser};

use super::{BinaryFiles, Devices, Directories, NameRule, When};
use crate::cli::common::usage::Documentation;
use crate::cli::formats::LimitFlags;

const EXAMPLES: &str = "\
Exit status: 0 if something was found, 1 if not, 2 after an error.

Examples:
  hufzgrep -n 'time(out|d out)' app.log.2.gz app.log.1.hufz app.log
  hufzgrep -rl TODO backups/
  hufzgrep --errors 2 Copperfield dickens.hufz
  hufzgrep --offsets --hex '89 50 4e 47' disk.img.hufz";

/// Search plain files and compressed ones (hufz, gzip, zstd, xz, bzip2, lz4), exactly or within an
/// edit distance
#[derive(Debug, Parser)]
#[command(
    name = "hufzgrep",
    version,
    override_usage = "hufzgrep [OPTIONS] PATTERN [FILE]...\n       \
                      hufzgrep [OPTIONS] -e PATTERN... [FILE]...\n       \
                      hufzgrep [OPTIONS] -f PATTERN_FILE... [FILE]...",
    after_help = EXAMPLES,
    disable_help_flag = true,
    args_override_self = true,
    infer_long_args = true,
    max_term_width = 100
)]
// There is one help, in the compact layout, and it leaves nothing out.
#[command(mut_args(|flag| flag.hide_short_help(false)))]
pub struct Args {
    /// A regular expression as in grep -E; each line of it is one pattern
    #[arg(required_unless_present_any = ["regexp", "pattern_files", "man", "completions"])]
    pub(super) pattern: Option<OsString>,
    /// Compressed or plain files; - or none is standard input
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<OsString>,
    /// Print help
    #[arg(long, action = ArgAction::HelpShort)]
    help: Option<bool>,
    #[command(flatten)]
    pub documentation: Documentation,

    #[command(flatten, next_help_heading = "Matching")]
    pub matching: Matching,
    /// Search for PATTERN; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub(super) regexp: Vec<OsString>,
    /// Search for each line of FILE; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE", allow_hyphen_values = true)]
    pub pattern_files: Vec<OsString>,
    /// Select the lines that do not match
    #[arg(short = 'v', long, alias = "in")]
    pub invert_match: bool,
    /// Print the byte offset of every occurrence of a literal pattern
    #[arg(long, conflicts_with_all = [
        "extended_regexp", "basic_regexp", "perl_regexp", "pattern_files", "ignore_case",
        "word_regexp", "line_regexp", "null_data", "errors", "invert_match", "line_number",
        "after_context", "before_context", "context", "skip_binary", "binary_files",
    ])]
    pub offsets: bool,
    /// With --offsets: the pattern is hexadecimal, such as 'ff d8 ff'
    #[arg(long, requires = "offsets")]
    pub hex: bool,

    #[command(flatten, next_help_heading = "Files")]
    pub selection: Selection,

    /// Treat binary data as text
    #[arg(short = 'a', long, alias = "t", help_heading = "Input", overrides_with = "binary_files")]
    pub(super) text: bool,
    /// Treat binary data as holding no match
    #[arg(short = 'I', help_heading = "Input", overrides_with_all = ["text", "binary_files"])]
    pub(super) skip_binary: bool,
    /// How to treat binary data [default: binary]
    #[arg(long, value_name = "TYPE", help_heading = "Input")]
    pub(super) binary_files: Option<BinaryFiles>,
    /// Decode only hufz archives: search other formats and UTF-16 as the bytes they are
    #[arg(short = 'U', long, help_heading = "Input")]
    pub binary: bool,
    /// Decode gzip files even with --offsets
    #[arg(long, help_heading = "Input", conflicts_with = "binary")]
    pub(super) gzip: bool,
    /// Decode every format even with --offsets
    #[arg(long, help_heading = "Input", conflicts_with = "binary")]
    pub(super) any: bool,
    /// The old file that patches were made against: plain, or a hufz archive
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub patch_from: Option<PathBuf>,
    /// Leave a file after NUM selected lines
    #[arg(short, long, aliases = ["m", "ma", "max", "max-"], value_name = "NUM", help_heading = "Input")]
    #[arg(allow_negative_numbers = true)]
    pub(super) max_count: Option<i64>,

    #[command(flatten, next_help_heading = "Output")]
    pub display: Display,
    /// Print only how many lines each file has selected
    #[arg(short, long)]
    pub(super) count: bool,
    /// Print only the names of the files that have a selected line
    #[arg(short = 'l', long, aliases = [
        "fil", "files", "files-", "files-w", "files-wi", "files-wit", "files-with",
    ])]
    pub(super) files_with_matches: bool,
    /// Print only the names of the files that have none
    #[arg(short = 'L', long, overrides_with = "files_with_matches")]
    pub(super) files_without_match: bool,
    /// Print nothing, and exit at the first selected line
    #[arg(short, long, visible_alias = "silent")]
    pub(super) quiet: bool,
    /// Say nothing of files that are missing or unreadable
    #[arg(short = 's', long)]
    pub no_messages: bool,
    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub(super) with_filename: bool,
    /// Print no file names
    #[arg(short = 'h', long, aliases = ["n", "no", "no-"])]
    pub(super) no_filename: bool,
    /// The name of standard input
    #[arg(long, value_name = "NAME", default_value = "(standard input)")]
    #[arg(allow_hyphen_values = true)]
    pub label: OsString,

    #[command(flatten, next_help_heading = "Context")]
    pub(super) context: ContextFlags,

    #[command(flatten, next_help_heading = "Limits")]
    pub limits: LimitFlags,
}

// What a pattern means.
#[derive(Debug, clap::Args)]
pub struct Matching {
    /// Patterns are extended regular expressions (the default)
    #[arg(short = 'E', long, alias = "ex", group = "syntax", conflicts_with = "errors")]
    extended_regexp: bool,
    /// Patterns are literal text
    #[arg(short = 'F', long, group = "syntax")]
    pub(super) fixed_strings: bool,
    /// Patterns are basic regular expressions
    #[arg(short = 'G', long, group = "syntax", conflicts_with = "errors")]
    pub(super) basic_regexp: bool,
    /// Patterns are Perl's regular expressions, without look-around or back-references
    #[arg(short = 'P', long, alias = "p", group = "syntax", conflicts_with = "errors")]
    pub(super) perl_regexp: bool,
    /// Patterns are literal text, and match despite K inserted, deleted or changed characters
    #[arg(long, value_name = "K")]
    pub errors: Option<usize>,
    /// Capital and small letters are the same
    #[arg(short, long, short_alias = 'y')]
    pub ignore_case: bool,
    /// Undo -i
    #[arg(long, overrides_with = "ignore_case")]
    no_ignore_case: bool,
    /// Match whole words only
    #[arg(short, long)]
    pub word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long, conflicts_with = "errors")]
    pub line_regexp: bool,
    /// A line ends at a NUL byte, not at a newline
    #[arg(short = 'z', long)]
    pub(super) null_data: bool,
}

// Which files are searched.
#[derive(Debug, clap::Args)]
pub struct Selection {
    /// Search the files below each directory, or below . without a FILE
    #[arg(short, long, overrides_with = "directories")]
    pub(super) recursive: bool,
    /// As -r, and follow every symbolic link
    #[arg(short = 'R', long, overrides_with = "directories")]
    pub dereference_recursive: bool,
    /// What to do with a directory [default: read, which is an error]
    #[arg(short, long, value_name = "ACTION")]
    pub(super) directories: Option<Directories>,
    /// What to do with a device, FIFO or socket named as a FILE [default: read]
    #[arg(short = 'D', long, value_name = "ACTION")]
    pub devices: Option<Devices>,
    /// Search only the files whose names match GLOB
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true)]
    include: Vec<OsString>,
    /// Skip the files whose names match GLOB
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true)]
    exclude: Vec<OsString>,
    /// Skip the files whose names match a line of FILE
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    exclude_from: Vec<OsString>,
    /// Skip the directories whose names match GLOB
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true)]
    pub exclude_dir: Vec<OsString>,
    // `include`, `exclude` and `exclude_from`, in the order typed.
    #[arg(skip)]
    pub name_rules: Vec<(NameRule, OsString)>,
}

// How a line is printed.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Display {
    /// Print each line's number
    #[arg(short = 'n', long, aliases = ["l", "li", "lin", "line", "line-"])]
    pub line_number: bool,
    /// Print each line's byte offset in the original, or with -o each match's
    #[arg(short, long)]
    pub byte_offset: bool,
    /// Print only the matches, one a line
    #[arg(short, long)]
    pub only_matching: bool,
    /// Align the lines: pad the numbers, and put a tab after them
    #[arg(short = 'T', long)]
    pub initial_tab: bool,
    /// End each file name with a NUL byte
    #[arg(short = 'Z', long)]
    pub null: bool,
    /// Write each line by itself, at once
    #[arg(long)]
    pub line_buffered: bool,
    /// Colour matches, names and numbers; --color alone is auto
    #[arg(
        long,
        alias = "colour",
        value_name = "WHEN",
        num_args = 0..=1,
        require_equals = true,
        default_value = "never",
        default_missing_value = "auto"
    )]
    pub color: When,
}

// What is printed around a selected line.
#[derive(Debug, clap::Args)]
pub(super) struct ContextFlags {
    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, alias = "a", value_name = "NUM")]
    pub after_context: Option<usize>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM")]
    pub before_context: Option<usize>,
    /// Print NUM lines on both sides; -NUM is the same
    #[arg(short = 'C', long, value_name = "NUM")]
    pub context: Option<usize>,
    /// The line between groups of lines
    #[arg(long, value_name = "TEXT", default_value = "--", allow_hyphen_values = true)]
    pub group_separator: OsString,
    /// Print no line between groups
    #[arg(long, overrides_with = "group_separator")]
    pub no_group_separator: bool,
}
