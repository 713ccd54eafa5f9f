//! The steps that each chunk of the input takes.

use std::io::Write;

use crate::error::Error;
use crate::gzip::deflate::{
    ChunkEncoder, Coded, Ending, Joiner, MAX_CHUNK, MAX_LEN, Method, WINDOW,
};
use crate::gzip::member::{Crc32, DEFLATE, MAGIC, Summary, Trailer};
use crate::gzip::options::CompressOptions;
use crate::kernels::Kernel;
use crate::level::Level;
use crate::pipeline::{Cut, Cutter, Format, Needs, Settings};

/// A whole number of the longest repeats, so that cutting a long run costs nothing.
const CHUNK_LEN: usize = MAX_CHUNK / MAX_LEN * MAX_LEN;

/// Stated on every system, so that the bytes are the same.
const UNIX: u8 = 3;

/// gzip, with these options.
#[derive(Debug)]
pub(super) struct Gzip(pub CompressOptions);

pub(super) struct Prepass {
    /// The latest input, as far back as a repeat can reach.
    history: Vec<u8>,
    /// How a chunk ends where the cutter says so.
    usual_ending: Ending,
}

#[derive(Default)]
pub(super) struct Chunk {
    history: Vec<u8>,
    ending: Ending,
    checksum: Crc32,
    coded: Coded,
}

/// Puts a header before the coded chunks, and a trailer behind them.
pub(super) struct Framer {
    /// Until it is written.
    header: Option<[u8; 10]>,
    joiner: Joiner,
    kernel: Kernel,
    checksum: Crc32,
    written: u64,
}

impl Format for Gzip {
    type Prepass = Prepass;
    type Coder = ChunkEncoder;
    type Coded = Chunk;
    type Framer = Framer;
    type Summary = Summary;

    fn settings(&self) -> Settings {
        let CompressOptions { method, rsyncable, flush_on_pause, threads, max_memory, .. } = self.0;
        let cutter =
            if rsyncable { Cutter::by_content(MAX_CHUNK / 2) } else { Cutter::fixed(CHUNK_LEN) };
        let needs = Needs {
            shared: (4 * WINDOW + Joiner::MEMORY) as u64,
            codec: ChunkEncoder::memory(method) as u64,
            job: (WINDOW + MAX_CHUNK + Coded::MEMORY) as u64,
        };
        Settings { cutter, flush_on_pause, needs, threads, max_memory }
    }

    fn admit(&self, _: u64) -> Result<(), Error> {
        self.settings().needs.check(self.0.max_memory)
    }

    fn start(&self) -> (Prepass, Framer) {
        let CompressOptions { method, kernel, rsyncable, flush_on_pause, .. } = self.0;
        // A pause may come right behind a full chunk.
        let usual_ending = if rsyncable || flush_on_pause { Ending::Flushed } else { Ending::Open };
        let (history, joiner, checksum) = Default::default();
        let framer = Framer { header: Some(header(method)), joiner, kernel, checksum, written: 0 };
        (Prepass { history, usual_ending }, framer)
    }

    fn new_coder(&self) -> ChunkEncoder {
        ChunkEncoder::new(self.0.method, self.0.kernel)
    }

    fn prepare(
        prepass: &mut Prepass,
        input: &[u8],
        cut: Cut,
        chunk: &mut Chunk,
    ) -> Result<(), Error> {
        chunk.ending = match cut {
            Cut::Rule => prepass.usual_ending,
            Cut::Pause => Ending::Flushed,
            Cut::End => Ending::Final,
            Cut::Hole => unreachable!("gzip is given no sparse reader"),
        };
        let (history, latest) =
            (&mut prepass.history, &input[input.len().saturating_sub(WINDOW)..]);
        chunk.history.clone_from(history);
        history.drain(..(history.len() + latest.len()).saturating_sub(WINDOW));
        history.extend_from_slice(latest);
        Ok(())
    }

    fn code(encoder: &mut ChunkEncoder, input: &[u8], chunk: &mut Chunk) -> Result<(), Error> {
        chunk.checksum = Crc32::of(input);
        encoder.encode(&chunk.history, input, chunk.ending, &mut chunk.coded)
    }

    fn write(framer: &mut Framer, chunk: &mut Chunk, writer: &mut impl Write) -> Result<(), Error> {
        framer.checksum.join(chunk.checksum);
        let header = framer.header.take();
        let joint = framer.joiner.push(&chunk.coded, framer.kernel)?;
        for bytes in [header.as_slice().as_flattened(), joint, chunk.coded.bytes()] {
            framer.written += bytes.len() as u64;
            writer.write_all(bytes).map_err(Error::Write)?;
        }
        Ok(())
    }

    fn finish(framer: Framer, writer: &mut impl Write) -> Result<Summary, Error> {
        let trailer = Trailer::of(&framer.checksum).to_bytes();
        writer.write_all(&trailer).map_err(Error::Write)?;
        let compressed_bytes = framer.written + trailer.len() as u64;
        Ok(Summary { compressed_bytes, original_bytes: framer.checksum.covered, members: 1 })
    }
}

/// With no flags and no time.
fn header(method: Method) -> [u8; 10] {
    let effort = match method {
        Method::HuffmanOnly | Method::Level(Level::FAST) => 4,
        Method::Level(Level::BEST) => 2,
        Method::Level(_) => 0,
    };
    [MAGIC[0], MAGIC[1], DEFLATE, 0, 0, 0, 0, 0, effort, UNIX]
}
