//! The flags that choose a level.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};

use super::settings::Effort;
use crate::Level;

/// The flags `-1` to `-9`; each is its own id.
const DIGITS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];
const FAST: &str = "fast";
/// Holds a `-NUMBER` over 9, which [`flag_for`] respells.
const BEYOND_OURS: &str = "level-number";
const HUFFMAN_ONLY: &str = "huffman_only";

const ABOUT_LEVELS: &str = "\
Fastest: Huffman coding alone; also spelled --fast

-1 looks for no repeats, so where a script says gzip -1, use -2. -2 adds the fastest matching, or \
byte planes for weights, sensor data and scans; it compares with zstd -1. -3, the default, searches \
more and splits logs, CSV and JSON into their fields; it compares with zstd -3 and gzip -6. -4 to \
-9 search deeper, as zstd's 5, 7, 9, 12, 16 and 19. The last level given wins. With --gzip the \
levels are gzip's: all look for repeats, and -6 is the default.";

pub fn flags() -> impl Iterator<Item = Arg> {
    let switch = |id| Arg::new(id).action(ArgAction::SetTrue);
    let digits = DIGITS.into_iter().map(move |id| {
        let flag = switch(id).short(id.chars().next());
        match id {
            "1" => flag
                .help("Fastest: Huffman coding alone, which finds no repeats")
                .long_help(ABOUT_LEVELS),
            "2" => flag.help("Fast, like zstd -1; use it in place of gzip -1"),
            "9" => flag
                .long("best")
                .alias("max")
                .help("Smallest; -3 (default) is like zstd -3 or gzip -6"),
            _ => flag.hide(true),
        }
    });
    // zstd's `--fast=N` asks for more speed still, and there is no more to be had.
    let fast = Arg::new(FAST).long(FAST).value_name("N").num_args(0..=1).require_equals(true);
    let huffman_only = switch(HUFFMAN_ONLY).long("huffman-only").short_alias('H');
    digits.chain([
        fast.default_missing_value("1").value_parser(clap::value_parser!(u32)).hide(true),
        huffman_only
            .help("Look for no repeats: the same as -1, or with --gzip as pigz -H")
            .hide_short_help(true),
    ])
}

/// The flag that only the parser knows.
pub fn internal_flag() -> Arg {
    let flag = Arg::new(BEYOND_OURS).long(BEYOND_OURS).hide(true).action(ArgAction::Append);
    flag.require_equals(true).value_parser(clap::value_parser!(u64))
}

/// The levels on the command line, each with its position.
fn given(matches: &ArgMatches) -> impl Iterator<Item = (usize, Effort)> {
    let digits =
        DIGITS.into_iter().zip(1..).map(|(id, number)| (id, Effort::Level(nearest(number))));
    let others = [
        (FAST, Effort::Level(Level::FAST)),
        (BEYOND_OURS, Effort::Level(nearest(usize::MAX))),
        (HUFFMAN_ONLY, Effort::HuffmanOnly),
    ];
    digits
        .chain(others)
        .filter(|(id, _)| matches.value_source(id) == Some(ValueSource::CommandLine))
        .filter_map(|(id, effort)| Some((matches.indices_of(id)?.max()?, effort)))
}

/// The level given last.
pub fn last(matches: &ArgMatches) -> Option<Effort> {
    given(matches).max_by_key(|&(position, _)| position).map(|(_, effort)| effort)
}

/// Whether a level comes after the flag at position `at`.
pub fn follows(matches: &ArgMatches, at: usize) -> bool {
    given(matches).any(|(position, _)| position > at)
}

/// Each `-NUMBER` that is over 9.
pub fn beyond_ours(matches: &ArgMatches) -> impl Iterator<Item = u64> {
    matches.get_many(BEYOND_OURS).into_iter().flatten().copied()
}

/// Our level for another compressor's, such as xz's 0 or zstd's 19.
pub fn nearest(number: usize) -> Level {
    Level::new(number.clamp(1, 9) as u8).unwrap_or_default()
}

/// The value of a word of digits, however many.
pub fn number(word: &str) -> Option<u64> {
    let is_number = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| word.parse().unwrap_or(u64::MAX))
}

/// The flag that stands for `-NUMBER`.
pub fn flag_for(digits: &str) -> String {
    match number(digits).unwrap_or_default() {
        number @ ..=9 => format!("-{}", number.max(1)),
        number => format!("--{BEYOND_OURS}={number}"),
    }
}
