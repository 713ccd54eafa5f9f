//! Resolving the flags against one another, and against the environment.

use std::env;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::flags::Flags;
use super::levels;
use super::settings::{
    Action, Coding, Destination, Effort, Extent, Inputs, Settings, UsageError, Verbosity, is_dash,
};
use super::suffix::Suffix;
use crate::cli::common::escape::escaped;
use crate::cli::formats::{Format, open_old_file};
use crate::cli::sys;
use crate::{Level, gzip};

pub fn settings(flags: Flags, effort: Option<Effort>) -> Result<Settings> {
    let action = action(&flags);
    let coding = coding(&flags, action, effort)?;
    Ok(Settings {
        action,
        destination: destination(&flags),
        remove: flags.rm,
        sync: flags.synchronous.then_some(true).or(flags.no_sync.then_some(false)),
        force: flags.force,
        verify: flags.verify,
        by_z: flags.habits.z && action == Action::Compress,
        skip_larger: flags.skip_larger && action.compresses(),
        sparse: !flags.no_sparse && sys::HOLES_ARE_ZEROS,
        verbosity: match (flags.quiet, flags.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        },
        json: flags.json,
        progress: (flags.progress || flags.no_progress).then_some(flags.progress),
        suffix: Suffix::new(flags.suffix, coding.format).map_err(UsageError::new)?,
        coding,
        inputs: Inputs {
            names: flags.names.iter().flat_map(|word| sys::expand_wildcards(word)).collect(),
            lists: flags.files_from,
            nul_separated: flags.null,
            recursive: flags.recursive,
            any_format: flags.any || flags.recompress,
            exclude_compressed: flags.exclude_compressed,
        },
    })
}

fn action(flags: &Flags) -> Action {
    if flags.benchmark {
        Action::Benchmark
    } else if flags.recompress {
        Action::Recompress
    } else if flags.list {
        Action::List
    } else if flags.recover {
        Action::Decompress(Extent::Intact)
    } else if let Some(range) = flags.range {
        Action::Decompress(Extent::Range(range))
    } else if flags.decompress || flags.test {
        Action::Decompress(Extent::Whole)
    } else {
        Action::Compress
    }
}

fn destination(flags: &Flags) -> Destination {
    match (&flags.output, &flags.output_dir) {
        _ if flags.test || flags.list || flags.benchmark => Destination::Nowhere,
        _ if flags.stdout => Destination::Stdout,
        (Some(file), _) if is_dash(file) => Destination::Stdout,
        (Some(file), _) => Destination::File(file.clone()),
        (_, Some(folder)) => Destination::Folder(folder.clone()),
        _ => Destination::Beside,
    }
}

/// Why `action` or `--reference` works on no format but hufz's, if so.
pub fn only_for_hufz(action: Action, reference: bool) -> Option<&'static str> {
    match action {
        Action::Decompress(Extent::Range(_)) => Some("--range needs the index of a hufz archive"),
        Action::Decompress(Extent::Intact) => {
            Some("--recover needs the blocks and checksums of a hufz archive")
        }
        _ => reference.then_some("--reference knows only hufz's own format"),
    }
}

fn format(flags: &Flags, action: Action) -> Result<Format, UsageError> {
    let long = flags.limits.long.map(|_| "--long cannot work where repeats reach only 32 KiB back");
    match long.or(only_for_hufz(action, flags.reference)) {
        _ if !flags.gzip => Ok(Format::HUFZ),
        Some(obstacle) => Err(UsageError::new(format!("{obstacle}: leave out --gzip"))),
        None => Ok(Format::GZIP),
    }
}

fn coding(flags: &Flags, action: Action, effort: Option<Effort>) -> Result<Coding> {
    let usual = if flags.gzip { gzip::CompressOptions::DEFAULT_LEVEL } else { Level::DEFAULT };
    let effort = match effort {
        _ if flags.reference => Effort::HuffmanOnly,
        Some(effort) => effort,
        // A bad variable must not keep anyone from their data.
        None if !action.compresses() => Effort::Level(usual),
        None => Effort::Level(
            variable("HUFZ_LEVEL", "a level from 1 to 9")?.map_or(usual, levels::nearest),
        ),
    };
    let mut limits = flags.limits.limits()?;
    if flags.habits.single_thread {
        limits.threads = 1;
    } else if flags.limits.threads.is_none() {
        let threads = variable("HUFZ_THREADS", "a number of threads, or 0 for all cores")?;
        limits.threads = threads.unwrap_or(flags.benchmark.into());
    }
    let format = format(flags, action)?;
    let finds_repeats = matches!(effort, Effort::Level(level) if level.get() >= 3);
    ensure!(
        limits.window.is_none() || finds_repeats || !action.compresses(),
        UsageError::new(
            "--long needs a level from -3 to -9: the lower ones, and --reference, look for no repeats"
        )
    );
    if let Some(old) = &flags.patch_from {
        // With --recompress, the patch may be the source.
        let writes_patch = matches!(action, Action::Compress | Action::Benchmark);
        ensure!(
            !writes_patch || (format == Format::HUFZ && !flags.reference),
            UsageError::new("--patch-from cannot be written with --gzip or --reference")
        );
        limits.old = Some(open_old_file(old, &limits.clone().within_system())?);
    }
    Ok(Coding {
        format,
        effort,
        records: !flags.no_records,
        rsyncable: flags.rsyncable,
        flush_timeout: flags.flush_timeout.filter(|&it| it > 0).map(Duration::from_millis),
        reference: flags.reference,
        limits,
    })
}

/// A default from the environment, where an empty variable counts as unset. There are only the level
/// and the threads, so no variable can make hufz remove or replace a file.
fn variable(name: &str, expected: &str) -> Result<Option<usize>, UsageError> {
    let Some(value) = env::var_os(name).filter(|value| !value.is_empty()) else { return Ok(None) };
    match value.to_str().and_then(|text| text.trim().parse().ok()) {
        None => Err(UsageError::new(format!("{name} is '{}'; give {expected}", escaped(&value)))),
        number => Ok(number),
    }
}
