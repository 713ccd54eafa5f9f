//! The program behind both `hufz` and `hufzcat`.
//!
//! [`args`] reads the command line, [`plan`] turns it into tasks, [`batch`] spreads them over
//! threads, [`job`] does one, and [`report`] says how it went.

mod args;
mod batch;
pub mod cat;
mod job;
mod plan;
mod progress;
mod report;
mod run;

use std::process::ExitCode;

use crate::cli::common::program;

/// Runs `hufz`.
pub fn main() -> ExitCode {
    program::start("hufz");
    run::run(args::command, std::env::args_os())
}
