//! Resolving the flags against one another.

use std::time::Duration;

use anyhow::Result;

use super::environment;
use super::flags::Flags;
use super::format::{Format, not_for_gzip};
use super::settings::{
    Action, Coding, Destination, Effort, Extent, Inputs, Settings, Verbosity, is_dash,
};
use super::suffix::Suffix;
use super::usage_error::UsageError;
use crate::cli::sys;
use crate::{Kernel, Level, Window, gzip};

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
        by_z: flags.habits.z,
        skip_larger: flags.skip_larger && action == Action::Compress,
        sparse: !flags.no_sparse && sys::HOLES_ARE_ZEROS,
        verbosity: match (flags.quiet, flags.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        },
        json: flags.json,
        progress: (flags.progress || flags.no_progress).then_some(flags.progress),
        suffix: Suffix::new(flags.suffix, coding.format)?,
        coding,
        inputs: Inputs {
            names: flags.names.iter().flat_map(|word| sys::expand_wildcards(word)).collect(),
            lists: flags.files_from,
            nul_separated: flags.null,
            recursive: flags.recursive,
        },
    })
}

fn action(flags: &Flags) -> Action {
    if flags.benchmark {
        Action::Benchmark
    } else if flags.list {
        Action::List
    } else if flags.recover {
        Action::Decompress(Extent::Salvage)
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

fn format(flags: &Flags) -> Result<Format, UsageError> {
    let obstacle = match flags {
        Flags { gzip: false, .. } => return Ok(Format::Hufz),
        Flags { long: Some(_), .. } => "--long cannot work where repeats reach only 32 KiB back",
        Flags { range: Some(_), .. } => not_for_gzip::RANGE,
        Flags { recover: true, .. } => not_for_gzip::RECOVER,
        Flags { reference: true, .. } => not_for_gzip::REFERENCE,
        _ => return Ok(Format::Gzip),
    };
    Err(UsageError::new(format!("{obstacle}: leave out --gzip")))
}

fn window(flags: &Flags, action: Action, effort: Effort) -> Result<Option<Window>, UsageError> {
    let finds_repeats = matches!(effort, Effort::Level(level) if level.get() >= 3);
    match flags.long {
        Some(_) if !finds_repeats && !action.reads_archives() => Err(UsageError::new(
            "--long needs a level from -3 to -9: the lower ones, and --reference, look for no repeats",
        )),
        long => Ok(long.map(Option::unwrap_or_default)),
    }
}

fn coding(flags: &Flags, action: Action, effort: Option<Effort>) -> Result<Coding> {
    let usual = if flags.gzip { gzip::CompressOptions::DEFAULT_LEVEL } else { Level::DEFAULT };
    let effort = match effort {
        _ if flags.reference => Effort::HuffmanOnly,
        Some(effort) => effort,
        // A bad variable must not keep anyone from their data.
        None if action.reads_archives() => Effort::Level(usual),
        None => Effort::Level(environment::level()?.unwrap_or(usual)),
    };
    let threads = match flags.threads {
        _ if flags.habits.single_thread => 1,
        Some(threads) => threads,
        None => environment::threads()?.unwrap_or(flags.benchmark.into()),
    };
    Ok(Coding {
        format: format(flags)?,
        effort,
        window: window(flags, action, effort)?,
        records: !flags.no_records,
        rsyncable: flags.rsyncable,
        flush_timeout: flags.flush_timeout.filter(|&it| it > 0).map(Duration::from_millis),
        kernel: flags.kernel.flatten().map_or_else(|| Ok(Kernel::default()), Kernel::new)?,
        reference: flags.reference,
        threads,
        memory: flags.memory.filter(|&bytes| bytes > 0),
        max_output: flags.max_output,
    })
}
