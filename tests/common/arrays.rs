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

/// The transforms' numbers in the format.
pub const DECIMALS: u8 = 11;
pub const LINEAR: u8 = 13;

/// How numbers are stored.
#[derive(Clone, Copy, Debug)]
pub struct Storage {
    pub width: usize,
    pub is_big_endian: bool,
}

impl Storage {
    pub const fn little(width: usize) -> Self {
        Self { width, is_big_endian: false }
    }

    pub const fn big(width: usize) -> Self {
        Self { width, is_big_endian: true }
    }

    pub fn integers(self, numbers: impl IntoIterator<Item = i64>) -> Vec<u8> {
        let byte = move |at| if self.is_big_endian { self.width - 1 - at } else { at };
        let spell = |number: i64| (0..self.width).map(move |at| (number >> (8 * byte(at))) as u8);
        numbers.into_iter().flat_map(spell).collect()
    }

    pub fn floats(self, numbers: impl IntoIterator<Item = f64>) -> Vec<u8> {
        self.integers(numbers.into_iter().map(|number| match self.width {
            4 => (number as f32).to_bits().into(),
            _ => number.to_bits() as i64,
        }))
    }
}

/// About normal, with a mean of 0 and a deviation of 1.
fn bell(dice: &mut Dice) -> f64 {
    (0..12).map(|_| dice.below(1 << 20) as f64 / 1_048_576.0).sum::<f64>() - 6.0
}

/// Prices in whole cents, whose logarithms are normal.
pub fn cents(count: usize, seed: u64) -> Vec<f64> {
    let mut dice = Dice::new(seed);
    (0..count).map(|_| ((4.0 + bell(&mut dice)).exp() * 100.0).round()).collect()
}

/// A ringing tone, struck by noise of about six bits. Each later channel follows the one before it,
/// with two bits of noise of its own.
pub fn sound(frames: usize, channels: usize, seed: u64) -> Vec<i64> {
    let (mut dice, mut samples, mut last) = (Dice::new(seed), Vec::new(), [0.0; 2]);
    for _ in 0..frames {
        last = [1.7 * last[0] - 0.999 * last[1] + 15.0 * bell(&mut dice), last[0]];
        let mut sample = last[0] as i64;
        for _ in 0..channels {
            samples.push(sample);
            sample = sample * 3 / 4 + dice.below(4) as i64;
        }
    }
    samples
}

/// Pixels from 0 to 255 that are the sum of a shade for each column and one for each row, with a bit
/// of noise in each channel.
pub fn picture(columns: usize, rows: usize, channels: usize, seed: u64) -> Vec<i64> {
    let mut dice = Dice::new(seed);
    let mut shades = |count| {
        let next = |shade: &i64| Some((shade + dice.below(17) as i64 - 8).clamp(0, 120));
        Vec::from_iter(std::iter::successors(Some(60), next).take(count))
    };
    let (across, down) = (shades(columns), shades(rows));
    let pixels = down.iter().flat_map(|row| across.iter().map(move |column| row + column));
    let samples = pixels.flat_map(|pixel| (0..channels as i64).map(move |at| pixel + 3 * at));
    samples.map(|sample| sample + dice.below(2) as i64).collect()
}
