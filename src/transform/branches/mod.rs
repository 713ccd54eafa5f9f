//! Branch filters for machine code, also known as BCJ.
//!
//! An instruction names a function or a variable by its distance, so each call of one function has
//! other bytes. With those distances turned into addresses, the calls repeat, and LZ77 finds them.
//! A filter keeps the length, and can be undone on any bytes, code or not.

mod detect;

use std::hint::select_unpredictable;
use std::ops::Range;

pub(crate) use detect::find_code;

use crate::kernels::{Kernel, LANE, Lane, mask_where, specialize};

/// The opcode of x86's `call` with a distance of 32 bits.
const CALL: u8 = 0xE8;

/// A kind of machine code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Architecture {
    /// Calls. The operands of 32-bit code are addresses already.
    X86,
    /// Calls, and the usual instructions with a RIP-relative operand.
    X86_64,
    /// `BL` and `ADRP`.
    Arm64,
}

/// Which way a filter runs.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    ToAddresses = 1,
    ToDistances = -1,
}

/// Some bytes of a block that are filtered as code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Code {
    pub architecture: Architecture,
    pub range: Range<usize>,
    /// The address that the first byte is taken to have.
    pub address: usize,
}

impl Code {
    /// Filters its range of `block` in place.
    pub fn convert(&self, direction: Direction, block: &mut [u8], kernel: Kernel) {
        let (code, address) = (&mut block[self.range.clone()], self.address as u32);
        specialize!(kernel, self.architecture.convert(direction, code, address, |_, _| {}));
    }
}

impl Architecture {
    /// Filters `code`, and shows `visit` four bytes of each reference before and after.
    #[inline(always)]
    fn convert(
        self,
        direction: Direction,
        code: &mut [u8],
        address: u32,
        visit: impl FnMut(u32, u32),
    ) {
        let sign = direction as i32 as u32;
        match self {
            Self::X86 => convert_x86::<false>(sign, code, address, visit),
            Self::X86_64 => convert_x86::<true>(sign, code, address, visit),
            Self::Arm64 => convert_arm64(sign, code, address, visit),
        }
    }
}

/// The four bytes after an opcode are never read as opcodes, whether they change or not. So both
/// directions find the same operands.
#[inline(always)]
fn convert_x86<const IS_64_BIT: bool>(
    sign: u32,
    code: &mut [u8],
    address: u32,
    mut visit: impl FnMut(u32, u32),
) {
    /// Opcodes are listed for this many bytes, and then converted. In two loops, each with almost
    /// no branch, that is faster than in one.
    const BATCH: usize = 32 * LANE;
    /// So many opcodes of a lane are listed whether it has them or not. Few lanes have more.
    const UNROLLED: usize = 4;
    let mut listed = [0u16; BATCH + UNROLLED];
    // Where the last operand ends.
    let mut end = 0;
    for first in (0..code.len()).step_by(BATCH) {
        let mut count = 0;
        for start in (first..code.len().min(first + BATCH)).step_by(LANE) {
            let mut opcodes = opcodes::<IS_64_BIT>(code, start);
            let mut next = count;
            count += opcodes.count_ones() as usize;
            loop {
                for slot in &mut listed[next..next + UNROLLED] {
                    *slot = (start - first) as u16 + opcodes.trailing_zeros() as u16;
                    opcodes &= opcodes.wrapping_sub(1);
                }
                next += UNROLLED;
                if opcodes == 0 {
                    break;
                }
            }
        }
        for at in listed[..count].iter().map(|&at| first + usize::from(at)) {
            if at < end {
                continue;
            }
            end = at + 6 - usize::from(code[at] == CALL);
            let Some(operand) = code.get_mut(end - 4..end) else { return };

            // Only an operand of 25 bits changes, and it stays one, so the decoder can tell.
            let narrow = |value: u32| ((value << 7) as i32 >> 7) as u32;
            let before = u32::from_le_bytes((&*operand).try_into().expect("four bytes"));
            let next_address = address.wrapping_add(end as u32);
            let after = narrow(before.wrapping_add(sign.wrapping_mul(next_address)));
            let is_near = narrow(before) == before;
            operand.copy_from_slice(&select_unpredictable(is_near, after, before).to_le_bytes());
            if is_near {
                visit(before, after);
            }
        }
    }
}

/// One bit for each byte of the lane from `start` on, set where an x86 opcode may start.
#[inline(always)]
fn opcodes<const IS_64_BIT: bool>(code: &[u8], start: usize) -> u64 {
    let mut padded = [0; LANE + 1];
    let bytes = code[start..].first_chunk().unwrap_or_else(|| {
        padded[..code.len() - start].copy_from_slice(&code[start..]);
        &padded
    });
    let mut marks: Lane = [0; _];
    for at in 0..LANE {
        // `mov`, `lea` and indirect branches, with a ModR/M byte that says RIP-relative.
        let (byte, next) = (bytes[at], bytes[at + 1]);
        let is_relative = ((byte & 0xF8 == 0x88) | (byte == 0xFF)) & (next & 0xC7 == 0x05);
        marks[at] = u8::from((byte == CALL) | IS_64_BIT & is_relative).wrapping_neg();
    }
    mask_where(&marks, |mark| mark >= 0x80)
}

#[inline(always)]
fn convert_arm64(sign: u32, code: &mut [u8], address: u32, mut visit: impl FnMut(u32, u32)) {
    for (index, word) in code.as_chunks_mut().0.iter_mut().enumerate() {
        let (before, address) = (u32::from_le_bytes(*word), address.wrapping_add(4 * index as u32));
        // `BL` has a distance of 26 bits, in instructions.
        let target = before.wrapping_add(sign.wrapping_mul(address >> 2));
        let as_call = before & 0xFC00_0000 | target & 0x03FF_FFFF;
        // `ADRP` has one of 21 bits, in pages of 4 KiB, with its two lowest bits apart.
        let pages = before >> 3 & 0x1F_FFFC | before >> 29 & 3;
        let page = pages.wrapping_add(sign.wrapping_mul(address >> 12));
        let as_page = before & 0x9F00_001F | (page & 0x1F_FFFC) << 3 | (page & 3) << 29;

        let (is_call, is_page) = (before >> 26 == 0x25, before & 0x9F00_0000 == 0x9000_0000);
        let after = if is_call {
            as_call
        } else if is_page {
            as_page
        } else {
            before
        };
        *word = after.to_le_bytes();
        if is_call | is_page {
            visit(before, after);
        }
    }
}
