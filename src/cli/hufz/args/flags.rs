//! hufz's own flags, as clap parses them.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::{Arg, Command, CommandFactory, Parser, ValueHint};

use super::habits::Habits;
use super::settings::Range;
use crate::cli::common::program;
use crate::cli::common::usage::Documentation;
use crate::cli::formats::LimitFlags;

const LONG_ABOUT: &str = "\
Compress or decompress files, fast

hufz FILE writes FILE.hufz, and hufz -d FILE.hufz restores FILE. Inputs are kept unless --rm is \
given, and an output gets its name only once it is complete.";

const AFTER_LONG_HELP: &str = "\
Examples:
  hufz data.csv                       write data.csv.hufz
  hufz -d data.csv.hufz               restore data.csv
  hufz -r --rm --verify logs/         replace each file by a checked archive
  tar -I hufz -cf src.tar.hufz src/   pack a folder
  hufz --long backup.tar              find repeats up to 128 MiB apart
  hufz --patch-from mon.sql tue.sql   store only what changed since mon.sql
  hufz --gzip report.csv              write report.csv.gz
  hufz --recompress -r --rm logs/     convert .gz, .zst, .xz, .bz2 and .lz4 files
  hufz -dc --range=-1M app.log.hufz   print the last MiB

Environment:
  HUFZ_LEVEL, HUFZ_THREADS            defaults for the level and for -T

Exit status:
  0 all done; 1 something failed or was refused; 2 wrong usage";

const FILES: &str = "Inputs and outputs";
const CODING: &str = "Compression";
const PARTS: &str = "Parts of archives";
const REPORTS: &str = "Reports";
const EXPERTS: &str = "For experts";

#[derive(Parser)]
#[command(name = program::name(), version, args_override_self = true, max_term_width = 100)]
#[command(about = "Compress or decompress files, or else standard input, fast", long_about = LONG_ABOUT)]
#[command(after_long_help = AFTER_LONG_HELP, disable_version_flag = true, infer_long_args = true)]
pub struct Flags {
    /// Files to read; none, or -, means standard input
    #[arg(value_name = "FILE", value_parser = any_path(), value_hint = ValueHint::AnyPath)]
    #[arg(hide_short_help = true)]
    pub names: Vec<PathBuf>,

    /// Decompress hufz, gzip, zstd, xz, bzip2 or lz4
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,

    /// Check archives, writing nothing
    #[arg(short, long)]
    pub test: bool,

    /// List archives' sizes; with -v, their blocks too
    #[arg(short, long)]
    pub list: bool,

    /// Convert compressed files: a.gz or a.zst becomes a.hufz
    ///
    /// Each new archive is checked against its decoded source before it gets its name. With --gzip
    /// the conversion is to gzip, from hufz too. -r passes over plain files and those in the target
    /// format, so a run can be stopped and started again.
    #[arg(long, conflicts_with_all = [
        "decompress", "test", "list", "range", "recover", "benchmark", "reference", "exclude_compressed",
    ])]
    pub recompress: bool,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,

    /// Write to FILE
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["stdout", "test", "list"])]
    pub output: Option<PathBuf>,

    /// Replace outputs that exist
    ///
    /// Also allows compressed data on a terminal, lets --rm remove links, and with -dc passes
    /// files that are not archives through.
    #[arg(short, long)]
    pub force: bool,

    /// Work on every file under folders
    ///
    /// Follows no symbolic links inside them. Passes over archives when compressing, and over
    /// other files when decompressing.
    #[arg(short, long)]
    pub recursive: bool,

    /// Remove each input once its output is safe on disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,

    /// Report on every file
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,

    #[command(flatten)]
    pub limits: LimitFlags,

    /// Store only what differs from OLD; -d needs OLD too
    ///
    /// OLD is a plain file, or a hufz archive that stands for its original. The patch names it by
    /// length and checksum. It is never overwritten or removed.
    #[arg(long, value_name = "OLD", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pub patch_from: Option<PathBuf>,

    /// Write standard gzip, FILE.gz, which anyone can open
    ///
    /// -d, -t and -l read gzip without this flag. With it, -r takes the .gz and .tgz files instead
    /// of the .hufz ones, and -dcf decodes gzip instead of passing it through.
    #[arg(long)]
    pub gzip: bool,

    /// Keep the inputs (the default)
    #[arg(short, long, hide_short_help = true, help_heading = FILES)]
    pub keep: bool,

    /// With --rm, do not wait for the disk
    #[arg(long, hide_short_help = true, help_heading = FILES)]
    pub no_sync: bool,

    /// Wait until each output is on disk, even without --rm
    #[arg(long, short_alias = 'Y', overrides_with = "no_sync", hide_short_help = true, help_heading = FILES)]
    pub synchronous: bool,

    /// Read each output back and compare it with its input before it gets its name
    #[arg(long, hide_short_help = true, help_heading = FILES)]
    #[arg(conflicts_with_all = ["range", "recover"])]
    pub verify: bool,

    /// End archives' names in SUFFIX, not .hufz or .gz
    #[arg(short = 'S', long, allow_hyphen_values = true)]
    #[arg(hide_short_help = true, help_heading = FILES)]
    pub suffix: Option<OsString>,

    /// Put the outputs in DIR; with -r, mirror each folder there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["stdout", "output", "test", "list"])]
    #[arg(hide_short_help = true, help_heading = FILES)]
    pub output_dir: Option<PathBuf>,

    /// Read input names from FILE, one a line
    ///
    /// A FILE of - is standard input. CRLF and blank lines are fine.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(hide_short_help = true, help_heading = FILES)]
    pub files_from: Vec<PathBuf>,

    /// Those names end in NUL, as from find -print0
    #[arg(long, requires = "files_from", hide_short_help = true, help_heading = FILES)]
    pub null: bool,

    /// Take gzip, zstd, xz, bzip2 and lz4 files too, in -dcf, -dr, -tr and -lr
    ///
    /// A file that is named to -d, -t or -l needs no flag, whatever its format.
    #[arg(long, hide_short_help = true, help_heading = FILES)]
    pub any: bool,

    /// Do not compress files that are compressed already
    ///
    /// Their first bytes tell: gzip, zstd, xz, bzip2, lz4, zip, JPEG, PNG, videos and the like.
    #[arg(long, hide_short_help = true, help_heading = FILES)]
    pub exclude_compressed: bool,

    /// Leave a file as it is if its archive would be no smaller
    #[arg(long, hide_short_help = true, help_heading = FILES)]
    pub skip_larger: bool,

    /// Read and write every zero: skip no holes of sparse files, and make none
    #[arg(long, hide_short_help = true, help_heading = FILES)]
    pub no_sparse: bool,

    /// Treat logs, CSV and JSON as any other text: larger archives that are quicker to read
    #[arg(long, hide_short_help = true, help_heading = CODING)]
    pub no_records: bool,

    /// Make a small change to the input change the archive only nearby, for rsync
    #[arg(long, short_alias = 'R', conflicts_with = "reference")]
    #[arg(hide_short_help = true, help_heading = CODING)]
    pub rsyncable: bool,

    /// Write out piped input that has waited this many milliseconds
    ///
    /// For live logs: tail -f app.log | hufz --flush-timeout 1000 > app.hufz. 0, the default, waits
    /// for a full block.
    #[arg(long, value_name = "MS", conflicts_with = "reference")]
    #[arg(hide_short_help = true, help_heading = CODING)]
    pub flush_timeout: Option<u64>,

    /// Decompress only this part of the original
    ///
    /// Sizes take K, M, G and T (powers of 1024). A negative offset counts from the end.
    #[arg(long, value_name = "OFFSET[:LENGTH]", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["test", "list", "recover", "reference"])]
    #[arg(hide_short_help = true, help_heading = PARTS)]
    pub range: Option<Range>,

    /// Decompress what is intact in a damaged archive
    ///
    /// Fills what is lost with zeros, lists the lost ranges, and never removes the archive.
    // The alias keeps an abbreviation that --recompress would make ambiguous.
    #[arg(long, alias = "reco", conflicts_with_all = ["list", "reference"])]
    #[arg(hide_short_help = true, help_heading = PARTS)]
    pub recover: bool,

    /// Print errors only; also spelled --silent
    #[arg(short, long, alias = "silent", hide_short_help = true, help_heading = REPORTS)]
    pub quiet: bool,

    /// Report each file as one line of JSON
    ///
    /// It goes to standard output, or to standard error when the data goes to standard output.
    #[arg(long, hide_short_help = true, help_heading = REPORTS)]
    pub json: bool,

    /// Show progress even where standard error is not a terminal
    #[arg(long, overrides_with = "no_progress", hide_short_help = true, help_heading = REPORTS)]
    pub progress: bool,

    /// Never show progress
    #[arg(long, hide_short_help = true, help_heading = REPORTS)]
    pub no_progress: bool,

    /// Measure size and speed in memory at the chosen level; on one thread unless -T is given
    #[arg(short, long, hide_short_help = true, help_heading = EXPERTS)]
    #[arg(conflicts_with_all = [
        "decompress", "test", "list", "stdout", "output", "output_dir", "range", "recover",
    ])]
    pub benchmark: bool,

    /// Use the slow, plain reference coder, which compresses at level 1
    #[arg(long, hide_short_help = true, help_heading = EXPERTS)]
    pub reference: bool,

    #[command(flatten, next_help_heading = EXPERTS)]
    pub documentation: Documentation,

    #[command(flatten)]
    pub habits: Habits,
}

/// Lets an empty name through, so that it fails alone instead of stopping the whole run.
fn any_path() -> impl TypedValueParser<Value = PathBuf> {
    clap::builder::OsStringValueParser::new().map(PathBuf::from)
}

/// The parser of [`Flags`], with the limits that all programs share worded for compressing too.
pub fn command() -> Command {
    let described = |flag: Arg, help: &'static str, more: &str| {
        flag.help(help).long_help(format!("{help}\n\n{more}"))
    };
    let under = |flag: Arg, heading| flag.hide_short_help(true).help_heading(heading);
    Flags::command().mut_args(|flag| match flag.get_id().as_str() {
        "threads" => described(
            flag.short('T').short_alias('p').alias("processes"),
            "Use N threads; 0, the default, is all cores",
            "Also spelled -p and --processes.",
        ),
        "long" => described(
            flag,
            "Find repeats far apart, as in backups: up to SIZE (128M)",
            "For levels 3 to 9. SIZE is from 1M to 2G; a bare number up to 31 is a power of two. \
             Both directions take about that much more memory. Decompressing needs no flag up to \
             512M; beyond that, give --memory or the same --long.",
        ),
        "memory" => described(
            under(flag.short_alias('M').alias("memlimit"), CODING),
            "Use no more threads than fit in SIZE bytes, and refuse work that needs more",
            "It holds for decompressing too, and overrules a container's limit. Also spelled -M \
             and --memlimit; 0 is no limit.",
        ),
        "max_output" => under(flag, PARTS),
        "kernel" => under(flag, EXPERTS),
        _ => flag,
    })
}
