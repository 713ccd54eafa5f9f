//! Measures hufz beside other compressors, and prints each target with its result as Markdown.

mod codecs;
mod corpus;
mod options;
mod plot;
mod race;
mod report;
mod sections;
mod shell;
mod tool;

use std::process::Command;

use anyhow::Result;
use clap::Parser;

use crate::corpus::Corpus;
use crate::options::Options;
use crate::report::{heading, megabytes, plural, say};

fn main() -> Result<()> {
    let options = Options::parse();
    codecs::ensure_peers_are_optimised()?;
    let corpus = Corpus::load(&options.folder, &options.files)?;

    say("# hufz beside its peers");
    let run = format!(
        "{}, {}, with the {} kernels. {}, {}. Times are the best of {}.\nIn memory: {}.\nAs programs: {}.",
        cpu_name().unwrap_or_else(|| std::env::consts::ARCH.into()),
        plural(std::thread::available_parallelism()?.get(), "core"),
        options.kernel()?.instruction_set(),
        plural(corpus.files().len(), "file"),
        megabytes(corpus.len()),
        plural(options.rounds.get(), "round"),
        codecs::versions(),
        program_versions().join(", "),
    );
    heading("This run", &run);
    if options.shrink.get() > 1 {
        say(format!(
            "\nA trial run: generated inputs are 1/{} of their stated size.",
            options.shrink
        ));
    }
    sections::run(&options, &corpus)
}

/// The peers that are installed and tell their version.
fn program_versions() -> Vec<String> {
    let version = |program: &str| {
        let output = Command::new(program).arg("--version").output().ok()?;
        let text = String::from_utf8([output.stdout, output.stderr].concat()).ok()?;
        let mut numbers = text.split(|it: char| !it.is_ascii_digit() && it != '.');
        Some(format!(
            "{program} {}",
            numbers.find(|number| number.trim_matches('.').contains('.'))?
        ))
    };
    ["zstd", "xz", "gzip", "pigz", "igzip", "lz4", "rg"].into_iter().filter_map(version).collect()
}

fn cpu_name() -> Option<String> {
    let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    let (_, name) = info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
    Some(name.trim().into())
}
