//! The steps of one task, in their order.

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::codec::Codec;
use super::outcome::{Detail, Outcome, Sizes};
use super::output::{Ending, Output};
use super::reader::Reader;
use super::source::Source;
use super::{benchmark, diagnosis, verify};
use crate::Error;
use crate::cli::common::place::Place;
use crate::cli::formats::{Failure, Format, HEAD_LEN};
use crate::cli::hufz::args::{Action, Extent, NO_ZLIB, Range, Settings, only_for_hufz};
use crate::cli::hufz::plan::{Target, Task};
use crate::cli::hufz::progress::Progress;

/// Opens the input of `task`, or says how the task ends without it.
pub fn open(task: &Task) -> Result<Source<'_>, Box<Outcome>> {
    let error = match &task.target {
        Target::Skipped => {
            let notes = vec!["is named like an archive already; left alone".into()];
            return Err(Box::new(Outcome { notes, ..Outcome::default() }));
        }
        Target::Refused(reason) => anyhow!("{reason}"),
        _ => match Source::open(task.input.as_ref()) {
            Ok(source) => return Ok(source),
            Err(error) => error,
        },
    };
    Err(Box::new(Outcome { error: Some(error), ..Outcome::default() }))
}

/// Does the work of `task`.
pub fn run(
    task: &Task,
    source: &Source,
    settings: &Settings,
    codec: &mut Codec,
    progress: &Progress,
) -> Outcome {
    let failed = codec.failure_flag();
    let reader = Reader::new(source, settings, progress, &failed);
    let mut job = Job {
        task,
        source,
        settings,
        codec,
        reader,
        head: Vec::new(),
        format: settings.coding.format,
        outcome: Outcome::default(),
    };
    job.outcome.error = job.run().err();
    job.outcome
}

struct Job<'a, 'b> {
    task: &'a Task,
    source: &'a Source<'a>,
    settings: &'a Settings,
    codec: &'a mut Codec<'b>,
    reader: Reader<'a>,
    /// The first bytes of what should be an archive.
    head: Vec<u8>,
    /// That of the archive, be it the input or the output.
    format: Format,
    outcome: Outcome,
}

impl Job<'_, '_> {
    fn run(&mut self) -> Result<()> {
        if self.settings.action.reads_archives() {
            self.look_at_archive()?;
        } else if self.settings.by_z {
            self.refuse_zlib()?;
        }
        match self.settings.action {
            Action::List => self.list(),
            Action::Benchmark => {
                self.outcome = benchmark::measure(&mut self.reader, self.format, self.codec)?;
                Ok(())
            }
            Action::Compress | Action::Decompress(_) => self.convert(),
        }
    }

    fn look_at_archive(&mut self) -> Result<()> {
        let is_file = self.source.status().is_file();
        if !is_file && !self.settings.force && self.source.file().is_terminal() {
            bail!("compressed data is not read from a terminal; name a file, or use -f");
        }
        let rereads = self.settings.verify && self.task.target.path().is_some();
        ensure!(is_file || !rereads, "--verify cannot read an archive from a pipe twice");
        self.head = self.reader.peek(HEAD_LEN).map_err(Error::Read)?;
        let found = Format::of(&self.head).filter(|format| format.is_readable());
        self.format =
            found.or(self.settings.suffix.format_of(self.task.name())).unwrap_or(self.format);
        if matches!(self.task.target, Target::Nameless) {
            return Err(diagnosis::nameless(&self.head, self.settings));
        }
        if found.is_some_and(|format| format != Format::HUFZ) && !self.passes_through() {
            self.admit_other_format()?;
        }
        Ok(())
    }

    fn refuse_zlib(&mut self) -> Result<()> {
        /// The headers that zlib writes at its four groups of levels.
        const HEADERS: [&[u8]; 4] = [b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda"];
        if self.source.file().is_terminal() || self.settings.coding.flush_timeout.is_some() {
            return Ok(());
        }
        let is_zlib = HEADERS.contains(&&*self.reader.peek(2).map_err(Error::Read)?);
        ensure!(!is_zlib, "begins like zlib data, and {NO_ZLIB}; to compress it, leave out -z");
        Ok(())
    }

    fn admit_other_format(&self) -> Result<()> {
        let Settings { action, coding, .. } = self.settings;
        let was_found = self.task.input.as_ref().is_some_and(Place::was_found);
        let obstacle = match only_for_hufz(*action, coding.reference) {
            _ if was_found && coding.format != self.format => "-r reads that only with --gzip",
            Some(obstacle) => obstacle,
            None => return Ok(()),
        };
        bail!("is in {} format; {obstacle}", self.format)
    }

    fn list(&mut self) -> Result<()> {
        let (reader, format) = (&mut self.reader, self.format);
        let listed = if format != Format::HUFZ {
            self.codec.decode(format, reader, io::sink()).map(|it| Outcome::of_members(format, it))
        } else if reader.is_seekable() {
            crate::list(reader).map(Outcome::from).map_err(Failure::from)
        } else {
            crate::list_stream(reader).map(Outcome::from).map_err(Failure::from)
        };
        self.outcome = listed.map_err(|failure| self.explain(failure))?;
        Ok(())
    }

    fn convert(&mut self) -> Result<()> {
        let (source, settings) = (self.source, self.settings);
        let is_file = source.status().is_file();
        ensure!(is_file || !settings.skip_larger, "--skip-larger would lose what a pipe brings");
        let output = Output::open(&self.task.target, source, settings)?;

        let mut writer = output.writer(settings.action.reads_archives() && settings.sparse);
        let coded = self.code(&mut *writer);
        let flushed = writer.flush().map_err(|error| Error::Write(error).into());
        drop(writer);
        let sizes = coded.and_then(|sizes| flushed.and(Ok(sizes)));
        let sizes = sizes.map_err(|error| self.explain(error))?;
        if settings.skip_larger && sizes.compressed >= sizes.original {
            self.outcome.notes.push("would not shrink; left alone".into());
            return Ok(());
        }
        self.outcome.sizes = Some(sizes);

        self.finish(output)?;
        self.outcome.written = true;
        if settings.action == Action::Compress && source.was_modified() {
            self.outcome.notes.push("changed while it was being read".into());
        }
        self.outcome.detail.damage().map_or(Ok(()), |damage| Err(anyhow!(damage)))
    }

    /// Closes or commits an output that has all its data.
    fn finish(&mut self, output: Output) -> Result<()> {
        let (source, settings) = (self.source, self.settings);
        match output {
            Output::Nowhere => {}
            Output::InPlace(file) => {
                file.close(settings.syncs(false)).map_err(|it| self.explain(Error::Write(it)))?
            }
            Output::New(transaction) => {
                let remove_source = self.removes_source();
                let ending = Ending { sync: settings.syncs(remove_source), remove_source };
                let note = transaction.commit(ending, |file| {
                    if settings.verify {
                        let piped = self.reader.fingerprint.as_ref();
                        self.codec.make_room();
                        let checked = verify::check(
                            settings.action,
                            self.format,
                            source,
                            piped,
                            file,
                            self.codec,
                        );
                        self.codec.make_room();
                        checked.context("--verify failed")?;
                    }
                    Ok(())
                })?;
                self.outcome.notes.extend(note);
            }
        }
        Ok(())
    }

    fn code(&mut self, out: &mut (dyn Write + Send)) -> Result<Sizes, Failure> {
        let passes_through = self.passes_through();
        let (codec, reader) = (&mut *self.codec, &mut self.reader);
        let Action::Decompress(extent) = self.settings.action else {
            return Ok(codec.compress(reader, out)?);
        };
        match extent {
            Extent::Whole if passes_through => {
                Ok(codec.pass_through(reader, out, Range::WHOLE, false)?)
            }
            Extent::Whole => codec.decompress(self.format, reader, out),
            Extent::Range(range) if passes_through => {
                // The small files of /proc and /sys state sizes that are not theirs.
                let seek = reader.is_seekable() && !self.source.is_small();
                Ok(codec.pass_through(reader, out, range, seek)?)
            }
            Extent::Range(range) => Ok(codec.decompress_range(reader, out, range)?),
            Extent::Intact => {
                let recovery = codec.recover(reader, out)?;
                let sizes = Sizes {
                    compressed: recovery.compressed_bytes,
                    original: recovery.original_bytes,
                };
                self.outcome.detail = Detail::Recovery(recovery);
                Ok(sizes)
            }
        }
    }

    /// With `-dcf`, an input that neither looks nor is named like an archive is copied as it is.
    /// So is gzip, unless `--gzip` is given.
    fn passes_through(&self) -> bool {
        let Settings { force, coding, suffix, .. } = self.settings;
        let is_decoded = |format| format == Format::HUFZ || format == coding.format;
        *force
            && matches!(self.task.target, Target::Stdout)
            && !Format::of(&self.head).is_some_and(is_decoded)
            && !suffix.is_compressed(self.task.name())
    }

    /// Whether this source goes. Where `--rm` does not apply to a file, a note says why.
    fn removes_source(&mut self) -> bool {
        let (source, settings) = (self.source, self.settings);
        if !settings.remove || !source.is_named_file() {
            return false;
        }
        let note = match settings.action {
            Action::Decompress(Extent::Range(_)) => "kept: --range writes only a part",
            Action::Decompress(Extent::Intact) => "kept: --recover never removes an archive",
            _ if settings.force => return true,
            _ if source.is_link() => "kept: it is a symbolic link; -f removes it",
            _ if source.status().has_several_names() => {
                "kept: it has other hard links; -f removes it"
            }
            _ => return true,
        };
        self.outcome.notes.push(note.into());
        false
    }

    fn explain(&self, failure: impl Into<Failure>) -> anyhow::Error {
        diagnosis::explain(&failure.into(), &self.head, self.format, self.task, self.settings)
    }
}
