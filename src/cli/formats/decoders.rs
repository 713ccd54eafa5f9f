//! Decoding a file of any readable format.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use super::decoder::{Decoder, Totals};
use super::failure::Failure;
use super::limits::{Limits, Metered};
use super::pipe;
use super::table::Format;

/// Decodes one file after another within the same limits, keeping each format's buffers.
pub struct Decoders {
    limits: Limits,
    failed: Arc<AtomicBool>,
    by_format: BTreeMap<Format, Box<dyn Decoder>>,
}

impl Decoders {
    /// Takes no memory until it is used.
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), failed: Arc::default(), by_format: BTreeMap::new() }
    }

    /// Has `flag` set as soon as one thread fails, so that an input which another thread is
    /// waiting on can give up.
    #[must_use]
    pub fn on_failure(self, flag: Arc<AtomicBool>) -> Self {
        Self { failed: flag, ..self }
    }

    /// Writes the original of `input`, which is read from its first byte.
    ///
    /// Only hufz's format checks bytes before it writes them. After [`Failure::left_output_whole`],
    /// though, all that was written is checked in any format.
    pub fn decode(
        &mut self,
        format: Format,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Totals, Failure> {
        let output = Metered::new(output, self.limits.max_output);
        self.decode_unmetered(format, input, output)
    }

    /// As [`Decoders::decode`] without `--max-output`, for listing and for verifying.
    pub fn decode_unmetered(
        &mut self,
        format: Format,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<Totals, Failure> {
        // What idle decoders hold would come on top of the budget.
        if self.limits.budget.is_some() {
            self.by_format.retain(|&kept, _| kept == format);
        }
        let decoder = match self.by_format.entry(format) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let new_decoder = format.decoder().ok_or(Failure::WrongFormat)?;
                entry.insert(new_decoder(&self.limits, Arc::clone(&self.failed)))
            }
        };
        decoder.decode(&mut input, &mut output)
    }

    /// Decodes on another thread, while `consume` reads the original on this one.
    ///
    /// If decoding fails, `consume` gets every byte before the failure and then a read error, and
    /// the failure is returned. If `consume` returns before the end, decoding stops, the flag of
    /// [`Decoders::on_failure`] is set, and there are no totals. The bytes in between take at most
    /// [`Decoders::OVERLAP_MEMORY`].
    pub fn decode_while<T>(
        &mut self,
        format: Format,
        input: impl Read + Send,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> T,
    ) -> Result<(Option<Totals>, T), Failure> {
        let failed = Arc::clone(&self.failed);
        let (mut writer, reader) = pipe::new()?;
        thread::scope(|scope| {
            let decoding = pipe::spawn(scope, move || {
                self.decode(format, input, &mut writer).inspect(|_| writer.close())
            })?;
            // It goes before the thread is joined, on a panic too, so that no write waits for it.
            let (consumed, has_met_end) = {
                let mut reader = reader;
                (consume(&mut reader), reader.has_met_end)
            };
            if !has_met_end {
                failed.store(true, Relaxed);
            }
            Ok((has_met_end.then_some(pipe::join(decoding)).transpose()?, consumed))
        })
    }

    /// The memory that [`Decoders::decode_while`] takes beyond the budget.
    pub const OVERLAP_MEMORY: u64 = pipe::CAPACITY as u64;
}
