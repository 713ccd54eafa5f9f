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

/// Decodes whichever of `source` and `output` is the archive, and compares it with the other.
/// `piped` is the fingerprint of an original that cannot be read again.
pub fn check(
    action: Action,
    format: Format,
    source: &Source,
    piped: Option<&Fingerprint>,
    mut output: &File,
    codec: &mut Codec,
) -> Result<()> {
    output.rewind()?;
    if let Some(expected) = piped {
        let mut decoded = Fingerprint::new();
        codec.decode(format, output, &mut decoded).map_err(|it| codec.explain(format, &it))?;
        ensure!(decoded.value() == expected.value(), MISMATCH);
        return Ok(());
    }
    let input = source.rewound()?.context("the input cannot be read again")?;
    let (archive, mut original) =
        if action == Action::Compress { (output, input) } else { (input, output) };
    match codec.decode(format, archive, Comparison { original, expected: Vec::new() }) {
        Err(Failure::Library(Error::Write(cause))) => return Err(anyhow!(cause)),
        decoded => decoded.map_err(|it| codec.explain(format, &it))?,
    };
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
