//! The reference decoder and the fast one draw the same line around docs/format.md.

use hufz::{Damage, DecompressOptions, Error, Feature, Level};

use crate::decoders::{assert_fails, assert_restores, decode, decode_with};
use crate::forge::{Archive, Block, archive};
use crate::payload::part;

const TEXT: &[u8] = b"to be or not to be, to be or not to be, to be or not to be, or not to be";

/// Two blocks of `TEXT`, one stored and one coded, and their index.
fn sample() -> Archive {
    let blocks = [Block::stored(TEXT), Block::encoded(TEXT, Level::DEFAULT)];
    blocks.iter().fold(Archive::new(1, 10), Archive::block).piece().end()
}

/// All decoders refuse the file, and write no wrong byte first.
fn assert_refuses_sample(name: &str, file: &[u8]) {
    let outcome = decode(name, file);
    assert!(outcome.result.is_err(), "{name}: accepted");
    assert!(TEXT.repeat(2).starts_with(&outcome.written), "{name}: wrong bytes");
}

#[test]
fn every_changed_bit_and_every_cut_is_refused() {
    let file = sample().bytes;
    assert_restores("whole", &file, &TEXT.repeat(2));
    assert_fails("empty", &[], &Error::NotAnArchive);
    for at in 1..file.len() {
        assert_fails("cut", &file[..at], &Error::Truncated { offset: at as u64 });
    }
    for bit in 0..file.len() * 8 {
        let mut changed = file.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        assert_refuses_sample(&format!("bit {bit}"), &changed);
    }
}

#[test]
fn every_field_of_a_head_is_checked_behind_its_checksum() {
    let sample = sample();
    for (record, head) in sample.heads.iter().enumerate() {
        for at in head.clone().filter(|at| !(3..7).contains(&(at - head.start))) {
            let is_type = at == head.start + 2;
            for flip in (1..=u8::MAX).filter(|flip| is_type || flip.is_power_of_two()) {
                let mut changed = sample.clone();
                changed.bytes[at] ^= flip;
                changed.seal(record);
                assert_refuses_sample(&format!("byte {at} xor {flip}"), &changed.bytes);
            }
        }
    }
}

#[test]
fn headers() {
    let damaged = Error::Corrupt { offset: 0, damage: Damage::Header };
    for log in 0..=255 {
        let file = |version| Archive::new(version, log).end().bytes;
        assert_fails("version 0", &file(0), &damaged);
        match log {
            10..=23 => drop([1, 3].map(|version| assert_restores("version", &file(version), &[]))),
            _ => drop([1, 3].map(|version| assert_fails("block size", &file(version), &damaged))),
        }
        match (log / 16, log % 16) {
            (..=11, ..=13) => drop(assert_restores("version 2", &file(2), &[])),
            _ => drop(assert_fails("window or block size", &file(2), &damaged)),
        }
        let newer = Error::NewerVersion { offset: 0, feature: Feature::Version(4) };
        assert_fails("version 4", &file(4), &newer);
    }
}

#[test]
fn block_lengths_and_kinds() {
    let run = |length| Block::new(1, part(1, length).repeated(0, length), &vec![0; length]);
    let file = |block: &Block| Archive::new(1, 10).block(block).end().bytes;
    assert_restores("the block size", &file(&run(1024)), &[0; 1024]);
    assert_restores("a byte saved", &file(&run(5)), &[0; 5]);

    let stored = Block::stored(b"abc");
    let misfits = [
        run(1025),
        run(4),
        Block { payload: Vec::new(), ..run(5) },
        Block::stored(&[]),
        Block { data_length: 2, ..stored.clone() },
        Block { data_length: 4, ..stored.clone() },
    ];
    for block in misfits {
        let damage =
            Damage::Lengths { data_len: block.data_length, payload_len: block.payload.len() };
        assert_fails("lengths", &file(&block), &Error::Corrupt { offset: 10, damage });
        for kind in 8..=13 {
            let newer = Error::NewerVersion { offset: 10, feature: Feature::BlockKind(kind) };
            assert_fails("reserved kind", &file(&Block { kind, ..block.clone() }), &newer);
        }
    }
}

/// Tries every order of up to four blocks (b) and pieces (p), after some blocks that are in order.
#[test]
fn index_pieces_stand_in_their_places_only() {
    let block = Block::stored(b"x");
    let add = |archive: Archive, record| match record {
        'b' => archive.block(&block),
        _ => archive.piece(),
    };
    let full_piece = "b".repeat(1024) + "p";
    let cases: [(String, &[&str]); 3] = [
        (String::new(), &["", "b", "bbp", "bbbp"]),
        ("b".repeat(1023), &["p", "bp", "bpbp"]),
        (full_piece + &"b".repeat(1023), &["p", "bp", "bpbp"]),
    ];
    for (before, valid) in cases {
        let start = before.chars().fold(Archive::new(1, 10), add);
        for (count, choice) in (0..=4).flat_map(|n| (0..1 << n).map(move |choice| (n, choice))) {
            let records = String::from_iter((0..count).map(|at| ['b', 'p'][choice >> at & 1]));
            let name = format!("{records:?} after {} records", before.len());
            let result =
                decode(&name, &records.chars().fold(start.clone(), add).end().bytes).result;
            match result {
                Ok(_) => assert!(valid.contains(&records.as_str()), "{name}: accepted"),
                Err(Error::Corrupt { damage: Damage::Index, .. })
                    if !valid.contains(&&*records) => {}
                Err(error) => panic!("{name}: {error}"),
            }
        }
    }
}

#[test]
fn joined_archives_and_padding() {
    let (one, empty) = (sample().bytes, archive(&[]));
    let file = [&one[..], &empty, &[0; 3], &one, &[0; 20_000]].concat();
    let summary = assert_restores("joined", &file, &TEXT.repeat(4));
    assert_eq!((summary.archives, summary.compressed_bytes), (3, file.len() as u64));

    let offset = file.len() as u64;
    assert_fails("trailing", &[&file[..], b"text"].concat(), &Error::TrailingBytes { offset });
    let begun = [&file[..], &one[..2]].concat();
    assert_fails("begun", &begun, &Error::Truncated { offset: offset + 2 });
    assert_fails("leading padding", &[&[0], &one[..]].concat(), &Error::NotAnArchive);
}

#[test]
fn the_output_limit_counts_all_archives() {
    let file = sample().bytes.repeat(2);
    for limit in 0..=4 * TEXT.len() {
        let options = DecompressOptions::default().max_output(limit as u64);
        let outcome = decode_with("limit", &file, &options);
        assert_eq!(outcome.written, TEXT.repeat(limit / TEXT.len()));
        match outcome.result {
            Ok(_) => assert_eq!(limit, 4 * TEXT.len()),
            Err(error) => assert!(matches!(error, Error::OutputLimit { .. }), "{error}"),
        }
    }
}
