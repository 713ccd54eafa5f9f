//! The compact layout of LZ77, and literals as differences.

use hufz::{CompressOptions, Kernel, Level};

use crate::common::{self, Dice};
use crate::decoders::assert_restores;
use crate::forge::Block;
use crate::layouts::{COMPACT, DIFFERENCES, packets};
use crate::mutated::{decoders_agree_on_mutants, real_block};
use crate::payload::kind::LZ;

fn assert_round_trip(name: &str, data: &[u8], level: u8) {
    let options = CompressOptions::default().level(Level::new(level).unwrap());
    let archive = hufz::compress(data, &options);
    assert_restores(name, &archive, data);
    for kernel in Kernel::available() {
        assert!(hufz::compress(data, &options.clone().kernel(kernel)) == archive, "{name}");
    }
}

/// Few and many symbols, deep codes, and matches that end at or near the last byte.
#[test]
fn short_inputs_come_back() {
    let dice = &mut Dice::new(1);
    for round in 0..300 {
        let (longest, seed) = (dice.pick(&[8, 80, 3000]), dice.roll() / 2);
        let (len, alphabet) = (1 + dice.below(longest), 1 + dice.below(256));
        let mut data = match round % 4 {
            0 => common::text(len, seed),
            1 => common::periodic(len, alphabet),
            2 => common::fibonacci(2 + dice.below(17) as u8, seed),
            _ => Vec::from_iter((0..len).map(|_| dice.below(alphabet) as u8)),
        };
        data.extend(vec![0; dice.below(4)]);
        assert_round_trip(&format!("round {round}"), &data, 2 + (round / 4 % 8) as u8);
    }
}

#[test]
fn counters_within_rows_cost_their_steps() {
    let data = packets(300_000, 1);
    for level in [3, 6, 9] {
        let block = Block::encoded(&data, Level::new(level).unwrap());
        assert_eq!(block.payload[0], DIFFERENCES, "level {level}");
        assert_round_trip("packets", &data, level);
    }
    let sizes = [2, 3].map(|level| real_block(LZ, &data, level).payload.len());
    assert!(sizes[1] < sizes[0] * 9 / 10, "{sizes:?}");
}

#[test]
fn mutated_parts() {
    let earlier = real_block(LZ, &common::text(3000, 2), 3);
    let text = common::text(4000, 3);
    // The last two are too long for the compact layout.
    let padded = |data: &[u8]| [data, &[0; 64 << 10]].concat();
    let cases = [(padded(&text), 4), (padded(&packets(20_000, 4)), DIFFERENCES), (text, COMPACT)];
    for (data, transform) in cases {
        let block = real_block(LZ, &data, 3);
        assert_eq!(block.payload[0], transform);
        decoders_agree_on_mutants(&block, &earlier, transform.into());
    }
}
