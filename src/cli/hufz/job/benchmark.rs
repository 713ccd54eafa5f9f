//! `-b`: size and speed on the path that files take, with memory in place of the files.

use std::io::Read;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::codec::Codec;
use super::outcome::{Detail, Outcome, Sizes};
use crate::cli::formats::Format;
use crate::{Compressor, Error};

/// Only so much of a file is loaded.
const SAMPLE_LIMIT: u64 = 256 << 20;
const TIME_EACH_WAY: Duration = Duration::from_millis(500);

pub fn measure(input: impl Read, format: Format, codec: &mut Codec) -> Result<Outcome> {
    let mut original = Vec::new();
    let mut sample = input.take(SAMPLE_LIMIT);
    sample.read_to_end(&mut original).map_err(Error::Read)?;
    let mut notes = Vec::new();
    if sample.limit() == 0 && sample.into_inner().read(&mut [0])? > 0 {
        notes.push(format!("only the first {} MiB are measured", SAMPLE_LIMIT >> 20));
    }

    // A vector that fails to grow aborts, so all the room is had first.
    let mut archive = with_room(Compressor::room_for(original.len()))?;
    let mut restored = with_room(original.len())?;
    let compressing = fastest_round(|| {
        archive.clear();
        Ok(codec.encode(&original[..], &mut archive)?)
    })?;
    let decompressing = fastest_round(|| {
        restored.clear();
        codec.decode(format, &archive[..], &mut restored).map_err(|it| codec.explain(format, &it))
    })?;
    ensure!(restored == original, "the round trip changed the data");

    let speed = |time: Duration| original.len() as f64 / time.as_secs_f64();
    Ok(Outcome {
        sizes: Some(Sizes { compressed: archive.len() as u64, original: original.len() as u64 }),
        detail: Detail::Speeds { compress: speed(compressing), decompress: speed(decompressing) },
        notes,
        ..Outcome::default()
    })
}

fn with_room(len: usize) -> Result<Vec<u8>, Error> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { needed: len as u64 })?;
    Ok(buffer)
}

/// Noise only ever adds time, so the fastest round is the truest. The first one warms the buffers.
fn fastest_round<T>(mut round: impl FnMut() -> Result<T>) -> Result<Duration> {
    round()?;
    let began = Instant::now();
    let mut fastest = Duration::MAX;
    loop {
        let start = Instant::now();
        round()?;
        fastest = fastest.min(start.elapsed());
        if began.elapsed() >= TIME_EACH_WAY {
            return Ok(fastest.max(Duration::from_nanos(1)));
        }
    }
}
