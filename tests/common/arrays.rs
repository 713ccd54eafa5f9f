//! Seeded programs and arrays, for the filters and the transforms of numbers.
#![allow(dead_code, reason = "each test binary uses its own share")]

use crate::common::Dice;

/// The filters' numbers in the format.
pub const X86_64: u8 = 7;
pub const ARM64: u8 = 8;
pub const X86: u8 = 10;

/// Something like machine code for `filter`: a few usual instructions between references to 40
/// functions and variables.
pub fn program(filter: u8, len: usize, seed: u64) -> Vec<u8> {
    let (mut dice, mut code) = (Dice::new(seed), Vec::new());
    let targets = [(); 40].map(|()| 16 * dice.below(1 << 14) as i32);
    while code.len() < len {
        let (index, at) = (dice.below(targets.len()), code.len() as i32 + 8);
        let (target, is_variable) = (targets[index], index % 4 == 0);
        code.extend([0x41, 0x50 + index as u8 % 8, 0x31, 0x52, 0x66, 0x90, 0x55, 0x2A]);
        let pages = ((target >> 12) - (at >> 12)) as u32;
        let (opcode, operand): (&[u8], _) = match (filter, is_variable) {
            (ARM64, true) => {
                (&[], (0x9000_0000 | (pages & 3) << 29 | (pages & 0x1F_FFFC) << 3) as i32)
            }
            (ARM64, false) => (&[], 0x25 << 26 | (target - at) >> 2 & 0x03FF_FFFF),
            (X86_64, true) => (&[0x8D, 0x3D], target - (at + 6)),
            (_, true) => (&[0x8D, 0x3D], target),
            (_, false) => (&[0xE8], target - (at + 5)),
        };
        code.extend(opcode.iter().chain(&operand.to_le_bytes()));
    }
    code.truncate(len);
    code
}
