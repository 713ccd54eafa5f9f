//! Arrays of numbers and structs, at the default level.

#[path = "../../common/arrays.rs"]
mod inputs;

use self::inputs::{Storage, cents, picture, sound};
use super::size;
use crate::common::Dice;

/// 500,000 numbers that rise by about 30, in the `width` low bytes of each.
fn rising(width: usize, is_big_endian: bool) -> Vec<u8> {
    let (mut dice, mut bytes) = (Dice::new(1), Vec::new());
    for index in 0..500_000 {
        let mut number = (30 * index + dice.below(30) as u64).to_le_bytes();
        if is_big_endian {
            number[..width].reverse();
        }
        bytes.extend(&number[..width]);
    }
    bytes
}

#[test]
fn a_steady_clock_costs_next_to_nothing() {
    for step in [1000, 86_400_007] {
        for spell in [u64::to_le_bytes, u64::to_be_bytes] {
            let times = (0..500_000).flat_map(|index| spell(1_700_000_000_000 + step * index));
            let size = size(&Vec::from_iter(times), 3);
            assert!(size <= 5000, "{size} bytes with a step of {step}");
        }
    }
}

#[test]
fn width_and_byte_order_make_no_difference() {
    let usual = size(&rising(4, false), 3);
    assert!(usual <= 400_000, "{usual}");
    for (width, is_big_endian) in [(3, false), (3, true), (4, true), (5, false), (7, true)] {
        let size = size(&rising(width, is_big_endian), 3);
        assert!(
            size <= usual + usual / 50,
            "{size} for {width} bytes, big-endian: {is_big_endian}"
        );
    }
}

/// Each holds 35 bits of noise. `xz -6` makes 6.7 bytes of the unpadded one.
#[test]
fn structs_cost_little_more_than_their_noise() {
    const COUNT: u32 = 60_000;
    for (header, padding) in [(0, 0), (5, 1), (100, 19), (0, 42), (3, 78)] {
        let (mut dice, mut bytes) = (Dice::new(2), vec![b'h'; header]);
        for index in 0..COUNT {
            let bell = (0..12).map(|_| dice.below(1 << 20) as f32 / 1_048_576.0).sum::<f32>();
            bytes.extend((1_000_000_000_000 + 250 * u64::from(index)).to_le_bytes());
            bytes.extend(index.to_le_bytes());
            bytes.extend((14.0 + bell).to_le_bytes());
            bytes.extend((dice.below(4) as u16).to_le_bytes());
            bytes.extend((dice.below(900) as u32).to_le_bytes());
            bytes.extend(0..padding);
        }
        let size = size(&bytes, 3);
        assert!(size <= COUNT as usize * 19 / 4, "{size} bytes with {padding} of padding");
    }
}

/// The light changes by four bits from one pixel to the next, and two colours by a bit each.
#[test]
fn the_colours_of_a_pixel_move_together() {
    const PIXELS: usize = 200_000;
    let (mut dice, mut pixel, mut bytes) = (Dice::new(3), [90_u8; 3], Vec::new());
    for _ in 0..PIXELS {
        let light = dice.below(16);
        let changes = [light + dice.below(2), light, light + dice.below(2)];
        pixel = [0, 1, 2].map(|at| pixel[at].wrapping_add(changes[at] as u8).wrapping_sub(8));
        bytes.extend(pixel);
    }
    let size = size(&bytes, 3);
    assert!(size <= PIXELS * 25 / 32, "{size}");
}

#[test]
fn prices_as_floats_cost_no_more_than_whole_cents() {
    let cents = cents(250_000, 1);
    for storage in [Storage::little(8), Storage::big(8), Storage::little(4), Storage::big(4)] {
        let size = size(&storage.floats(cents.iter().map(|cents| cents / 100.0)), 3);
        assert!(size <= 2 * cents.len(), "{size} bytes for {storage:?}");
    }
}

/// A frame holds eight bits of noise, and its plain differences take about eighteen.
#[test]
fn sound_costs_little_more_than_its_noise() {
    const FRAMES: usize = 200_000;
    for storage in [Storage::little(2), Storage::big(2), Storage::little(3)] {
        let size = size(&storage.integers(sound(FRAMES, 2, 2)), 3);
        assert!(size <= FRAMES * 10 / 8, "{size} bytes for {storage:?}");
    }
}

/// From the left alone, a grey pixel would cost four bits.
#[test]
fn a_picture_is_predicted_from_the_row_above_too() {
    for (columns, channels) in [(701, 1), (333, 3)] {
        let samples = picture(columns, 600, channels, 3);
        let (count, size) = (samples.len(), size(&Storage::little(1).integers(samples), 3));
        assert!(size <= count * 5 / 16, "{size} bytes for {count} samples");
    }
}
