//! Compressing a slice or a whole stream.

use std::fmt;
use std::io::{Read, Write};

use super::plan::Plan;
use crate::archive::format::payload;
use crate::archive::format::summary::Summary;
use crate::error::Error;
use crate::options::CompressOptions;
use crate::pipeline::{self, Dense, ENOUGH_MEMORY, Format, SparseRead};

/// Makes an archive of `input`.
///
/// # Panics
/// If memory runs out.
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
pub struct Compressor(pipeline::Compressor<Plan>);

impl Compressor {
    /// Allocates nothing until it is used.
    pub fn new(options: &CompressOptions) -> Self {
        Self(pipeline::Compressor::new(Plan::new(options)))
    }

    /// Has `hook` called as soon as a block cannot be read or written.
    /// See [`Decompressor::on_failure`](crate::Decompressor::on_failure).
    #[must_use]
    pub fn on_failure(mut self, hook: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.0.pipeline.on_failure = Some(Box::new(hook));
        self
    }

    /// Replaces the contents of `archive` with an archive of `input`.
    ///
    /// # Panics
    /// If memory runs out.
    pub fn compress_into(&mut self, input: &[u8], archive: &mut Vec<u8>) {
        self.0.compress_into(input, archive).expect(ENOUGH_MEMORY);
    }

    /// The room that [`compress_to_slice`](Self::compress_to_slice) needs for `len` bytes of input:
    /// the largest archive, and some space to work in.
    pub fn room_for(len: usize) -> usize {
        payload::room(len).saturating_add(len / 4096 + 256)
    }

    /// Writes an archive of `input` at the start of `room`, on the calling thread, and returns its
    /// length. This is the fastest way, since blocks are coded in place. The rest of `room` is
    /// left with unspecified bytes.
    ///
    /// ```
    /// let mut room = vec![0; hufz::Compressor::room_for(7)];
    /// let len = hufz::Compressor::new(&Default::default()).compress_to_slice(b"huffman", &mut room);
    /// assert_eq!(hufz::decompress(&room[..len], &Default::default())?, b"huffman");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `room` is shorter than [`room_for`](Self::room_for) says, or memory runs out.
    pub fn compress_to_slice(&mut self, input: &[u8], room: &mut [u8]) -> usize {
        assert!(room.len() >= Self::room_for(input.len()), "too little room for the archive");
        let plan = &self.0.format;
        let (coder, _) = self.0.pipeline.first_worker(|| plan.new_coder());
        let ((mut prepass, mut framer), mut len) = (plan.start(), 0);
        for (block, _) in plan.settings().cutter.split(input).filter(|(block, _)| !block.is_empty())
        {
            let (front, payload) = room[len..].split_at_mut(framer.front_len());
            let shape = prepass.analyze(block).expect(ENOUGH_MEMORY);
            let fields = coder.encode(block, shape, payload).expect(ENOUGH_MEMORY);
            framer.put_front(fields, front);
            len += front.len() + fields.payload_len;
            len += put(&framer.after_block(), &mut room[len..]);
        }
        len + put(&framer.finish().0, &mut room[len..])
    }

    /// Writes an archive of all that `reader` yields, and flushes `writer` after each block.
    ///
    /// Both are used a block at a time, so neither gains from a buffer. Threads start as full
    /// blocks arrive.
    ///
    /// # Errors
    /// If reading or writing fails, or one thread's memory is over the limit or not to be had.
    /// What was written then lacks its end frame.
    pub fn compress_stream(
        &mut self,
        reader: impl Read + Send,
        writer: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.compress_sparse(Dense(reader), writer)
    }

    /// Writes the same archive as [`compress_stream`](Self::compress_stream), but does not read
    /// the blocks that `reader` knows to be zeros. Those take next to no time.
    ///
    /// # Errors
    /// As for [`compress_stream`](Self::compress_stream).
    pub fn compress_sparse(
        &mut self,
        reader: impl SparseRead + Send,
        writer: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.0.compress_stream(reader, writer)
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor")
            .field("options", &self.0.format.options)
            .finish_non_exhaustive()
    }
}

/// Copies `bytes` to the start of `room`, and returns how many they are.
fn put(bytes: &[u8], room: &mut [u8]) -> usize {
    room[..bytes.len()].copy_from_slice(bytes);
    bytes.len()
}
