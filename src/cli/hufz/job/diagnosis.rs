//! Failures in the program's words, each with the way out.

use anyhow::anyhow;

use super::outcome::Shortage;
use crate::Error;
use crate::cli::common::escape::escaped;
use crate::cli::formats::{Failure, Format};
use crate::cli::hufz::args::{Action, Effort, Extent, Settings};
use crate::cli::hufz::plan::{Target, Task};

/// Explains `failure`, met in an input that begins with `head` and was taken to be in `format`.
pub fn explain(
    failure: &Failure,
    head: &[u8],
    format: Format,
    task: &Task,
    settings: &Settings,
) -> anyhow::Error {
    let cause = format.explain(failure, &settings.coding.limits);
    let is_ours = format == Format::HUFZ;
    let recover = match settings.action {
        Action::Decompress(Extent::Range(_)) => {
            "hufz -d --recover, without --range, saves what is intact"
        }
        _ => "hufz -d --recover saves what is intact",
    };
    match failure {
        Failure::Library(Error::Write(cause)) => match (&task.target, task.target.path()) {
            (_, Some(path)) => anyhow!("cannot write {}: {cause}", escaped(path)),
            (Target::Stdout, _) => anyhow!("cannot write to stdout: {cause}"),
            _ => anyhow!("cannot write: {cause}"),
        },
        Failure::WrongFormat if head.is_empty() => anyhow!("is empty: {cause}"),
        Failure::WrongFormat => unreadable(head).unwrap_or_else(|| {
            if is_ours && settings.suffix.is_compressed(task.name()) && !settings.recovers() {
                anyhow!("{cause}; if it is a damaged one, {recover}")
            } else {
                anyhow!(cause)
            }
        }),
        Failure::Library(Error::Truncated { .. }) if is_ours && settings.action.reads_tail() => {
            anyhow!("{cause}, unfinished or cut short")
        }
        Failure::Library(Error::Truncated { .. }) if is_ours => {
            anyhow!("{cause}, unfinished or cut short; {recover}")
        }
        Failure::Library(Error::Unfinished { .. })
            if !matches!(task.target, Target::Stdout) && !settings.action.reads_tail() =>
        {
            anyhow!("{cause}; {recover}")
        }
        Failure::Library(Error::Corrupt { .. } | Error::TrailingBytes { .. }) if is_ours => {
            anyhow!("{cause}; {recover}")
        }
        Failure::Library(Error::GapTooLarge { .. }) => {
            anyhow!("{cause}; set --max-output to allow that many zeros")
        }
        _ if failure.is_shortage() => Shortage(cause + way_to_need_less(settings)).into(),
        _ => anyhow!(cause),
    }
}

fn way_to_need_less(settings: &Settings) -> &'static str {
    match settings.coding.limits.window {
        _ if !settings.action.compresses() => "",
        Some(_) => "; a smaller --long=SIZE needs less",
        None if settings.coding.effort == Effort::HuffmanOnly => "",
        None => "; lower levels need less",
    }
}

/// The complaint about an input whose name gives none for its output.
pub fn nameless(head: &[u8], settings: &Settings) -> anyhow::Error {
    const WAY_OUT: &str = "name the output with -o, or use -c";
    unreadable(head).unwrap_or_else(|| match Format::of(head) {
        Some(format) if format != Format::HUFZ && format.is_readable() => {
            let (suffix, _) = format.suffixes()[0];
            anyhow!("is in {format} format, but is not named NAME{suffix}; {WAY_OUT}")
        }
        _ => anyhow!("is not named NAME{}; {WAY_OUT}", escaped(settings.suffix.as_os_str())),
    })
}

/// The complaint about an input that begins like a format that hufz cannot read, if it does.
fn unreadable(head: &[u8]) -> Option<anyhow::Error> {
    let format = Format::of(head).filter(|format| !format.is_readable())?;
    let way_out = format.unpacker().map(|command| format!("; try {command}")).unwrap_or_default();
    Some(anyhow!("is in {format} format, not a hufz archive{way_out}"))
}
