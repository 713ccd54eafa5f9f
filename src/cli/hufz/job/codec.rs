//! The library's coders, set up as the command line asks and kept from file to file.

use std::io::{self, BufReader, Read, Seek, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::fingerprint::Fingerprint;
use super::outcome::{Encoded, Sizes};
use super::range;
use super::reader::Reader;
use crate::cli::formats::{Decoders, Failure, Format, Limits, Metered, Totals};
use crate::cli::hufz::args::{Action, Coding, Effort, Range, Settings, Start};
use crate::{
    CompressOptions, Compressor, Decoder, Error, Level, Recovery, SeekableDecoder, gzip, reference,
};

/// The buffer for copying a file that is no archive.
const PLAIN_BUFFER: usize = 256 << 10;

/// What one thread needs to decode the largest blocks.
const DECODING_NEED: u64 = 48 << 20;

pub struct Codec<'a> {
    coding: &'a Coding,
    limits: Limits,
    encoder: Encoder,
    decoders: Decoders,
    /// The decoders and the encoder of `--recompress`, which run at once on half the budget each.
    halves: Option<(Decoders, Encoder)>,
    failed: Arc<AtomicBool>,
}

impl<'a> Codec<'a> {
    /// Takes no memory until it is used.
    pub fn new(coding: &'a Coding, limits: Limits) -> Self {
        Self::with_flag(coding, limits, Arc::default())
    }

    fn with_flag(coding: &'a Coding, limits: Limits, failed: Arc<AtomicBool>) -> Self {
        Self {
            coding,
            encoder: Encoder::new(coding, &limits, Blocks::ToFit, Arc::clone(&failed)),
            decoders: Decoders::new(&limits).on_failure(Arc::clone(&failed)),
            halves: None,
            limits,
            failed,
        }
    }

    /// The memory that one thread is likely to need for a file.
    pub fn usual_need(settings: &Settings) -> u64 {
        let encoding_need = || {
            let nothing = Limits { threads: 1, budget: Some(0), ..settings.coding.limits.clone() };
            // The library names the need when it refuses.
            let mut encoder =
                Encoder::new(&settings.coding, &nothing, Blocks::Usual, Arc::default());
            match encoder.encode(io::empty(), io::sink()) {
                Err(Error::MemoryLimit { needed, .. }) => needed,
                _ => DECODING_NEED,
            }
        };
        match settings.action {
            Action::Compress | Action::Benchmark => encoding_need(),
            Action::Recompress => budget_with_halves_of(encoding_need().max(DECODING_NEED)),
            Action::Decompress(_) | Action::List => DECODING_NEED,
        }
    }

    /// Frees the buffers if memory is limited, as is due before working in the other direction.
    pub fn make_room(&mut self) {
        if self.limits.budget.is_some() {
            *self = Self::with_flag(self.coding, self.limits.clone(), Arc::clone(&self.failed));
        }
    }

    /// A cleared flag that is set when one thread fails, so that another stops waiting for input.
    pub fn failure_flag(&self) -> Arc<AtomicBool> {
        self.failed.store(false, Relaxed);
        Arc::clone(&self.failed)
    }

    pub fn compress(
        &mut self,
        input: &mut Reader,
        out: impl Write + Send,
    ) -> Result<Encoded, Error> {
        match &mut self.encoder {
            Encoder::Hufz(compressor) => compressor.compress_sparse(input, out).map(Encoded::from),
            encoder => encoder.encode(input, out),
        }
    }

    /// Compresses every byte of `input`, knowing nothing of its holes and pauses.
    pub fn encode(
        &mut self,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Encoded, Error> {
        self.encoder.encode(input, out)
    }

    /// Compresses the original of `input`, decoding it meanwhile, and returns its fingerprint too.
    pub fn recompress(
        &mut self,
        format: Format,
        input: &mut Reader,
        out: impl Write + Send,
    ) -> Result<(Encoded, Fingerprint), Failure> {
        let whole = self.limits.budget;
        let (decoders, encoder) = self.halves.get_or_insert_with(|| {
            let budget = whole.map(|it| it.saturating_sub(Decoders::OVERLAP_MEMORY) / 2);
            let half = Limits { budget, ..self.limits.clone() };
            let decoders = Decoders::new(&half).on_failure(Arc::clone(&self.failed));
            (decoders, Encoder::new(self.coding, &half, Blocks::ToFit, Arc::clone(&self.failed)))
        });
        let mut original = Fingerprint::new();
        let coded =
            decoders.decode_while(format, input, |data| encoder.encode(original.watch(data), out));
        match (coded.and_then(|(_, encoded)| Ok(encoded?)), whole) {
            (Err(Failure::Library(Error::MemoryLimit { needed, .. })), Some(limit)) => {
                Err(Error::MemoryLimit { needed: budget_with_halves_of(needed), limit }.into())
            }
            (encoded, _) => Ok((encoded?, original)),
        }
    }

    pub fn decompress(
        &mut self,
        format: Format,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Sizes, Failure> {
        let out = self.metered(out);
        self.decode(format, input, out).map(Sizes::from)
    }

    /// Decodes for a listing or a check, to which `--max-output` does not apply.
    pub fn decode(
        &mut self,
        format: Format,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Totals, Failure> {
        if !self.coding.reference {
            return self.decoders.decode_unmetered(format, input, out);
        }
        let summary = reference::decompress(input, out, &self.limits.options())?;
        let (compressed, original) = (summary.compressed_bytes, summary.original_bytes);
        Ok(Totals { compressed, original, members: summary.archives })
    }

    /// The sizes are those of the bytes read and written.
    pub fn decompress_range(
        &self,
        input: &mut Reader,
        out: impl Write + Send,
        range: Range,
    ) -> Result<Sizes, Error> {
        let mut out = self.metered(out);
        let options = self.limits.options().past_unfinished(true);
        match range.start {
            Start::At(offset) => {
                // Where the end is damaged or still being written, the way from the front may be whole.
                if !self.copy_if_intact(input, &mut out, range)? {
                    let length = Some(range.length);
                    crate::decompress_range(&mut *input, &mut out, offset, length, &options)?;
                }
            }
            Start::BeforeEnd(_) if input.is_seekable() => {
                let original = SeekableDecoder::new(&mut *input, &options)?;
                let unfinished = original.unfinished();
                range::copy_seeking(range, original, &mut out)?;
                unfinished.map_or(Ok(()), Err)?;
            }
            Start::BeforeEnd(_) => {
                range::copy_skipping(range, Decoder::new(&mut *input, &options), &mut out)?
            }
        }
        Ok(Sizes { compressed: input.bytes_read(), original: out.written })
    }

    /// Copies `range` by seeking, if `input` allows that and its end is intact. Says whether it did.
    fn copy_if_intact(
        &self,
        input: &mut Reader,
        out: impl Write,
        range: Range,
    ) -> Result<bool, Error> {
        if !input.is_seekable() {
            return Ok(false);
        }
        let intact = self.limits.options().past_unfinished(false);
        let is_copied = match SeekableDecoder::new(&mut *input, &intact) {
            Ok(original) => range::copy_seeking(range, original, out).map(|()| true),
            Err(Error::Truncated { .. } | Error::Corrupt { .. }) => Ok(false),
            Err(error) => Err(error),
        }?;
        input.rewind()?;
        Ok(is_copied)
    }

    pub fn recover(&self, input: &mut Reader, out: impl Write) -> Result<Recovery, Error> {
        // Here the library needs the limit, which also tells it how large a gap to believe.
        let options = self.limits.options();
        match self.limits.max_output {
            Some(limit) => crate::recover(input, out, &options.max_output(limit)),
            None => crate::recover(input, out, &options),
        }
    }

    /// Copies `range` of an input that is no archive.
    pub fn pass_through(
        &self,
        input: &mut Reader,
        out: impl Write,
        range: Range,
        seek: bool,
    ) -> Result<Sizes, Error> {
        let mut out = self.metered(out);
        let plain = BufReader::with_capacity(PLAIN_BUFFER, &mut *input);
        if seek {
            range::copy_seeking(range, plain, &mut out)
        } else {
            range::copy_skipping(range, plain, &mut out)
        }?;
        Ok(Sizes { compressed: input.bytes_read(), original: out.written })
    }

    /// The plain words for a failure in work of this program's own, such as a check.
    pub fn explain(&self, format: Format, failure: &Failure) -> anyhow::Error {
        anyhow::anyhow!(format.explain(failure, &self.limits))
    }

    fn metered<W>(&self, out: W) -> Metered<W> {
        Metered::new(out, self.limits.max_output)
    }
}

/// The budget under which each half of `--recompress` gets `half`.
fn budget_with_halves_of(half: u64) -> u64 {
    2 * half + Decoders::OVERLAP_MEMORY
}

/// The size of blocks where the level's own do not fit the memory.
#[derive(PartialEq)]
enum Blocks {
    Usual,
    ToFit,
}

/// The compressor for the format that is written.
enum Encoder {
    Hufz(Box<Compressor>),
    Gzip(Box<gzip::Compressor>),
    Reference,
}

impl Encoder {
    fn new(coding: &Coding, limits: &Limits, blocks: Blocks, failed: Arc<AtomicBool>) -> Self {
        let on_failure = move |_: &Error| failed.store(true, Relaxed);
        if coding.reference {
            Self::Reference
        } else if coding.format == Format::GZIP {
            let compressor = gzip::Compressor::new(&gzip_options(coding, limits));
            Self::Gzip(compressor.on_failure(on_failure).into())
        } else {
            let options = hufz_options(coding, limits).adapt_memory(blocks == Blocks::ToFit);
            Self::Hufz(Compressor::new(&options).on_failure(on_failure).into())
        }
    }

    fn encode(
        &mut self,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Encoded, Error> {
        Ok(match self {
            Self::Hufz(compressor) => compressor.compress_stream(input, out)?.into(),
            Self::Gzip(compressor) => compressor.compress_stream(input, out)?.into(),
            Self::Reference => reference::compress(input, out)?.into(),
        })
    }
}

fn hufz_options(coding: &Coding, limits: &Limits) -> CompressOptions {
    let options = CompressOptions::default()
        .level(match coding.effort {
            Effort::Level(level) => level,
            Effort::HuffmanOnly => Level::FAST,
        })
        .records(coding.records)
        .rsyncable(coding.rsyncable)
        .flush_on_pause(coding.flush_timeout.is_some())
        .kernel(limits.kernel)
        .threads(limits.threads)
        .max_memory(limits.budget.unwrap_or(u64::MAX));
    match (&limits.old, limits.window) {
        (Some(old), _) => options.patch_from(&old.data),
        (None, Some(window)) => options.long(window),
        (None, None) => options,
    }
}

fn gzip_options(coding: &Coding, limits: &Limits) -> gzip::CompressOptions {
    let options = gzip::CompressOptions::default()
        .rsyncable(coding.rsyncable)
        .flush_on_pause(coding.flush_timeout.is_some())
        .kernel(limits.kernel)
        .threads(limits.threads)
        .max_memory(limits.budget.unwrap_or(u64::MAX));
    match coding.effort {
        Effort::Level(level) => options.level(level),
        Effort::HuffmanOnly => options.huffman_only(),
    }
}
