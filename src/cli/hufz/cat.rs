//! `hufzcat`: `hufz -dcf`. Archives are decoded, other files pass through.

use std::env;
use std::process::ExitCode;

use clap::Command;

use super::args;
use super::run::run;
use crate::cli::common::program;

/// The options that the help lists. hufz's others are accepted too.
const LISTED: &[&str] = &[
    "names",
    "recursive",
    "threads",
    "files_from",
    "null",
    "range",
    "max_output",
    "any",
    "gzip",
    "version",
];

/// The options that only `--help` lists.
const LISTED_IN_FULL: &[&str] = &["patch_from", "memory", "completions", "man"];

/// The options whose help would speak of compressing.
const REWORDED: &[(&str, &str)] = &[
    ("any", "Decode gzip, zstd, xz, bzip2 and lz4 files too"),
    ("gzip", "Decode gzip files too"),
    ("patch_from", "Decode patches against OLD, a plain file or a hufz archive"),
    ("recursive", "Read every archive under folders"),
    ("memory", "Use at most SIZE bytes, and allow archives that need that many"),
];

const EXAMPLES: &str = "\
Examples:
  hufzcat --any app.log.2.gz app.log.1.hufz app.log | less
  hufzcat --range=-1M app.log.hufz
  rg --pre hufzcat timeout logs/";

/// Runs `hufzcat`.
pub fn main() -> ExitCode {
    program::start("hufzcat");
    let mut words = env::args_os();
    let name = words.next().unwrap_or_default();
    run(command, [name, "-dcf".into()].into_iter().chain(words))
}

fn command() -> Command {
    args::command()
        .about("Write files to standard output, decoding those that are hufz archives")
        .long_about(None)
        .after_help(EXAMPLES)
        .after_long_help(EXAMPLES)
        .mut_args(|arg| {
            let id = arg.get_id().as_str();
            let [short, full] = [LISTED, LISTED_IN_FULL].map(|list| list.contains(&id));
            let arg = match REWORDED.iter().find(|(reworded, _)| *reworded == id) {
                Some((_, help)) => arg.help(help).long_help(None),
                None => arg,
            };
            arg.hide(!short && !full).hide_short_help(!short).help_heading(None)
        })
}
