//! The transforms for decimals and for sampled signals.

use hufz::{CompressOptions, Fault, Kernel, Level};

use crate::arrays::{DECIMALS, LINEAR, Storage, cents, picture, sound};
use crate::common::Dice;
use crate::decoders::{assert_restores, decode};
use crate::forge::{Block, archive};
use crate::mutated::{decoders_agree_on_mutants, real_block};
use crate::payload::kind::PLANES;
use crate::payload::{Payload, part};
use crate::refused::{N, refuse_block};

/// Insists that `data` takes this `transform`, that all kernels write the same archive, and that
/// all decoders restore it.
fn check(name: &str, transform: u8, data: &[u8]) {
    assert_eq!(Block::encoded(data, Level::DEFAULT).payload[0], transform, "{name}");
    let with = |kernel| hufz::compress(data, &CompressOptions::default().kernel(kernel));
    let file = with(Kernel::default());
    assert!(Kernel::available().skip(1).all(|kernel| with(kernel) == file), "{name}");
    assert_restores(name, &file, data);
}

/// `body` between a few other bytes, so that it starts at any phase and its last element is cut.
fn framed(body: &[u8], dice: &mut Dice) -> Vec<u8> {
    let (before, cut) = (dice.below(9), dice.below(8));
    [&dice.bytes(before), &body[..body.len() - cut]].concat()
}

#[test]
fn decimals_with_awkward_floats_among_them() {
    let nan_with_payload = f64::from_bits(0xFFF0_0000_0000_0BAD);
    let awkward =
        [f64::NAN, nan_with_payload, -0.0, 0.0, f64::INFINITY, 5e-324, 1e300, 0.1 + 0.2, -9e12];
    let dice = &mut Dice::new(1);
    for round in 0..24 {
        let storage = Storage { width: 4 << (round % 2), is_big_endian: round % 4 >= 2 };
        let (scale, lowest) = (dice.pick(&[10.0, 100.0, 1e3, 1e5]), dice.pick(&[0.0, -700.0]));
        let numbers = (0..3000).map(|index| match (index % 97, lowest + dice.below(2000) as f64) {
            (0, _) => dice.pick(&awkward),
            (_, integer) if round % 3 == 0 => integer * (1.0 / scale),
            (_, integer) => integer / scale,
        });
        let body = storage.floats(numbers);
        check(&format!("round {round}"), DECIMALS, &framed(&body, dice));
    }
}

#[test]
fn signals_of_any_format_with_clicks_in_them() {
    let dice = &mut Dice::new(2);
    let storages = [Storage::little(2), Storage::big(2), Storage::little(3), Storage::big(3)];
    for round in 0..12 {
        let (storage, channels) = (storages[round % 4], 1 + round % 3);
        let half = 1 << (8 * storage.width - 1);
        let mut samples = sound(14_000 / channels + dice.below(300), channels, round as u64);
        samples.iter_mut().for_each(|sample| *sample += half * i64::from(round >= 8));
        let click = samples.len() - 1 - dice.below(2);
        samples[click] ^= half;
        check(&format!("sound {round}"), LINEAR, &framed(&storage.integers(samples), dice));
    }
    for channels in 1..=4 {
        let samples = picture(300 / channels + dice.below(50), 200, channels, channels as u64);
        let body = Storage::little(1).integers(samples);
        check(&format!("picture {channels}"), LINEAR, &framed(&body, dice));
    }
}

/// A part of `N` bytes of decimals, up to its rows.
fn decimals_head(fields: [u8; 4], base: i64) -> Payload {
    part(DECIMALS, N).bytes(&fields).bytes(&base.to_le_bytes())
}

#[test]
fn a_worked_example_of_decimals() {
    // Each row has the pair 34 and the byte 2 above a base of 10. There is one correction, and one
    // exception.
    let rows = decimals_head([1, 2, 1, 1], 10).bytes(&[2, 0, 0, 0, 34, 2, 34, 2]);
    let columns = rows.repeated(34, N / 8 - 2).repeated(2, N / 8 - 2);
    let corrections = columns.stored(&[0xFF, 0x80]).repeated(0, N / 8 - 2);
    let payload = (-0.0f64).to_le_bytes().iter().fold(corrections, |it, &byte| it.stored(&[byte]));
    let data = Storage::little(8)
        .floats([12.34f64.next_down(), -0.0].into_iter().chain([12.34; N / 8 - 2]));
    assert_restores("12.34", &archive(&[Block::new(PLANES, payload, &data)]), &data);
}

#[test]
fn broken_heads() {
    let refuse = |payload: Payload, fault| {
        refuse_block(&format!("{:?}", payload.0), PLANES, N, payload.bytes(&[1; 40]), fault);
    };
    for fields in
        [[16, 0, 0, 1], [33, 0, 0, 1], [0, 23, 0, 1], [0, 0, 1, 0], [0, 0, 2, 3], [1, 0, 255, 255]]
    {
        refuse(decimals_head(fields, 0), Fault::BadMode);
    }
    let linear = |fields: [u8; 4]| part(LINEAR, N).bytes(&fields);
    for fields in [
        [0, 1, 1, 1],
        [17, 1, 1, 1],
        [1, 0, 1, 1],
        [1, 9, 1, 1],
        [1, 1, 0, 1],
        [1, 1, 1, 0],
        [1, 1, 1, 33],
    ] {
        refuse(linear(fields), Fault::BadMode);
    }
    for distance in [0, 32_769] {
        refuse(linear([1; 4]).varint(distance), Fault::BadLength);
    }
    let weights = linear([1; 4]).varint(1).repeated(0, 8).repeated(1, 8);
    refuse(weights.repeated(23, 8 * N.div_ceil(256)), Fault::BadMode);
}

/// The encoder uses few of the heads, weights and classes that the format allows.
#[test]
fn decoders_agree_on_any_model() {
    let dice = &mut Dice::new(3);
    for round in 0..60 {
        let (width, channels, taps) = (1 + round % 3, 1 + dice.below(8), 1 + dice.below(32));
        let (phase, len) = (dice.below(width), dice.pick(&[2, 700, 5000, 14_000]));
        let tiles = ((len - phase) / width).div_ceil(256 * channels);
        let layout = width + 4 * dice.below(4) + 16 * phase;
        let mut payload = part(LINEAR, len).bytes(&[layout, channels, 1, taps].map(|it| it as u8));
        for _ in 0..taps {
            let farthest = dice.pick(&[16, 600, 1 << 15]);
            payload = payload.varint(1 + dice.below(farthest));
        }
        payload = payload.bytes(&dice.bytes(phase));

        // Each group keeps its class from tile to tile.
        let classes = Vec::from_iter((0..8 * channels).map(|_| dice.below(23)));
        let changes = (0..tiles * classes.len()).map(|at| *classes.get(at).unwrap_or(&0) as u8);
        let weights = tiles.div_ceil(16) * channels * taps * 8;
        let mut streams = vec![dice.bytes(weights), dice.bytes(weights), changes.collect()];
        for stream in 0..=6 {
            let groups = classes.iter().filter(|&&class| class.min(6) == stream).count();
            streams.push(dice.bytes(32 * tiles * groups));
        }
        for stream in streams.iter().filter(|stream| !stream.is_empty()) {
            payload = payload.stored(stream);
        }
        let low_bits: usize = classes.iter().map(|class| class.saturating_sub(6)).sum();
        payload = payload.bytes(&dice.bytes(4 * tiles * low_bits + (len - phase) % width));

        // A part of zeros keeps the payload shorter than the data.
        let filler = payload.0.len() + 20;
        let payload = payload.part(1, filler).repeated(0, filler);
        let block = Block::new(crate::payload::kind::MIXED, payload, &vec![0; len + filler]);
        let error = decode(&format!("round {round}"), &archive(&[block])).result.unwrap_err();
        assert!(error.to_string().contains("decoded bytes"), "round {round}: {error}");
    }
}

#[test]
fn mutated_decimals() {
    let prices = |seed| Storage::big(8).floats(cents(1100, seed).iter().map(|cents| cents / 100.0));
    let [block, earlier] = [1, 2].map(|seed| real_block(PLANES, &prices(seed), 3));
    assert_eq!(block.payload[0], DECIMALS);
    decoders_agree_on_mutants(&block, &earlier, 1);
}
