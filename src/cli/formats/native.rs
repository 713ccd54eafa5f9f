//! The two formats that the library decodes itself.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::decoder::{Decoder, Totals};
use super::failure::Failure;
use super::limits::Limits;
use crate::{Decompressor, gzip};

pub fn hufz_decoder(limits: &Limits, failed: Arc<AtomicBool>) -> Box<dyn Decoder> {
    let decompressor = Decompressor::new(&limits.options().past_unfinished(true));
    Box::new(decompressor.on_failure(move |_| failed.store(true, Relaxed)))
}

pub fn gzip_decoder(limits: &Limits, failed: Arc<AtomicBool>) -> Box<dyn Decoder> {
    let decompressor = gzip::Decompressor::new(&limits.options());
    Box::new(decompressor.on_failure(move |_| failed.store(true, Relaxed)))
}

impl Decoder for Decompressor {
    fn decode(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
    ) -> Result<Totals, Failure> {
        let summary = self.decompress_stream(input, output)?;
        let (compressed, original) = (summary.compressed_bytes, summary.original_bytes);
        Ok(Totals { compressed, original, members: summary.archives })
    }
}

impl Decoder for gzip::Decompressor {
    fn decode(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
    ) -> Result<Totals, Failure> {
        let gzip::Summary { compressed_bytes, original_bytes, members } =
            self.decompress_stream(input, output)?;
        Ok(Totals { compressed: compressed_bytes, original: original_bytes, members })
    }
}
