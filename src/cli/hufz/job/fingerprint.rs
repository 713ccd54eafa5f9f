//! The length and CRC-64 of an original, for verifying where it cannot be read twice, or only at the
//! cost of decoding it again.

use std::io::{self, Read, Write};

use crc_fast::{CrcAlgorithm, Digest};

pub struct Fingerprint {
    len: u64,
    crc: Digest,
}

impl Fingerprint {
    pub fn new() -> Self {
        Self { len: 0, crc: Digest::new(CrcAlgorithm::Crc64Nvme) }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.len += bytes.len() as u64;
        self.crc.update(bytes);
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// A reader of `input` that adds all that it reads.
    pub fn watch<R: Read + Send>(&mut self, input: R) -> impl Read + Send {
        Watched(input, self)
    }
}

impl PartialEq for Fingerprint {
    fn eq(&self, other: &Self) -> bool {
        (self.len, self.crc.finalize()) == (other.len, other.crc.finalize())
    }
}

struct Watched<'a, R>(R, &'a mut Fingerprint);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1.add(&buffer[..len]))
    }
}

impl Write for Fingerprint {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
