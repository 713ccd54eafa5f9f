//! Real payloads, changed at random under checksums that are made to hold.

use std::collections::BTreeSet;

use hufz::{Damage, Error, Level};

use crate::common::{self, Dice};
use crate::decoders::decode;
use crate::forge::{Block, archive};
use crate::inputs;
use crate::payload::kind::{HUFFMAN, LZ, MIXED, PLANES};

fn mutate(payload: &mut Vec<u8>, dice: &mut Dice) {
    // Headers and tables crowd the start of a payload, and offsets and excess lengths its end.
    let near_edge = dice.below(payload.len().min(40));
    let places = [near_edge, payload.len() - 1 - near_edge, dice.below(payload.len())];
    let at = dice.pick(&places);
    let byte = payload[at];
    match dice.below(8) {
        0 => payload.insert(at, dice.bytes(1)[0]),
        1 => drop(payload.remove(at)),
        2 => payload[at] = dice.pick(&[0, 1, 0x7F, 0x80, 0xFF]),
        3 => payload[at] = byte.wrapping_add(dice.pick(&[1, 4, 252, 255])),
        // This keeps the sizes of a node's children, so decoding goes on with other symbols.
        4 | 5 => payload[at] = byte.rotate_left(1),
        _ => payload[at] ^= 1 << dice.below(8),
    }
}

/// The reference decoder keeps nothing from one block to the next. So if the kernels agree with it
/// on a block that follows another, no byte of the earlier block shows in the later one.
pub fn decoders_agree_on_mutants(block: &Block, earlier: &Block, seed: u64) {
    let dice = &mut Dice::new(seed);
    let (mut accepted, mut faults) = (0, BTreeSet::new());
    for round in 0..600 {
        let mut mutant = block.clone();
        for _ in 0..=dice.below(2) {
            mutate(&mut mutant.payload, dice);
        }
        let name = format!("seed {seed}, round {round}");
        let result_of = |mutant| decode(&name, &archive(&[earlier.clone(), mutant])).result;
        match result_of(mutant.clone()) {
            Err(Error::Corrupt { damage: Damage::DataChecksum { got, .. }, .. }) => {
                result_of(Block { data_checksum: got, ..mutant }).expect(&name);
                accepted += 1;
            }
            Err(Error::Corrupt { damage: Damage::Payload(fault), .. }) => {
                faults.insert(fault.to_string());
            }
            Ok(_) | Err(Error::NewerVersion { .. }) => {}
            Err(error) => panic!("{name} did not reach the payload: {error}"),
        }
    }
    assert!(accepted >= 20 && faults.len() >= 4, "{accepted} accepted, faults {faults:?}");
}

/// The block that `level` makes of `data`, which must be of this `kind`.
pub fn real_block(kind: u8, data: &[u8], level: u8) -> Block {
    let block = Block::encoded(data, Level::new(level).unwrap());
    assert_eq!(block.kind, kind);
    block
}

fn real_blocks(seed: u64) -> [Block; 3] {
    [
        real_block(HUFFMAN, &common::text(1500, seed), 1),
        real_block(PLANES, &inputs::numbers(4099, 4, 1, seed), 2),
        real_block(LZ, &inputs::matches(4000, seed), 9),
    ]
}

#[test]
fn each_transform() {
    for (block, earlier) in real_blocks(1).iter().zip(&real_blocks(2)) {
        decoders_agree_on_mutants(block, earlier, block.kind.into());
    }
}

#[test]
fn mixed_transforms() {
    let [huffman, planes, lz] = real_blocks(3);
    let block = Block {
        kind: MIXED,
        data_length: huffman.data_length + planes.data_length + lz.data_length,
        payload: [huffman.payload, planes.payload, lz.payload].concat(),
        data_checksum: 0,
    };
    decoders_agree_on_mutants(&block, &real_blocks(4)[2], 5);
}
