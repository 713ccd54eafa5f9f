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

use anyhow::Result;
use clap::Parser;

use crate::corpus::Corpus;
use crate::options::Options;
use crate::report::{megabytes, plural};

fn main() -> Result<()> {
    let options = Options::parse();
    codecs::ensure_peers_are_optimised()?;
    let corpus = Corpus::load(&options.folder, &options.files)?;

    println!("# hufz beside its peers\n");
    println!(
        "{}, {}. {}, {}. Times are the best of {}, interleaved. 1 MB is 10⁶ bytes.",
        cpu_name().unwrap_or_else(|| std::env::consts::ARCH.into()),
        plural(std::thread::available_parallelism()?.get(), "core"),
        plural(corpus.files().len(), "file"),
        megabytes(corpus.len()),
        plural(options.rounds.get(), "round"),
    );
    if options.shrink.get() > 1 {
        println!("\nA trial run: generated inputs are 1/{} of their stated size.", options.shrink);
    }
    sections::run(&options, &corpus)
}

fn cpu_name() -> Option<String> {
    let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    let (_, name) = info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
    Some(name.trim().into())
}
