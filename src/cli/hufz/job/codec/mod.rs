//! The library's coders, set up as the command line asks and kept from file to file.
//!
//! May import `job::reader`, `job::outcome`, `job::source`, and what `job` may.

mod allowance;
mod cut;
mod metered;
mod options;

use std::io::{self, BufReader, Read, Seek, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::{
    Compressor, Decoder, DecompressOptions, Decompressor, Error, Recovery, SeekableDecoder, gzip,
    reference,
};

use super::outcome::Sizes;
use super::reader::Reader;
use crate::cli::hufz::args::{Coding, Format, Range, Settings, Start};
pub use allowance::Allowance;
use metered::Metered;

const PLAIN_BUFFER: usize = 256 << 10;

/// What one thread needs to decode the largest blocks.
const DECODING_NEED: u64 = 48 << 20;

pub struct Codec<'a> {
    coding: &'a Coding,
    allowance: Allowance,
    compressor: Compressor,
    decompressor: Decompressor,
    gzip_compressor: gzip::Compressor,
    gzip_decompressor: gzip::Decompressor,
    options: DecompressOptions,
    failed: Arc<AtomicBool>,
}

impl<'a> Codec<'a> {
    /// Takes no memory until it is used.
    pub fn new(coding: &'a Coding, allowance: Allowance) -> Self {
        Self::with_flag(coding, allowance, Arc::default())
    }

    fn with_flag(coding: &'a Coding, allowance: Allowance, failed: Arc<AtomicBool>) -> Self {
        let hook = || {
            let failed = Arc::clone(&failed);
            move |_: &Error| failed.store(true, Relaxed)
        };
        let options = options::for_decompressing(coding, allowance);
        Self {
            coding,
            allowance,
            compressor: Compressor::new(&options::for_compressing(coding, allowance))
                .on_failure(hook()),
            decompressor: Decompressor::new(&options).on_failure(hook()),
            gzip_compressor: gzip::Compressor::new(&options::for_gzip(coding, allowance))
                .on_failure(hook()),
            gzip_decompressor: gzip::Decompressor::new(&options).on_failure(hook()),
            options,
            failed,
        }
    }

    /// The memory that one thread is likely to need for a file.
    pub fn usual_need(settings: &Settings) -> u64 {
        if settings.action.reads_archives() {
            return DECODING_NEED;
        }
        // The library names the need when it refuses.
        let nothing = Allowance { threads: 1, memory: Some(0) };
        match Codec::new(&settings.coding, nothing).encode(io::empty(), io::sink()) {
            Err(Error::MemoryLimit { needed, .. }) => needed,
            _ => DECODING_NEED,
        }
    }

    /// Keeps to `allowance` from now on.
    pub fn allow(&mut self, allowance: Allowance) {
        if allowance != self.allowance {
            *self = Self::new(self.coding, allowance);
        }
    }

    /// Frees the buffers if memory is limited, as is due before working in the other direction.
    pub fn make_room(&mut self) {
        if self.allowance.memory.is_some() {
            *self = Self::with_flag(self.coding, self.allowance, Arc::clone(&self.failed));
        }
    }

    /// A cleared flag that is set when one thread fails, so that another stops waiting for input.
    pub fn failure_flag(&self) -> Arc<AtomicBool> {
        self.failed.store(false, Relaxed);
        Arc::clone(&self.failed)
    }

    pub fn compress(&mut self, input: &mut Reader, out: impl Write + Send) -> Result<Sizes, Error> {
        if self.coding.format == Format::Hufz && !self.coding.reference {
            return self.compressor.compress_sparse(input, out).map(Sizes::from);
        }
        self.encode(input, out)
    }

    /// Compresses every byte of `input`, knowing nothing of its holes and pauses.
    pub fn encode(
        &mut self,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Sizes, Error> {
        Ok(match self.coding.format {
            Format::Gzip => self.gzip_compressor.compress_stream(input, out)?.into(),
            Format::Hufz if self.coding.reference => reference::compress(input, out)?.into(),
            Format::Hufz => self.compressor.compress_stream(input, out)?.into(),
        })
    }

    pub fn decompress(
        &mut self,
        format: Format,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Sizes, Error> {
        let out = self.metered(out);
        self.decode(format, input, out)
    }

    /// Decodes for a check of this program's own, to which `--max-output` does not apply.
    pub fn decode(
        &mut self,
        format: Format,
        input: impl Read + Send,
        out: impl Write + Send,
    ) -> Result<Sizes, Error> {
        Ok(match format {
            Format::Gzip => self.gzip_decompressor.decompress_stream(input, out)?.into(),
            Format::Hufz if self.coding.reference => {
                reference::decompress(input, out, &self.options)?.into()
            }
            Format::Hufz => self.decompressor.decompress_stream(input, out)?.into(),
        })
    }

    /// The sizes are those of the bytes read and written.
    pub fn decompress_range(
        &self,
        input: &mut Reader,
        out: impl Write + Send,
        range: Range,
    ) -> Result<Sizes, Error> {
        let mut out = self.metered(out);
        if input.is_seekable() {
            match SeekableDecoder::new(&mut *input, &self.options) {
                Ok(original) => {
                    cut::copy_seeking(range, original, &mut out)?;
                    return Ok(Sizes { compressed: input.bytes_read(), original: out.written });
                }
                // The end is damaged or still being written, but the way from the front may be whole.
                Err(Error::Truncated { .. } | Error::Corrupt { .. })
                    if matches!(range.start, Start::At(_)) =>
                {
                    input.rewind()?
                }
                Err(error) => return Err(error),
            }
        }
        if let Start::At(offset) = range.start {
            crate::decompress_range(
                &mut *input,
                &mut out,
                offset,
                Some(range.length),
                &self.options,
            )?;
        } else {
            cut::copy_skipping(range, Decoder::new(&mut *input, &self.options), &mut out)?;
        }
        Ok(Sizes { compressed: input.bytes_read(), original: out.written })
    }

    pub fn recover(&self, input: &mut Reader, out: impl Write) -> Result<Recovery, Error> {
        // Here the library needs the limit, which also tells it how large a gap to believe.
        let options = self.options.clone();
        match self.coding.max_output {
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
            cut::copy_seeking(range, plain, &mut out)
        } else {
            cut::copy_skipping(range, plain, &mut out)
        }?;
        Ok(Sizes { compressed: input.bytes_read(), original: out.written })
    }

    fn metered<W>(&self, out: W) -> Metered<W> {
        Metered::new(out, self.coding.max_output)
    }
}
