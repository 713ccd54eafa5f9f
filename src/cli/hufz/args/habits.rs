//! Flags that exist because users of gzip, pigz, xz, zstd, bzip2 and lz4 type them.
//!
//! Long flags may be abbreviated. So a flag of those tools that begins one of ours has to be
//! defined, here or as an alias, lest it be taken for that one. Where a letter means one thing there
//! and another here, a command line that can only mean theirs is refused.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};

use super::levels;
use super::settings::UsageError;

#[derive(clap::Args)]
#[command(next_help_heading = "For users of gzip, pigz, xz and zstd")]
pub struct Habits {
    /// Compress (the default), even after -d, -t or -l
    #[arg(long, hide_short_help = true, overrides_with_all = ["decompress", "test", "list"])]
    compress: bool,

    /// The same, as in xz; but not with --gzip, since in pigz it asks for zlib's format
    #[arg(short, hide_short_help = true, overrides_with_all = ["decompress", "test", "list"])]
    pub z: bool,

    /// The same as -T1
    #[arg(long, overrides_with = "threads", hide_short_help = true)]
    pub single_thread: bool,

    /// Make holes for long runs of zeros, where that is safe (the default)
    #[arg(long, overrides_with = "no_sparse", hide_short_help = true)]
    sparse: bool,

    /// No effect: no name or time is ever stored
    #[arg(short, long, short_alias = 'm', alias = "no-time", hide_short_help = true)]
    no_name: bool,

    /// No effect: the level alone says how hard to work; also spelled --ultra
    // The short aliases keep abbreviations that --exclude-compressed would make ambiguous.
    #[arg(short, long, aliases = ["ultra", "e", "ex"], hide_short_help = true)]
    extreme: bool,
}

/// A flag that hufz does not have: its name, its letter, and what to do instead.
const REFUSED: &[(&str, Option<char>, &str)] = &[
    (
        "name",
        Some('N'),
        "hufz stores no name or time: the output is named after the input, or by -o, and gets its times",
    ),
    (
        "adapt",
        None,
        "the level is fixed, so that an input always gives the same archive: choose -1 for a fast link, -6 for a slow one",
    ),
    ("dictionary", Some('D'), NO_DICTIONARY),
    ("train", None, NO_DICTIONARY),
    ("block-size", Some('B'), BLOCK_SIZE),
    ("blocksize", None, BLOCK_SIZE),
    ("zlib", None, NO_ZLIB),
    ("check", Some('C'), ALWAYS_CHECKED),
    ("no-check", None, ALWAYS_CHECKED),
    ("format", None, "hufz writes its own format, or with --gzip that of gzip"),
    ("files", None, "give a list of names with --files-from"),
    ("files0", None, "give a list of names with --files-from and --null"),
];

const NO_DICTIONARY: &str = "hufz uses no dictionary: pack small files together with tar -I hufz, or store a new version of a file with --patch-from";
const BLOCK_SIZE: &str = "the level sets the size of blocks; --long finds repeats across them";
pub const NO_ZLIB: &str = "hufz neither writes nor reads zlib's format, as pigz -z does";
const ALWAYS_CHECKED: &str = "every archive is under checksums, which are always verified";

/// Each takes any value or none, so that the refusal is what the user reads.
pub fn refused_flags() -> impl Iterator<Item = Arg> {
    REFUSED.iter().map(|&(name, letter, _)| {
        let flag = Arg::new(name).long(name).short(letter).hide(true);
        flag.action(ArgAction::Set).num_args(0..=1).value_parser(clap::value_parser!(OsString))
    })
}

/// Refuses the flags that hufz lacks, and ours where they are used as another program's.
pub fn refuse(matches: &ArgMatches) -> Result<(), UsageError> {
    let is_given = |name| matches.value_source(name) == Some(ValueSource::CommandLine);
    if let Some((name, letter, instead)) = REFUSED.iter().find(|flag| is_given(flag.0)) {
        let letter = letter.map(|letter| format!(" (-{letter})")).unwrap_or_default();
        return Err(UsageError::new(format!("there is no --{name}{letter}; {instead}")));
    }
    let position = |name| matches.index_of(name).filter(|_| is_given(name));
    let problem = match position("benchmark") {
        Some(at) if is_block_size(matches, at) => {
            format!("-b runs a benchmark, and takes no block size as in pigz: {BLOCK_SIZE}")
        }
        Some(_) if position("extreme").is_some_and(|at| levels::follows(matches, at)) => {
            "-b measures one level, not a range as in zstd: run it once for each".into()
        }
        Some(_) if is_given("suffix") => {
            "-S takes a suffix, which -b has no use for; it always reports on each file".into()
        }
        None if is_given("z") && is_given("gzip") => format!("{NO_ZLIB}; for gzip, leave out -z"),
        _ => return Ok(()),
    };
    Err(UsageError::new(problem))
}

/// Whether the `-b` at position `at` comes with a size, which would make it a compressing flag. Taken
/// for a benchmark, it would put a table where the caller expects an archive, and succeed.
fn is_block_size(matches: &ArgMatches, at: usize) -> bool {
    /// pigz's smallest block size, in KiB. Smaller numbers are levels of zstd's and lz4's `-b`.
    const SMALLEST: u64 = 32;
    let is_large = |word: &str| levels::number(word).is_some_and(|number| number >= SMALLEST);
    let names = matches.get_many::<PathBuf>("names").into_iter().flatten();
    let mut names = names.zip(matches.indices_of("names").into_iter().flatten()).peekable();
    // gzip takes `-b16` as compress did, and a benchmark of zstd's never reads standard input.
    let is_filter = names.peek().is_none();
    names.any(|(name, index)| index == at + 1 && name.to_str().is_some_and(is_large))
        || levels::beyond_ours(matches).any(|number| number >= SMALLEST || is_filter)
}

/// Whether `words` are a lone `-H` at a terminal: xz's, zstd's and lz4's long help, since pigz's
/// Huffman coding would have nothing to read.
pub fn asks_for_long_help(words: &[OsString]) -> bool {
    matches!(words, [_, flag] if flag == "-H") && io::stdin().is_terminal()
}
