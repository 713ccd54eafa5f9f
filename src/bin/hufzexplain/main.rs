//! `hufzexplain`: shows how a Huffman code is built, and what it costs.

mod args;
#[path = "../shared/cause.rs"]
mod cause;
mod code;
mod columns;
mod distance;
mod draw;
#[path = "../shared/escape.rs"]
mod escape;
mod heap;
mod json;
mod label;
mod search;
#[path = "../shared/sigpipe.rs"]
mod sigpipe;
mod syntax;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;
use args::{Args, Command};
use clap::Parser;

fn main() -> ExitCode {
    sigpipe::die_on_closed_pipe();
    let args = Args::parse();
    match run(args.command.unwrap_or(Command::Code(args.code))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let message = cause::without_error_number(&format!("{error:#}"));
            // With no standard error, the exit status is all that is left.
            let _ = writeln!(io::stderr(), "hufzexplain: {}", escape::escaped(&message));
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    let out = &mut BufWriter::new(io::stdout().lock());
    match command {
        Command::Code(args) => code::run(&args, out),
        Command::Heap(args) => heap::run(&args, out),
        Command::Distance(args) => distance::run(&args, out),
        Command::Search(args) => search::run(&args, out),
    }?;
    Ok(out.flush()?)
}
