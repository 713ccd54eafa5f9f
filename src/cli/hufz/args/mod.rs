//! From the words of a command line and the environment to [`Settings`]. Nothing outside this
//! folder knows the parser.

mod flags;
mod habits;
mod levels;
mod resolve;
mod settings;
mod suffix;

use std::ffi::OsString;

use anyhow::{Context, Result};
use clap::{Arg, ArgAction, Command, FromArgMatches};

use crate::cli::common::{digits, usage};
use flags::Flags;
pub use habits::NO_ZLIB;
pub use resolve::only_for_hufz;
pub use settings::{
    Action, Coding, Destination, Effort, Extent, Range, Settings, Start, UsageError, Verbosity,
    is_dash,
};

/// What a command line asks for.
pub enum Request {
    Work(Box<Settings>),
    /// Help, the manual or a usage error has been printed, and this is the exit status.
    Answered(u8),
}

/// The whole command line. The help, the manual and the completions come from here.
pub fn command() -> Command {
    let version = Arg::new("version").short('V').long("version").action(ArgAction::Version);
    flags::command()
        .next_help_heading(None)
        .args(levels::flags())
        .arg(version.help("Print the version").hide_short_help(true))
}

pub fn parse(
    command: fn() -> Command,
    words: impl IntoIterator<Item = OsString>,
) -> Result<Request> {
    // Completions would offer even hidden flags, so only the parser knows these.
    let mut parser = command().args(habits::refused_flags()).arg(levels::internal_flag());
    let mut words = digits::spell_out(words, &parser, levels::flag_for);
    if habits::asks_for_long_help(&words) {
        words[1] = "--help".into();
    }
    let matches = match parser.try_get_matches_from_mut(words) {
        Ok(matches) => matches,
        Err(stop) => return usage::show(stop).map(Request::Answered).context("stdout"),
    };
    let flags = Flags::from_arg_matches(&matches)?;
    if flags.documentation.is_wanted() {
        flags.documentation.print(command()).context("stdout")?;
        return Ok(Request::Answered(0));
    }
    habits::refuse(&matches)?;
    Ok(Request::Work(Box::new(resolve::settings(flags, levels::last(&matches))?)))
}
