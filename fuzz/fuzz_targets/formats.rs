//! Any input, in whatever format it seems to have: no panic, the limits hold, and neither the
//! output nor the verdict depends on the sizes of the reads.

#![no_main]

use std::io::{self, Read};

use hufz::cli::{Format, Layers, Limits};

const MAX_OUTPUT: u64 = 2 << 20;

/// Yields at most so many bytes at once.
struct ShortReads<'a>(&'a [u8], usize);

impl Read for ShortReads<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Some(format) = Format::of(file).filter(|format| format.is_readable()) else { return };
    let budget = Some(32 << 20);
    let limits = Limits { threads: 1, budget, max_output: Some(MAX_OUTPUT), ..Limits::default() };
    // The second run also shows that nothing is left over from the first.
    let mut layers = Layers::all(limits);
    let [whole, split] = [usize::MAX, 1 + file.len() % 23].map(|read_len| {
        let mut original = Vec::new();
        let decoded = layers.decode(format, ShortReads(file, read_len), &mut original);
        assert!(original.len() as u64 <= MAX_OUTPUT);
        decoded.ok().map(|_| original)
    });
    assert!(whole == split, "{format} depends on the sizes of the reads");
});
