//! Compressing a slice or a whole stream.

use std::fmt;
use std::io::{Read, Write};

use super::buffer::{Buffer, read_fully};
use super::framer::{Framer, Packed};
use super::pipeline::{Loaded, Pipeline, Stages};
use super::{Summary, payload};
use crate::block::{BlockEncoder, encode_room};
use crate::{CompressOptions, Error};

/// Makes an archive of `input`.
pub fn compress(input: &[u8], options: &CompressOptions) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(options).compress_into(input, &mut archive);
    archive
}

/// Writes an archive of all that `reader` yields. See [`Compressor::compress_stream`].
///
/// # Errors
/// If reading or writing fails.
pub fn compress_stream(
    reader: impl Read + Send,
    writer: impl Write + Send,
    options: &CompressOptions,
) -> Result<Summary, Error> {
    Compressor::new(options).compress_stream(reader, writer)
}

/// Compresses one input after another, keeping its buffers between them.
///
/// ```
/// let mut compressor = hufz::Compressor::new(&Default::default());
/// let mut archive = Vec::new();
/// for message in ["first", "second"] {
///     compressor.compress_into(message.as_bytes(), &mut archive);
///     assert_eq!(hufz::decompress(&archive, &Default::default())?, message.as_bytes());
/// }
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Compressor {
    options: CompressOptions,
    pipeline: Pipeline<BlockEncoder, Job>,
}

#[derive(Default)]
struct Job {
    input: Buffer,
    packed: Packed,
}

impl Compressor {
    /// Allocates nothing until it is used.
    pub fn new(options: &CompressOptions) -> Self {
        Self { options: options.clone(), pipeline: Pipeline::new(options.threads) }
    }

    /// Has `hook` called as soon as a block cannot be read or written.
    /// See [`Decompressor::on_failure`](crate::Decompressor::on_failure).
    #[must_use]
    pub fn on_failure(mut self, hook: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.pipeline.on_failure = Some(Box::new(hook));
        self
    }

    /// Replaces the contents of `archive` with an archive of `input`.
    ///
    /// Pass the same vector again without clearing it: on one thread, blocks are coded straight
    /// into it for as long as its length leaves them room to work.
    pub fn compress_into(&mut self, input: &[u8], archive: &mut Vec<u8>) {
        let CompressOptions { level, kernel, threads } = self.options;
        let block_size = 1 << level.block_size_log();
        if threads != 1 && input.len() > block_size {
            archive.clear();
            self.compress_stream(input, archive).expect("slices and vectors do not fail");
            return;
        }

        let pool = &mut self.pipeline;
        let mut encoder = pool.codecs.pop().unwrap_or_else(|| BlockEncoder::new(level, kernel));
        let mut job = pool.jobs.pop().unwrap_or_default();
        let mut framer = Framer::new(level);
        let mut len = 0;
        for block in input.chunks(block_size) {
            let start = len + framer.front_len();
            if let Some(room) = archive.get_mut(start..start + encode_room(block.len())) {
                let fields = payload::encode(&mut encoder, block, room);
                framer.put_front(fields, &mut archive[len..start]);
                len = start + fields.payload_len;
            } else {
                // Copying the payload costs less than zeroing room for it.
                job.packed.encode(&mut encoder, block);
                len = overwrite(archive, len, framer.frame(&mut job.packed));
            }
            len = overwrite(archive, len, &framer.after_block());
        }
        len = overwrite(archive, len, &framer.finish().0);
        archive.truncate(len);
        pool.codecs.push(encoder);
        pool.jobs.push(job);
    }

    /// Writes an archive of all that `reader` yields, and flushes `writer` after each block.
    ///
    /// Both are used a block at a time, so neither gains from a buffer. Threads start as full
    /// blocks arrive.
    ///
    /// # Errors
    /// If reading or writing fails. What was written then lacks its end record.
    pub fn compress_stream(
        &mut self,
        mut reader: impl Read + Send,
        mut writer: impl Write + Send,
    ) -> Result<Summary, Error> {
        let CompressOptions { level, kernel, .. } = self.options;
        let block_size = 1 << level.block_size_log();
        let mut framer = Framer::new(level);
        // A terminal would block if it were read again after its end.
        let mut ended = false;
        self.pipeline.run(Stages {
            new_codec: &|| BlockEncoder::new(level, kernel),
            read: &mut |job| {
                if ended {
                    return Ok(Loaded::Nothing);
                }
                let len = read_fully(&mut reader, job.input.reset(block_size));
                let len = len.map_err(Error::Read)?;
                job.input.truncate(len);
                ended = len < block_size;
                Ok(match len {
                    0 => Loaded::Nothing,
                    _ if ended => Loaded::Small,
                    _ => Loaded::Large,
                })
            },
            code: |encoder, job| {
                job.packed.encode(encoder, job.input.bytes());
                Ok(())
            },
            write: &mut |job| {
                framer.write(&mut job.packed, &mut writer)?;
                writer.flush().map_err(Error::Write)
            },
        })?;
        framer.write_end(&mut writer)
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Puts `bytes` at `start`, growing `vector` if it must, and returns where they end.
fn overwrite(vector: &mut Vec<u8>, start: usize, bytes: &[u8]) -> usize {
    let (within, beyond) = bytes.split_at(bytes.len().min(vector.len() - start));
    vector[start..][..within.len()].copy_from_slice(within);
    vector.extend_from_slice(beyond);
    start + bytes.len()
}
