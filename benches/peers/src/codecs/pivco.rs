//! OpenZL's PivCo-Huffman kernels, with counts and code lengths from zstd.

use std::ffi::c_int;

use anyhow::{Result, ensure};
use hufz::{InstructionSet, Kernel};
// Named only so that it is linked.
use openzl_sys as _;

use super::zstd::checked;
use super::{CHUNK, Codec, LONGEST_CODE, append, put_record, take_record};

/// A table of function pointers, of which only the address is used.
#[repr(C)]
struct Kernels([usize; 0]);

// From OpenZL's codecs/pivco_huffman, and zstd's hist.h and huf.h.
unsafe extern "C" {
    safe static ZL_PivCoHuffmanEncode_avx512: Kernels;
    safe static ZL_PivCoHuffmanDecode_avx512: Kernels;
    safe static ZL_PivCoHuffmanEncode_avx2: Kernels;
    safe static ZL_PivCoHuffmanDecode_avx2: Kernels;
    safe static ZL_PivCoHuffmanEncode_arm: Kernels;
    safe static ZL_PivCoHuffmanDecode_arm: Kernels;
    safe static ZL_PivCoHuffmanEncode_generic: Kernels;
    safe static ZL_PivCoHuffmanDecode_generic: Kernels;

    safe fn ZL_PivCoHuffmanEncode_scratchElements(len: usize, run: usize) -> usize;
    safe fn ZL_PivCoHuffmanDecode_scratchBytes(len: usize, run: usize) -> usize;
    safe fn ZL_PivCoHuffmanEncode_bound(len: usize, run: usize) -> usize;

    fn ZL_PivCoHuffman_encode(
        to: *mut u8,
        room: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        longest_code: c_int,
        from: *const u8,
        len: usize,
        run: usize,
        kernels: *const Kernels,
    ) -> usize;

    fn ZL_PivCoHuffman_decode(
        to: *mut u8,
        original_len: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        from: *const u8,
        len: usize,
        run: usize,
        kernels: *const Kernels,
    ) -> bool;

    fn HIST_count(counts: *mut u32, largest_symbol: *mut u32, from: *const u8, len: usize)
    -> usize;

    fn HUF_buildCTable_wksp(
        table: *mut usize,
        counts: *const u32,
        largest_symbol: u32,
        longest_code: u32,
        workspace: *mut u32,
        workspace_bytes: usize,
    ) -> usize;

    fn HUF_getNbBitsFromCTable(table: *const usize, symbol: u32) -> u32;
}

/// The symbols that go through the tree together.
const RUN: usize = 32 << 10;

/// Each chunk is two records: its weights, a plain byte each, and its bitmaps.
pub struct PivCo {
    encode: &'static Kernels,
    decode: &'static Kernels,
    scratch: Vec<u8>,
    workspace: Vec<u32>,
    /// For each symbol up to the largest: 0 if it is absent, or else longest + 1 − its length.
    weights: Vec<u8>,
}

impl PivCo {
    /// OpenZL's counterpart of `kernel`, which needs no CPU feature that `kernel` does not.
    pub fn matching(kernel: Kernel) -> Self {
        let (encode, decode) = match kernel.instruction_set() {
            InstructionSet::Avx512 => {
                (&ZL_PivCoHuffmanEncode_avx512, &ZL_PivCoHuffmanDecode_avx512)
            }
            InstructionSet::Avx2 => (&ZL_PivCoHuffmanEncode_avx2, &ZL_PivCoHuffmanDecode_avx2),
            InstructionSet::Neon => (&ZL_PivCoHuffmanEncode_arm, &ZL_PivCoHuffmanDecode_arm),
            _ => (&ZL_PivCoHuffmanEncode_generic, &ZL_PivCoHuffmanDecode_generic),
        };
        let scratch_len = ZL_PivCoHuffmanEncode_scratchElements(CHUNK, RUN)
            .max(ZL_PivCoHuffmanDecode_scratchBytes(CHUNK, RUN));
        let (scratch, workspace) = (vec![0; scratch_len], vec![0; 2048]);
        Self { encode, decode, scratch, workspace, weights: Vec::new() }
    }

    /// Sets the weights for `chunk`, and returns the length of its longest code.
    fn weigh(&mut self, chunk: &[u8]) -> Result<u8> {
        let (mut counts, mut largest, mut table) = ([0; 256], u8::MAX.into(), [0; 257]);
        // SAFETY: there is a count for every byte value.
        let commonest = checked(unsafe {
            HIST_count(counts.as_mut_ptr(), &mut largest, chunk.as_ptr(), chunk.len())
        })?;
        self.weights.clear();
        if commonest == chunk.len() {
            self.weights.extend((0..=largest).map(|symbol| u8::from(symbol == largest)));
            return Ok(0);
        }
        // SAFETY: the table has a header and an entry for every byte value; the size is true.
        let longest = checked(unsafe {
            HUF_buildCTable_wksp(
                table.as_mut_ptr(),
                counts.as_ptr(),
                largest,
                LONGEST_CODE,
                self.workspace.as_mut_ptr(),
                size_of_val(&self.workspace[..]),
            )
        })? as u8;
        self.weights.extend((0..=largest).map(|symbol| {
            // SAFETY: the table was just built for the symbols up to `largest`.
            match unsafe { HUF_getNbBitsFromCTable(table.as_ptr(), symbol) } {
                0 => 0,
                length => longest + 1 - length as u8,
            }
        }));
        Ok(longest)
    }

    fn encode(&mut self, chunk: &[u8], archive: &mut Vec<u8>) -> Result<()> {
        let longest = self.weigh(chunk)?;
        put_record(archive, |archive| {
            archive.extend_from_slice(&self.weights);
            Ok(())
        })?;
        let room = ZL_PivCoHuffmanEncode_bound(chunk.len(), RUN);
        // SAFETY: the weights are this chunk's, all sizes are true, and the CPU has the kernels.
        // OpenZL returns what it wrote, or `usize::MAX`, which `append` refuses.
        put_record(archive, |archive| unsafe {
            append(archive, room, |to| {
                Ok(ZL_PivCoHuffman_encode(
                    to,
                    room,
                    self.scratch.as_mut_ptr(),
                    self.scratch.len(),
                    self.weights.as_ptr(),
                    self.weights.len(),
                    longest.into(),
                    chunk.as_ptr(),
                    chunk.len(),
                    RUN,
                    self.encode,
                ))
            })?;
            Ok(())
        })
    }

    fn decode(&mut self, archive: &mut &[u8], len: usize, output: &mut Vec<u8>) -> Result<()> {
        let (weights, bitmaps) = (take_record(archive)?, take_record(archive)?);
        // SAFETY: all sizes are true, the CPU has the kernels, and success fills `len` bytes.
        unsafe {
            append(output, len, |to| {
                let decoded = ZL_PivCoHuffman_decode(
                    to,
                    len,
                    self.scratch.as_mut_ptr(),
                    self.scratch.len(),
                    weights.as_ptr(),
                    weights.len(),
                    bitmaps.as_ptr(),
                    bitmaps.len(),
                    RUN,
                    self.decode,
                );
                ensure!(decoded, "OpenZL refused its own bitmaps");
                Ok(len)
            })?;
        }
        Ok(())
    }
}

impl Codec for PivCo {
    fn compress(&mut self, input: &[u8], archive: &mut Vec<u8>) -> Result<usize> {
        archive.clear();
        input.chunks(CHUNK).try_for_each(|chunk| self.encode(chunk, archive))?;
        Ok(archive.len())
    }

    fn decompress(&mut self, mut archive: &[u8], len: usize, output: &mut Vec<u8>) -> Result<()> {
        output.clear();
        let mut chunk_lens = (0..len).step_by(CHUNK).map(|start| CHUNK.min(len - start));
        chunk_lens.try_for_each(|len| self.decode(&mut archive, len, output))
    }
}
