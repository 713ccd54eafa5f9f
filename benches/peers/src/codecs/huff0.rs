//! huff0, the Huffman coder inside zstd, with its BMI2 and assembly paths where the CPU has them.

use std::ffi::c_int;
use std::ptr::null_mut;

use anyhow::Result;

use super::zstd::checked;
use super::{CHUNK, Codec, LONGEST_CODE, append, put_record, take_record};

// From zstd's lib/common/huf.h.
unsafe extern "C" {
    fn HUF_compress4X_repeat(
        to: *mut u8,
        room: usize,
        from: *const u8,
        len: usize,
        largest_symbol: u32,
        longest_code: u32,
        workspace: *mut u64,
        workspace_bytes: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        to: *mut u8,
        original_len: usize,
        from: *const u8,
        len: usize,
        workspace: *mut u64,
        workspace_bytes: usize,
        flags: c_int,
    ) -> usize;
}

const WORKSPACE_BYTES: usize = 16 << 10;
const DECODING_TABLE_LOG: u32 = 12;

/// Each chunk is one record: as long as the chunk if stored, one byte if constant, or else coded.
pub struct Huff0 {
    workspace: Vec<u64>,
    decoding_table: Vec<u32>,
    flags: c_int,
}

impl Huff0 {
    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let flags = is_x86_feature_detected!("bmi2").into();
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        let decoding_table = vec![0; 1 + (1 << DECODING_TABLE_LOG)];
        Self { workspace: vec![0; WORKSPACE_BYTES / 8], decoding_table, flags }
    }

    fn encode(&mut self, chunk: &[u8], archive: &mut Vec<u8>) -> Result<()> {
        // Ample room lets huff0 take its loop without bounds checks.
        let room = 2 * CHUNK;
        // SAFETY: all sizes are true, there may be no old table, and huff0 returns what it wrote.
        let written = unsafe {
            append(archive, room, |to| {
                checked(HUF_compress4X_repeat(
                    to,
                    room,
                    chunk.as_ptr(),
                    chunk.len(),
                    u8::MAX.into(),
                    LONGEST_CODE,
                    self.workspace.as_mut_ptr(),
                    WORKSPACE_BYTES,
                    null_mut(),
                    null_mut(),
                    self.flags,
                ))
            })?
        };
        if written == 0 {
            archive.extend_from_slice(chunk);
        }
        Ok(())
    }

    fn decode(&mut self, coded: &[u8], len: usize, output: &mut Vec<u8>) -> Result<()> {
        // The first word tells huff0 how large the table is.
        self.decoding_table[0] = DECODING_TABLE_LOG * 0x0100_0001;
        // SAFETY: all sizes are true, and huff0 returns what it wrote.
        unsafe {
            append(output, len, |to| {
                checked(HUF_decompress4X_hufOnly_wksp(
                    self.decoding_table.as_mut_ptr(),
                    to,
                    len,
                    coded.as_ptr(),
                    coded.len(),
                    self.workspace.as_mut_ptr(),
                    WORKSPACE_BYTES,
                    self.flags,
                ))
            })?;
        }
        Ok(())
    }
}

impl Codec for Huff0 {
    fn compress(&mut self, input: &[u8], archive: &mut Vec<u8>) -> Result<usize> {
        archive.clear();
        input
            .chunks(CHUNK)
            .try_for_each(|chunk| put_record(archive, |to| self.encode(chunk, to)))?;
        Ok(archive.len())
    }

    fn decompress(&mut self, mut archive: &[u8], len: usize, output: &mut Vec<u8>) -> Result<()> {
        output.clear();
        for start in (0..len).step_by(CHUNK) {
            let chunk_len = CHUNK.min(len - start);
            match take_record(&mut archive)? {
                stored if stored.len() == chunk_len => output.extend_from_slice(stored),
                &[constant] => output.resize(start + chunk_len, constant),
                coded => self.decode(coded, chunk_len, output)?,
            }
        }
        Ok(())
    }
}
