//! The steps of one task, in their order.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::sync::Once;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::codec::Codec;
use super::fingerprint::Fingerprint;
use super::outcome::{Detail, Encoded, Outcome, Sizes};
use super::output::{Ending, Output, already_exists};
use super::reader::Reader;
use super::resume::EarlierOutput;
use super::source::Source;
use super::{benchmark, diagnosis, range, verify};
use crate::Error;
use crate::cli::common::escape::escaped;
use crate::cli::common::place::Place;
use crate::cli::common::program;
use crate::cli::common::units::size;
use crate::cli::formats::{Failure, Format};
use crate::cli::hufz::args::{Action, Extent, NO_ZLIB, Range, Settings, Verbosity, only_for_hufz};
use crate::cli::hufz::plan::{FileCount, NOT_CONVERTIBLE, Target, Task};
use crate::cli::hufz::progress::Progress;
use crate::cli::sys::{Folder, Links};

/// Opens the input of `task`, or says how the task ends without it.
pub fn open(task: &Task) -> Result<Source<'_>, Box<Outcome>> {
    let error = match &task.target {
        &Target::Skipped(reason) => {
            let notes = vec![reason.into()];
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
        progress,
        reader,
        original: None,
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
    progress: &'a Progress,
    reader: Reader<'a>,
    /// What the output is verified against, where the source cannot simply be read again.
    original: Option<Fingerprint>,
    /// The first bytes of the input, where they matter.
    head: Vec<u8>,
    /// That of the input if it is an archive, or else that of the output.
    format: Format,
    outcome: Outcome,
}

impl Job<'_, '_> {
    fn run(&mut self) -> Result<()> {
        let action = self.settings.action;
        if action.reads_archives() {
            self.look_at_archive()?;
        }
        match action {
            Action::List => self.list(),
            Action::Benchmark => {
                self.outcome = benchmark::measure(&mut self.reader, self.format, self.codec)?;
                Ok(())
            }
            Action::Compress if self.is_excluded()? => Ok(()),
            Action::Recompress if self.resumes()? => Ok(()),
            Action::Compress | Action::Recompress | Action::Decompress(_) => self.convert(),
        }
    }

    /// Finds the input's format, and refuses one that the action cannot take.
    fn look_at_archive(&mut self) -> Result<()> {
        let Settings { action, coding, suffix, force, verify, .. } = self.settings;
        let is_file = self.source.status().is_file();
        if !is_file && !force && self.source.file().is_terminal() {
            bail!("compressed data is not read from a terminal; name a file, or use -f");
        }
        let rereads = *verify && self.task.target.path().is_some() && *action != Action::Recompress;
        ensure!(is_file || !rereads, "--verify cannot read an archive from a pipe twice");
        self.head = self.reader.head().map_err(Error::Read)?;
        let found = Format::of(&self.head).filter(|format| format.is_readable());
        self.format = found.or(suffix.format_of(self.task.name())).unwrap_or(self.format);
        if matches!(self.task.target, Target::Nameless) {
            return Err(diagnosis::nameless(&self.head, self.settings));
        }
        ensure!(found.is_some() || *action != Action::Recompress, NOT_CONVERTIBLE);
        let Some(format) = found.filter(|&it| it != Format::HUFZ && !self.passes_through()) else {
            return Ok(());
        };
        if let Some(obstacle) = only_for_hufz(*action, coding.reference) {
            bail!("is in {format} format; {obstacle}");
        }
        if self.was_found() && !self.settings.takes(format) {
            let flags = FileCount::from(format).flags();
            bail!("is in {format} format; -r reads that only with {flags}");
        }
        Ok(())
    }

    /// Whether a file is left alone rather than compressed. Also notes if it is compressed already.
    fn is_excluded(&mut self) -> Result<bool> {
        let Settings { inputs, coding, verbosity, json, by_z, .. } = self.settings;
        if self.was_found() && self.settings.is_old_file(self.source.status()) {
            self.outcome.notes.push("is the old file of --patch-from; left alone".into());
            return Ok(true);
        }
        let is_one_of_many = self.was_found() || matches!(self.task.target, Target::Derived(_));
        // What a pipe brings would be lost if it were skipped.
        if self.source.is_named_file() && (is_one_of_many || inputs.exclude_compressed) {
            self.head = self.reader.head().map_err(Error::Read)?;
            let format = Format::surely_of(&self.head);
            if let Some(format) = format.filter(|_| inputs.exclude_compressed) {
                if !self.was_found() || *verbosity == Verbosity::Verbose || *json {
                    self.outcome.notes.push(format!("is in {format} format; left alone"));
                }
                return Ok(true);
            }
            self.outcome.compressed_twice = format.filter(|format| format.is_readable());
        }
        if *by_z && coding.flush_timeout.is_none() && !self.source.file().is_terminal() {
            self.refuse_zlib()?;
        }
        Ok(false)
    }

    fn refuse_zlib(&mut self) -> Result<()> {
        /// The headers that zlib writes at its four groups of levels.
        const HEADERS: [&[u8]; 4] = [b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda"];
        let head = self.reader.head().map_err(Error::Read)?;
        let is_zlib = HEADERS.iter().any(|header| head.starts_with(header));
        ensure!(!is_zlib, "begins like zlib data, and {NO_ZLIB}; to compress it, leave out -z");
        Ok(())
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

    /// Whether an earlier `--recompress` has written this output. If so, the task is finished here.
    fn resumes(&mut self) -> Result<bool> {
        let (source, settings) = (self.source, self.settings);
        let Target::Derived(place) = &self.task.target else { return Ok(false) };
        let Some(earlier) = EarlierOutput::find(place, source).filter(|_| !settings.force) else {
            return Ok(false);
        };
        let mut original = Fingerprint::new();
        let decoded = self.codec.decompress(self.format, &mut self.reader, &mut original);
        decoded.map_err(|failure| self.explain(failure))?;
        let sizes = Sizes { compressed: earlier.size, original: original.len() };
        verify::check_fingerprint(settings.coding.format, &earlier.file, &original, self.codec)
            .map_err(|_| already_exists(place.path()))?;
        let name = escaped(place.path());
        self.outcome.notes.push(format!("{name} holds its data already"));
        if self.is_worth_keeping(sizes) && self.removes_source() {
            if settings.syncs(true) {
                earlier.sync()?;
            }
            source.remove()?;
            (self.outcome.sizes, self.outcome.written) = (Some(sizes), true);
            self.outcome.detail = self.source_detail();
        }
        Ok(true)
    }

    fn convert(&mut self) -> Result<()> {
        let (source, settings) = (self.source, self.settings);
        let is_file = source.status().is_file();
        ensure!(is_file || !settings.skip_larger, "--skip-larger would lose what a pipe brings");
        let output = Output::open(&self.task.target, source, settings)?;

        let mut writer = output.writer(!settings.action.compresses() && settings.sparse);
        let coded = self.code(&mut *writer);
        let flushed = writer.flush().map_err(Error::Write);
        drop(writer);
        let sizes = match (coded, flushed) {
            (Ok(sizes), Ok(())) => sizes,
            (Err(failure), Ok(())) => return Err(self.keep_what_is_whole(output, failure)),
            (Err(failure), Err(_)) => return Err(self.explain(failure)),
            (Ok(_), Err(error)) => return Err(self.explain(error)),
        };
        if !self.is_worth_keeping(sizes) {
            return Ok(());
        }
        self.ensure_old_file_unchanged()?;
        self.outcome.sizes = Some(sizes);

        let remove_source = matches!(output, Output::New(_)) && self.removes_source();
        self.finish(output, remove_source)?;
        if settings.action.compresses() {
            self.add_notes_on_archive();
        }
        self.outcome.detail.damage().map_or(Ok(()), |damage| Err(anyhow!(damage)))
    }

    /// A patch against data that is gone could never be decoded. Decoding has its checksums instead.
    fn ensure_old_file_unchanged(&self) -> Result<()> {
        let old = self.settings.coding.limits.old.as_ref();
        let Some(old) = old.filter(|_| self.settings.action.compresses()) else { return Ok(()) };
        let now = Folder::CURRENT.status(&old.path, Links::Follow);
        ensure!(
            now.is_ok_and(|now| now.may_be(&old.status) && !now.was_modified_since(&old.status)),
            "the old file {} changed while the patch was being made",
            escaped(&old.path)
        );
        Ok(())
    }

    /// Says no, with a note, where `--skip-larger` applies.
    fn is_worth_keeping(&mut self, sizes: Sizes) -> bool {
        let is_kept = !self.settings.skip_larger || sizes.compressed < self.reader.bytes_read();
        if !is_kept {
            self.outcome.notes.push("would not shrink; left alone".into());
        }
        is_kept
    }

    fn add_notes_on_archive(&mut self) {
        let written = self.settings.coding.format;
        if self.source.was_modified() {
            self.outcome.notes.push("changed while it was being read".into());
        }
        if let Target::Chosen(place) = &self.task.target
            && let Some(promised) = self.settings.suffix.format_of(place.path())
            && promised != written
        {
            let name = escaped(place.path());
            let way_out = if promised == Format::GZIP { "; --gzip writes that" } else { "" };
            let note =
                format!("{name} is in {written} format, though named like {promised}{way_out}");
            self.outcome.notes.push(note);
        }
    }

    /// Explains `failure`, and keeps an output that is right as far as it goes: the tail of an
    /// unfinished archive, or the whole members of another format that other bytes follow, such as a
    /// signature. (For those, hufz's own format has `--recover`.) A run that fails replaces no file.
    fn keep_what_is_whole(&mut self, output: Output, failure: Failure) -> anyhow::Error {
        let whole = match (self.settings.action, &failure) {
            (Action::Decompress(Extent::Whole), _) if self.format != Format::HUFZ => {
                failure.left_output_whole().then_some("the complete members")
            }
            (action, Failure::Library(error)) if action.reads_tail() => {
                range::is_unfinished(error).then_some("its last bytes so far")
            }
            _ => None,
        };
        let error = self.explain(failure);
        let (Some(whole), Some(name)) = (whole, self.task.target.path().map(escaped)) else {
            return error;
        };
        if matches!(output, Output::New(_)) && !output.has_free_name() {
            return anyhow!("{error}; {name} is not replaced, but -c writes {whole}");
        }
        match self.finish(output, false) {
            Ok(()) => anyhow!("{error}; {whole} are kept as {name}"),
            Err(error) => error,
        }
    }

    /// Closes or commits an output that has all its data.
    fn finish(&mut self, output: Output, remove_source: bool) -> Result<()> {
        let sync = self.settings.syncs(remove_source);
        match output {
            Output::Nowhere => {}
            Output::InPlace(file) => {
                file.close(sync).map_err(|it| self.explain(Error::Write(it)))?
            }
            Output::New(transaction) => {
                let note =
                    transaction.commit(Ending { sync, remove_source }, |file| self.verify(file))?;
                self.outcome.notes.extend(note);
            }
        }
        self.outcome.written = true;
        Ok(())
    }

    /// Reads `output` back, for `--verify` and for every `--recompress`.
    fn verify(&mut self, output: &File) -> Result<()> {
        let Settings { action, coding, verify, .. } = self.settings;
        let context = match action {
            Action::Recompress => "the new archive fails its check",
            _ if *verify => "--verify failed",
            _ => return Ok(()),
        };
        self.codec.make_room();
        let checked = match self.original.as_ref().or(self.reader.fingerprint.as_ref()) {
            Some(original) => {
                verify::check_fingerprint(coding.format, output, original, self.codec)
            }
            None => verify::compare(*action, self.format, self.source, output, self.codec),
        };
        self.codec.make_room();
        checked.context(context)
    }

    fn code(&mut self, out: &mut (dyn Write + Send)) -> Result<Sizes, Failure> {
        if self.passes_through() {
            return Ok(self.pass_through(out)?);
        }
        let (codec, reader) = (&mut *self.codec, &mut self.reader);
        match self.settings.action {
            Action::Decompress(Extent::Whole) => codec.decompress(self.format, reader, out),
            Action::Decompress(Extent::Range(range)) => {
                Ok(codec.decompress_range(reader, out, range)?)
            }
            Action::Decompress(Extent::Intact) => {
                let recovery = codec.recover(reader, out)?;
                let sizes = Sizes {
                    compressed: recovery.compressed_bytes,
                    original: recovery.original_bytes,
                };
                self.outcome.detail = Detail::Recovery(recovery);
                Ok(sizes)
            }
            Action::Recompress => {
                let (encoded, original) = codec.recompress(self.format, reader, out)?;
                (self.original, self.outcome.detail) = (Some(original), self.source_detail());
                Ok(self.note_block_size(encoded))
            }
            _ => {
                let encoded = codec.compress(reader, out)?;
                Ok(self.note_block_size(encoded))
            }
        }
    }

    fn note_block_size(&mut self, encoded: Encoded) -> Sizes {
        self.outcome.notes.extend(encoded.smaller_blocks.map(|bytes| {
            format!(
                "used smaller blocks of {} to fit the memory, so the archive may be larger",
                size(bytes)
            )
        }));
        encoded.sizes
    }

    fn source_detail(&self) -> Detail {
        Detail::Source { format: self.format, bytes: self.reader.bytes_read() }
    }

    /// With `-dcf`, an input that neither looks nor is named like an archive is copied as it is. The
    /// other formats count as archives only with `--gzip` or `--any`.
    fn passes_through(&self) -> bool {
        let settings = self.settings;
        let by_bytes = Format::of(&self.head).filter(|&format| {
            format == settings.coding.format || Format::surely_of(&self.head).is_some()
        });
        let mut formats = by_bytes.into_iter().chain(settings.suffix.format_of(self.task.name()));
        settings.passes_plain_through()
            && matches!(self.task.target, Target::Stdout)
            && !formats.any(|it| it == Format::HUFZ || (it.is_readable() && settings.takes(it)))
    }

    fn pass_through(&mut self, out: &mut (dyn Write + Send)) -> Result<Sizes, Error> {
        if let Some(format) = Format::surely_of(&self.head).filter(|format| format.is_readable()) {
            self.note_undecoded(format);
        }
        let (range, seek) = match self.settings.action {
            Action::Decompress(Extent::Range(range)) => {
                (range, self.reader.is_seekable() && self.source.has_true_size())
            }
            _ => (Range::WHOLE, false),
        };
        self.codec.pass_through(&mut self.reader, out, range, seek)
    }

    /// Says once in a run that compressed data is passed through. It comes before the data, since a
    /// reader that sees such bytes is likely to close the pipe, which ends the process.
    fn note_undecoded(&mut self, format: Format) {
        static SAID: Once = Once::new();
        let flags = FileCount::from(format).flags();
        let note =
            format!("is in {format} format, and is passed through; {flags} decodes such files");
        if self.settings.json {
            self.outcome.notes.push(note);
        } else if self.settings.verbosity > Verbosity::Quiet {
            let name = self.task.display_name();
            SAID.call_once(|| {
                self.progress.suspend(|| program::say(format_args!("{name}: {note}")))
            });
        }
    }

    fn was_found(&self) -> bool {
        self.task.input.as_ref().is_some_and(Place::was_found)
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
            _ if settings.is_old_file(source.status()) => {
                "kept: it is the old file of --patch-from"
            }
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
