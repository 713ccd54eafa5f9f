//! `--verify`: reading a finished output back, and comparing it with its source.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};

use anyhow::{Context, Result, anyhow, ensure};

use super::codec::Codec;
use super::fingerprint::Fingerprint;
use super::source::Source;
use crate::Error;
use crate::cli::formats::{Failure, Format};
use crate::cli::hufz::args::Action;

const MISMATCH: &str = "the output differs from the input";

/// Checks that `archive` decodes to the bytes of the fingerprint `original`.
pub fn check_fingerprint(
    format: Format,
    mut archive: &File,
    original: &Fingerprint,
    codec: &mut Codec,
) -> Result<()> {
    archive.rewind()?;
    let mut decoded = Fingerprint::new();
    codec.decode(format, archive, &mut decoded).map_err(|it| codec.explain(format, &it))?;
    ensure!(decoded == *original, MISMATCH);
    Ok(())
}

/// Decodes whichever of `source` and `output` is the archive, and compares it with the other.
pub fn compare(
    action: Action,
    format: Format,
    source: &Source,
    mut output: &File,
    codec: &mut Codec,
) -> Result<()> {
    output.rewind()?;
    let input = source.rewound()?.context("the input cannot be read again")?;
    let (archive, mut original) =
        if action == Action::Compress { (output, input) } else { (input, output) };
    match codec.decode(format, archive, Comparison { original, expected: Vec::new() }) {
        Err(Failure::Library(Error::Write(cause))) => return Err(anyhow!(cause)),
        // An input's trailing bytes are reported by the job itself.
        Err(failure) if action != Action::Compress && failure.left_output_whole() => {}
        Err(failure) => return Err(codec.explain(format, &failure)),
        Ok(_) => {}
    }
    ensure!(original.read(&mut [0])? == 0, MISMATCH);
    Ok(())
}

/// Accepts only the bytes that come next in `original`.
struct Comparison<'a> {
    original: &'a File,
    expected: Vec<u8>,
}

impl Write for Comparison<'_> {
    fn write(&mut self, decoded: &[u8]) -> io::Result<usize> {
        self.expected.resize(decoded.len(), 0);
        match self.original.read_exact(&mut self.expected) {
            Ok(()) if self.expected == decoded => Ok(decoded.len()),
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error),
            _ => Err(io::Error::other(MISMATCH)),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
