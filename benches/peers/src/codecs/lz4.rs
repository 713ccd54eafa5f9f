//! liblz4 at its default speed, which is `lz4 -1`: one bare block, with no checksum.

use anyhow::Result;
use lz4_sys::{LZ4_compress_default, LZ4_compressBound, LZ4_decompress_safe};

use super::{Codec, append};

pub struct Lz4;

impl Codec for Lz4 {
    fn compress(&mut self, input: &[u8], archive: &mut Vec<u8>) -> Result<usize> {
        archive.clear();
        let (from, len) = (input.as_ptr().cast(), input.len().try_into()?);
        // SAFETY: both sizes are true, and lz4 returns what it wrote.
        unsafe {
            let room = LZ4_compressBound(len);
            append(archive, room.try_into()?, |to| {
                Ok(LZ4_compress_default(from, to.cast(), len, room).try_into()?)
            })?;
        }
        Ok(archive.len())
    }

    fn decompress(&mut self, archive: &[u8], room: usize, output: &mut Vec<u8>) -> Result<()> {
        output.clear();
        let (from, len) = (archive.as_ptr().cast(), archive.len().try_into()?);
        // SAFETY: both sizes are true, and lz4 returns what it wrote, or a negative number.
        unsafe {
            append(output, room, |to| {
                Ok(LZ4_decompress_safe(from, to.cast(), len, room.try_into()?).try_into()?)
            })?;
        }
        Ok(())
    }
}
