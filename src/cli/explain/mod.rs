//! `hufzexplain`: shows how a Huffman code is built, and what it costs.
//!
//! `code`, `heap`, `distance` and `search` are its commands.

mod args;
mod code;
mod display;
mod distance;
mod draw;
mod heap;
mod json;
mod search;
mod syntax;

use std::io::BufWriter;
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::cli::common::allocator::{ExitingAllocator, OnRefusal};
use crate::cli::common::streams::{OUTPUT, Stdout};
use crate::cli::common::{escape, program, usage};
use args::{Command, Request};

/// The allocator that `hufzexplain` runs with.
pub const ALLOCATOR: ExitingAllocator = ExitingAllocator { status: 1 };

/// Runs `hufzexplain`.
pub fn main() -> ExitCode {
    program::start("hufzexplain");
    let status = OnRefusal::Exit.during(|| match args::parse() {
        Ok(Request::Run(command)) => run(*command).map(|()| 0),
        Ok(Request::Documentation(wanted)) => {
            wanted.print(args::definition()).map(|()| 0).context(OUTPUT)
        }
        Err(stop) => usage::show(stop).context(OUTPUT),
    });
    status.map(ExitCode::from).unwrap_or_else(|error| {
        program::say(escape::escaped(&format!("{error:#}")));
        ExitCode::FAILURE
    })
}

fn run(command: Command) -> Result<()> {
    let mut out = BufWriter::new(Stdout::default());
    match command {
        Command::Code(args) => code::run(&args, &mut out),
        Command::Heap(args) => heap::run(&args, &mut out),
        Command::Distance(args) => distance::run(&args, &mut out),
        Command::Search(args) => search::run(&args, &mut out),
    }?;
    out.into_inner().map_err(|failure| failure.into_error()).and_then(Stdout::close).context(OUTPUT)
}
