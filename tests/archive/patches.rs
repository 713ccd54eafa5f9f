//! Patches are small, come back by every way of reading, and never with the wrong old data.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use hufz::{
    BlockKind, CompressOptions, Compressor, DecompressOptions, Encoder, Error, Kernel, OldData,
    OldId, SeekableDecoder, Window,
};

use crate::common::{Dice, random, sweep, text};
use crate::forge::{altered, records};
use crate::support::{Choppy, EVERY_WAY_TO_READ, MIB, Reading, archive_of, at_level, plain};

const BY_REFERENCE: Reading =
    |archive, out, options| hufz::reference::decompress(archive, out, options).map(drop);

fn old_data(file: &[u8]) -> OldData {
    OldData::new(Cursor::new(file.to_vec()), &plain()).unwrap()
}

fn against(old: &[u8]) -> DecompressOptions {
    plain().patch_from(&old_data(old))
}

fn every_way() -> impl Iterator<Item = Reading> {
    EVERY_WAY_TO_READ.into_iter().chain([BY_REFERENCE])
}

/// A patch with one block for each of `blocks`.
fn patch_of<'a>(blocks: impl IntoIterator<Item = &'a [u8]>, options: &CompressOptions) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), options);
    for block in blocks {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// The length of the patch, which is checked.
fn checked_len(old: &[u8], new: &[u8], level: u8) -> usize {
    let patch = hufz::compress(new, &at_level(level).patch_from(&old_data(old)));
    assert!(hufz::decompress(&patch, &against(old)).unwrap() == new);
    patch.len()
}

/// `old` with so many insertions, deletions, replacements, moves and repeats of up to 40 bytes.
fn edited(old: &[u8], edits: usize, seed: u64) -> Vec<u8> {
    let (mut dice, mut new) = (Dice::new(seed), Vec::new());
    for stretch in old.chunks(old.len() / edits) {
        let (len, from) = (1 + dice.below(40), dice.below(old.len() - 40));
        let kept = &stretch[len.min(stretch.len())..];
        match dice.below(5) {
            0 => new.extend([&text(len, dice.roll()), stretch].concat()),
            1 => new.extend(kept),
            2 => new.extend(
                stretch
                    .iter()
                    .take(len / 4)
                    .map(|byte| byte.wrapping_add(1))
                    .chain(stretch.iter().copied().skip(len / 4)),
            ),
            3 => new.extend([&old[from..][..len], stretch].concat()),
            _ => new.extend(
                [&new[new.len().saturating_sub(old.len() / edits + 20)..], stretch].concat(),
            ),
        }
    }
    new
}

#[test]
fn a_patch_costs_about_its_edits() {
    let old = random(MIB, 1);
    for level in [1, 3, 6, 9] {
        let len = checked_len(&old, &edited(&old, 200, 1), level);
        assert!(len < 200 * 20, "level {level}: {len}");
    }
    assert!(checked_len(&old, &old, 3) < 120);
    assert!(checked_len(&old, &[&old[MIB / 2..], &old[..MIB / 2]].concat(), 3) < 140);
    assert!(checked_len(b"", &old, 3) < MIB + 100);
}

#[test]
fn addresses_that_move_alike_cost_next_to_nothing() {
    let program = |shift: u32| {
        let mut dice = Dice::new(2);
        let calls = (0..10_000).map(|_| {
            [dice.roll() as u32, dice.roll() as u32, 0xE8, dice.below(1 << 24) as u32 + shift]
        });
        [random(999, 2), Vec::from_iter(calls.flatten().flat_map(u32::to_le_bytes))].concat()
    };
    let len = checked_len(&program(0), &program(0x1234), 3);
    assert!(len < 6000, "{len}");
}

#[test]
fn small_patches_come_back_by_every_way() {
    for seed in sweep(0..48, 2) {
        let old = [text(9000, seed), vec![0; 300], random(3000, seed)].concat();
        let new = edited(&old, [3, 40, 400][seed as usize % 3], seed);
        let options = at_level([3, 5, 9][seed as usize / 3 % 3]).patch_from(&old_data(&old));
        let patch =
            patch_of(new.chunks([20_000, 5001, 700, 61, 20_001][seed as usize % 5]), &options);
        for read in every_way() {
            let mut output = Vec::new();
            read(&patch, &mut output, &against(&old)).unwrap();
            assert!(output == new, "{seed}");
        }
    }
}

#[test]
fn threads_kernels_and_the_form_of_the_old_data_change_nothing() {
    let old = random(9 * MIB, 3);
    let new = [&edited(&old, 300, 3)[..4 * MIB], &vec![0; 4 * MIB], &old[MIB..2 * MIB]].concat();
    let patch = hufz::compress(&new, &at_level(3).patch_from(&old_data(&old)));
    assert!(patch.len() < 5000, "{}", patch.len());
    let joined = [archive_of(old[..9000].chunks(100)), hufz::compress(&old[9000..], &at_level(1))];
    let forms = [joined.concat(), hufz::compress(&old, &at_level(3).long(Window::DEFAULT))];
    for (form, kernel) in forms.iter().zip(Vec::from_iter(Kernel::available()).into_iter().cycle())
    {
        let (old, mut streamed) = (old_data(form), Vec::new());
        let options = at_level(3).patch_from(&old).kernel(kernel).threads(3);
        hufz::compress_stream(Choppy::new(&new, 70_000), &mut streamed, &options).unwrap();
        assert!(streamed == patch, "{kernel:?}");
        assert!(hufz::decompress(&patch, &plain().patch_from(&old).threads(3)).unwrap() == new);
    }
    let mut room = vec![0; Compressor::room_for(new.len())];
    let len = Compressor::new(&at_level(3).patch_from(&old_data(&old)))
        .compress_to_slice(&new, &mut room);
    assert!(room[..len] == patch);
}

#[test]
fn missing_or_wrong_old_data_is_refused_before_any_output() {
    let old = text(5000, 4);
    let id = OldId { len: 5000, checksum: crc_fast::crc32_iscsi(&old) };
    let (mut patch, options) = (Vec::new(), at_level(3).patch_from(&old_data(&old)));
    assert_eq!(hufz::compress_stream(&old[..99], &mut patch, &options).unwrap().old, Some(id));
    for listed in [hufz::list(Cursor::new(&patch)), hufz::list_stream(&patch[..])] {
        let listed = listed.unwrap();
        assert_eq!((listed.old, listed.blocks), (Some(id), [(BlockKind::Patch, 1)].into()));
    }
    // It differs only in a byte that the patch does not use.
    let wrong = [&old[..4999], b"\0"].concat();
    for read in every_way() {
        let mut output = Vec::new();
        let missing = read(&patch, &mut output, &plain());
        assert!(matches!(missing, Err(Error::OldMissing { expected }) if expected == id));
        let mismatch = read(&patch, &mut output, &against(&wrong));
        assert!(
            matches!(mismatch, Err(Error::OldMismatch { expected, got }) if expected == id && got != id)
        );
        assert!(output.is_empty());
    }
    assert!(matches!(OldData::new(Cursor::new(patch), &plain()), Err(Error::OldIsPatch)));
    assert_eq!(hufz::compress(b"", &options), hufz::compress(b"", &at_level(3)));
}

#[test]
fn damage_to_an_old_archive_is_told_from_damage_to_the_patch() {
    let old = random(200_000, 5);
    let patch = hufz::compress(&old[9..], &at_level(3).patch_from(&old_data(&old)));
    let mut archive = archive_of([&old[..]]);
    assert!(matches!(
        OldData::new(Cursor::new(archive[..999].to_vec()), &plain()),
        Err(Error::Old(_))
    ));
    archive[999] ^= 1;
    for read in every_way() {
        assert!(matches!(read(&patch, &mut Vec::new(), &against(&archive)), Err(Error::Old(_))));
    }
    let result =
        hufz::compress_stream(&old[..], io::sink(), &at_level(3).patch_from(&old_data(&archive)));
    assert!(matches!(result, Err(Error::Old(_))));
}

#[test]
fn damage_costs_one_block_and_no_range_of_the_others() {
    let old = text(9000, 6);
    let new = edited(&old, 30, 6);
    let mut patch = patch_of(new.chunks(3000), &at_level(3).patch_from(&old_data(&old)));
    let end = records(&patch)[1].whole.end;
    patch[end - 1] ^= 1;
    let (mut saved, mut part) = (Vec::new(), Vec::new());
    let recovery = hufz::recover(&patch[..], &mut saved, &against(&old)).unwrap();
    assert!(recovery.lost.iter().eq([&(3000..6000)]));
    assert!(saved == [&new[..3000], &[0; 3000], &new[6000..]].concat());

    hufz::decompress_range(&patch[..], &mut part, 6010, Some(50), &against(&old)).unwrap();
    let mut decoder = SeekableDecoder::new(Cursor::new(&patch), &against(&old)).unwrap();
    decoder.seek(SeekFrom::Start(6060)).and_then(|_| decoder.read_to_end(&mut part)).unwrap();
    assert!(part == new[6010..]);
}

#[test]
fn a_forged_payload_gives_the_right_bytes_or_none_to_both_decoders() {
    let old = text(3000, 7);
    let new = edited(&old, 25, 7);
    let (patch, options) =
        (hufz::compress(&new, &at_level(9).patch_from(&old_data(&old))), against(&old));
    let block = &records(&patch)[0];
    for at in block.head.end..block.whole.end {
        for value in [0, 32, 251, 255, patch[at] ^ 1, patch[at] ^ 0x10] {
            let (forged, mut slow) = (altered(&patch, block, at, &[value]), Vec::new());
            let fast = hufz::decompress(&forged, &options).ok();
            assert_eq!(
                BY_REFERENCE(&forged, &mut slow, &options).ok().map(|()| slow),
                fast,
                "byte {at}"
            );
            assert!(fast.is_none_or(|output| output == new), "byte {at}");
        }
    }
}
