//! `hufzgrep`: grep for archives and plain files, with approximate and binary search.
//!
//! [`search`] has [`input`] push each file's original bytes into a [`scan`], which looks for a
//! [`pattern`] and prints through [`output`].

mod args;
mod encoding;
mod input;
mod output;
mod pattern;
mod scan;
mod search;

use std::process::ExitCode;

use anyhow::Context as _;
use clap::CommandFactory;

use crate::cli::common::allocator::{ExitingAllocator, OnRefusal};
use crate::cli::common::streams::OUTPUT;
use crate::cli::common::{program, usage};
use args::{Args, Report};
use encoding::Locale;
use input::Sources;
use search::{Search, Status};

/// The allocator that `hufzgrep` runs with.
pub const ALLOCATOR: ExitingAllocator = ExitingAllocator { status: Status::Trouble as u8 };

/// Runs `hufzgrep`.
pub fn main() -> ExitCode {
    program::start("hufzgrep");
    let status = OnRefusal::Exit.during(|| match args::parse() {
        Ok(args) if args.documentation.is_wanted() => {
            args.documentation.print(Args::command()).map(|()| 0).context(OUTPUT)
        }
        Ok(args) => run(&args).map(|status| status as u8),
        Err(stop) => usage::show(stop).context(OUTPUT),
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        program::say(format_args!("{error:#}"));
        Status::Trouble as u8
    }))
}

fn run(args: &Args) -> anyhow::Result<Status> {
    let locale = Locale::from_environment();
    let sources = Sources::new(args, locale)?;
    let Some(mut search) = Search::new(args, locale)? else { return Ok(Status::NotFound) };
    let mut overall = Status::NotFound;
    for (name, entry) in sources {
        let status = search.report_on(&name, entry).context(OUTPUT)?;
        if status == Status::Found && args.report() == Report::Nothing {
            return Ok(Status::Found);
        }
        overall = overall.and(status);
    }
    search.finish().context(OUTPUT)?;
    Ok(overall)
}
