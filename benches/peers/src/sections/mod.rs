//! The parts of the report, one to a file.

mod access;
mod entropy;
mod flooding;
mod formats;
mod gzip;
mod levels;
mod limits;
mod long;
mod memory;
mod process;
mod serial;
mod startup;

use anyhow::Result;
use clap::ValueEnum;

use crate::corpus::{Corpus, MIB};
use crate::options::{Options, Section};
use crate::shell::hufz_programs;

/// The length of the input that whole processes are measured on.
const MIXED_LEN: usize = 256 * MIB;

/// Prints the chosen sections. A missed target is reported; a failed round trip is an error.
pub fn run(options: &Options, corpus: &Corpus) -> Result<()> {
    use Section::*;

    // Built first, so that a compile error does not come after minutes of measuring.
    let needs_programs = [Gzip, Process, Long, Startup, Memory, Limits, Access, Formats];
    let programs = (needs_programs.iter().any(|&section| options.wants(section)))
        .then(|| hufz_programs(options.bin_dir.as_deref()))
        .transpose()?;
    let shell = || crate::shell::Shell::new(&options.scratch, programs.as_deref());

    for &section in Section::value_variants() {
        match section {
            _ if !options.wants(section) => {}
            Entropy => entropy::run(options, corpus)?,
            Levels => levels::run(options, corpus, &shell()?)?,
            Records => levels::records::run(options, corpus, &shell()?)?,
            Sizes => levels::sizes::run(options, corpus, &shell()?)?,
            Process => process::run(options, corpus, &shell()?)?,
            Serial => serial::run(options, corpus, &shell()?)?,
            Long => long::run(options, corpus, &shell()?)?,
            Startup => startup::run(options, corpus, &shell()?)?,
            Memory => memory::run(options, corpus, &shell()?)?,
            Flooding => flooding::run(options)?,
            Limits => limits::run(options, corpus, &shell()?)?,
            Access => access::run(options, corpus, &shell()?)?,
            Gzip => gzip::run(options, corpus, &shell()?)?,
            Formats => formats::run(options, corpus, &shell()?)?,
            Shell => {}
        }
    }
    Ok(())
}
