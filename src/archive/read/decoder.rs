//! Decompressing behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::blocks::{BlockReader, Job};
use crate::archive::decoders::Decoders;
use crate::archive::memory;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::{self, Background, BlockSource, Loaded, Needs, read_buffered};

/// Yields the original of the archives in a reader.
///
/// If the options allow several [`threads`](DecompressOptions::threads), up to so many large blocks
/// are decoded ahead in the background, once they have begun to arrive. Only the calling thread
/// uses the reader, and no thread outlives its block or the decoder.
///
/// Only checked bytes are yielded. After an error, every later read repeats it.
///
/// ```
/// use std::io::BufRead;
///
/// let archive = hufz::compress(b"one\ntwo\n", &Default::default());
/// let decoder = hufz::Decoder::new(&archive[..], &Default::default());
/// assert_eq!(decoder.lines().collect::<Result<Vec<_>, _>>()?, ["one", "two"]);
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Decoder<R>(pipeline::Decoder<ReadAhead<R>>);

/// Decodes the blocks of a stream, some of them before they are asked for.
struct ReadAhead<R> {
    blocks: BlockReader<R>,
    background: Background<Decoders, Job>,
    current: Job,
    /// How many large blocks in a row have been loaded.
    streak: usize,
    /// Of the latest block's archive.
    needs: Needs,
    /// Met behind the blocks in the background, which go out first.
    failure: Option<Error>,
}

impl<R: Read> ReadAhead<R> {
    /// Loads the next block into `job`, and tells whether there is one.
    fn load(&mut self, job: &mut Job) -> Result<bool, Error> {
        let Some(block) = self.blocks.peek()? else { return Ok(false) };
        self.background.budget(
            memory::needs(block.header, &self.blocks.options),
            self.blocks.options.max_memory,
        );
        self.needs = memory::address_space(block.header, &self.blocks.options);
        let is_large = matches!(self.blocks.load(block, job)?, Loaded::Large);
        self.streak = if is_large { self.streak + 1 } else { 0 };
        Ok(true)
    }

    /// Whether to decode one more block ahead. A caller who stops early has paid for at most as
    /// many again as were used, and no read waits for a writer who has paused.
    fn looks_ahead(&mut self) -> bool {
        2 * (self.background.len() + 1) <= self.streak
            && self.failure.is_none()
            && self.blocks.parser.next_block_has_begun()
            && self.background.capacity() > 1
            && !self.background.is_full()
    }

    fn next_block(&mut self) -> Result<bool, Error> {
        self.current.release();
        let mut spare = std::mem::take(&mut self.current);
        if self.background.len() == 0 {
            self.failure.take().map_or(Ok(()), Err)?;
            self.blocks.forget_end();
            if !self.load(&mut spare)? {
                return Ok(false);
            }
            self.background
                .run_here(std::mem::take(&mut spare), || Decoders::new(&self.blocks.options));
        }
        self.current = self.background.finish()?.expect("a block is under way");
        while self.looks_ahead() {
            let mut job = std::mem::take(&mut spare);
            match self.load(&mut job) {
                Ok(true) => self.background.start(job, || Decoders::new(&self.blocks.options)),
                Ok(false) => break,
                Err(error) => self.failure = Some(error),
            }
        }
        Ok(true)
    }
}

impl<R: Read> BlockSource for ReadAhead<R> {
    fn advance(&mut self) -> Result<bool, Error> {
        self.next_block().map_err(|error| self.needs.explain(error))
    }

    fn block(&self) -> &[u8] {
        self.current.data()
    }
}

impl<R: Read> Decoder<R> {
    /// Reads nothing until the first byte is asked for.
    pub fn new(reader: R, options: &DecompressOptions) -> Self {
        Self(pipeline::Decoder::new(ReadAhead {
            blocks: BlockReader::new(reader, 0..u64::MAX, options),
            background: Background::new(options.threads, Job::decode),
            current: Job::default(),
            streak: 0,
            needs: Needs::default(),
            failure: None,
        }))
    }

    /// The reader that the archives come from.
    pub fn get_ref(&self) -> &R {
        self.0.source.blocks.parser.reader.get_ref()
    }

    /// The same, to change. Reading from it spoils the decoding.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.source.blocks.parser.reader.get_mut()
    }

    /// Returns the reader, which may have been read past the last block that was yielded.
    pub fn into_inner(self) -> R {
        self.0.source.blocks.parser.reader.into_inner()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("options", &self.0.source.blocks.options)
            .finish_non_exhaustive()
    }
}
